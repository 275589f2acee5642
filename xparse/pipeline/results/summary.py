"""What a projection looks like, in figures and samples that need no gold."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

import numpy as np

from xparse.corpus.aligned import LINK_THRESHOLD, AlignedSentence
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision
from xparse.corpus.supervision_store import sentences_of
from xparse.model.export import load_parser
from xparse.pipeline.coverage import known_share, word_counts
from xparse.pipeline.run_data import RunData
from xparse.pipeline.steps.projecting import Projection
from xparse.project.votes import collect_votes
from xparse.report.contents import RunReport, Sample, SourceSummary
from xparse.support.batches import spread_indices

_MEASURED_SENTENCES, _SAMPLES, _SAMPLE_WORDS = 400, 6, 14
# Fewer pairs, or lines all of one length, show no correlation.
_FEWEST_PAIRS, _LEAST_SPREAD = 30, 0.15


def with_projection(
    report: RunReport, projection: Projection, trees: Sequence[Supervision], data: RunData
) -> RunReport:
    """Shares are measured on sentences spread evenly over the corpus."""
    kept, aligned, target = projection.kept, projection.aligned, projection.aligned.target
    chosen = spread_indices(len(trees), _MEASURED_SENTENCES)
    samples = [Sample(aligned.sentences[kept[index]], trees[index]) for index in chosen]
    # For each source: words, linked words, projected arcs, and arcs that the trees agree with.
    tallies = {source.name: np.zeros(4) for source in aligned.sources}
    certainty = []
    for sample in samples:
        tree = sample.projected
        heads = np.array([-1 if head is None else head for head in tree.sentence.heads])
        certainty.append(np.where(heads >= 0, tree.heads[np.arange(len(heads)), heads], np.nan))
        for source in sample.aligned.sources:
            arcs = collect_votes(AlignedSentence(tree.sentence, (source,))).arcs
            voted = arcs.max(1) > source.weight / 4
            linked = source.links.sum(0) >= LINK_THRESHOLD
            agreed = voted & (arcs.argmax(1) == heads)
            tallies[source.name] += len(heads), linked.sum(), voted.sum(), agreed.sum()
    sources, vocabularies = [], {text.name: set(text.word_counts) for text in data.treebanks}
    if name := data.settings.source_parser:
        vocabularies["data.source_parser"] = load_parser(name, "cpu").vocabulary.words

    def nearest(words: Counter[str]) -> tuple[str, float] | None:
        shares = sorted((name, known_share(words, each)) for name, each in vocabularies.items())
        return max(shares, key=lambda item: item[1], default=None)

    for side, text in zip(aligned.sources, data.sources, strict=True):
        words, linked_words, voted_arcs, agreed_arcs = tallies[side.name].tolist()
        weights = side.pair_weights[side.present]
        present = np.flatnonzero(side.present)
        pairs = [
            (target.passages[index], side.analyses[index].sentence)
            for index in present[:: 1 + len(present) // _MEASURED_SENTENCES].tolist()
        ]
        sources.append(
            SourceSummary(
                side.name,
                sentences=len(weights),
                coverage=linked_words / max(words, 1),
                mismatched=int((weights < 0.5).sum()),
                agreement=agreed_arcs / voted_arcs if voted_arcs else None,
                length_correlation=_length_correlation(pairs),
                same_words=_same_words(pairs),
                known=1.0 if text.has_trees else (nearest(text.word_counts) or ("", None))[1],
            )
        )
    known = np.concatenate(certainty)
    attached = ~np.isnan(known)
    readable = [
        sample for sample in samples if 4 < len(sample.projected) <= _SAMPLE_WORDS
    ] or samples
    return replace(
        report,
        target_sentences=len(target.sentences),
        target_words=sum(map(len, target.sentences)),
        sources=sources,
        nearest_treebank=nearest(word_counts(target.passages)),
        dropped=projection.dropped,
        kept_sentences=sum(sentence.has_tree for sentence in sentences_of(trees)),
        attached=float(attached.mean()),
        confidence=float(known[attached].mean()) if attached.any() else 0.0,
        samples=readable[:: max(1, len(readable) // _SAMPLES)][:_SAMPLES],
    )


def _length_correlation(pairs: Sequence[tuple[Sentence, Sentence]]) -> float | None:
    """Translations are long where their originals are."""
    letters = np.array(
        [[sum(map(len, side.forms)) for side in pair] for pair in pairs if all(pair)]
    )
    if len(letters) < _FEWEST_PAIRS or (spreads := np.log(letters).std(0)).min() < _LEAST_SPREAD:
        return None
    return float(np.cov(np.log(letters).T, ddof=0)[0, 1] / spreads.prod())


def _same_words(pairs: Sequence[tuple[Sentence, Sentence]]) -> float:
    sets = [[{w.lower() for w in side.words if w[0].isalpha()} for side in pair] for pair in pairs]
    return sum(len(own & other) for own, other in sets) / max(1, sum(len(own) for own, _ in sets))


def projection_metrics(report: RunReport) -> dict[str, Any]:
    return {
        "sentences": report.target_sentences,
        "kept": report.kept_sentences,
        "dropped": dict(report.dropped),
        "attached": report.attached,
        "confidence": report.confidence,
        "sources": {source.name: asdict(source) for source in report.sources},
    }
