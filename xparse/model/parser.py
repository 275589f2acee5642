"""A trained parser: plain words or running text in, tagged trees out."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import islice
from typing import Any, TypeVar

import numpy as np
import torch

from xparse.check.valid import made_valid
from xparse.corpus.features import filled
from xparse.corpus.formats.conll import parse_conll
from xparse.corpus.igt.conventions import has_possible_tags
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Distribution, Floats, Supervision, normalize_rows
from xparse.corpus.tables.word_list import WordList
from xparse.corpus.tokenize.tokenizer import Tokenizer
from xparse.lemmas.lemmatizer import Lemmatizer
from xparse.model.biaffine import BiaffineNetwork
from xparse.model.constraints import constraints_of, require_consistent, with_enhancements
from xparse.model.decoding import Decoder
from xparse.model.encoders.base import Given, VectorShape
from xparse.model.encoders.table import EncoderSettings
from xparse.model.ensemble import JointScorer
from xparse.model.heads.table import HEADS
from xparse.model.inflections import Inflections
from xparse.model.inputs import Example, collate, on_device
from xparse.model.vocabulary import Vocabulary
from xparse.pretrained.device import pieces_a_batch
from xparse.pretrained.encoder import WordEncoder
from xparse.support.batches import chunks, length_batches
from xparse.trees.matrix_tree import marginals

Result = TypeVar("Result")
_WORDS_A_CHUNK = 20_000
_MOST_IN_A_BATCH = 16_384


@dataclass(frozen=True)
class SentenceScores:
    """A parser's opinion of one sentence, for methods that combine it with other evidence."""

    arcs: Floats  # [words, 1 + words] log probabilities of each word's head
    tags: Distribution
    labels: Callable[[Sequence[int]], Distribution]  # of the arcs from the given heads
    # Adds lemmas and features to the sentence, once it has its tags.
    completed: Callable[[Sentence], Sentence] = lambda tree: tree


