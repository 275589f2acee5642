"""Fetch the public data that the benchmarks read, and compare it with the published figures' own.

    python scripts/fetch_data.py [OUT] [--only pud xl-wa] [--mirror FOLDER_OR_URL] [--check]

The data is other people's work, some of it for non-commercial use only: see docs/reproducing.md.
"""

import argparse
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from scripts.benchmarks.data.fetching.building import build
from scripts.benchmarks.data.fetching.manifest import Entry, published, read_manifest
from scripts.benchmarks.data.fetching.upstream import Upstream
from scripts.benchmarks.data.root import FETCHED
from xparse.corpus.fetching.origins import ORIGIN_VARIABLE
from xparse.support.atomic import refuse_overwriting
from xparse.support.errors import InputError

SAME, DIFFERENT, MISSING = "same", "differs", "missing"
_MEANINGS = {
    DIFFERENT: "not what the published figures used, so results from these may differ",
    MISSING: "benchmarks that read whole folders would run without these, and score otherwise",
}


def selected(entries: list[Entry], names: Sequence[str]) -> list[Entry]:
    """Those that are named, or lie in a named folder."""
    for name in names:
        if not any(Path(entry.file).is_relative_to(name) for entry in entries):
            folders = ", ".join(sorted({Path(entry.file).parts[0] for entry in entries}))
            raise InputError(f"the manifest has no {name}; its folders are {folders}")
    return [e for e in entries if not names or any(map(Path(e.file).is_relative_to, names))]


def state_of(entry: Entry, path: Path) -> str:
    return SAME if entry.matches(path) else DIFFERENT if path.is_file() else MISSING


def fetch(entries: list[Entry], chosen: argparse.Namespace) -> int:
    """A file that fails does not stop the others. Returns the exit status."""
    data = chosen.out / "data"
    upstream = Upstream(chosen.out / "downloads", chosen.mirror)
    refuse_overwriting(data, filter(None, [upstream.folder, chosen.manifest]), makes_folder=True)
    files: dict[str, list[str]] = {SAME: [], DIFFERENT: [], MISSING: []}
    has_failed = False
    for entry in entries:
        path = data / entry.file
        if (state := state_of(entry, path)) != SAME and not chosen.check:
            try:
                build(entry, upstream, path)
            except InputError as error:
                print(f"{entry.file}: {error}", file=sys.stderr)
                has_failed = True
            state = state_of(entry, path)
        files[state].append(entry.file)
        print(state, entry.file, entry.licence, sep="\t", flush=True)
    print(f"\n{len(files[SAME])} of {len(entries)} files are those of the published figures.")
    for state, meaning in _MEANINGS.items():
        if files[state]:
            print(f"{state.capitalize()} ({meaning}):", *files[state], sep="\n  ")
    return int(has_failed or bool(files[MISSING]) or (chosen.check and bool(files[DIFFERENT])))


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("out", nargs="?", type=Path, default=FETCHED, help="default: %(default)s")
    parser.add_argument("--only", nargs="+", default=[], help="folders or files below OUT/data")
    parser.add_argument(
        "--mirror",
        default=os.environ.get(ORIGIN_VARIABLE),
        help=f"a folder or URL with OWNER/REPO/COMMIT/PATH; default: ${ORIGIN_VARIABLE}, or GitHub",
    )
    parser.add_argument(
        "--check", action="store_true", help="only compare the files that are there"
    )
    parser.add_argument("--manifest", type=Path, help="another list of files")
    chosen = parser.parse_args(arguments)
    try:
        entries = read_manifest(chosen.manifest) if chosen.manifest else published()
        return fetch(selected(entries, chosen.only), chosen)
    except (InputError, OSError) as error:
        print(f"{parser.prog}: error: {error}", file=sys.stderr)
        return 2
