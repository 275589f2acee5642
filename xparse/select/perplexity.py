"""Choosing and weighting source sentences by their tag sequences (Søgaard 2011)."""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass

from xparse.select.tag_model import TagModel, Tags
from xparse.support.bounds import NotNegative, Share

METHODS = ("perplexity", "importance", "random")
_HEAVIEST = 5.0


@dataclass(frozen=True)
class SelectionSettings:
    """The `method`, the share of sentences to `keep`, and whether the tag model is `smoothed`."""

    method: str = "perplexity"  # `random` is the control
    keep: Share = 0.9
    smoothed: bool = True
    # If given, each is tried as `keep`, and the one that parses a held-out sample best is used.
    candidates: list[Share] | None = None
    nearness: NotNegative = 1.0  # how much more the near languages weigh; with 0, all are equal
    relatives: list[str] | None = None  # languages that the user knows to be near

    @property
    def ranks_languages(self) -> bool:
        return bool(self.nearness or self.relatives)

    @property
    def needs_tags(self) -> bool:
        keeps_all = self.method == "random" or (self.method, self.keep) == ("perplexity", 1)
        return bool(self.candidates) or not keeps_all


def sentence_weights(
    target: Sequence[Tags], sources: Sequence[Tags], settings: SelectionSettings, seed: int = 1
) -> list[float]:
    """Return a weight for the tags of each of `sources`, by their likeness to `target`'s.

    It is 1 or 0, unless `settings` name the method `importance`, whose weights average 1.
    """
    if settings.method == "importance":
        return _importance(target, sources)
    ranking = list(range(len(sources)))
    if settings.method == "random":
        random.Random(seed).shuffle(ranking)
    else:
        model = TagModel(target, settings.smoothed)
        ranking.sort(key=lambda index: model.surprisal(sources[index]))
    kept = set(ranking[: max(1, round(settings.keep * len(sources)))])
    return [float(index in kept) for index in range(len(sources))]


def _importance(target: Sequence[Tags], sources: Sequence[Tags]) -> list[float]:
    """P_target / P_source (Shimodaira 2000), per word: whole sentences' ratios span many orders
    of magnitude and would leave a handful of sentences with all the weight."""
    wanted, given = TagModel(target), TagModel(sources)
    ratios = [math.exp(given.surprisal(tags)[1] - wanted.surprisal(tags)[1]) for tags in sources]
    ceiling = _HEAVIEST * sum(ratios) / max(1, len(ratios))
    capped = [min(ratio, ceiling) for ratio in ratios]
    mean = sum(capped) / max(1, len(capped))
    return [ratio / mean for ratio in capped]
