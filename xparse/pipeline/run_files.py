"""Which inputs a run has in each role, and the keys that stand for their contents."""

from functools import cached_property
from pathlib import Path

from xparse.corpus.inputs.paths import expand_paths, files_behind, split_side
from xparse.corpus.tables.tag_map import read_tag_map
from xparse.pipeline.settings import ROLES, DataSettings, specs
from xparse.support.cache import content_key, digest
from xparse.support.errors import InputError

_TREEBANK_ROLES = ("treebanks", "dev", "test", "gold")


def _resolved(role: str, settings: DataSettings) -> list[Path]:
    paths: list[Path] = []
    for spec in specs(getattr(settings, role)):
        folder = Path(spec).expanduser()
        if role == "alignments" and folder.is_dir():
            paths += sorted(file for file in folder.iterdir() if not file.name.startswith("."))
        elif role == "target" and folder.is_dir():
            inside = expand_paths(folder, treebanks=True)
            are_trees = all(".conll" in path.name for path in inside) and not settings.side
            paths += inside if are_trees or len(inside) == 1 else [folder]
        else:
            paths += expand_paths(spec, role in _TREEBANK_ROLES)
    for path in paths:
        if not ((file := split_side(path)[0]).is_file() or file.is_dir()):
            raise InputError(f"data.{role} must be a regular file, as it is read twice", path)
    return paths


class RunFiles:
    def __init__(self, settings: DataSettings) -> None:
        self.settings, self.reading = settings, settings.reading
        self.paths = {role: _resolved(role, settings) for role in ROLES}
        # A folder of translations often holds the target too, and its trees must not leak.
        roles = ("target", "dev", "test", "text", "gold")
        self.own = {path.resolve() for role in roles for path in self.paths[role]}
        for role in ("sources", "treebanks"):
            named = set(map(Path, specs(getattr(settings, role))))
            self.paths[role] = [
                p for p in self.paths[role] if p in named or p.resolve() not in self.own
            ]
        for name in filter(None, [settings.words, settings.word_classes]):
            self.own.add(own_list := Path(name).expanduser().resolve())
            for role in ("sources", "text"):
                self.paths[role] = [p for p in self.paths[role] if p.resolve() != own_list]
        self._contents: dict[Path, str] = {}

    def key(self, *roles: str) -> str:
        """Stands for the content of these inputs, and for how they are read."""
        contents = ([self.content(path) for path in self.paths[role]] for role in roles)
        return digest([self.reading_key, *contents])

    def content(self, path: Path) -> str:
        if path not in self._contents:
            side = split_side(path)[1]
            self._contents[path] = content_key(*files_behind(path)) + (f"#{side}" if side else "")
        return self._contents[path]

    @cached_property
    def reading_key(self) -> str:
        return digest([self.reading, self.tag_map])

    @cached_property
    def tag_map(self) -> dict[str, str] | None:
        path = self.settings.tag_map
        return read_tag_map(path, self.settings.encoding) if path else None
