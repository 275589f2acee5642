"""Sharing out a word's morphemes and their glosses among its parts."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import accumulate, pairwise

from xparse.server.drawing import GLOSSING
from xparse.server.tokens import misc_values, with_value

_BOUNDARY = re.compile(r"([-=~])")


def divided_glosses(misc: str, parts: Sequence[str], heir: int) -> list[str]:
    """MISC for each part. The heir keeps whatever does not divide where the parts do."""
    result = [misc if part == heir else "_" for part in range(len(parts))]
    values = misc_values(misc)
    morphemes = _BOUNDARY.split(values.get("MSeg", ""))[::2]
    ends = list(accumulate(map(_letters, morphemes)))
    wanted = list(accumulate(map(_letters, parts)))
    if wanted[-1] != ends[-1] or not set(wanted) <= set(ends) or len(set(wanted)) < len(parts):
        return result
    # A zero morpheme stays with what precedes it.
    cuts = [0, *(len(ends) - ends[::-1].index(end) for end in wanted)]
    for key in GLOSSING.values():
        pieces = _BOUNDARY.split(values.get(key, ""))
        if key in values and len(pieces[::2]) == len(morphemes):
            for part, (start, end) in enumerate(pairwise(cuts)):
                own = "".join(pieces[2 * start : 2 * end - 1])
                result[part] = with_value(result[part], key, own)
    return result


def _letters(text: str) -> int:
    return sum(c.isalnum() and c != "Ø" for c in unicodedata.normalize("NFC", text))
