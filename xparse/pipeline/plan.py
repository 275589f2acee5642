"""A run as a list of steps: planning them, keying their results, and running them in order."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, fields, is_dataclass
from functools import partial, reduce
from pathlib import Path
from typing import Any, Concatenate, Generic, ParamSpec, TypeVar, cast

from xparse.support.atomic import open_output
from xparse.support.cache import Shards, StageCache, content_key, digest
from xparse.support.leases import own_entries
from xparse.support.progress import reporting
from xparse.training.runtime import Runtime

Inputs = ParamSpec("Inputs")
Result = TypeVar("Result")


@dataclass(frozen=True)
class Job:
    """What a step has beside its inputs: where it runs, and a key that stands for them."""

    runtime: Runtime
    key: str

    def entry(self, stage: str, plan: Callable[[str], Shards], description: str) -> Path:
        """The step's entry in the cache, built in shards unless it is there."""
        return self.runtime.cached_in_shards(stage, {self.key: plan}, description)[self.key]


@dataclass(frozen=True)
class Step(Generic[Inputs, Result]):
    function: Callable[Concatenate[Job, Inputs], Result]
    title: str
    is_cached: bool  # it keeps its work in the stage cache, and then its job has a key
    version: int  # to be raised when the same inputs come to give another result
    decides: bool  # its result is settings, which count by their value in the later keys
    is_shared: bool  # all ranks take part; such steps come first


def step(
    title: str, cached: bool = False, version: int = 1, decides: bool = False, shared: bool = True
) -> Callable[[Callable[Concatenate[Job, Inputs], Result]], Step[Inputs, Result]]:
    return lambda function: Step(function, title, cached, version, decides, shared)


@dataclass(frozen=True, eq=False)
class Call:
    step: Step[..., Any]
    inputs: tuple[Any, ...]


class _Planned:
    """Stands for the result of a step that is yet to run, or for an attribute of that."""

    def __init__(self, call: Call, path: tuple[str, ...] = ()) -> None:
        self._call, self._path = call, path

    def __getattr__(self, name: str) -> "_Planned":
        return _Planned(self._call, (*self._path, name))


class Plan:
    def __init__(self) -> None:
        self.calls: list[Call] = []
        self.results: dict[Call, Any] = {}

    def add(self, step: Step[Inputs, Result], *inputs: Inputs.args, **_: Inputs.kwargs) -> Result:
        """Return a stand-in for the result. It and its attributes are inputs for later steps."""
        assert not _, "inputs are given by position"
        self.calls.append(call := Call(step, inputs))
        return cast(Result, _Planned(call))

    def run(self, runtime: Runtime, shared: bool) -> None:
        """Run the steps that all ranks share, or the rest."""
        is_first, cache = runtime.ranks is None or runtime.ranks.is_first, runtime.cache
        for number, call in enumerate(self.calls, 1):
            if call.step.is_shared != shared:
                continue
            job = Job(runtime, _key(call, self.results, {}) if call.step.is_cached else "")
            inputs = (_resolved(each, self.results) for each in call.inputs)
            before = own_entries(cache.root)
            with reporting(f"Step {number} of {len(self.calls)}: {call.step.title}", is_first):
                self.results[call] = call.step.function(job, *inputs)
            if call.step.is_cached and is_first:
                _note_entries(call, own_entries(cache.root) - before, cache)


def _resolved(value: Any, results: Mapping[Call, Any]) -> Any:
    is_planned = isinstance(value, _Planned)
    return reduce(getattr, value._path, results[value._call]) if is_planned else value


def _key(value: Any, results: Mapping[Call, Any], known: dict[Call, str]) -> str:
    """Stands for a step's call, or for one of its inputs. What cannot be keyed is refused."""
    key = partial(_key, results=results, known=known)
    if isinstance(value, Call):
        if value not in known:
            own = value.step.function.__name__, value.step.version
            known[value] = digest([own, *map(key, value.inputs)])
        return known[value]
    if isinstance(value, _Planned):
        is_decided = value._call.step.decides and value._call in results
        return key(_resolved(value, results) if is_decided else (value._call, value._path))
    if isinstance(value, Path):
        return content_key(value) if value.exists() else value.name
    if isinstance(getattr(value, "key", None), str):
        return value.key
    if is_dataclass(value):
        return key({field.name: getattr(value, field.name) for field in fields(value)})
    if isinstance(value, list | tuple | dict):
        return digest(map(key, sorted(value.items()) if isinstance(value, dict) else value))
    if value is None or isinstance(value, str | int | float):
        return repr(value)
    raise TypeError(f"a {type(value).__name__} has no key, so no cached step can depend on it")


def _record(call: Call, cache: StageCache) -> Path:
    """Lists the step's entries, under a key that is known before any step has run."""
    return cache.root / "steps" / _key(call, {}, {})


def _note_entries(call: Call, entries: set[str], cache: StageCache) -> None:
    with suppress(OSError), open_output(_record(call, cache)) as stream:  # a read-only cache
        stream.writelines(f"{name}\n" for name in sorted(entries) if (cache.root / name).exists())


def is_done(call: Call, cache: StageCache) -> bool:
    """Whether the cache has all that the step used when it last ran with these inputs."""
    if not call.step.is_cached or not (record := _record(call, cache)).exists():
        return False
    return all((cache.root / name).exists() for name in record.read_text("utf-8").split())
