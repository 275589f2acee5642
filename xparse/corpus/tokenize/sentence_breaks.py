"""Where the sentences of a tokenized passage start."""

import unicodedata
from collections.abc import Sequence

import regex

_END = regex.compile(r"[\p{Sentence_Terminal}…།༎׃]|[፡:]{2}")
# ASCII marks that end a sentence only in one script: Greek's question mark, and stand-ins.
_TYPED_ENDS = {
    ";": regex.compile(r"\p{sc=Greek}"),
    ":": regex.compile(r"\p{sc=Armenian}"),
    "|": regex.compile(r"\p{InSC=Consonant}|\p{InSC=Vowel_Independent}"),
}
_PAUSE = regex.compile(r"\p{Terminal_Punctuation}")
_ELLIPSES = ("..", "…")
_NEED_NO_SPACE = "。！？።፧፡:।॥།༎։᠃"
_LOOKAHEAD = 4  # quotes, dashes and brackets that may come before a sentence's first word


def find_breaks(forms: Sequence[str], spaced: Sequence[bool]) -> tuple[int, ...]:
    """The index of the first word of each sentence after the first.

    A sentence ends at a final mark, with its closing quotes and brackets, unless a lower-case
    word follows. So in a script without case every final mark before a space ends one.
    """
    breaks: list[int] = []
    index, word = 0, ""
    while index < len(forms):
        form = forms[index]
        index += 1
        if any(map(str.isalnum, form[:3])):
            word = form
        elif word and (_END.match(form) or _is_typed_end(form, word)):
            while index < len(forms) and _closes(forms[index], spaced[index - 1], spaced[index]):
                index += 1
            is_apart = spaced[index - 1] or form[0] in _NEED_NO_SPACE
            if is_apart and _opens(forms[index : index + _LOOKAHEAD], form.startswith(_ELLIPSES)):
                breaks.append(index)
                word = ""
    return tuple(breaks)


def _is_typed_end(form: str, word: str) -> bool:
    return form[0] in _TYPED_ENDS and bool(_TYPED_ENDS[form[0]].match(word))


def _closes(form: str, space_before: bool, space_after: bool) -> bool:
    category = unicodedata.category(form[0])
    if category == "Pe" or _END.match(form):
        return True
    if space_before:  # French sets » apart; German opens a quotation with it, with no space after
        return category == "Pf" and space_after
    return category in ("Pi", "Pf") or form[0] in "\"'"


def _opens(following: Sequence[str], needs_capital: bool) -> bool:
    for form in following:
        # A glottal stop or a click has no case, so the letter after it takes the capital.
        if first := next((c for c in form[:3] if c.isalnum()), None):
            return first.isupper() if needs_capital else not _is_lower_case(first)
        if _PAUSE.match(form):
            return False
    return False


def _is_lower_case(letter: str) -> bool:
    # Georgian letters count as lower case, but have no capitals to start a sentence with.
    return letter.islower() and letter.title() != letter
