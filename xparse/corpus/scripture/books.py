"""The books of the Bible by their USFM codes, and the other names that files give them."""

import re
from functools import lru_cache

_NAMES = """
GEN genesis gn, EXO exodus, LEV leviticus lv, NUM numbers nm, DEU deuteronomy dt, JOS joshua,
JDG judges, RUT ruth, 1SA 1samuel, 2SA 2samuel, 1KI 1kings 1kgs, 2KI 2kings 2kgs, 1CH 1chronicles,
2CH 2chronicles, EZR ezra, NEH nehemiah, EST esther, JOB job, PSA psalms ps, PRO proverbs,
ECC ecclesiastes, SNG songofsolomon songofsongs canticles, ISA isaiah, JER jeremiah,
LAM lamentations, EZK ezekiel, DAN daniel, HOS hosea, JOL joel, AMO amos, OBA obadiah, JON jonah,
MIC micah, NAM nahum, HAB habakkuk, ZEP zephaniah, HAG haggai, ZEC zechariah, MAL malachi,
MAT matthew mt, MRK mark mk, LUK luke lk, JHN john jn, ACT acts, ROM romans, 1CO 1corinthians,
2CO 2corinthians, GAL galatians, EPH ephesians, PHP philippians phi phil, COL colossians,
1TH 1thessalonians, 2TH 2thessalonians, 1TI 1timothy, 2TI 2timothy, TIT titus, PHM philemon phlm,
HEB hebrews, JAS james, 1PE 1peter, 2PE 2peter, 1JN 1john, 2JN 2john, 3JN 3john, JUD jude,
REV revelationofjohn revelations apocalypse, TOB tobit, JDT judith, ESG esthgr addesth, WIS wisdom,
SIR sirach, BAR baruch, LJE epjer, S3Y prazar, SUS susanna, BEL bel, 1MA 1maccabees,
2MA 2maccabees, 3MA 3maccabees, 4MA 4maccabees, 1ES 1esdras, 2ES 2esdras, MAN prman, PS2 addps,
ODA odes, PSS psssol, EZA 4ezra, JUB jubilees, ENO 1enoch
"""
_BOOKS = {code: names for code, *names in map(str.split, _NAMES.split(","))}
# In the order of eBible's lines. The first 66 are numbered so by Zefania and others.
CODES = tuple(_BOOKS)
NUMBERED = 66
_EXACT = {name: code for code, names in _BOOKS.items() for name in (code.lower(), *names)}
_ROMAN = re.compile(r"^(i{1,3})[ _.]+")


@lru_cache(maxsize=1024)
def book_code(name: str) -> str | None:
    """Of a USFM, OSIS or CES code, an English name, or the start of just one such name.

    >>> [book_code(name) for name in ("Matt", "MAR", "I John", "Phil", "Marcos")]
    ['MAT', 'MRK', '1JN', 'PHP', None]
    """
    key = re.sub(r"[ _.]", "", _ROMAN.sub(lambda m: str(len(m[1])), name.lower()))
    if key in _EXACT:
        return _EXACT[key]
    found = [code for full, code in _EXACT.items() if len(key) > 2 and full.startswith(key)]
    main = {code for code in found if CODES.index(code) < NUMBERED} or set(found)
    return main.pop() if len(main) == 1 else None


def numbered_book(number: int) -> str | None:
    return CODES[number - 1] if 1 <= number <= NUMBERED else None
