"""A trained parser: plain words or running text in, tagged trees out."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import torch

from xparse.corpus.formats.conll import parse_conll
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Distribution, Floats, Supervision, normalize_rows
from xparse.model.constraints import constraints_of, require_consistent
from xparse.model.decoding import Decoder
from xparse.model.encoders.base import Given
from xparse.model.export import load_parser, save_parser
from xparse.model.hub import export_folder
from xparse.model.inputs import Example, collate
from xparse.model.parts import ParserParts
from xparse.pretrained.device import pieces_a_batch, resolve_device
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


def _cost(example: Example) -> int:
    """Where an encoder runs, it is its pieces that must not be padded, and else the words."""
    pieces = example.get("pieces")
    return sum(map(len, pieces.windows)) if pieces else len(example["mask"])


class Parser(ParserParts):
    """`Parser.load` opens an export; `xparse.stages.train_parser` makes a parser from trees.

    >>> from xparse.stages import OptimSettings, ParserSettings, Supervision, train_parser
    >>> words = Sentence.from_words(["La", "niña", "lee"])
    >>> tree = words.annotated(["DET", "NOUN", "VERB"], [2, 3, 0], ["det", "nsubj", "root"])
    >>> settings = ParserSettings(optim=OptimSettings(max_steps=20, checks=1))
    >>> parser = train_parser([Supervision.from_tree(tree)], settings=settings)
    >>> parser.parse("La niña lee")[0].heads
    [2, 3, 0]
    """

    @staticmethod
    def load(path: str | Path, device: str = "auto") -> "Parser":
        """Open an exported folder, or fetch `hf:OWNER/NAME[@REVISION]`. No code in it is run."""
        return load_parser(export_folder(path), Parser).to(device)

    def save(self, path: str | Path) -> None:
        save_parser(self, Path(path))

    def to(self, device: "str | torch.device") -> "Parser":
        self.network.to(resolve_device(device))
        if self.tagger:
            self.tagger.to(device)
        return self

    def parse(self, sentences: str | Iterable[Any], keep: bool = False) -> list[Sentence]:
        """Parse running text, or items that are each running text, a list of words, a `Sentence`
        or a `conllu.TokenList`. Running text may give several sentences; any other item gives one.

        With `keep`, the tags, heads and labels that an item has stay, and the rest follows them.
        """
        return list(self.parse_stream(sentences, keep))

    def parse_stream(
        self, sentences: str | Iterable[Any], keep: bool = False
    ) -> Iterator[Sentence]:
        """As `parse`, but lazily and in bounded memory."""
        items = sentences.splitlines() if isinstance(sentences, str) else sentences
        split = (sentence for item in items for sentence in self.sentences_of(item, keep))
        return self._map(split, None, partial(self._decode, keep), lambda empty: empty, keep=keep)

    def adapt(
        self, trees: Any = (), text: Any = (), words: str | Path | None = None, seed: int = 1
    ) -> "Parser":
        """A new parser that has learned from corrected trees, plain text and a word list.

        `trees` are files, or `Sentence`, `Supervision` or `conllu.TokenList` objects, and may be
        partial. `text` is as for `parse`, or the names of files. `words` names a file.
        """
        # The one import that points up: a parser must load without anything that trains.
        from xparse.adapt.material import Material

        lines = text.splitlines() if isinstance(text, str) else text
        return Material.gather(self, trees, lines, words).adapted(self, seed)

    def analyse(
        self,
        sentences: Iterable[Sentence],
        vectors: Iterable[np.ndarray] | None = None,
        keep: bool = False,
    ) -> Iterator[Supervision]:
        """Each sentence's best tree, with arc marginals and label and tag probabilities."""
        finish = partial(self._distributions, keep)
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
        device = next(self.network.parameters()).device
        counts_pieces = self.transformer is not None and vectors is None
        budget = min(pieces_a_batch(device) // (1 if counts_pieces else 2), _MOST_IN_A_BATCH)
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
            lengths = list(map(_cost, examples))
            order = sorted(set(range(len(chunk))) - set(results), key=lambda i: (lengths[i], i))
            for members in length_batches(lengths, budget, order):
                with torch.inference_mode():
                    batch = collate([examples[member] for member in members], self.transformer)
                    scores = self.network({name: v.to(device) for name, v in batch.items()})
                    group = [chunk[member] for member in members]
                    decoder = Decoder(self.network, self.vocabulary, scores)
                    if keep or self.words:
                        limits = constraints_of(group, self.vocabulary, self.words, keep)
                        decoder = decoder.constrained(limits)
                    finished = finish(group, decoder)
                results.update(zip(members, finished, strict=True))
            yield from (results[index] for index in range(len(chunk)))

    def encode(
        self,
        sentence: Sentence,
        tags: Distribution | None = None,
        vectors: np.ndarray | None = None,
    ) -> Example:
        example: Example = {"mask": np.ones(len(sentence), bool)}
        for part in self.network.encoder.parts:
            example |= part.inputs(sentence, Given(tags, vectors))
        return example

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
        self, keep: bool, sentences: list[Sentence], decoder: Decoder
    ) -> tuple[list[Sentence], Floats]:
        heads = decoder.best_heads([len(sentence) for sentence in sentences])
        labels, tags = decoder.labels(heads), decoder.scores.tags.argmax(2).cpu().numpy()
        rows = zip(
            sentences,
            np.array(self.vocabulary.tags, object)[tags].tolist(),
            heads.tolist(),
            np.array(self.vocabulary.labels, object)[labels.argmax(2)].tolist(),
            strict=True,
        )
        parsed = []
        for sentence, tag_row, head_row, label_row in rows:
            n = len(sentence)
            # What is given stays as it is written, even where the parser does not know it.
            if keep or self.encoder.reads_tags:
                tag_row = [a or b for a, b in zip(sentence.tags, tag_row, strict=False)]
            if keep:
                label_row = [a or b for a, b in zip(sentence.labels, label_row, strict=False)]
            parsed.append(sentence.annotated(tag_row[:n], head_row[:n], label_row[:n]))
        return parsed, labels

    def _decode(self, keep: bool, sentences: list[Sentence], decoder: Decoder) -> list[Sentence]:
        return self._best(keep, sentences, decoder)[0]

    def _distributions(
        self, keep: bool, sentences: list[Sentence], decoder: Decoder
    ) -> list[Supervision]:
        (parsed, labels), scores = self._best(keep, sentences, decoder), decoder.scores
        lengths = torch.tensor([len(sentence) for sentence in sentences], device=scores.arcs.device)
        mask = torch.arange(scores.arcs.shape[1], device=lengths.device) < lengths[:, None]
        arcs = marginals(scores.arcs, mask).cpu().numpy()
        tags = scores.tags.softmax(2).cpu().numpy()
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
        scores = decoder.scores
        arcs, tags = scores.arcs.log_softmax(2).cpu().numpy(), scores.tags.softmax(2).cpu().numpy()

        def opinion(row: int, n: int) -> SentenceScores:
            own = decoder.of_sentence(row, n)

            @torch.inference_mode()
            def labels(heads: Sequence[int]) -> Distribution:
                return Distribution(self.vocabulary.labels, own.labels(np.asarray(heads)[None])[0])

            own_tags = Distribution(self.vocabulary.tags, tags[row, :n])
            return SentenceScores(arcs[row, :n, : n + 1], own_tags, labels)

        return [opinion(row, len(sentence)) for row, sentence in enumerate(sentences)]
