"""The features of UD that a word's gloss leaves no doubt of."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from xparse.corpus.features import bundle_of
from xparse.corpus.igt import abbreviations as known
from xparse.corpus.igt.abbreviations import Feature, abbreviations_in

OwnGlosses = Mapping[str, tuple[Feature, ...]]

_MORPHEME = re.compile(r"[^-=~\\\s]+")
_PIECE = re.compile(r"[^\W_]+\??|>|/(?=\d)")
_DENIED = re.compile(r"\b(?:NON|[Nn]on)[-.]\w+")
# What a morpheme says of a subject, an object or a possessor, if it speaks of one.
_OF_ARGUMENT = ("Person", "Number", "Gender", "Animacy", "Clusivity", "Polite", "Case")


@dataclass
class _Bundle:
    """What one morpheme says, or its part that speaks of one argument."""

    names: set[str] = field(default_factory=set)
    features: set[Feature] = field(default_factory=set)
    has_lexeme: bool = False

    @property
    def has_person(self) -> bool:
        return any(name == "Person" for name, _ in self.features)

    @property
    def is_subject(self) -> bool:
        return bool(self.names & {*known.SUBJECTS, "NOM", "ERG"})

    @property
    def is_other(self) -> bool:
        """Whether it speaks of an object or a possessor."""
        cases = {"ACC", "DAT", "GEN"} if self.has_person else set()
        return bool(self.names & {*known.OBJECTS, *known.POSSESSORS, *cases})


def _pieces(gloss: str) -> list[list[str]]:
    """Of each morpheme. An infix is one, and so is what follows a backslash."""
    gloss = _DENIED.sub("", re.sub(r"<([^<>]*)>", r"-\1-", gloss))
    return [_PIECE.findall(morpheme) for morpheme in _MORPHEME.findall(gloss)]


def _bundles(gloss: str, own: OwnGlosses) -> Iterator[_Bundle]:
    morphemes = _pieces(gloss)
    is_one_piece = sum(map(len, morphemes)) == 1
    for number, pieces in enumerate(morphemes):
        bundle = _Bundle()
        for place, piece in enumerate(pieces):
            is_first = not (number or place)
            names = () if piece in own else abbreviations_in(piece, is_first)
            if is_one_piece and piece in ("M", "F"):
                names = ()  # the initial of a name
            is_next = known.PERSONS & {*names} and known.PERSONS & bundle.names
            if piece == ">" or (is_next and pieces[place - 1] != "/"):
                yield _with_features(bundle)
                bundle = _Bundle({"OBJ"} if piece == ">" else set())
            bundle.names.update(names)
            bundle.features.update(own.get(piece, ()))
            is_word = piece[0].isalpha() and not piece.isupper()
            bundle.has_lexeme |= is_word and not names and (is_first or not piece.istitle())
        yield _with_features(bundle)


def _with_features(bundle: _Bundle) -> _Bundle:
    persons = bundle.names & known.PERSONS
    # A digit alone may be a noun class or a numeral, and EXCL an exclamation.
    if bundle.names - persons:
        bundle.features |= {("Person", person) for person in persons}
    for name in bundle.names - (set() if bundle.has_person else {"EXCL"}):
        bundle.features.update(known.FEATURES.get(name, ()))
    return bundle


def glossed_features(gloss: str, tag: str | None = None, own: OwnGlosses | None = None) -> str:
    """As FEATS. An affix for an object or a possessor says nothing of the word itself.

    >>> glossed_features("1SG.POSS-house-PL-DAT")
    'Case=Dat|Number=Plur'
    """
    bundles = list(_bundles(gloss, own or {}))
    features = {each for bundle in bundles for each in bundle.features}
    has_lexeme = any(bundle.has_lexeme for bundle in bundles) and tag != "PRON"
    persons = [bundle for bundle in bundles if bundle.has_person]
    if has_lexeme or len(persons) > 1:
        features = _of_host(bundles, tag)
    elif persons and persons[0].names & known.POSSESSORS:
        features.add(("Poss", "Yes"))
    elif ("Voice", "Rcp") in features:
        features ^= {("Voice", "Rcp"), ("PronType", "Rcp")}
    if tag == "PRON" and persons and all(name != "PronType" for name, _ in features):
        features.add(("PronType", "Prs"))
    return _column(features)


def _of_host(bundles: list[_Bundle], tag: str | None) -> set[Feature]:
    features, agreement = set[Feature](), list[_Bundle]()
    for bundle in bundles:
        is_argument = bundle.has_person or bundle.is_other
        features |= {f for f in bundle.features if not (is_argument and f[0] in _OF_ARGUMENT)}
        if bundle.has_person and not bundle.is_other and tag not in ("NOUN", "PROPN"):
            agreement.append(bundle)
    if subjects := [bundle for bundle in agreement if bundle.is_subject] or agreement:
        # Where either of two may be the subject, only what they share is sure.
        shared = set.intersection(*(bundle.features for bundle in subjects))
        features |= {feature for feature in shared if feature[0] != "Case"}
    return features - {("Reflex", "Yes")}


def _column(features: Iterable[Feature]) -> str:
    """A feature that has two values, as with stacked cases, is left out."""
    values = defaultdict(list)
    for name, value in features:
        values[name].append(value)
    return bundle_of(f"{name}={found[0]}" for name, found in values.items() if len(found) == 1)


def is_lexical(gloss: str) -> bool:
    """Whether it has a word's meaning, and not only abbreviations."""
    return any(bundle.has_lexeme for bundle in _bundles(gloss, {}))


def unknown_abbreviations(gloss: str, own: OwnGlosses) -> list[str]:
    pieces = (piece for morpheme in _pieces(gloss) for piece in morpheme if piece not in own)
    return [
        piece
        for piece in pieces
        if piece in known.PERSONS
        or (piece.isupper() and piece != "I" and not abbreviations_in(piece))
    ]
