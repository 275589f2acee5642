"""Projecting a corpus by a named method, then mending and filtering the result."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path

from xparse.corpus.aligned import AlignedSentence
from xparse.corpus.igt.conventions import has_possible_tags, possible_tags
from xparse.corpus.supervision import Distribution, Supervision
from xparse.project.direct import project_direct, with_empty_nodes
from xparse.project.filters import FilterSettings, failed_tree_filter, filter_links
from xparse.project.hard import overruled
from xparse.project.joint import project_joint
from xparse.project.quirk.corrections import Corrections
from xparse.project.quirk.projection import project_quirk
from xparse.project.rules.applying import apply_rules
from xparse.project.rules.file import load_rules
from xparse.project.soft import project_soft
from xparse.support.cache import content_key, digest
from xparse.support.compiled import threaded_map
from xparse.support.errors import InputError

METHODS = ("soft", "direct", "joint", "quirk")
_UNVOTED = 1e-6

# The projection or the name of the filter that dropped it, and how the joint search ended.
_Result = tuple[Supervision | str, str | None]


@dataclass(frozen=True)
class ProjectionSettings:
    """The `method`, the `rules` that mend its trees, and the `filters` that drop sentences."""

    method: str = "soft"
    rules: str | None = None  # a shipped set, such as `es`, or a YAML file
    filters: FilterSettings = field(default_factory=FilterSettings)
    time_limit: float = 10.0  # joint: the solver's seconds for one sentence
    corrections: str | None = None  # quirk: a file written by `xparse learn`
    empty_nodes: bool = False  # direct, from one source: keep the raw tree in DEPS

    def __post_init__(self) -> None:
        if self.method not in METHODS:
            raise InputError(f"unknown method {self.method!r}; choose from {', '.join(METHODS)}")
        if not self.time_limit > 0:
            raise InputError(f"the time limit must be above 0 seconds; found {self.time_limit}")
        if self.corrections is not None and self.method != "quirk":
            raise InputError(f"corrections belong to the method quirk, not to {self.method}")
        if self.empty_nodes and self.method != "direct":
            raise InputError(f"empty nodes belong to the method direct, not to {self.method}")

    @property
    def key(self) -> str:
        """Stands for the settings, and for what their files hold."""
        files = [Path(name).expanduser() for name in (self.rules, self.corrections) if name]
        return digest([self, *(content_key(file) for file in files if file.exists())])


@dataclass
class ProjectionCounts:
    """Give an empty one to `project_corpus`, which fills it. `summary()` returns it as text."""

    sentences: int = 0
    dropped: Counter[str] = field(default_factory=Counter)  # by the first filter to drop it
    solver: Counter[str] = field(default_factory=Counter)  # `bound`, `solved` or `timed out`
    without_tree: int = 0  # passed the filters, but no word got a head

    def summary(self) -> str:
        projected = self.sentences - self.dropped.total() - self.without_tree
        lines = [f"Projected {projected:,} of {self.sentences:,} sentences"]
        if self.without_tree:
            lines.append(
                f"  {self.without_tree:,} got no head, for want of a translation or of links"
            )
        lines += [f"  the filter {name} dropped {n:,}" for name, n in self.dropped.most_common()]
        if self.solver:
            lines.append(
                f"  proved best by the bound: {self.solver['bound']:,}; by the solver: "
                f"{self.solver['solved']:,}; timed out: {self.solver['timed out']:,}"
            )
        return "\n".join(lines)


def project_corpus(
    examples: Iterable[AlignedSentence],
    settings: ProjectionSettings | None = None,
    counts: ProjectionCounts | None = None,
) -> Iterator[Supervision | None]:
    """Return, in order, each of `examples` projected as `settings` say, or None if it is filtered.

    `counts` is updated as the results are read. Rule and correction files are read at once, before
    any example. Tags that a target already has are kept. If the filters drop every sentence, the
    iteration ends in an InputError.
    """
    settings = settings or ProjectionSettings()
    # Only the joint search spends its time outside the GIL.
    run: Callable[..., Iterable[_Result]] = threaded_map if settings.method == "joint" else map
    return _counted(run(_projector(settings), examples), counts or ProjectionCounts())


def _projector(settings: ProjectionSettings) -> Callable[[AlignedSentence], _Result]:
    rules = () if settings.rules is None else load_rules(settings.rules)
    corrections = None if settings.corrections is None else Corrections.load(settings.corrections)
    methods: dict[str, Callable[[AlignedSentence], tuple[Supervision, str | None]]] = {
        "soft": lambda example: (project_soft(example), None),
        "direct": lambda example: (project_direct(example), None),
        "joint": lambda example: project_joint(example, settings.time_limit),
        "quirk": lambda example: (project_quirk(example, corrections), None),
    }

    def project(example: AlignedSentence) -> _Result:
        if settings.empty_nodes and len(example.sources) > 1:
            raise InputError("empty nodes stand for the words of one source; give only one")
        passed = filter_links(example, settings.filters)
        if isinstance(passed, str):
            return passed, None
        projected, outcome = methods[settings.method](passed)
        projected = _with_given_tags(_within_classes(projected), passed.target.tags)
        if rules:
            projected = apply_rules(projected, rules)
        if settings.empty_nodes and passed.sources:
            raw = with_empty_nodes(projected.sentence, passed.sources[0])
            projected = replace(projected, sentence=raw)
        return failed_tree_filter(projected.sentence, settings.filters) or projected, outcome

    return project


def _within_classes(projected: Supervision) -> Supervision:
    """A word's class leaves it some tags, among which the sources choose."""
    if not has_possible_tags(sentence := projected.sentence):
        return projected
    possible = possible_tags(sentence)
    votes = [
        dict(zip(projected.tags.names, row, strict=True)) for row in projected.tags.probabilities
    ]
    tags = Distribution.from_scores(
        [
            {tag: own.get(tag, 0) + _UNVOTED for tag in allowed} or own
            for own, allowed in zip(votes, possible, strict=True)
        ]
    )
    best = [
        new if allowed else old
        for old, new, allowed in zip(sentence.tags, tags.best(), possible, strict=True)
    ]
    return replace(projected, sentence=replace(sentence, tags=best), tags=tags)


def _with_given_tags(projected: Supervision, given: list[str | None]) -> Supervision:
    known = [word for word, tag in enumerate(given) if tag]
    if not known:
        return projected
    tags = [tag or voted for tag, voted in zip(given, projected.sentence.tags, strict=True)]
    return overruled(projected, replace(projected.sentence, tags=tags), tags=known)


def _counted(results: Iterable[_Result], counts: ProjectionCounts) -> Iterator[Supervision | None]:
    dropped, any_kept = Counter[str](), False
    for result, outcome in results:
        counts.sentences += 1
        if outcome:
            counts.solver[outcome] += 1
        if isinstance(result, str):
            counts.dropped[result] += 1
            dropped[result] += 1
            yield None
        else:
            any_kept = True
            counts.without_tree += not result.sentence.has_tree
            yield result
    if dropped and not any_kept:
        causes = ", ".join(f"{name} dropped {n:,}" for name, n in dropped.most_common())
        raise InputError(f"the filters left no sentence ({causes}); loosen or remove them")
