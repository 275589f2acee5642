"""A trained parser, whatever runs its network: words or running text in, tagged trees out."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Self, TypeVar

import numpy as np

from xparse.corpus.formats.conll import parse_conll
from xparse.corpus.igt.conventions import has_possible_tags
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Distribution, Supervision
from xparse.corpus.tables.word_list import WordList
from xparse.corpus.tokenize.tokenizer import Tokenizer
from xparse.lemmas.lemmatizer import Lemmatizer
from xparse.parsing.constraints import constraints_of, require_consistent
from xparse.parsing.decoding import Decoder
from xparse.parsing.inflections import Inflections
from xparse.parsing.results import ScoredBatch, SentenceScores
from xparse.parsing.scores import BatchScores
from xparse.parsing.vocabulary import Vocabulary
from xparse.support.batches import chunks, length_batches

Result = TypeVar("Result")
_WORDS_A_CHUNK = 20_000


class Scorer:
    """What a kind of parser supplies: torch's in `xparse.model`, and ONNX's in `xparse.compact`."""

    vocabulary: Vocabulary

    @property
    def reads_tags(self) -> bool:
        raise NotImplementedError

    def encode(
        self,
        sentence: Sentence,
        tags: Distribution | None = None,
        vectors: np.ndarray | None = None,
    ) -> Any:
        """The network's input. Its `cost` is its length in words, or in a transformer's pieces."""
        raise NotImplementedError

    def batch_budget(self, has_vectors: bool) -> int:
        """The greatest cost of a batch, with its padding."""
        raise NotImplementedError

    def network_scores(self, examples: Sequence[Any]) -> BatchScores:
        raise NotImplementedError


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class BaseParser(Scorer):
    tokenizer: Tokenizer = field(default_factory=Tokenizer)
    # Supplies the tags that a delexicalized parser reads, where the input has none.
    tagger: Self | None = None
    card: dict[str, Any] = field(default_factory=dict)
    words: WordList = field(default_factory=WordList)  # it overrules the network
    # A `chars` parser with the same classes, and the share that its scores have beside these.
    partner: Self | None = None
    partner_weight: float = 0.0
    inflections: Inflections = field(default_factory=Inflections)
    lemmatizer: Lemmatizer = field(default_factory=Lemmatizer)

    @property
    def needs_tags(self) -> bool:
        """Whether its input must have tags."""
        return self.reads_tags and self.tagger is None

    def parse(
        self, sentences: str | Iterable[Any], keep: bool = False, valid: bool = False
    ) -> list[Sentence]:
        """Return the trees of `sentences`: running text, or items that are each running text, a
        list of words, a `Sentence` or a `conllu.TokenList`. Running text may give several
        sentences; any other item gives one.

        With `keep`, the tags, heads and labels that an item has stay, and the rest follows them.
        Its lemmas and features always stay. With `valid`, the trees obey UD's universal rules.
        """
        return list(self.parse_stream(sentences, keep, valid))

    def parse_stream(
        self, sentences: str | Iterable[Any], keep: bool = False, valid: bool = False
    ) -> Iterator[Sentence]:
        """Yield the trees of `sentences` in bounded memory, with `keep` and `valid` as `parse`."""
        items = sentences.splitlines() if isinstance(sentences, str) else sentences
        split = (sentence for item in items for sentence in self.sentences_of(item, keep))
        return self._map(split, lambda batch: batch.trees(keep, valid), lambda s: s, keep=keep)

    def analyse(
        self,
        sentences: Iterable[Sentence],
        vectors: Iterable[np.ndarray] | None = None,
        keep: bool = False,
        valid: bool = False,
    ) -> Iterator[Supervision]:
        """Yield the best tree of each of `sentences`, with arc marginals and label and tag
        probabilities. `keep` and `valid` are as for `parse`; cached `vectors` stand in for the
        transformer."""
        finish = partial(ScoredBatch.analyses, keep=keep, valid=valid)
        return self._map(sentences, finish, Supervision.from_tree, vectors, keep=keep)

    def score(
        self,
        sentences: Iterable[Sentence],
        vectors: Iterable[np.ndarray] | None = None,
        tags: Iterable[Distribution] | None = None,
    ) -> Iterator[SentenceScores]:
        """`vectors` stand in for a frozen encoder, and soft `tags` for the sentences' own."""
        nothing = Distribution.from_values([])
        empty = SentenceScores(np.zeros((0, 1), np.float32), nothing, lambda _: nothing)
        return self._map(sentences, ScoredBatch.opinions, lambda _: empty, vectors, tags)

    def sentences_of(self, item: Any, trees: bool = False) -> list[Sentence]:
        """Of one item as `parse` takes it."""
        if isinstance(item, str):
            return self.tokenizer.passage(item).split() if item.strip() else []
        if isinstance(item, Sentence):
            return item.split()
        if hasattr(item, "serialize"):
            return list(parse_conll(enumerate(item.serialize().split("\n"), 1), "", trees=trees))
        return [Sentence.from_words(item)]

    def _map(
        self,
        sentences: Iterable[Sentence],
        finish: Callable[[ScoredBatch], list[Result]],
        for_empty: Callable[[Sentence], Result],
        vectors: Iterable[np.ndarray] | None = None,
        tags: Iterable[Distribution] | None = None,
        keep: bool = False,
    ) -> Iterator[Result]:
        """Score batches of like length, and yield what `finish` makes of them in input order."""
        budget = self.batch_budget(vectors is not None)
        cached = None if vectors is None else iter(vectors)
        soft = None if tags is None else iter(tags)
        for chunk in chunks(sentences, len, _WORDS_A_CHUNK):
            for sentence in chunk if keep else ():
                require_consistent(sentence)
            if self.reads_tags and soft is None:
                chunk = self._tagged(chunk)
            examples = [
                self.encode(
                    sentence, next(soft) if soft else None, next(cached) if cached else None
                )
                for sentence in chunk
            ]
            results = {i: for_empty(sentence) for i, sentence in enumerate(chunk) if not sentence}
            lengths = [example.cost for example in examples]
            order = sorted(set(range(len(chunk))) - set(results), key=lambda i: (lengths[i], i))
            for members in length_batches(lengths, budget, order):
                group = [chunk[member] for member in members]
                batch = self._scored(group, [examples[member] for member in members], keep)
                results.update(zip(members, finish(batch), strict=True))
            yield from (results[index] for index in range(len(chunk)))

    def _scored(self, sentences: list[Sentence], examples: list[Any], keep: bool) -> ScoredBatch:
        decoder = Decoder(self.vocabulary, self._joint_scores(sentences, examples))
        if keep or self.words or any(map(has_possible_tags, sentences)):
            limits = constraints_of(sentences, self.vocabulary, self.words, keep)
            decoder = decoder.constrained(limits)
        return ScoredBatch(sentences, decoder, self.inflections, self.lemmatizer, self.reads_tags)

    def _joint_scores(self, sentences: list[Sentence], examples: list[Any]) -> BatchScores:
        scores = self.network_scores(examples)
        if (partner := self.partner) is None:
            return scores
        other = partner._joint_scores(sentences, list(map(partner.encode, sentences)))
        return scores.joined(other, self.partner_weight)

    def _tagged(self, chunk: list[Sentence]) -> list[Sentence]:
        untagged = [index for index, sentence in enumerate(chunk) if None in sentence.tags]
        if self.tagger is None:
            for sentence in chunk:
                if len(sentence) and not any(sentence.tags):
                    raise sentence.error(
                        "this delexicalized parser has no tagger, so its input must be CoNLL-U"
                        " with UPOS tags"
                    )
            return chunk
        guesses = self.tagger.score(chunk[index] for index in untagged)
        for index, guess in zip(untagged, list(guesses), strict=True):
            sentence = chunk[index]
            tags = [a or b for a, b in zip(sentence.tags, guess.tags.best(), strict=True)]
            chunk[index] = sentence.annotated(tags, sentence.heads, sentence.labels)
        return chunk
