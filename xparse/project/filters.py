"""Dropping sentences whose links or projected trees look unreliable (Hwa et al. 2005)."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from xparse.corpus.aligned import LINK_THRESHOLD, AlignedSentence
from xparse.corpus.sentence import Sentence
from xparse.support.errors import InputError

_PAPER = {"unaligned_source": 0.2, "unaligned_target": 0.3, "fan_out": 4}
# Hwa et al. add these for Chinese. Our shares keep about a fifth of the pairs, as theirs did.
_PAPER_ZH = {"paper": True, "crossing": True, "unattached": 0.1, "unknown_tags": 0.2}
# What a filter that is named without a value allows.
_USUAL = {**_PAPER, "unattached": 0.0, "unknown_tags": 0.0}
_LINK_MEASURES: dict[str, Callable[[np.ndarray], float]] = {  # of [source words, target words]
    "unaligned_source": lambda links: (~links.any(1)).sum() / max(1, links.shape[0]),
    "unaligned_target": lambda links: (~links.any(0)).sum() / max(1, links.shape[1]),
    "fan_out": lambda links: links.sum(1).max(initial=0),
}


@dataclass(frozen=True)
class FilterSettings:
    """Which sentences projection drops. A number is the most allowed; None turns its filter off."""

    paper: bool = False  # 0.2, 0.3 and 4 for those of the next three that are not set
    unaligned_source: float | None = None  # share of the source's words
    unaligned_target: float | None = None  # share of the target's words
    fan_out: int | None = None  # target words linked to one source word
    crossing: bool = False
    unattached: float | None = None  # share of the words
    unknown_tags: float | None = None  # share of the words

    def __post_init__(self) -> None:
        for name in _USUAL:
            value = getattr(self, name)
            if value is not None and not (value >= 1 if name == "fan_out" else 0 <= value <= 1):
                raise _bad_value(name, value)

    @classmethod
    def parse(cls, texts: Iterable[str]) -> "FilterSettings":
        """From words such as `paper`, `crossing` and `unattached=0.1`.

        `paper_zh` stands for several, of which those that are named too keep their own values.
        """
        known = [*(field.name for field in fields(cls)), "paper_zh"]
        values: dict[str, Any] = {}
        for text in texts:
            name, equals, value = (part.strip() for part in text.partition("="))
            name = name.replace("-", "_")
            if name not in known:
                raise InputError(f"unknown filter {name!r}; choose from {', '.join(known)}")
            if equals and name not in _USUAL:
                raise InputError(f"the filter {name} takes no value")
            try:
                values[name] = type(_USUAL[name])(value) if equals else _USUAL.get(name, True)
            except ValueError:
                raise _bad_value(name, value) from None
        return cls(**(_PAPER_ZH | values if values.pop("paper_zh", False) else values))

    def limit(self, name: str) -> float | None:
        value = getattr(self, name)
        return _PAPER.get(name) if value is None and self.paper else value


def _bad_value(name: str, value: object) -> InputError:
    wanted = "a whole number from 1" if name == "fan_out" else "a share from 0 to 1, such as 0.2"
    return InputError(f"the filter {name} needs {wanted}; found {value!r}")


def filter_links(example: AlignedSentence, filters: FilterSettings) -> AlignedSentence | str:
    """The example with the sources that pass, or the name of the filter that left it none."""
    sources = example.sources
    for name, measure in _LINK_MEASURES.items():
        if (limit := filters.limit(name)) is not None:
            sources = tuple(s for s in sources if measure(s.links >= LINK_THRESHOLD) <= limit)
            if not sources:
                return name
    return replace(example, sources=sources)


def failed_tree_filter(sentence: Sentence, filters: FilterSettings) -> str | None:
    """The name of the first filter that the projected tree fails."""
    if filters.crossing and has_crossing_arcs(sentence.heads):
        return "crossing"
    for name, column in (("unattached", sentence.heads), ("unknown_tags", sentence.tags)):
        limit = filters.limit(name)
        if limit is not None and column.count(None) / max(1, len(column)) > limit:
            return name
    return None


def has_crossing_arcs(heads: Sequence[int | None]) -> bool:
    """The root's arc counts, drawn from before the first word."""
    spans = [sorted((word, head)) for word, head in enumerate(heads, 1) if head is not None]
    starts, ends = np.array(spans).reshape(-1, 2).T
    return bool(
        ((starts[:, None] < starts) & (starts < ends[:, None]) & (ends[:, None] < ends)).any()
    )
