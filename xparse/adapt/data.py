"""What a user adapts a parser with, from files or objects, and its record in the model card."""

import copy
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from pathlib import Path
from typing import Any

from xparse.adapt.adapting import Adapting
from xparse.adapt.self_training import word_count
from xparse.corpus.inputs.options import ReadOptions
from xparse.corpus.inputs.paths import expand_paths
from xparse.corpus.own_text import open_own_text, read_own_text, usable_text, with_word_list
from xparse.corpus.reader import plain_lines
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision
from xparse.corpus.supervision_file import decode_supervision, read_supervision
from xparse.corpus.tables.word_list import WordList, read_word_list
from xparse.corpus.tokenize.tokenizer import Tokenizer
from xparse.model.growing import with_list
from xparse.model.parser import Parser
from xparse.support.errors import InputError

_FITTED_SENTENCES = 1000


@dataclass(frozen=True)
class AdaptationData:
    trees: Sequence[Supervision]
    text: Sequence[Sentence]
    words: WordList
    tokenizer: Tokenizer  # with what the trees show
    files: Sequence[str] = field(default_factory=list)

    @classmethod
    def gather(
        cls,
        parser: Parser,
        trees: Any,
        text: Any,
        words: Any,
        options: ReadOptions | None = None,
        word_classes: str | Path | None = None,
    ) -> "AdaptationData":
        """See `Parser.adapt`."""
        options, trees, text = options or ReadOptions(), _items(trees), _items(text)
        corrected = [tree for item in trees for tree in _trees(parser, item, options.of_trees())]
        tokenizer = parser.tokenizer.with_letters(options.letters)
        text = [Path(item) if _names_a_file(item) else item for item in text]
        paths = expand_paths(item for item in text if isinstance(item, Path))
        opened = open_own_text(paths, options, tokenizer)
        lines = chain(*map(plain_lines, opened), (item for item in text if isinstance(item, str)))
        tokenizer = with_word_list(tokenizer.with_text(lines), words, options.encoding, opened)
        tokenizer = tokenizer.with_trees([tree.sentence for tree in corrected])
        reader = replace(parser, tokenizer=tokenizer)
        given = [
            s for item in text if not isinstance(item, Path) for s in reader.sentences_of(item)
        ]
        own = usable_text([*read_own_text(opened, options, tokenizer), *given])
        listed, sentences = WordList(), own or [tree.sentence for tree in corrected]
        if words is not None:
            listed = read_word_list(words, options.encoding, word_classes, sentences)
        elif word_classes is not None:
            raise InputError("a table of word classes needs the dictionary whose classes it maps")
        if not (corrected or own or listed):
            raise InputError(
                "there is nothing to adapt to: give corrected trees, a text or a word list"
            )
        named = [
            *(item for item in trees if isinstance(item, str | Path)),
            *paths,
            *filter(None, [words]),
        ]
        return cls(corrected, own, listed, tokenizer, [Path(path).name for path in named])

    def start(self, parser: Parser) -> Parser:
        """A copy of the parser with all that needs no training."""
        words = self.words
        if parser.words.lacks_odds_of(words) and not parser.needs_tags:
            words = words.fitted(parser.analyse(self.text[:_FITTED_SENTENCES]))
        return replace(with_list(parser, words), tokenizer=self.tokenizer)

    def adapted(self, parser: Parser, how: Adapting) -> Parser:
        card = copy.deepcopy(parser.card)
        if "scores" in card:
            card["scores before adapting"] = card.pop("scores")
        record = {
            "files": list(self.files),
            "corrected sentences": len(self.trees),
            "corrected words": word_count(self.trees),
            "words of plain text": sum(map(len, self.text)),
            "listed words": len(self.words),
        }
        card["adapted to"] = [*card.get("adapted to", ()), record]
        return replace(how.adapted(self.start(parser), self.trees, self.text), card=card)


def _names_a_file(item: Any) -> bool:
    try:
        return isinstance(item, str) and Path(item).is_file()
    except (OSError, ValueError):  # a line of text may be too long for a name
        return False


def _items(given: Any) -> list[Any]:
    if given is None:
        return []
    is_one = isinstance(given, str | Path | Sentence | Supervision) or hasattr(given, "serialize")
    return [given] if is_one else list(given)


def _trees(parser: Parser, item: Any, options: ReadOptions) -> Iterator[Supervision]:
    if isinstance(item, str | Path):
        for path in expand_paths(item, treebanks=True):
            if not (found := list(_annotated(read_supervision(path, options)))):
                raise InputError(
                    "has no heads, relations or tags; plain text goes after --text", path
                )
            yield from found
    elif isinstance(item, Supervision):
        yield from _annotated([item])
    else:
        yield from _annotated(map(decode_supervision, parser.sentences_of(item, trees=True)))


def _annotated(trees: Iterable[Supervision]) -> Iterator[Supervision]:
    return (
        t for t in trees if t.sentence.has_tree or any(t.sentence.tags) or any(t.sentence.labels)
    )
