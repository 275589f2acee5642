"""What a parser makes of a scored batch: trees, trees with their probabilities, or opinions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from xparse.check.valid import made_valid
from xparse.corpus.features import filled
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Distribution, Floats, Supervision, normalize_rows
from xparse.lemmas.lemmatizer import Lemmatizer
from xparse.parsing.constraints import with_enhancements
from xparse.parsing.decoding import Decoder
from xparse.parsing.heads.table import HEADS
from xparse.parsing.inflections import Inflections
from xparse.parsing.scores import log_softmax, softmax
from xparse.trees.elimination import marginals


@dataclass(frozen=True)
class SentenceScores:
    """A parser's opinion of one sentence, for methods that combine it with other evidence."""

    arcs: Floats  # [words, 1 + words] log probabilities of each word's head
    tags: Distribution
    labels: Callable[[Sequence[int]], Distribution]  # of the arcs from the given heads
    # Adds lemmas and features to the sentence, once it has its tags.
    completed: Callable[[Sentence], Sentence] = lambda tree: tree


@dataclass(frozen=True)
class ScoredBatch:
    sentences: list[Sentence]  # as they were given; none is empty
    decoder: Decoder
    inflections: Inflections
    lemmatizer: Lemmatizer
    reads_tags: bool  # whether the tags were the network's input

    def trees(self, keep: bool, valid: bool) -> list[Sentence]:
        return self._best(keep, valid)[0]

    def analyses(self, keep: bool, valid: bool) -> list[Supervision]:
        (parsed, columns), names = self._best(keep, valid), self.decoder.vocabulary
        scores, lengths = self.decoder.scores.arcs, np.array(list(map(len, parsed)))
        arcs = marginals(scores, np.arange(scores.shape[1]) < lengths[:, None])
        labels, tags = softmax(columns["labels"]), softmax(columns["tags"])
        analyses = []
        for row, (given, sentence) in enumerate(zip(self.sentences, parsed, strict=True)):
            n = len(sentence)
            by_label = Distribution(names.labels, labels[row, :n])
            by_tag = Distribution(names.tags, tags[row, :n])
            if self.reads_tags:
                by_tag = Distribution.from_values(sentence.tags)
            if keep:
                by_label, by_tag = by_label.overruled(given.labels), by_tag.overruled(given.tags)
            heads = normalize_rows(arcs[row, :n, : n + 1])
            analyses.append(Supervision(sentence, heads, by_label, by_tag, np.ones(n, np.float32)))
        return analyses

    def opinions(self) -> list[SentenceScores]:
        decoder, names = self.decoder, self.decoder.vocabulary
        arcs, tags = log_softmax(decoder.scores.arcs), softmax(decoder.scores.columns["tags"])

        def opinion(row: int, given: Sentence) -> SentenceScores:
            def labels(heads: Sequence[int]) -> Distribution:
                found = decoder.class_scores("labels", np.asarray(heads)[None], row)
                return Distribution(names.labels, softmax(found[0]))

            def completed(tree: Sentence) -> Sentence:
                bare = replace(tree, lemmas=given.lemmas, feats=given.feats)
                return self._completed([bare], row)[0]

            n = len(given)
            own_tags = Distribution(names.tags, tags[row, :n])
            return SentenceScores(arcs[row, :n, : n + 1], own_tags, labels, completed)

        return [opinion(row, sentence) for row, sentence in enumerate(self.sentences)]

    def _best(self, keep: bool, valid: bool) -> tuple[list[Sentence], dict[str, Floats]]:
        """The trees, and each column's scores [batch, words, classes]."""
        sentences, decoder = self.sentences, self.decoder
        heads = decoder.best_heads([len(sentence) for sentence in sentences])
        chosen = {k: v for k, v in decoder.vocabulary.classes.items() if HEADS[k].is_choice}
        columns = {name: decoder.class_scores(name, heads) for name in chosen}
        rows = zip(sentences, heads.tolist(), strict=True)
        parsed = [each.annotated(each.tags, row[: len(each)], each.labels) for each, row in rows]
        for name, classes in chosen.items():
            head, best = HEADS[name], np.array(classes, object)[columns[name].argmax(2)].tolist()
            # What is given stays as it is written, even where the parser does not know it.
            stays = keep or (name == "tags" and self.reads_tags)
            for sentence, values in zip(parsed, best, strict=True):
                if stays:
                    values = [a or b for a, b in zip(head.values(sentence), values, strict=False)]
                head.write(sentence, values[: len(sentence)])
        parsed = self._completed(parsed)
        if valid:
            fixed = (s if keep else s.unannotated(self.reads_tags) for s in sentences)
            parsed = list(map(made_valid, parsed, self.opinions(), fixed))
            for row, sentence in enumerate(parsed):
                heads[row, : len(sentence)] = sentence.heads
            columns["labels"] = decoder.class_scores("labels", heads)
        return list(map(with_enhancements, parsed, sentences)) if keep else parsed, columns

    def _completed(self, trees: list[Sentence], first: int = 0) -> list[Sentence]:
        """Fill in the features and lemmas of these new trees, of the sentences from `first` on."""
        if self.inflections:
            words, tags = [w for s in trees for w in s.words], [t for s in trees for t in s.tags]
            names, scores = self.decoder.vocabulary.classes.get("feats", ()), self.decoder.scores
            padded = scores.columns.get("feats", scores.arcs[..., :0])
            odds = [padded[row, : len(tree)] for row, tree in enumerate(trees, first)]
            found = iter(self.inflections.bundles(words, tags, np.concatenate(odds), names))
            for row, tree in enumerate(trees, first):
                tree.feats = filled(self.sentences[row], list(islice(found, len(tree))))
        for tree in trees if self.lemmatizer else ():
            pairs = zip(tree.lemmas, self.lemmatizer.lemmas(tree), strict=True)
            tree.lemmas = [new if old == "_" else old for old, new in pairs]
        return trees
