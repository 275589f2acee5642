"""Where the sentences of a tokenized passage start."""

import unicodedata
from collections.abc import Container, Sequence

import regex

from xparse.corpus.tokenize.habits import Habits, is_lower_case
from xparse.corpus.tokenize.unspaced.clusters import RUN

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
# Paratext has angle brackets for quotation marks.
_QUOTE = regex.compile(r"""[\p{Pi}\p{Pf}"'„‚<>「」『』]""")
_MOST_TITLE_WORDS = 10
_UNSPACED_WORD = 3  # letters, roughly
_SHORT_CLAUSE, _LONGEST_CLAUSE = 4, 20  # of those that report a quotation, in words


def find_breaks(
    forms: Sequence[str],
    spaced: Sequence[bool],
    habits: Habits | None = None,
    abbreviations: Container[str] = (),
) -> tuple[int, ...]:
    """The index of the first word of each sentence after the first.

    A sentence ends at a final mark, with its closing quotes and brackets, unless a lower-case
    word or a reporting clause follows. So in a text or a script without capitals, nearly every
    final mark before a space ends one.
    """
    habits = habits or Habits.of_passage(" ".join(forms).replace(" .", "."))
    breaks: list[int] = []
    index, word = 0, ""
    while index < len(forms):
        form = forms[index]
        index += 1
        if any(map(str.isalnum, form[:3])):
            word = form
        elif word and (_END.match(form) or _is_typed_end(form, word)):
            mark = index - 1
            while index < len(forms) and _closes(forms[index], spaced[index - 1], spaced[index]):
                index += 1
            first = _first_letter(forms[index : index + _LOOKAHEAD])
            if not first or not (spaced[index - 1] or form[0] in _NEED_NO_SPACE):
                continue
            ending, is_lower = "".join(forms[mark:index]), is_lower_case(first)
            if form.startswith(_ELLIPSES) or (is_lower and ".." in ending):
                ends = first.isupper()
            elif is_lower and habits.has_capitals:
                ends = False
            elif _QUOTE.match(ending[-1]):
                is_reported = _reports(
                    _clause(forms[index : index + _LONGEST_CLAUSE]), form, habits
                )
                ends = not is_reported or _is_introduced(
                    forms, spaced, max([0, *breaks[-1:]]), mark
                )
            elif is_lower and form == ".":
                ends = word.title() not in abbreviations
            else:  # an aside in brackets or between dashes may have its own `!`
                ends = not (is_lower and (ending[-1] in ")]" or forms[index][0] in "-–—"))
            if ends:
                breaks.append(index)
                word = ""
    return tuple(breaks)


def ends_sentence(text: str) -> bool:
    """Whether it has a final mark at its end, before any closing quotes."""
    return bool(_END.match(text.rstrip(" \"'”’“»«›>)]\u200e\u200f")[-1:]))


def is_running_text(line: str) -> bool:
    """Whether it is more than a title."""
    words = len(line.split()) + sum(map(len, RUN.findall(line))) // _UNSPACED_WORD
    return words > _MOST_TITLE_WORDS or (words > 1 and ends_sentence(line.strip()))


def _is_typed_end(form: str, word: str) -> bool:
    return form[0] in _TYPED_ENDS and bool(_TYPED_ENDS[form[0]].match(word))


def _closes(form: str, space_before: bool, space_after: bool) -> bool:
    category = unicodedata.category(form[0])
    if category == "Pe" or _END.match(form):
        return True
    if space_before:  # French sets » apart; German opens a quotation with it, with no space after
        return (category == "Pf" or form == ">>") and space_after
    return category in ("Pi", "Pf") or form[0] in "\"'>" or form == "<<"


def _first_letter(following: Sequence[str]) -> str | None:
    for form in following:
        # A glottal stop or a click has no case, so the letter after it takes the capital.
        if first := next((c for c in form[:3] if c.isalnum()), None):
            return first
        if _PAUSE.match(form):
            break
    return None


def _is_introduced(forms: Sequence[str], spaced: Sequence[bool], start: int, end: int) -> bool:
    """Whether the quotation opens after words of its sentence, which then report it."""
    # A long run of quotations that are joined to their clauses must not be searched again.
    for index in range(end - 1, max(start, end - 200), -1):
        if (
            _QUOTE.fullmatch(forms[index][0])
            and spaced[index - 1]
            and not forms[index][1:].isalpha()
        ):
            return any(form[0].isalnum() for form in forms[max(start, index - 3) : index])
    return False


def _clause(following: Sequence[str]) -> Sequence[str]:
    """The words up to the next mark; none if their sentence leads on to another quotation."""
    marks = [index for index, form in enumerate(following) if not any(map(str.isalnum, form))]
    for index in marks:
        if _END.match(following[index]):
            break
        if following[index] == ":" or _QUOTE.match(following[index]):
            return ()
    return following[: marks[0]] if marks else following


def _reports(clause: Sequence[str], mark: str, habits: Habits) -> bool:
    """Whether the words after a quotation that ends in `mark` say who spoke it."""
    if not clause:
        return False
    first, is_short = clause[0], len(clause) <= _SHORT_CLAUSE
    is_statement = mark[0] not in "?!؟？！"
    if not first[0].isupper():
        has_verb = not habits.reporting.isdisjoint(clause[:_SHORT_CLAUSE])
        # In a script without case, a longer clause is as often the answer.
        is_likely = is_short or is_lower_case(first[0])
        return (has_verb and is_likely) or (is_short and not is_statement and first[0].isalpha())
    # Only a name has a capital inside a sentence. The verb follows it, or ends the clause.
    verbs = [next((word for word in clause if word[0].islower()), ""), clause[-1] * is_short]
    is_name = first.lower() not in habits.ordinary
    return is_name and not is_statement and not habits.reporting.isdisjoint(verbs)
