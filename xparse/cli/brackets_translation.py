"""The translation of `xparse brackets parse`: its words, its analysis and its links."""

import argparse
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import repeat

import numpy as np

from xparse.api import Parser
from xparse.bilingual.brackets.penn import is_penn, read_trees
from xparse.bilingual.dependencies import Opinion, Tree, monolingual_trees, parser_opinions
from xparse.bilingual.links import PairLinks
from xparse.cli.parse_translation import pair_links, read_translation
from xparse.corpus.files.lines import is_regular
from xparse.corpus.inputs.options import ReadOptions
from xparse.corpus.parallel.matching import match_side
from xparse.corpus.parallel.origins import numbered
from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence
from xparse.support.errors import InputError
from xparse.support.spool import Spool
from xparse.trees.phrases import Phrase, PhraseTree, phrases_of


@dataclass(frozen=True)
class Translation:
    """Of one sentence."""

    links: PairLinks
    opinions: Sequence[Opinion]  # for each of its sentences, where the method needs them
    given: PhraseTree | None

    def phrases(self) -> Sequence[Phrase]:
        return (self.given or phrases_of(self._trees(None)[0])).phrases

    def as_conllu(self, heads: Sequence[int] | None) -> str:
        """With these heads, or else with those that it has by itself."""
        return "".join(tree.with_identity("").to_conllu() for tree in self._trees(heads))

    def _trees(self, heads: Sequence[int] | None) -> list[Sentence]:
        if not heads:
            return [tree.sentence() for tree in monolingual_trees(self.opinions)]
        return [Tree(each, np.array(heads), each.scores.arcs).sentence() for each in self.opinions]


def read_translations(
    chosen: argparse.Namespace, target: Sequence[Sentence]
) -> Iterator[Translation]:
    path = chosen.translation
    # Another aligner's links count words between spaces.
    reading = ReadOptions(encoding=chosen.encoding, prefer_tokenized=bool(chosen.alignment))
    model = chosen.translation_model and Parser.load(chosen.translation_model, chosen.device)
    source: Sequence[Sentence]
    opinions: Iterable[Sequence[Opinion]] = repeat(())
    given: Iterable[PhraseTree | None] = repeat(None)
    if is_regular(path) and is_penn(path, chosen.encoding):
        trees = Spool(read_trees(path, chosen.encoding))
        source = Spool(numbered(tree.sentence for tree in trees))
        if len(source) != len(target):
            raise InputError(f"has {len(source)} trees for {len(target)} sentences", path)
        if model:
            opinions = parser_opinions(model, source)
        elif chosen.method == "joint":
            cause = "has phrases but no heads; name a parser for it with --translation-model"
            raise InputError(cause, path)
        else:
            given = trees
    elif model or chosen.method == "joint" or chosen.bound:
        source, opinions = read_translation(path, target, model, reading)
    else:
        source = match_side(target, Spool(read_sentences(path, reading, trees=False)))
    links = pair_links(chosen, source, target, (model.tokenizer if model else None, None), reading)
    return map(Translation, links, opinions, given)