@dataclass(frozen=True, repr=False, eq=False)
class Parser:
    """`xparse.Parser` adds loading, saving and adapting."""

    network: BiaffineNetwork
    vocabulary: Vocabulary
    encoder: EncoderSettings
    transformer: WordEncoder | None = None  # a parser without its own has to be given vectors
    tokenizer: Tokenizer = field(default_factory=Tokenizer)
    # Supplies the tags that a delexicalized parser reads, where the input has none.
    tagger: "Parser | None" = None
    card: dict[str, Any] = field(default_factory=dict)
    words: WordList = field(default_factory=WordList)  # it overrules the network
    # A `chars` parser with the same classes, and the share that its scores have beside these.
    partner: "Parser | None" = None
    partner_weight: float = 0.0
    inflections: Inflections = field(default_factory=Inflections)
    lemmatizer: Lemmatizer = field(default_factory=Lemmatizer)

    @property
    def needs_tags(self) -> bool:
        """Whether its input must have tags."""
        return self.encoder.reads_tags and self.tagger is None

    @property
    def is_from_base(self) -> bool:
        """Whether a tuned transformer does all its work, so that adapting should tune that too."""
        return (
            self.transformer is not None
            and bool(self.encoder.tune)
            and not self.network.settings.layers
        )

    @property
    def device(self) -> torch.device:
        return self.network.root.device

    @property
    def vector_shape(self) -> VectorShape:
        features = self.network.encoder.pretrained
        return (features.centre.shape[0], features.centre.shape[1]) if features else None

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
        return self._map(
            split, None, partial(self._decode, keep, valid), lambda empty: empty, keep=keep
        )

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
        finish = partial(self._distributions, keep, valid)
        return self._map(sentences, vectors, finish, Supervision.from_tree, keep=keep)

    def score(
        self,
        sentences: Iterable[Sentence],
        vectors: Iterable[np.ndarray] | None = None,
        tags: Iterable[Distribution] | None = None,
    ) -> Iterator[SentenceScores]:
        """`vectors` stand in for a frozen encoder, and soft `tags` for the sentences' own."""
        nothing = Distribution.from_values([])
        empty = SentenceScores(np.zeros((0, 1), np.float32), nothing, lambda _: nothing)
        return self._map(sentences, vectors, self._opinions, lambda _: empty, tags)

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
        vectors: Iterable[np.ndarray] | None,
        finish: Callable[[list[Sentence], Decoder], list[Result]],
        for_empty: Callable[[Sentence], Result],
        tags: Iterable[Distribution] | None = None,
        keep: bool = False,
    ) -> Iterator[Result]:
        """Score batches of like length, and yield what `finish` makes of them in input order."""
        self.network.eval()
        counts_pieces = self.transformer is not None and vectors is None
        budget = min(pieces_a_batch(self.device) // (1 if counts_pieces else 2), _MOST_IN_A_BATCH)
        cached = None if vectors is None else iter(vectors)
        soft = None if tags is None else iter(tags)
        for chunk in chunks(sentences, len, _WORDS_A_CHUNK):
            for sentence in chunk if keep else ():
                require_consistent(sentence)
            if self.encoder.reads_tags and soft is None:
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
                with torch.inference_mode():
                    group = [chunk[member] for member in members]
                    decoder = self._decoder(group, [examples[member] for member in members])
                    if keep or self.words or any(map(has_possible_tags, group)):
                        limits = constraints_of(group, self.vocabulary, self.words, keep)
                        decoder = decoder.constrained(limits)
                    finished = finish(group, decoder)
                results.update(zip(members, finished, strict=True))
            yield from (results[index] for index in range(len(chunk)))

    def _decoder(self, sentences: list[Sentence], examples: list[Example]) -> Decoder:
        batch = on_device(collate(examples, self.transformer), self.device)
        scores = self.network(batch, self.transformer)
        if self.partner is None:
            return Decoder(self.network, self.vocabulary, scores)
        other = self.partner._decoder(sentences, list(map(self.partner.encode, sentences)))
        joint = JointScorer(self.network, other.network, self.partner_weight)
        return Decoder(joint, self.vocabulary, joint.joined(scores, other.scores))

    def encode(
        self,
        sentence: Sentence,
        tags: Distribution | None = None,
        vectors: np.ndarray | None = None,
    ) -> Example:
        features: dict[str, np.ndarray] = {}
        for part in self.network.encoder.parts:
            features |= part.inputs(sentence, Given(tags, vectors))
        reader = self.transformer if vectors is None else None
        return Example(len(sentence), features, reader.split(sentence.words) if reader else None)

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

    def _best(
        self, keep: bool, valid: bool, sentences: list[Sentence], decoder: Decoder
    ) -> tuple[list[Sentence], dict[str, Floats]]:
        """The trees, and each column's probabilities [batch, words, classes]."""
        heads = decoder.best_heads([len(sentence) for sentence in sentences])
        chosen = {k: v for k, v in self.vocabulary.classes.items() if HEADS[k].is_choice}
        columns = {name: decoder.probabilities(name, heads) for name in chosen}
        rows = zip(sentences, heads.tolist(), strict=True)
        parsed = [each.annotated(each.tags, row[: len(each)], each.labels) for each, row in rows]
        for name, classes in chosen.items():
            head, best = HEADS[name], np.array(classes, object)[columns[name].argmax(2)].tolist()
            # What is given stays as it is written, even where the parser does not know it.
            stays = keep or (name == "tags" and self.encoder.reads_tags)
            for row, (sentence, values) in enumerate(zip(parsed, best, strict=True)):
                if stays:
                    values = [a or b for a, b in zip(head.values(sentence), values, strict=False)]
                parsed[row] = head.written(sentence, values[: len(sentence)])
        parsed = self._completed(sentences, parsed, self._feature_scores(sentences, decoder))
        if valid:
            opinions = self._opinions(sentences, decoder)
            fixed = (s if keep else s.unannotated(self.encoder.reads_tags) for s in sentences)
            parsed = list(map(made_valid, parsed, opinions, fixed))
            for row, sentence in enumerate(parsed):
                heads[row, : len(sentence)] = sentence.heads
            columns["labels"] = decoder.probabilities("labels", heads)
        return list(map(with_enhancements, parsed, sentences)) if keep else parsed, columns

    def _feature_scores(self, sentences: list[Sentence], decoder: Decoder) -> list[Floats]:
        """For each [words, features]."""
        found = decoder.scores.columns.get("feats", decoder.scores.arcs[..., :0]).cpu().numpy()
        return [found[row, : len(sentence)] for row, sentence in enumerate(sentences)]

    def _completed(
        self, given: list[Sentence], parsed: list[Sentence], scores: list[Floats]
    ) -> list[Sentence]:
        if self.inflections:
            words, tags = [w for s in parsed for w in s.words], [t for s in parsed for t in s.tags]
            names = self.vocabulary.classes.get("feats", ())
            found = iter(self.inflections.bundles(words, tags, np.concatenate(scores), names))
            parsed = [
                replace(sentence, feats=filled(before, list(islice(found, len(sentence)))))
                for before, sentence in zip(given, parsed, strict=True)
            ]
        return list(map(self._lemmatized, parsed)) if self.lemmatizer else parsed

    def _lemmatized(self, sentence: Sentence) -> Sentence:
        pairs = zip(sentence.lemmas, self.lemmatizer.lemmas(sentence), strict=True)
        return replace(sentence, lemmas=[new if old == "_" else old for old, new in pairs])

    def _decode(
        self, keep: bool, valid: bool, sentences: list[Sentence], decoder: Decoder
    ) -> list[Sentence]:
        return self._best(keep, valid, sentences, decoder)[0]

    def _distributions(
        self, keep: bool, valid: bool, sentences: list[Sentence], decoder: Decoder
    ) -> list[Supervision]:
        (parsed, columns), scores = self._best(keep, valid, sentences, decoder), decoder.scores
        lengths = torch.tensor([len(sentence) for sentence in sentences], device=scores.arcs.device)
        mask = torch.arange(scores.arcs.shape[1], device=lengths.device) < lengths[:, None]
        arcs = marginals(scores.arcs, mask).cpu().numpy()
        labels, tags = columns["labels"], columns["tags"]
        analyses = []
        for row, (given, sentence) in enumerate(zip(sentences, parsed, strict=True)):
            n = len(sentence)
            by_label = Distribution(self.vocabulary.labels, labels[row, :n])
            by_tag = Distribution(self.vocabulary.tags, tags[row, :n])
            if self.encoder.reads_tags:
                by_tag = Distribution.from_values(sentence.tags)
            if keep:
                by_label, by_tag = by_label.overruled(given.labels), by_tag.overruled(given.tags)
            heads = normalize_rows(arcs[row, :n, : n + 1])
            analyses.append(Supervision(sentence, heads, by_label, by_tag, np.ones(n, np.float32)))
        return analyses

    def _opinions(self, sentences: list[Sentence], decoder: Decoder) -> list[SentenceScores]:
        decoder = decoder.on_host()
        arcs = decoder.scores.arcs.log_softmax(2).numpy()
        tags = decoder.scores.columns["tags"].softmax(2).numpy()
        features = self._feature_scores(sentences, decoder)

        def opinion(row: int, n: int) -> SentenceScores:
            own = decoder.of_sentence(row, n)

            @torch.inference_mode()
            def labels(heads: Sequence[int]) -> Distribution:
                found = own.probabilities("labels", np.asarray(heads)[None])
                return Distribution(self.vocabulary.labels, found[0])

            def completed(tree: Sentence) -> Sentence:
                given = sentences[row]
                bare = replace(tree, lemmas=given.lemmas, feats=given.feats)
                return self._completed([given], [bare], [features[row]])[0]

            own_tags = Distribution(self.vocabulary.tags, tags[row, :n])
            return SentenceScores(arcs[row, :n, : n + 1], own_tags, labels, completed)

        return [opinion(row, len(sentence)) for row, sentence in enumerate(sentences)]
