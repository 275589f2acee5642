"""The last word on a run: whether to trust it, what accuracy to expect, and what to do next."""

from dataclasses import dataclass

from xparse.report.checks import Level, run_checks
from xparse.report.contents import HELD_OUT, Basis, RunReport

_HEADLINES = {
    Level.GOOD: "The checks found no fault. That does not make the parser accurate.",
    Level.WARNING: "The run finished, with warnings.",
    Level.PROBLEM: "Something went wrong. Do not rely on this parser yet.",
}
# The lowest and highest dev LAS in docs/results/, rounded outwards to fives; by whether the
# parser reads a frozen encoder, and whether that knows the language.
LAS_RANGES = {
    (True, True): (45, 55),
    (False, True): (40, 55),
    (False, False): (40, 60),
}
# The same after adapting, by the number of corrected words.
ADAPTED_LAS_RANGES = {100: (45, 75), 500: (50, 85), 2000: (55, 90)}
_NEW_TESTAMENT_WORDS = 80_000  # the Gospels, the smallest text of the benchmark


@dataclass(frozen=True)
class Verdict:
    level: Level
    headline: str
    expectation: str
    choice: str | None  # what `encoder=auto` chose, and why
    warnings: list[str]
    next_step: str

    def lines(self) -> list[str]:
        warnings = (f"Warning: {warning}" for warning in self.warnings)
        said = [self.headline, self.choice, self.expectation, *warnings, f"Next: {self.next_step}"]
        return [line for line in said if line]


def verdict_of(report: RunReport) -> Verdict:
    checks, basis = run_checks(report), report.basis or Basis("both")
    failed = [check for check in checks if check.level]
    level = max((check.level for check in failed), default=Level(bool(report.warnings)))
    choices = [check.finding for check in checks if check.topic == "Encoder" and basis.was_chosen]
    is_urgent = bool(failed) and (
        level is Level.PROBLEM or failed[0].topic in ("Encoder", "Target and sources")
    )
    return Verdict(
        level,
        _HEADLINES[level],
        _expectation(report, basis, level),
        next(iter(choices), None),
        [*(check.finding for check in failed), *report.warnings],
        failed[0].advice if is_urgent else _next_step(basis),
    )


def _expectation(report: RunReport, basis: Basis, level: Level) -> str:
    if basis.regime == "base" and not report.scores.keys() & {"dev", "test"}:
        return "Its accuracy on a new language depends on how well the encoder knows that language."
    gold = ["test", "dev", *[HELD_OUT] * (basis.regime == "supervised")]
    for name in gold:
        if (score := report.scores.get(name, {}).get("LAS")) is not None:
            trees = "held-out" if name == HELD_OUT else name
            return f"On your {trees} trees, {score:.0f}% of words get the right head and relation."
    if level is Level.PROBLEM or basis.regime == "supervised":
        return "No accuracy can be estimated for this run."
    sizes = [size for size in ADAPTED_LAS_RANGES if size <= basis.corrected_words]
    cases = (True, False) if basis.encoder_is_good is None else (basis.encoder_is_good,)
    ranges = [LAS_RANGES.get((basis.reads_encoder, is_good)) for is_good in cases]
    like = "and an encoder" if basis.encoder_is_good is None else "and this recipe"
    if sizes:
        ranges, like = [ADAPTED_LAS_RANGES[max(sizes)]], f"and {max(sizes):,} corrected words"
    measured = [each for each in ranges if each]
    if basis.is_from_base or len(measured) < len(ranges):
        return "No benchmark tells the accuracy of such a run. To measure it, give data.dev."
    low, high = min(each[0] for each in measured), max(each[1] for each in measured)
    lacks = {
        "regime=both": basis.regime != "both",
        "an encoder": basis.encoder_is_good is None,
        "data.text": not basis.has_own_text,
        "as much parallel text": report.target_words < _NEW_TESTAMENT_WORDS,
    }
    missing = " or ".join(name for name, is_missing in lacks.items() if is_missing)
    return (
        f"Expect {low}% to {high}% of words to get the right head and relation (LAS), as"
        f" low-resource languages did with a New Testament {like}"
        + (f"; less, without {missing}." if missing else ".")
        + " A close relative of the treebanks' languages can do much better."
    )


def _next_step(basis: Basis) -> str:
    if basis.regime == "base":
        return "Name its folder as data.base in another run, or as the MODEL of xparse adapt."
    correct = "trees (xparse review picks them), then xparse adapt MODEL TREES -o DIR"
    if basis.regime == "supervised" or basis.corrected_words:
        return f"Correct more {correct}."
    words = (
        ""
        if basis.has_word_list
        else "the tags in words.csv, and pass a copy as data.words. Better still, correct "
    )
    text = (
        ""
        if basis.has_own_text
        else " Any text of the kind that you will parse helps as data.text."
    )
    return f"Correct {words}about 500 words of {correct}.{text}"
