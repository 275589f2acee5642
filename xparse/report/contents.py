"""What a run's report is made from. Shares lie between 0 and 1; scores are percentages."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from xparse.corpus.aligned import AlignedSentence
from xparse.corpus.supervision import Supervision
from xparse.select.nearness import Nearness

HELD_OUT = "held-out projections"

Curve = Sequence[tuple[float, float]]  # (epoch, value)


@dataclass(frozen=True)
class SourceSummary:
    name: str
    sentences: int
    coverage: float  # share of target words that are linked
    mismatched: int = 0  # pairs weighted down as badly matched
    agreement: float | None = None  # share of its projected arcs that the final trees have
    length_correlation: float | None = None  # between its passages and the target's
    same_words: float = 0.0  # share of the target's words that its passages have too
    known: float | None = None  # the largest share of its words that a treebank has


@dataclass(frozen=True)
class Sample:
    aligned: AlignedSentence
    projected: Supervision


@dataclass(frozen=True)
class Basis:
    """What the parser was made from, which says what to expect of it."""

    regime: str
    reads_encoder: bool = False
    encoder_is_good: bool | None = None  # None if no encoder was tried
    encoder_reason: str = ""
    was_chosen: bool = False  # by `encoder=auto`
    is_from_base: bool = False
    has_partner: bool = False  # a `chars` parser beside the tuned base
    has_own_text: bool = False
    has_word_list: bool = False
    corrected_words: int = 0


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
    # The treebank that has the largest share of the target's words, and that share.
    nearest_treebank: tuple[str, float] | None = None
    near_languages: Sequence[Nearness] = ()  # of the treebanks, the nearest first
    near_sources: Sequence[Nearness] = ()
    basis: Basis | None = None
    word_rules: Mapping[str, str] = field(default_factory=dict)  # what the tokenizer learned
    warnings: Sequence[str] = ()  # that the run logged
