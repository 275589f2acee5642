"""What the markers of USFM, which are the styles of USX, mean for a verse's text."""

from enum import Enum, auto
from functools import lru_cache


class Role(Enum):
    PARAGRAPH = auto()  # of verse text
    HEADING = auto()  # any paragraph that is not
    ASIDE = auto()  # a note or the like, up to its closing marker
    NOTE_PART = auto()
    SPAN = auto()  # markup within the text
    UNKNOWN = auto()


_BY_CATEGORY = {
    Role.PARAGRAPH: ("versepara", "list", "cell"),
    Role.HEADING: ("header", "introduction", "otherpara", "sectionpara", "title"),
    Role.ASIDE: ("footnote", "crossreference", "attribute"),
    Role.NOTE_PART: ("footnotechar", "crossreferencechar"),
    Role.SPAN: ("char", "listchar", "introchar", "milestone"),
}
# Where the grammar's category does not say whether a translation would have the text too.
_BY_MARKER = {
    Role.PARAGRAPH: ("tr", "pb", "p1", "p2", "esbe"),
    Role.HEADING: ("d", "qd", "cp", "rem", "id", "periph", "esb"),
    Role.ASIDE: ("fig", "rq", "fm", "efm", "pro", "ndx"),
    Role.SPAN: ("ref", "wl", "ta"),
}


@lru_cache(maxsize=512)
def role_of(marker: str) -> Role:
    from usfmtc.usfmparser import Grammar

    for name in (marker, marker.rstrip("0123456789-")):
        category = Grammar.marker_categories.get(name)
        for table, key in ((_BY_MARKER, name), (_BY_CATEGORY, category)):
            if role := next((role for role, keys in table.items() if key in keys), None):
                return role
    return Role.SPAN if marker.endswith(("-s", "-e")) else Role.UNKNOWN
