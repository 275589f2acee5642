"""Where the sentences of a tokenized passage start."""

import unicodedata
from collections.abc import Sequence

import regex

_END = regex.compile(r"[\p{Sentence_Terminal}…།]")
_PAUSE = regex.compile(r"\p{Terminal_Punctuation}")
_ELLIPSES = ("..", "…")
_FULL_WIDTH_ENDS = "。！？"
_LOOKAHEAD = 4  # quotes, dashes and brackets that may come before a sentence's first word


def find_breaks(forms: Sequence[str], spaced: Sequence[bool]) -> tuple[int, ...]:
    """The index of the first word of each sentence after the first.

    A sentence ends at a final mark, with its closing quotes and brackets, unless a lower-case
    word follows. So in a script without case every final mark before a space ends one.
    """
    breaks: list[int] = []
    index, has_word = 0, False
    while index < len(forms):
        form = forms[index]
        index += 1
        if form[0].isalnum():
            has_word = True
        elif has_word and _END.match(form):
            while index < len(forms) and _closes(forms[index], spaced[index - 1], spaced[index]):
                index += 1
            is_apart = spaced[index - 1] or form[0] in _FULL_WIDTH_ENDS
            if is_apart and _opens(forms[index : index + _LOOKAHEAD], form.startswith(_ELLIPSES)):
                breaks.append(index)
                has_word = False
    return tuple(breaks)


def _closes(form: str, space_before: bool, space_after: bool) -> bool:
    category = unicodedata.category(form[0])
    if category == "Pe" or _END.match(form):
        return True
    if space_before:  # French sets » apart; German opens a quotation with it, with no space after
        return category == "Pf" and space_after
    return category in ("Pi", "Pf") or form[0] in "\"'"


def _opens(following: Sequence[str], needs_capital: bool) -> bool:
    for form in following:
        if form[0].isalnum():
            return form[0].isupper() if needs_capital else not _is_lower_case(form[0])
        if _PAUSE.match(form):
            return False
    return False


def _is_lower_case(letter: str) -> bool:
    # Georgian letters count as lower case, but have no capitals to start a sentence with.
    return letter.islower() and letter.title() != letter
