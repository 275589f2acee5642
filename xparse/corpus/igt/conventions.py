"""From a linguist's glosses and word classes to FEATS and UPOS."""

import logging
import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

from xparse.corpus.igt.features import OwnGlosses, glossed_features, unknown_abbreviations
from xparse.corpus.sentence import Sentence
from xparse.corpus.word_classes import upos_of

log = logging.getLogger(__name__)

POSSIBLE_TAGS = "PossibleUPOS"  # in MISC: the tags that the word's class allows
_MOST_LISTED = 20


@dataclass(frozen=True)
class Conventions:
    """What a project means by its glosses and word classes, where that is not the usual."""

    glosses: OwnGlosses = field(default_factory=dict)
    classes: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # by `class_key`

    def tags_of(self, category: str) -> tuple[str, ...]:
        if (key := class_key(category)) in self.classes:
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
            feats = [glossed_features(gloss, tag, self.glosses) for gloss, tag in glossed]
        return replace(sentence, tags=tags, feats=feats, misc=misc)

    def report_unknown(self, sentences: Iterable[Sentence]) -> None:
        glosses, classes = Counter[str](), Counter[str]()
        for sentence in sentences:
            for gloss in _glosses(sentence):
                glosses.update(unknown_abbreviations(gloss, self.glosses))
            classes.update(
                category
                for category, tag in zip(sentence.xpos, sentence.tags, strict=True)
                if not (tag or self.tags_of(category) or class_key(category) in ("", *self.classes))
            )
        for what, counts in (
            ("Glosses with no feature", glosses),
            ("Classes with no tag", classes),
        ):
            if counts:
                listed = ", ".join(f"{name} ({n})" for name, n in counts.most_common(_MOST_LISTED))
                more = f" and {len(counts) - _MOST_LISTED} more" * (len(counts) > _MOST_LISTED)
                log.info("%s, which --abbreviations can map: %s%s", what, listed, more)


def has_possible_tags(sentence: Sentence) -> bool:
    return POSSIBLE_TAGS in "".join(sentence.misc)


def possible_tags(sentence: Sentence) -> list[tuple[str, ...]]:
    """For each word, the tags that its class allows, or none if it has no known class."""
    if not has_possible_tags(sentence):
        return [()] * len(sentence)
    values = (sentence.misc_value(index, POSSIBLE_TAGS) for index in range(len(sentence)))
    return [tuple(value.split(",")) if value else () for value in values]


def _glosses(sentence: Sentence) -> list[str]:
    return [
        sentence.misc_value(index, "MGloss") or sentence.misc_value(index, "Gloss") or ""
        for index in range(len(sentence))
    ]


def class_key(category: str) -> str:
    return " ".join(category.replace("_", " ").casefold().split())
