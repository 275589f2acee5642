"""Which letters of a lemma are capitals."""

from collections.abc import Mapping

from xparse.lemmas.edits import shared_stem
from xparse.lemmas.evidence import Evidence
from xparse.lemmas.letters import folded
from xparse.lemmas.loglinear import Choice, fitted

# With nothing to learn from, names keep their capitals, unless the text also has them without.
PRIOR = {"lower": 1.0, "kept PROPN": 2.0, "lower common": 1.5, "kept often False": 1.5}


def learned_casing(evidence: Evidence) -> dict[str, float]:
    choices = []
    for form, tag, is_first, lemma in dict.fromkeys(
        (word.form, word.tag, word.is_first, word.lemma) for word in evidence.corrected
    ):
        options = _spellings(evidence, form, tag, is_first, folded(lemma), folded(form))
        candidates = [[number] for number in range(len(options))]
        choices.append(Choice([*options.values()], candidates, [each == lemma for each in options]))
    return fitted(choices, PRIOR)


def cased(
    evidence: Evidence,
    weights: Mapping[str, float],
    form: str,
    tag: str,
    is_first: bool,
    lemma: str,
) -> str:
    """A folded `lemma` of `form`, with its capitals."""
    if form.islower():
        return lemma
    options = _spellings(evidence, form, tag, is_first, lemma)
    return max(options, key=lambda each: sum(weights.get(name, 0.0) for name in options[each]))


def _spellings(
    evidence: Evidence, form: str, tag: str, is_first: bool, lemma: str, unseen: str = ""
) -> dict[str, list[str]]:
    """Each with its features. The corrected word `unseen` is left out of the evidence."""
    word = folded(form)
    if form == word:
        return {lemma: []}
    here, there, size = shared_stem(word, lemma)
    kept = lemma[:there] + form[here : here + size] + lemma[there + size :]
    if form[0] != word[0] and (here or there) and kept == lemma:
        kept = kept.capitalize()
    shape = "Aa" if form[1:] == word[1:] else "AA" if form[:2].isupper() else "aA"
    lower, written = (evidence.text.get(each, 0) for each in (word, form))
    usage = "common" if lower > written else "often" if written > 4 * lower + 2 else "rarely"
    contexts = [
        tag,
        f"{tag} {is_first}",
        f"{shape} {tag == 'PROPN'}",
        f"{shape} {min(len(form), 5)}",
    ]
    contexts += [
        usage,
        f"{usage} {is_first}",
        f"lemma {lemma in evidence.text}",
        f"{is_first} {shape}",
    ]
    options: dict[str, list[str]] = {}
    for name, spelling in ("lower", lemma), ("kept", kept), ("title", kept[0] + lemma[1:]):
        options.setdefault(spelling, [name, *(f"{name} {context}" for context in contexts)])
    known = {each for other, _, each in evidence.by_lemma.get(lemma, ()) if other != unseen}
    listed = {each for each, _ in evidence.headwords.by_letters.get(lemma, ())}
    for name, spellings in ("known", known), ("listed", listed):
        for spelling in sorted(spellings):
            options.setdefault(spelling, []).append(name)
    return options
