"""From a linguist's glosses and word classes to FEATS and UPOS."""

import logging
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from xparse.corpus.igt.abbreviations import Feature
from xparse.corpus.igt.features import OwnGlosses, features_of, unknown_abbreviations
from xparse.corpus.igt.universal import UNIVERSAL_FEATURES
from xparse.corpus.sentence import Sentence
from xparse.corpus.tables.rows import read_rows
from xparse.corpus.ud import UPOS
from xparse.corpus.word_classes import upos_of
from xparse.support.errors import InputError

log = logging.getLogger(__name__)

POSSIBLE_TAGS = "PossibleUPOS"  # in MISC: the tags that the word's class allows
_FEATURE = re.compile(r"([A-Z][A-Za-z0-9]*(?:\[[a-z0-9]+\])?)=([A-Z0-9][A-Za-z0-9]*)")
_HEADING = re.compile(r"(?i)feat|pos|tag|ud|mean|value|map")
_MOST_LISTED = 20


@dataclass(frozen=True)
class Conventions:
    """What a project means by its glosses and word classes, where that is not the usual."""

    glosses: OwnGlosses = field(default_factory=dict)
    classes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # by `_class_key`

    def tags_of(self, category: str) -> tuple[str, ...]:
        if (key := _class_key(category)) in self.classes:
            return self.classes[key]
        # In `n-num` each morpheme has a class, and it is not known which is the stem.
        parts = set(filter(None, map(upos_of, re.split("[-=]", category))))
        return upos_of(category.replace("_", " ")) if len(parts) < 2 else ()

    def applied(self, sentence: Sentence) -> Sentence:
        """With the tags and features that its XPOS and glosses give, where it has none."""
        tags, misc = list(sentence.tags), list(sentence.misc)
        for index, category in enumerate(sentence.xpos):
            if not tags[index] and (possible := self.tags_of(category)):
                tags[index] = possible[0] if len(possible) == 1 else None
                if sentence.misc_value(index, POSSIBLE_TAGS) is None:
                    item = f"{POSSIBLE_TAGS}={','.join(possible)}"
                    misc[index] = f"{misc[index]}|{item}".removeprefix("_|")
        feats = sentence.feats
        if set(feats) == {"_"}:
            glossed = zip(_glosses(sentence), tags, strict=True)
            feats = [features_of(gloss, tag, self.glosses) for gloss, tag in glossed]
        return replace(sentence, tags=tags, feats=feats, misc=misc)

    def report_unknown(self, sentences: Iterable[Sentence]) -> None:
        glosses, classes = Counter[str](), Counter[str]()
        for sentence in sentences:
            for gloss in _glosses(sentence):
                glosses.update(unknown_abbreviations(gloss, self.glosses))
            classes.update(
                category
                for category, tag in zip(sentence.xpos, sentence.tags, strict=True)
                if not (
                    tag or self.tags_of(category) or _class_key(category) in ("", *self.classes)
                )
            )
        for what, counts in (
            ("Glosses with no feature", glosses),
            ("Classes with no tag", classes),
        ):
            if counts:
                listed = ", ".join(f"{name} ({n})" for name, n in counts.most_common(_MOST_LISTED))
                more = f" and {len(counts) - _MOST_LISTED} more" * (len(counts) > _MOST_LISTED)
                log.info("%s, which --abbreviations can map: %s%s", what, listed, more)


def possible_tags(sentence: Sentence) -> list[tuple[str, ...]]:
    """For each word, the tags that its class allows, or none if it has no known class."""
    values = (
        sentence.misc_value(index, POSSIBLE_TAGS) if POSSIBLE_TAGS in misc else None
        for index, misc in enumerate(sentence.misc)
    )
    return [tuple(value.split(",")) if value else () for value in values]


def _glosses(sentence: Sentence) -> list[str]:
    return [
        sentence.misc_value(index, "MGloss") or sentence.misc_value(index, "Gloss") or ""
        for index in range(len(sentence))
    ]


def _class_key(category: str) -> str:
    return " ".join(category.replace("_", " ").casefold().split())


def read_conventions(path: str | Path, encoding: str | None = None) -> Conventions:
    """Each row has a gloss and its features, or a word class and its tags. `_` is for neither."""
    glosses: dict[str, tuple[Feature, ...]] = {}
    classes: dict[str, tuple[str, ...]] = {}
    for line, cells, _ in read_rows(path, encoding):
        if cells[0].startswith("#"):
            continue
        if len(cells) == 1:  # typed with spaces
            cells = re.split(r"\s+(?=_$|\S+=|[A-Z ,|]+$)", cells[0], maxsplit=1)
        name, values = cells[0], re.split(r"[\s,;|]+", cells[1]) if len(cells) > 1 else []
        if values == ["_"]:
            glosses[name] = classes[_class_key(name)] = ()
        elif values and {*values} <= {*UPOS}:
            classes[_class_key(name)] = tuple(sorted({*values}))
        elif any("=" in value for value in values):
            if not name.isalnum():
                cause = f"{name[:30]!r} is not one abbreviation; give each of its parts a row"
                raise InputError(cause, path, line)
            glosses[name] = tuple(_feature(value, path, line) for value in values)
        else:
            cause = (
                "expected a gloss and features such as Tense=Past, or a class and tags like NOUN"
            )
            if glosses or classes or (values and not _HEADING.search(cells[1])):
                raise InputError(cause, path, line)
    if not (glosses or classes):
        raise InputError("has no row with a gloss or a class, and its meaning in UD", path)
    return Conventions(glosses, classes)


def _feature(text: str, path: str | Path, line: int) -> Feature:
    if not (found := _FEATURE.fullmatch(text)):
        raise InputError(f"{text[:30]!r} is not written like Tense=Past", path, line)
    if found[2] not in UNIVERSAL_FEATURES.get(found[1], ()):
        log.warning("%s:%d: %s is not universal in UD; it is written as given", path, line, text)
    return found[1], found[2]
