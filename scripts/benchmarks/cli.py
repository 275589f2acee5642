"""Measure a benchmark, and write its tables into docs/results."""

import argparse
import ast
import os
import pkgutil
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from scripts.benchmarks import commands
from scripts.benchmarks.results.cache import Cache
from scripts.benchmarks.results.code import ROOT, module_file, product_key
from scripts.benchmarks.results.tables import Tables
from xparse import InputError

PROGRAM = "python -m scripts.benchmarks"
MODULES = {
    found.name.replace("_", "-"): f"{commands.__name__}.{found.name}"
    for found in pkgutil.iter_modules(commands.__path__)
}


def _summary(module: str) -> str:
    """Without importing it, which would load torch."""
    source = module_file(ROOT, module).read_text(encoding="utf-8")
    return (ast.get_docstring(ast.parse(source)) or "").partition("\n")[0]


def _add_common_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("for every benchmark").add_argument
    add("--work", type=Path, default="outputs/benchmarks", help="the cache; default: %(default)s")
    add("--docs", type=Path, default=ROOT / "docs", help="the `docs` folder to publish into")
    add("--no-tables", action="store_true", help="print the tables, and publish none")
    add("--minutes", type=float, default=float("inf"), help="start no measurement after so long")
    add("--retime", action="store_true", help="measure times again, though they are kept")
    add("--stage-cache", type=Path, help="use this cache of xparse's stages, and publish nothing")


def _why_unpublished(
    chosen: argparse.Namespace, parser: argparse.ArgumentParser, trial_flags: Sequence[str]
) -> str:
    if chosen.no_tables:
        return "--no-tables is given"
    if chosen.stage_cache:
        return "--stage-cache may hold the results of other code"
    for name in trial_flags:
        if getattr(chosen, name) != parser.get_default(name):
            return f"--{name.replace('_', '-')} is not that of the published table"
    return ""


def _check_docs(docs: Path, parser: argparse.ArgumentParser) -> None:
    if not (docs / "results").is_dir():
        parser.error(f"{docs} has no folder `results`; --docs names a checkout's `docs`")
    checkout = docs.resolve().parent
    if (checkout / "xparse").is_dir() and product_key(checkout) != product_key(ROOT):
        print(f"Warning: the xparse in {checkout} is not the one measured", file=sys.stderr)


def main(arguments: Sequence[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    listing = argparse.ArgumentParser(PROGRAM, description=__doc__)
    names = listing.add_subparsers(dest="name", metavar="NAME", required=True)
    for name, module in MODULES.items():
        names.add_parser(name, help=_summary(module))
    name = listing.parse_args(arguments[:1]).name
    command = import_module(MODULES[name])
    parser = argparse.ArgumentParser(f"{PROGRAM} {name}", description=command.__doc__)
    _add_common_arguments(parser)
    command.add_arguments(parser)
    chosen = parser.parse_args(arguments[1:])
    if not (withheld := _why_unpublished(chosen, parser, getattr(command, "TRIAL_FLAGS", ()))):
        _check_docs(chosen.docs, parser)
    cache = Cache(Path(chosen.work), chosen.stage_cache, chosen.minutes, chosen.retime)
    cache.watch(command.__name__)
    # Every stage, here or in a child, must be of the code that the keys stand for.
    os.environ["XPARSE_CACHE"] = str(cache.stages)
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [str(ROOT), os.getenv("PYTHONPATH")]))
    try:
        command.run(chosen, cache, Tables(chosen.docs, cache, withheld))
    except InputError as error:
        parser.exit(2, f"{parser.prog}: error: {error}\n")
