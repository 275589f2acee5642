"""What a table or a record may have beside the glosses: classes, lemmas, speakers and times."""

import re
import unicodedata
from collections.abc import Mapping

from xparse.corpus.formats.passage import spoken

# The usual headings of their columns, in lower case.
HEADINGS = {
    "class": r"u?pos|ps|tags?|(pos|word)[ _](tags?|class(es)?)|parts?[ _-]of[ _-]speech|categor\w+",
    "lemma": r"lemmas?|lemmata|citation([ _]forms?)?|headwords?|lexemes?",
    "speaker": r"(speaker|participant|consultant)([ _](id|name))?",
    "start": r"(time[ _])?(start|begin)([ _]time)?([ _(-].*)?",
    "end": r"(time[ _])?end([ _]time)?([ _(-].*)?",
}
_TIME = re.compile(r"(?:(?:(\d{1,3}):)?(\d{1,3}):)?(\d{1,9})(?:[.,](\d{1,9}))?")


def spoken_in(cells: Mapping[str, str], unit: int = 1000) -> tuple[str, ...]:
    """From the roles `speaker`, `start` and `end`. A whole number counts `unit` milliseconds."""
    times = (_milliseconds(cells.get(role, ""), unit) for role in ("start", "end"))
    return spoken(cells.get("speaker", ""), *times)


def unit_of(heading: str) -> int:
    return 1 if re.search(r"(?i)(?<![a-z])(ms|msec|millis\w*)\b", heading) else 1000


def _milliseconds(text: str, unit: int) -> int | None:
    if not (found := _TIME.fullmatch(unicodedata.normalize("NFKC", text).strip())):
        return None
    hours, minutes, seconds, fraction = found.groups("0")
    amount = 3600 * int(hours) + 60 * int(minutes) + float(f"{seconds}.{fraction}")
    return round(amount * (1000 if found[2] else unit))
