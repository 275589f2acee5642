"""What a run's report is made from. Shares lie between 0 and 1; scores are percentages."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from xparse.corpus.aligned import AlignedSentence
from xparse.corpus.supervision import Supervision

HELD_OUT = "held-out projections"

Curve = Sequence[tuple[float, float]]  # (epoch, value)


@dataclass(frozen=True)
class SourceSummary:
    name: str
    sentences: int
    coverage: float  # share of target words that are linked
    mismatched: int = 0  # pairs weighted down as badly matched
    agreement: float | None = None  # share of its projected arcs that the final trees have


@dataclass(frozen=True)
class Sample:
    aligned: AlignedSentence
    projected: Supervision


@dataclass(frozen=True)
class RunReport:
    """A regime without projection leaves the sources, filters, shares and samples empty."""

    title: str
    settings: Mapping[str, str] = field(default_factory=dict)
    target_sentences: int = 0
    target_words: int = 0
    sources: Sequence[SourceSummary] = ()
    dropped: Mapping[str, int] = field(default_factory=dict)  # sentences, by filter
    kept_sentences: int | None = None
    attached: float | None = None  # share of target words with a head
    confidence: float | None = None  # mean probability of the chosen head
    # By stage, then by metric: train_loss, dev_UAS, dev_LAS.
    curves: Mapping[str, Mapping[str, Curve]] = field(default_factory=dict)
    # By set (HELD_OUT, dev, test), then by metric.
    scores: Mapping[str, Mapping[str, float]] = field(default_factory=dict)
    samples: Sequence[Sample] = ()
