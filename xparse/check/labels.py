"""Tags and relations that UD does not have, and what was likely meant."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from functools import lru_cache

from xparse.check.finding import Remark
from xparse.check.typos import MOST_TYPOS, likely
from xparse.corpus.sentence import Sentence
from xparse.corpus.ud import RELATIONS, UPOS, base_relation, is_relation

# Names from UD's first version, Stanford Dependencies and grammars.
_OTHER_TAGS = {
    "ADJECTIVE": "ADJ", "ADVERB": "ADV", "ART": "DET", "CONJ": "CCONJ or SCONJ", "COP": "AUX",
    "N": "NOUN", "POST": "ADP", "POSTP": "ADP", "PREP": "ADP", "PRO": "PRON", "PRONOUN": "PRON",
    "PRT": "PART", "V": "VERB", ".": "PUNCT",
}  # fmt: skip
_OTHER_RELATIONS = {
    "auxpass": "aux:pass", "csubjpass": "csubj:pass", "dobj": "obj", "foreign": "flat:foreign",
    "mwe": "fixed", "name": "flat", "neg": "advmod", "nn": "compound", "nsubjpass": "nsubj:pass",
    "num": "nummod", "poss": "nmod:poss", "prt": "compound:prt", "rcmod": "acl:relcl",
    "relcl": "acl:relcl", "remnant": "orphan", "pobj": "obl or nmod", "prep": "case",
}  # fmt: skip
# Surface-syntactic UD has these in the place of 17 of UD's relations.
_SUD = {
    "subj": "nsubj or csubj",
    "comp": "obj, obl, ccomp or xcomp",
    "comp:aux": "aux, on the auxiliary",
    "comp:obj": "obj or ccomp, or else case or mark on the function word",
    "comp:obl": "obl or iobj",
    "comp:pred": "xcomp, or else cop on the copula",
    "mod": "amod, advmod, nmod, nummod, obl, acl or advcl",
    "udep": "obl or nmod",
    "unk": "dep or fixed",
}
_NOT_IN_SUD = frozenset({
    "acl", "advcl", "advmod", "amod", "aux", "case", "ccomp", "cop", "csubj", "iobj", "mark",
    "nmod", "nsubj", "nummod", "obj", "obl", "xcomp",
})  # fmt: skip
_TAGS = frozenset(UPOS)
# A rare subtype is a typo of one that is so many times as frequent.
_TYPO_ODDS = 5


def is_sud(sentences: Iterable[Sentence]) -> bool:
    """Whether SUD's own relations outnumber those that they replace, and are of several kinds."""
    counts = Counter(label for sentence in sentences for label in sentence.labels if label)
    sud = {label: count for label, count in counts.items() if _in_ud(label)}
    replaced = sum(count for x, count in counts.items() if base_relation(x) in _NOT_IN_SUD)
    return sum(sud.values()) > replaced and set(sud) != {"subj"}


@lru_cache(maxsize=1024)
def _in_ud(label: str) -> str:
    """What stands for a relation of SUD in UD, and nothing for any other."""
    plain = re.split(r"[@$]", label)[0]
    found = _SUD.get(plain) or _SUD.get(base_relation(plain), "")
    return found or (plain if "@" in label and is_relation(plain) else "")


def label_remarks(sentence: Sentence, own: Collection[str], in_sud: bool) -> Iterator[Remark]:
    for word, (tag, label) in enumerate(zip(sentence.tags, sentence.labels, strict=True)):
        if tag and tag not in _TAGS and tag not in own:
            yield Remark(word, "unknown-tag", unknown_tag(tag))
        if label and not is_relation(label) and label not in own:
            if in_sud and (instead := _in_ud(label)):
                yield Remark(word, "sud", f"{label} is a relation of SUD; UD has {instead}")
            else:
                yield Remark(word, "unknown-relation", _unknown_relation(label))


@lru_cache(maxsize=1024)
def unknown_tag(tag: str) -> str:
    meant = _OTHER_TAGS.get(tag.upper()) or " or ".join(likely(tag, UPOS))
    return f"{tag} is not one of UD's tags{_question(meant)}"


@lru_cache(maxsize=1024)
def _unknown_relation(label: str) -> str:
    base, *subtypes = re.split(r"[\W_]+", label.lower())
    subtype = "".join(f":{each}" for each in subtypes[:1] if re.fullmatch("[a-z]+", each))
    if instead := _in_ud(label):
        return f"{label} is a relation of SUD, not of UD, which has {instead}"
    if base in _OTHER_RELATIONS:
        meant = _OTHER_RELATIONS[base]
    else:
        meant = " or ".join(name + subtype for name in likely(base, RELATIONS))
    return f"{label} is not one of UD's relations{_question(meant)}"


def _question(meant: str) -> str:
    return f"; did you mean {meant}?" if meant else ""


def mistyped_subtypes(sentences: Iterable[Sentence], own: Collection[str]) -> dict[str, str]:
    """A message for each rare relation that is one slip away from a common one."""
    counts = Counter(x for each in sentences for x in each.labels if x and ":" in x)
    found = {}
    for label, count in counts.items():
        if count > MOST_TYPOS:
            continue
        base, _, subtype = label.partition(":")
        common = [x for x, n in counts.items() if n >= _TYPO_ODDS * count] + [*own]
        names = {x.partition(":")[2] for x in common if base_relation(x) == base}
        # Short subtypes, such as those for cases, differ by one letter on purpose.
        meant = [x for x in likely(subtype, names) if max(len(x), len(subtype)) > 3]
        if meant and is_relation(label) and subtype not in names and not _is_of_series(subtype):
            found[label] = f"{label} is rare here{_question(f'{base}:{meant[0]}')}"
    return found


def _is_of_series(subtype: str) -> bool:
    """As `tmod` and `lmod` are, or `nsubj` and `csubj`."""
    return bool(re.fullmatch(r".?(mod|subj|obj|comp)", subtype))
