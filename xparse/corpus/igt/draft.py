"""An example as a reader finds it, and the checks that it must pass whatever its format."""

import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from xparse.corpus.files.skipped import ANALYSIS, Reason, Skipped
from xparse.corpus.igt.translations import bare_translation
from xparse.corpus.igt.words import Word, is_word
from xparse.corpus.tokenize.spacing import visible
from xparse.support.errors import InputError

# Apostrophes, straight quotes and colons are letters in many orthographies, and stay in the word.
_OPENING, _CLOSING = "¿¡«“„", ".,;…»”。，।"
_FAULTY = Reason("faulty examples")  # each has a warning of its own


@dataclass(frozen=True)
class Draft:
    words: Sequence[Word]
    translation: str
    sent_id: str | None
    path: str
    line: int
    written: str = ""  # the running text, which the analysed words may spell otherwise
    comments: Sequence[str] = ()
    other_translations: Mapping[str, str] = field(default_factory=dict)  # by language or name
    language: str | None = None
    place: str = ""  # names it in a message, where its line does not

    def error(self, cause: str) -> InputError:
        return InputError(f"{self.place}: {cause}" if self.place else cause, self.path, self.line)

    def fault(self, language: str = "en", needs_translation: bool = True) -> InputError | None:
        if not any(is_word(word.form) for word in self.words):
            return self.error("the example has no words")
        is_translated = is_word(bare_translation(self.translation)) or not needs_translation
        if not is_translated and self.other_translations:
            others = ", ".join(self.other_translations)
            return self.error(
                f"the translation is in {others}, and --translation-language is {language}"
            )
        if not any(word.gloss or word.tier("gloss") for word in self.words if is_word(word.form)):
            return self.error("the example has no glosses")
        return None if is_translated else self.error("the example has no translation")


# A reader yields the fault in place of an example that it cannot use.
Drafts = Iterator[Draft | InputError]


def accounted(
    result: Draft | InputError, source: Iterable[str], skipped: Skipped, line: int
) -> Draft | InputError:
    """Notes what the example leaves of the text that it was read from."""
    if isinstance(result, InputError) or result.fault():
        skipped.add(_FAULTY, " ".join(source), line)
    else:
        kept = [*(word.form for word in result.words), bare_translation(result.translation)]
        skipped.add_rest(ANALYSIS, source, kept, line)
    return result


def clean(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text).split())


def punctuated(words: Sequence[Word]) -> list[Word]:
    """With the punctuation at their edges as words of its own."""
    found = []
    for number, word in enumerate(words, 1):
        # Inside a sentence, ? and ! may be a glottal stop and a click.
        marks = "".join(c for c in "?!" if number == len(words) or word.gloss.endswith(c))
        found += _with_edges(word.respelled(lambda f: clean(visible(f) or f)), _CLOSING + marks)
    return found


def _with_edges(word: Word, closing: str) -> list[Word]:
    if not is_word(form := word.form):
        return [Word(form)] * bool(form)
    start, end = len(form) - len(form.lstrip(_OPENING)), len(form.rstrip(closing))
    before, after = form[:start], form[end:]
    word = word.respelled(lambda text: text.lstrip(_OPENING).rstrip(closing).strip())
    # The gloss may repeat the punctuation of its word.
    last = [each._replace(gloss=each.gloss.removesuffix(after)) for each in word.morphemes[-1:]]
    word = word._replace(
        gloss=word.gloss.removesuffix(after),
        morphemes=(*word.morphemes[:-1], *last),
        is_spaced=not after,
    )
    return [part for part in (Word(before, is_spaced=False), word, Word(after)) if part.form]
