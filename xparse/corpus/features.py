"""The FEATS column: a word's bundle of morphological features, such as `Case=Nom|Number=Sing`."""

from collections.abc import Iterable
from functools import lru_cache

from xparse.corpus.sentence import Sentence

# Those that mean the same in every language, and that the CoNLL 2018 scorer compares.
UNIVERSAL_FEATURES = frozenset({
    "Abbr", "Animacy", "Aspect", "Case", "Definite", "Degree", "Evident", "Foreign", "Gender",
    "Mood", "NumType", "Number", "Person", "Polarity", "Polite", "Poss", "PronType", "Reflex",
    "Tense", "VerbForm", "Voice",
})  # fmt: skip


def name_of(feature: str) -> str:
    return feature.partition("=")[0]


@lru_cache(maxsize=20_000)
def features_of(bundle: str) -> tuple[str, ...]:
    """Each `Name=Value`, and of a name that is repeated the last."""
    return tuple({name_of(each): each for each in bundle.split("|") if "=" in each}.values())


def bundle_of(features: Iterable[str]) -> str:
    """In UD's order, which ignores case.

    >>> bundle_of(["NumType=Card", "Number=Sing"]), bundle_of([])
    ('Number=Sing|NumType=Card', '_')
    """
    return "|".join(sorted(features, key=str.lower)) or "_"


@lru_cache(maxsize=20_000)
def universal_part(bundle: str) -> str:
    """Without a language's own features, and those that have several values at once."""
    features = features_of(bundle)
    return bundle_of(f for f in features if name_of(f) in UNIVERSAL_FEATURES and "," not in f)


def known_bundles(sentence: Sentence) -> list[str | None]:
    """`_` says that a word has no features only if it has a tag, and another word has features."""
    has_any = any(bundle != "_" for bundle in sentence.feats)
    pairs = zip(sentence.feats, sentence.tags, strict=True)
    return [bundle if bundle != "_" or (has_any and tag) else None for bundle, tag in pairs]


def filled(given: Sentence, predicted: list[str]) -> list[str]:
    """The sentence's own features stay. If all its words have tags too, the column is complete."""
    if given.feats.count("_") == len(given):
        return predicted
    if all(given.tags):
        return given.feats
    return [new if old == "_" else old for old, new in zip(given.feats, predicted, strict=True)]
