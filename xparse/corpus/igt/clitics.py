"""A word with clitics as the words of a multiword token."""

from xparse.corpus.igt.features import is_lexical
from xparse.corpus.igt.words import Morpheme, Word, is_silent, without_boundaries


def syntactic_words(word: Word, stays_whole: bool = False) -> list[Word]:
    """Cut at each `=`. The word's own class and citation form go to the host."""
    parts = [Word("", "", tuple(group)) for group in _groups(word)]
    if len(parts) < 2 or " " in word.form:
        return [word]
    host = max(range(len(parts)), key=lambda index: _claim(parts[index]))
    if stays_whole:
        category, citation = word.category or parts[host].word_class, parts[host].lemma
        return [word._replace(category=category, citation=word.citation or citation)]
    forms = word.form.strip("=").split("=")
    if len(forms) != len(parts) or any(map(is_silent, forms)):
        forms = [_spelled(part) for part in parts]
        before, after = "".join(forms[:host]), "".join(forms[host + 1 :])
        forms[host] = _host(word.form, before, forms[host], after)
    # A noun with a postposition is often classed as a postposition.
    of_clitics = {part.word_class for part in parts if part is not parts[host]}
    parts[host] = parts[host]._replace(
        # The gloss of the whole word takes in its clitics.
        gloss="" if word.tier("gloss") else word.gloss,
        category="" if word.category in of_clitics and parts[host].word_class else word.category,
        citation=word.citation,
    )
    return [part._replace(form=form) for part, form in zip(parts, forms, strict=True)]


def _groups(word: Word) -> list[list[Morpheme]]:
    """A silent clitic is no word."""
    groups: list[list[Morpheme]] = []
    for each in word.morphemes:
        is_new = each.boundary == "=" and not is_silent(each.form)
        if not groups or (is_new and not all(is_silent(other.form) for other in groups[-1])):
            groups.append([])
        groups[-1].append(each)
    return groups


def _claim(part: Word) -> tuple[bool, bool, int]:
    is_free = not all(each.is_bound for each in part.morphemes)
    return is_free, is_lexical(part.tier("gloss")), len(part.tier("form"))


def _spelled(part: Word) -> str:
    spoken = (each.form.strip("*^") for each in part.morphemes if not is_silent(each.form))
    return without_boundaries("".join(spoken))


def _host(form: str, before: str, own: str, after: str) -> str:
    """As it is written, unless the clitics have changed their shape."""
    rest = form[len(before) : len(form) - len(after)].strip("-= ")
    fits = form.lower().startswith(before.lower()) and form.lower().endswith(after.lower())
    is_intact = rest.lower() in own.lower() and own.lower() in form.lower()
    return rest if fits and rest and not is_intact else own
