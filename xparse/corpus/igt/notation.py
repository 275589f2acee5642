"""A linguist's marks on an example's words: judgements, brackets, options and silent elements."""

import re
from dataclasses import replace

from xparse.corpus.igt.example import GlossedExample, is_word
from xparse.corpus.sentence import Sentence, moved_range

_REJECTED = {"*": "starred as ungrammatical", "#": "marked # as odd"}
_JUDGEMENT = re.compile(r"\(?[?*#%!]{1,3}\)?")
_LABELLED_BRACKET = re.compile(r"\[(?:_?[A-Z]{1,3}[P′']|_\w+)$|\]_?\{?[A-Z]{1,4}\}?(?=\]|$)|\]_\w+")
_SILENT = re.compile(r"[-=]?(?:[∅Ø0]|_{2,}|t_[a-z])[-=]?")
_INDEX = re.compile(r"_\{?[i-k](?:/\*?[i-k])*\}?$")


def without_notation(example: GlossedExample, letters: str = "") -> GlossedExample:
    """`?el [perro (*se)] Ø` becomes `el perro`. A rejected example is an error."""
    sentence = example.sentence
    forms, kept = list(sentence.forms), []
    forms[0] = _without_judgement(sentence, letters)
    is_barred = False
    for index, form in enumerate(forms):
        is_barred = is_barred or form.startswith("(*")
        bare = _bare(form)
        is_number = bare == "0" and sentence.misc_value(index, "Gloss") in (None, "0", "zero")
        if bare and not is_barred and (is_number or not _SILENT.fullmatch(bare)):
            forms[index] = bare
            kept.append(index)
        is_barred = is_barred and ")" not in form
    if not any(is_word(forms[index]) for index in kept):
        raise sentence.error("the example has no words")
    return replace(example, sentence=_only(replace(sentence, forms=forms), kept))


def _only(sentence: Sentence, kept: list[int]) -> Sentence:
    """A multiword token stays if all its words do."""
    columns = ("forms", "lemmas", "tags", "xpos", "feats", "heads", "labels", "deps", "misc")
    cleaned = replace(sentence, extra_lines=[])
    for name in columns:
        setattr(cleaned, name, [getattr(sentence, name)[index] for index in kept])
    for start, line in sentence.range_lines():
        if {*range(start, int(line.partition("\t")[0].partition("-")[2]))} <= {*kept}:
            cleaned.extra_lines.append(moved_range(start, line, kept.index(start) - start))
    return cleaned


def _without_judgement(sentence: Sentence, letters: str) -> str:
    first, *others = sentence.forms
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
        raise sentence.error(f"the example is {_REJECTED[mark]}")
    return first[found.end() :]


def _bare(form: str) -> str:
    if form.startswith("*("):  # which may not be left out
        form = form[1:]
    form = _LABELLED_BRACKET.sub("", re.sub(r"\(\*[^()]*\)", "", form))
    return _INDEX.sub("", re.sub(r"[][(){}]", "", form))
