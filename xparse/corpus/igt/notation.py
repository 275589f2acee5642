"""A linguist's marks on an example's words: judgements, brackets, options and silent elements."""

import re

from xparse.corpus.igt.draft import Draft
from xparse.corpus.igt.words import Word, is_word

_REJECTED = {"*": "starred as ungrammatical", "#": "marked # as odd"}
_JUDGEMENT = re.compile(r"\(?[?*#%!]{1,3}\)?")
_LABELLED_BRACKET = re.compile(r"\[(?:_?[A-Z]{1,3}[P′']|_\w+)$|\]_?\{?[A-Z]{1,4}\}?(?=\]|$)|\]_\w+")
_SILENT = re.compile(r"[-=]?(?:[∅Ø0]|_{2,}|t_[a-z])[-=]?")
_INDEX = re.compile(r"_\{?[i-k](?:/\*?[i-k])*\}?$")


def without_notation(draft: Draft, letters: str = "") -> list[Word]:
    """`?el [perro (*se)] Ø` becomes `el perro`. A rejected example is an error."""
    first, *others = draft.words
    marks = first.form.removesuffix(_without_judgement(draft, letters))
    kept, is_barred = [], False
    for word in (first.respelled(lambda form: form.removeprefix(marks)), *others):
        is_barred = is_barred or word.form.startswith("(*")
        bare = word.respelled(_bare)
        is_number = bare.form == "0" and (word.gloss or word.tier("gloss")) in ("", "0", "zero")
        if bare.form and not is_barred and (is_number or not _SILENT.fullmatch(bare.form)):
            kept.append(bare)
        is_barred = is_barred and ")" not in word.form
    if not any(is_word(word.form) for word in kept):
        raise draft.error("the example has no words")
    return kept


def _without_judgement(draft: Draft, letters: str) -> str:
    first, *others = (word.form for word in draft.words)
    first = first.lstrip("[")
    if first.startswith("*(") or not (found := _JUDGEMENT.match(first)):
        return first
    if found[0].startswith("(") and not found[0].endswith(")"):
        return first
    # A mark that stands inside words too is a glottal stop or a click.
    elsewhere = "".join(form[:-1] for form in (first[found.end() :], *others) if is_word(form))
    marks = set(found[0]) - set("()")
    if marks <= {*letters, *elsewhere.replace("*", "")} or marks == {"!"}:
        return first
    for mark in marks & _REJECTED.keys():
        raise draft.error(f"the example is {_REJECTED[mark]}")
    return first[found.end() :]


def _bare(form: str) -> str:
    if form.startswith("*("):  # which may not be left out
        form = form[1:]
    form = _LABELLED_BRACKET.sub("", re.sub(r"\(\*[^()]*\)", "", form))
    return _INDEX.sub("", re.sub(r"[][(){}]", "", form))
