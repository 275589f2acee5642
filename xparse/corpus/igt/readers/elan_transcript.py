"""An ELAN file's utterances, and the annotations that belong to each."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Mapping
from functools import cache

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.formats.passage import spoken
from xparse.corpus.igt.readers.elan_speakers import Speaker, find_speakers
from xparse.corpus.igt.readers.elan_tiers import (
    Annotation,
    Tier,
    read_tiers,
)
from xparse.support.errors import InputError


class Transcript:
    def __init__(self, file: OpenFile, named: Mapping[str, str]) -> None:
        self.tiers = read_tiers(file)
        self.speakers = find_speakers(self.tiers, named, file.name)
        if not self.speakers:
            raise InputError("has no tier with a transcription", file.name)
        self._index = cache(_indexed)
        self._by_id = {each.id: each for tier in self.tiers for each in tier.annotations}

    def utterances(self) -> list[tuple[Speaker, Annotation]]:
        """Of all speakers, in the order of time."""
        found = [(s, each) for s in self.speakers for each in s.utterances.annotations]
        return sorted(found, key=lambda pair: pair[1].start)

    def under(self, annotation: Annotation, own: Tier, tier: Tier) -> list[Annotation]:
        """The annotations of `tier` that belong to one of the tier `own`."""
        steps = [tier]
        while steps[-1] is not own and (parent := steps[-1].parent):
            steps.append(parent)
        found = [annotation]
        for step in reversed(steps[: len(steps) - (steps[-1] is own)]):
            by_parent, timed, middles = self._index(step)
            found = [
                child
                for each in found
                for child in by_parent.get(each.id)
                or timed[bisect_left(middles, each.start) : bisect_left(middles, each.end)]
            ]
        return found

    def beside(self, annotation: Annotation, own: Tier, tier: Tier) -> list[Annotation]:
        """As `under`, for a tier that may hang from one above `own`."""
        while tier not in own.descendants() and own.parent and annotation.parent in self._by_id:
            annotation, own = self._by_id[annotation.parent], own.parent
        return self.under(annotation, own, tier)

    def text(self, annotation: Annotation, own: Tier, tier: Tier | None) -> str:
        return " ".join(each.value for each in self.under(annotation, own, tier)) if tier else ""

    def id(self, speaker: Speaker, utterance: Annotation) -> str:
        found = self.under(utterance, speaker.utterances, speaker.text) if speaker.text else []
        return (found or [utterance])[0].id


def _indexed(tier: Tier) -> tuple[dict[str, list[Annotation]], list[Annotation], list[float]]:
    """Its annotations by their parent; and those that have times, with their middles."""
    siblings = defaultdict(list)
    for each in tier.annotations:
        if each.parent:
            siblings[each.parent].append(each)
    timed = sorted((a for a in tier.annotations if not a.parent), key=lambda a: a.start + a.end)
    in_order = {parent: _chained(group) for parent, group in siblings.items()}
    return in_order, timed, [(each.start + each.end) / 2 for each in timed]


def _chained(siblings: list[Annotation]) -> list[Annotation]:
    """Each names the one before it, whatever their order in the file."""
    following = {each.previous: each for each in siblings}
    chain, last = [], None
    while each := following.pop(last, None):
        chain.append(each)
        last = each.id
    return chain if len(chain) == len(siblings) else siblings


def comments_of(speaker: Speaker, utterance: Annotation) -> tuple[str, ...]:
    top = speaker.utterances
    times = (utterance.start, utterance.end) if 0 <= utterance.start <= utterance.end else ()
    return spoken(top.speaker or top.name.partition("@")[2], *times)
