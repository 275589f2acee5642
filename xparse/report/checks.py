"""Plain-language judgements of a run that need no gold trees, each with what to do."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import IntEnum

from xparse.report.contents import HELD_OUT, Curve, RunReport

# Each pair is the value that earns a warning, and the value that marks a problem.
FEW_SENTENCES = (500, 50)
LOW_KEPT_SHARE = (0.5, 0.1)
LOW_COVERAGE = (0.5, 0.25)
LOW_MATCHED_SHARE = (0.75, 0.5)  # a fifth of true pairs fit badly between distant languages
LOW_AGREEMENT = (0.45, 0.25)
LOW_ATTACHED = (0.75, 0.4)
LOW_CONFIDENCE = (0.55, 0.3)
LOW_HELD_OUT_UAS = (70.0, 45.0)  # on PUD, every run below 70 had an LAS under 55
LOW_LENGTH_CORRELATION = (0.5, 0.25)
SAME_TEXT = 0.85  # share of the target's words in the same passage of a source
# The share of a text's words that a treebank of its language has; less will do beside other signs.
SAME_LANGUAGE = (0.6, 0.5)
STILL_RISING_POINTS = 1.0  # gain in LAS over the last quarter of training


class Level(IntEnum):
    GOOD = 0
    WARNING = 1
    PROBLEM = 2


@dataclass(frozen=True)
class Check:
    level: Level
    topic: str
    finding: str
    advice: str  # shown unless the level is GOOD


def run_checks(report: RunReport) -> list[Check]:
    """The checks that the report has figures for, worst first."""
    checks = [
        *_input_checks(report),
        *_encoder_checks(report),
        *_text_checks(report),
        *_source_checks(report),
        *_projection_checks(report),
    ]
    for stage, curves in report.curves.items():
        checks += _training_checks(stage, curves)
    checks += _held_out_checks(report)
    return sorted(checks, key=lambda check: -check.level)


def _level(value: float, limits: tuple[float, float]) -> Level:
    # Written so that NaN passes no limit.
    return Level(sum(not value >= limit for limit in limits))


def _held_out_checks(report: RunReport) -> Iterator[Check]:
    if (score := report.scores.get(HELD_OUT, {}).get("UAS")) is None:
        return
    has_gold_trees = report.basis and report.basis.regime in ("supervised", "delex", "base")
    whose = "treebank's" if has_gold_trees else "projected"
    yield Check(
        _level(score, LOW_HELD_OUT_UAS),
        "Consistency",
        f"On sentences that it did not train on, the parser picks the {whose} head for "
        f"{score:.0f}% of words.",
        "Add trees, or raise optim.max_steps if training was cut short."
        if has_gold_trees
        else "The projected trees follow no pattern that the parser could learn. Add text or "
        "sources, or treebanks of related languages with data.treebanks.",
    )


def _input_checks(report: RunReport) -> Iterator[Check]:
    """Mistakes in the command, after which a run goes on as if all were well."""
    if copies := [source.name for source in report.sources if source.same_words >= SAME_TEXT]:
        yield Check(
            Level.PROBLEM,
            "Target and sources",
            f"The source {', '.join(copies)} has the same words as the target.",
            "Sources are translations into other languages. Take it out of data.sources.",
        )
    name, share = report.nearest_treebank or ("", 0.0)
    strange = [s.name for s in report.sources if s.known is not None and s.known < share - 0.2]
    # Treebanks in the target's language and in no source's: the sides are the wrong way round.
    is_swapped = bool(strange) and len(strange) == len(report.sources)
    if not copies and share >= SAME_LANGUAGE[is_swapped]:
        yield Check(
            Level.PROBLEM if is_swapped else Level.WARNING,
            "Target and sources",
            f"The target seems to be in the language of {name}, which has {share:.0%} of its words"
            + (f"; no treebank fits {', '.join(strange)} as well." if strange else "."),
            "Are the sides swapped? data.target is the language to be parsed, and stands right of"
            " ||| in a bitext. If it does have a treebank, use regime=supervised.",
        )
    lengths = {
        s.name: s.length_correlation for s in report.sources if s.length_correlation is not None
    }
    if lengths:
        worst = min(lengths, key=lengths.__getitem__)
        level = _level(lengths[worst], LOW_LENGTH_CORRELATION)
        names = ", ".join(
            n for n, r in lengths.items() if _level(r, LOW_LENGTH_CORRELATION) is level
        )
        finding = "The lines of every source are about as long as the target's"
        if level:
            finding = f"The lines of {names} do not seem to translate the target's"
        yield Check(
            level,
            "Pairing",
            f"{finding}: the weakest correlation of their lengths is {lengths[worst]:.2f}.",
            "Compare the first and last lines of the files. One may be shifted, sorted otherwise, "
            "or another text.",
        )


def _encoder_checks(report: RunReport) -> Iterator[Check]:
    basis = report.basis
    if basis is None or basis.encoder_is_good is None:
        return
    knows = "knows" if basis.encoder_is_good else "hardly knows"
    chose = "encoder=auto chose" if basis.was_chosen else "The parser is"
    kind = "transformer" if basis.reads_encoder else "chars"
    kind = "the tuned base with a chars parser beside it" if basis.has_partner else kind
    fits = basis.has_partner or basis.reads_encoder == basis.encoder_is_good
    yield Check(
        Level.GOOD if fits else Level.WARNING,
        "Encoder",
        f"{chose} {kind}. The encoder {knows} the language: {basis.encoder_reason}.",
        "Use encoder=auto with this encoder or base, which should parse better.",
    )


def _text_checks(report: RunReport) -> Iterator[Check]:
    kept, dropped = report.kept_sentences, sum(report.dropped.values())
    if kept is None or not (kept or dropped or report.sources):
        return
    yield Check(
        _level(kept, FEW_SENTENCES),
        "Amount of text",
        f"{kept:,} sentences of the target language were left to learn from.",
        "Add translated text. Links and trees both improve up to many thousands of sentences.",
    )
    if dropped:
        strictest = max(report.dropped, key=report.dropped.__getitem__)
        yield Check(
            _level(kept / (kept + dropped), LOW_KEPT_SHARE),
            "Filters",
            f"The filters dropped {dropped / (kept + dropped):.0%} of the sentences.",
            f"Most fell to “{strictest}”. Loosen that filter, or add sources.",
        )


def _source_checks(report: RunReport) -> Iterator[Check]:
    if not report.sources:
        return
    best = max(report.sources, key=lambda source: source.coverage)
    weak = [s.name for s in report.sources if _level(s.coverage, LOW_COVERAGE) is Level.PROBLEM]
    yield Check(
        max(_level(best.coverage, LOW_COVERAGE), Level.WARNING if weak else Level.GOOD),
        "Word links",
        f"The best-linked source, {best.name}, reaches {best.coverage:.0%} of the target's words."
        + (f" Very few are linked to {', '.join(weak)}." if weak else ""),
        "Check in the samples below that the texts are translations of each other and are split "
        "into words properly. More text helps, and so does an encoder that knows the language.",
    )
    matched = {s.name: 1 - s.mismatched / max(s.sentences, 1) for s in report.sources}
    worst = min(matched, key=matched.__getitem__)
    yield Check(
        _level(matched[worst], LOW_MATCHED_SHARE),
        "Sentence pairs",
        f"{1 - matched[worst]:.1%} of the pairs with {worst} fit badly as translations and "
        "were weighted down; no source has a larger share."
        if matched[worst] < 1
        else "No pair was weighted down as badly matched.",
        f"Look in {worst} for a missing or extra line, or for verses that are numbered otherwise.",
    )
    agreements = [s.agreement for s in report.sources if s.agreement is not None]
    if len(report.sources) == 1:
        yield Check(
            Level.WARNING,
            "Agreement",
            "There is one source, so no other can outvote its errors.",
            "Add translations into other languages, above all ones with a similar word order.",
        )
    elif agreements:
        mean = sum(agreements) / len(agreements)
        yield Check(
            _level(mean, LOW_AGREEMENT),
            "Agreement",
            f"On average, {mean:.0%} of the arcs that a source proposes are in the final trees.",
            "The sources contradict each other. Add languages that are closer to the target, and "
            "leave out free translations.",
        )


def _projection_checks(report: RunReport) -> Iterator[Check]:
    if not report.sources:
        return
    if report.attached is not None:
        yield Check(
            _level(report.attached, LOW_ATTACHED),
            "Projected trees",
            f"{report.attached:.0%} of the target's words received a head.",
            "The parser learns nothing about the rest. Add sources, or use regime=both, which "
            "fills the gaps from treebanks.",
        )
    if report.confidence is not None:
        yield Check(
            _level(report.confidence, LOW_CONFIDENCE),
            "Certainty",
            f"The chosen head has a mean probability of {report.confidence:.0%}.",
            "Many heads are close calls. Add closer sources, or correct the least certain trees, "
            "which xparse review writes out.",
        )


def _training_checks(stage: str, curves: Mapping[str, Curve]) -> Iterator[Check]:
    topic = f"Training ({stage})"
    losses = [value for _, value in curves.get("train_loss", ())]
    scores = [value for _, value in curves.get("dev_LAS", ())]
    advice = "Lower the learning rate, and look for faults in the training data."
    if not all(map(math.isfinite, losses)):
        yield Check(Level.PROBLEM, topic, "The loss stopped being a finite number.", advice)
    elif len(losses) > 1 and min(losses[1:]) >= losses[0]:
        yield Check(Level.PROBLEM, topic, "The loss never fell.", advice)
    elif len(scores) >= 4 and (gain := _late_gain(scores)) > STILL_RISING_POINTS:
        finding = f"The score was still rising, by {gain:.1f} points in the last quarter."
        yield Check(Level.WARNING, topic, finding, "Raise optim.epochs and optim.max_steps.")
    elif len(losses) > 1:
        yield Check(
            Level.GOOD, topic, f"The loss fell from {losses[0]:.2f} to {min(losses):.2f}.", ""
        )


def _late_gain(scores: list[float]) -> float:
    quarter = len(scores) // 4
    return max(scores[-quarter:]) - max(scores[:-quarter])
