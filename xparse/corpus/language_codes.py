"""A language's name, and its codes of two and of three letters (ISO 639)."""

import logging
import re
from collections.abc import Sequence
from functools import cache
from typing import Protocol, TypeVar

from anyascii import anyascii

from xparse.corpus.fetching.tables import shipped_rows
from xparse.support.errors import InputError

log = logging.getLogger(__name__)

# Each is the short code, and then the long ones: a language may have one for libraries too, and
# one for the standard variety of a macrolanguage.
_CODES = """
aa:aar ab:abk af:afr ak:aka am:amh an:arg ar:ara:arb as:asm av:ava ay:aym az:aze:azj ba:bak be:bel
bg:bul bi:bis bm:bam bn:ben bo:bod:tib br:bre bs:bos ca:cat ce:che ch:cha co:cos cr:cre cs:ces:cze
cu:chu cv:chv cy:cym:wel da:dan de:deu:ger dv:div dz:dzo ee:ewe el:ell:gre en:eng eo:epo es:spa
et:est:ekk eu:eus:baq fa:fas:per:pes ff:ful fi:fin fj:fij fo:fao fr:fra:fre fy:fry ga:gle gd:gla
gl:glg gn:grn gu:guj gv:glv ha:hau he:heb hi:hin ho:hmo hr:hrv ht:hat hu:hun hy:hye:arm hz:her
id:ind ig:ibo ii:iii ik:ipk is:isl:ice it:ita iu:iku ja:jpn jv:jav ka:kat:geo kg:kon ki:kik kj:kua
kk:kaz kl:kal km:khm kn:kan ko:kor kr:kau ks:kas ku:kur:kmr kv:kom:kpv kw:cor ky:kir la:lat lb:ltz
lg:lug li:lim ln:lin lo:lao lt:lit lu:lub lv:lav:lvs mg:mlg mh:mah mi:mri:mao mk:mkd:mac ml:mal
mn:mon:khk mr:mar ms:msa:may:zsm mt:mlt my:mya:bur na:nau nb:nob nd:nde ne:nep:npi ng:ndo nl:nld:dut
nn:nno no:nor nr:nbl nv:nav ny:nya oc:oci oj:oji om:orm or:ori:ory os:oss pa:pan pi:pli pl:pol
ps:pus pt:por qu:que rm:roh rn:run ro:ron:rum ru:rus rw:kin sa:san sc:srd sd:snd se:sme sg:sag
si:sin sk:slk:slo sl:slv sm:smo sn:sna so:som sq:sqi:alb:als sr:srp ss:ssw st:sot su:sun sv:swe
sw:swa:swh ta:tam te:tel tg:tgk th:tha ti:tir tk:tuk tl:tgl tn:tsn to:ton tr:tur ts:tso tt:tat
tw:twi ty:tah ug:uig uk:ukr ur:urd uz:uzb:uzn ve:ven vi:vie wa:wln wo:wol xh:xho yi:yid yo:yor
za:zha zh:zho:chi:cmn zu:zul
"""
_SHORT = {long: entry[:2] for entry in _CODES.split() for long in entry.split(":")[1:]}


def language_of(code: str) -> str:
    """The shortest code, without a script or a region.

    >>> [language_of(code) for code in ("rus", "pt_BR", "RU-Latn", "apy")]
    ['ru', 'pt', 'ru', 'apy']
    """
    language = code.replace("_", "-").partition("-")[0].lower()
    return _SHORT.get(language, language)


def has_short_code(code: str) -> bool:
    return code in _SHORT or code in _SHORT.values()


@cache
def _names() -> dict[str, list[str]]:
    """As UD and the eBible corpus call the languages, the usual name first."""
    return {code: names for code, *names in shipped_rows(__package__, "languages.tsv")}


def _folded(name: str) -> str:
    return re.sub("[^a-z]", "", anyascii(name).lower())


@cache
def _codes() -> dict[str, str]:
    codes: dict[str, str] = {}
    for code, names in _names().items():
        for name in names:
            codes.setdefault(_folded(name), code)
    return codes


def find_language(given: str) -> str | None:
    """The shortest code of a language that is given by a code or by its English name.

    >>> [find_language(given) for given in ("gle", "Scottish Gaelic", "K’iche’", "Elvish")]
    ['ga', 'gd', 'quc', None]
    """
    code = given.lower()
    is_code = has_short_code(code) or code in _names()
    # Some languages have names of three letters, such as Ewe and Lao.
    if is_code and (given in (code, code.upper()) or code not in _codes()):
        return language_of(code)
    return _codes().get(_folded(given)) or (code if re.fullmatch("[a-z]{3}", code) else None)


def language_name(given: str) -> str:
    """In English, or as it is given if no name is known.

    >>> [language_name(code) for code in ("gv", "glv", "qqq")]
    ['Manx', 'Manx', 'qqq']
    """
    return _names().get(find_language(given) or "", [given])[0]


class _InLanguage(Protocol):
    @property
    def language(self) -> str: ...


Item = TypeVar("Item", bound=_InLanguage)


def without_languages(items: Sequence[Item], left_out: Sequence[str], whole: str) -> list[Item]:
    """`whole` is the items' name, for messages."""
    kept = list(items)
    for given in left_out:
        if not (code := find_language(given)):
            raise InputError(f"{whole}-{given}: {given!r} is no code or name of a language")
        if not any(item.language == code for item in items):
            _note_absence(whole, language_name(given))
        kept = [item for item in kept if item.language != code]
    return kept


@cache
def _note_absence(whole: str, language: str) -> None:
    log.info("%s has no %s to leave out", whole, language)
