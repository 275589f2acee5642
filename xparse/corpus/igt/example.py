"""A glossed example, and the checks that it must pass whatever its format."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import groupby

from xparse.corpus.files.opened import Lines
from xparse.corpus.files.skipped import ANALYSIS, Reason, Skipped
from xparse.corpus.sentence import Sentence
from xparse.corpus.tokenize.spacing import bare_name, visible
from xparse.support.errors import InputError

# Apostrophes, straight quotes and colons are letters in many orthographies, and stay in the word.
_OPENING, _CLOSING = "¿¡«“„", ".,;…»”。，।"
_QUOTES = {'"': '"', "'": "'", "`": "'’", "‘": "’'", "“": '”"', "«": "»", "„": "“”"}
_FAULTY = Reason("faulty examples")  # each has a warning of its own
_ASIDE = re.compile(r"[(\[]lit(?:erally)?\b[^()\[\]]*[)\]]", re.IGNORECASE)
_CITATION = re.compile(r"(?<=['’\"”»]) ?[(\[][^()\[\]]*[)\]]\.?$")


@dataclass(frozen=True)
class GlossedExample:
    """The glosses are in MISC: `Gloss`, and `MGloss` if there is a second one by morpheme."""

    sentence: Sentence
    translation: str
    language: str | None = None
    written: str = ""  # the running text, which the analysed words may spell otherwise


# A reader yields the fault in place of an example that it cannot use.
Results = Iterator[GlossedExample | InputError]


@dataclass(frozen=True)
class GlossOptions:
    format: str = "auto"
    encoding: str | None = None
    translation_language: str = "en"
    markers: Mapping[str, str] = field(default_factory=dict)  # role to marker, tier or column
    letters: str = ""  # marks that are letters, and so neither judgements nor brackets


def attempt(read: Callable[..., GlossedExample], *arguments: object) -> GlossedExample | InputError:
    try:
        return read(*arguments)
    except InputError as fault:
        return fault


def accounted(
    result: GlossedExample | InputError, source: Iterable[str], skipped: Skipped, line: int
) -> GlossedExample | InputError:
    """Notes what the example leaves of the text that it was read from."""
    if isinstance(result, InputError):
        skipped.add(_FAULTY, " ".join(source), line)
    else:
        skipped.add_rest(ANALYSIS, source, [*result.sentence.forms, result.translation], line)
    return result


def blocks(lines: Lines) -> Iterator[list[tuple[int, str]]]:
    """The runs of lines between blank ones."""
    runs = groupby(lines, lambda numbered: bool(numbered[1].strip()))
    return (list(run) for is_filled, run in runs if is_filled)


def is_word(token: str) -> bool:
    return any(unicodedata.category(c)[0] in "LNS" for c in token)


def bare_translation(text: str) -> str:
    """Without the quotes round it, the source cited after them, or a literal rendering."""
    text = " ".join(_ASIDE.sub("", unicodedata.normalize("NFC", text)).split())
    text = text.replace("``", '"').replace("''", '"')
    if closers := _QUOTES.get(text[:1]):
        quoted = _CITATION.sub("", text)
        if len(quoted) > 1 and quoted[-1] in closers:
            return quoted[1:-1].strip()
        if len(quoted) > 2 and quoted[-2] in closers and quoted[-1] == ".":
            return quoted[1:-2].strip() + "."
    return text


def opens_quote(text: str) -> bool:
    return text.lstrip()[:1] in _QUOTES


def build_example(
    words: Sequence[str],
    glosses: Sequence[str],
    translation: str,
    sent_id: str | None,
    path: str,
    line: int,
    written: str = "",
) -> GlossedExample:
    """Check an example, and make the punctuation at its words' edges words of its own."""
    if not any(map(is_word, words)):
        raise InputError("the example has no words", path, line)
    forms, misc = [], []
    for number, (word, gloss) in enumerate(zip(words, glosses, strict=True), 1):
        word = " ".join(unicodedata.normalize("NFC", visible(word) or word).split())
        # Inside a sentence, ? and ! may be a glottal stop and a click.
        marks = "".join(c for c in "?!" if number == len(words) or gloss.endswith(c))
        before, core, after = _edges(word, _CLOSING + marks)
        parts = [part for part in (before, core, after) if part]
        for place, part in enumerate(parts, 1):
            items = gloss_items(gloss, punctuation=after) if part is core and is_word(core) else []
            forms.append(part)
            misc.append("|".join(items + ["SpaceAfter=No"] * (place < len(parts))) or "_")
    sentence = Sentence.from_words(
        forms, "_".join(bare_name(sent_id or "").split()) or None, path, line
    )
    sentence.misc = misc
    return checked_example(sentence, translation, written)


def _edges(word: str, closing: str) -> tuple[str, str, str]:
    if not is_word(word):
        return "", word, ""
    core = word.lstrip(_OPENING).rstrip(closing)
    start = len(word) - len(word.lstrip(_OPENING))
    return word[:start], core.strip(), word[start + len(core) :]


def gloss_items(gloss: str, by_morpheme: str = "", punctuation: str = "") -> list[str]:
    """For MISC, without the punctuation that the gloss repeats from its word."""
    values, items = {"Gloss": gloss or by_morpheme}, []
    if gloss and by_morpheme != gloss:
        values["MGloss"] = by_morpheme
    for key, value in values.items():
        value = unicodedata.normalize("NFC", value).removesuffix(punctuation)
        if value := ".".join(value.replace("|", "/").split()):
            items.append(f"{key}={value}")
    return items


def checked_example(sentence: Sentence, translation: str, written: str = "") -> GlossedExample:
    if not any(word_glosses(sentence)):
        raise sentence.error("the example has no glosses")
    if not is_word(translation := bare_translation(translation)):
        raise sentence.error("the example has no translation")
    return GlossedExample(sentence, translation, written=written or sentence.surface_text())


def word_glosses(sentence: Sentence) -> list[str]:
    """All that MISC says of each word's meaning; empty for a word with no gloss."""
    return [
        " ".join(filter(None, (sentence.misc_value(index, key) for key in ("Gloss", "MGloss"))))
        for index in range(len(sentence))
    ]
