"""Hashes of source code, which a comment, a docstring or the layout does not change."""

import ast
from functools import cache
from pathlib import Path

from xparse.support.cache import digest
from xparse.support.stored_files import file_digest

ROOT = Path(__file__).resolve().parents[3]
_PACKAGE = "scripts.benchmarks"
_DOCUMENTED = (ast.Module, ast.ClassDef, ast.FunctionDef, ast.AsyncFunctionDef)


def file_stamp(file: Path) -> tuple[int, ...]:
    """Changes whenever the file is written."""
    found = file.stat()
    return found.st_size, found.st_mtime_ns, found.st_ctime_ns


@cache
def _read(file: Path, stamp: tuple[int, ...]) -> tuple[str, list[str]]:
    """Its hash, and the names that it imports."""
    if file.suffix != ".py":
        return file_digest(file), []
    tree, imported = ast.parse(file.read_bytes(), file), []
    for node in ast.walk(tree):
        if isinstance(node, _DOCUMENTED) and ast.get_docstring(node, clean=False) is not None:
            del node.body[0]
        elif isinstance(node, ast.Import):
            imported += [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            imported += [node.module or "", *(f"{node.module}.{each.name}" for each in node.names)]
    return digest([ast.dump(tree)]), imported


def _key(root: Path, files: set[Path]) -> str:
    return digest(
        (file.relative_to(root).as_posix(), _read(file, file_stamp(file))[0])
        for file in sorted(files)
    )


def product_key(root: Path) -> str:
    """All of `xparse` and `configs`, since a run may reach any of it."""
    found = (file for folder in ("xparse", "configs") for file in (root / folder).rglob("[!.]*"))
    return _key(root, {f for f in found if f.is_file() and "__pycache__" not in f.parts})


def module_file(root: Path, module: str) -> Path:
    path = root.joinpath(*module.split("."))
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")


def benchmark_key(root: Path, module: str) -> str:
    """A module and all that it imports from the benchmarks, directly or not, by absolute names."""
    files, waiting = set(), [module_file(root, module)]
    while waiting:
        if (file := waiting.pop()) not in files:
            files.add(file)
            names = (name for name in _read(file, file_stamp(file))[1] if name.startswith(_PACKAGE))
            waiting += filter(Path.is_file, (module_file(root, name) for name in names))
    return _key(root, files)
