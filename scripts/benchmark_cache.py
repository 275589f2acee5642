"""The size of the stage cache after one transformer run, here and in other checkouts.

    git archive --prefix=release/ 21754d5 | tar x -C /tmp
    python scripts/benchmark_cache.py --encoder ENCODER --code /tmp/release . [--part 8]

`--part N` takes every Nth verse and tree, and an Nth of the helper parsers' steps.
"""

import argparse
import os
import zlib
from collections import Counter
from pathlib import Path

from measured_runs import XPARSE, measured


def write_part(file: Path, part: int, folder: Path) -> None:
    """Verses are chosen by their ids, so that all languages keep the same ones."""
    text = file.read_text(encoding="utf-8")
    if file.suffix == ".tsv":
        lines = text.splitlines(keepends=True)
        kept = [line for line in lines if zlib.crc32(line.split("\t")[0].encode()) % part == 0]
    else:
        kept = [f"{tree}\n\n" for tree in text.strip().split("\n\n")[::part]]
    folder.mkdir(parents=True, exist_ok=True)
    (folder / file.name).write_text("".join(kept), encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--encoder", required=True, help="an absolute folder or a hub id")
    parser.add_argument("--code", type=Path, nargs="+", default=[Path()], help="checkouts")
    parser.add_argument("--part", type=int, default=1)
    parser.add_argument("--steps", type=int, default=20, help="of the last parser; none is cached")
    parser.add_argument("--shared", type=Path, default=Path("../shared"))
    parser.add_argument("--work", type=Path, default=Path("outputs/benchmark-cache"))
    chosen = parser.parse_args()
    data, work = chosen.shared.resolve() / "data", chosen.work.resolve() / f"part-{chosen.part}"
    roles = {
        "target": ["low-resource/tr/text.tsv"],
        "sources": ["bible/*.tsv"],
        "treebanks": ["pud/*.conllu", "ud/*.conllu"],
    }
    for role, patterns in roles.items():
        for file in (file for pattern in patterns for file in data.glob(pattern)):
            if not file.name.startswith("wo"):
                write_part(file, chosen.part, work / role)
    overrides = [
        *("encoder=transformer", f"encoder.name={chosen.encoder}"),
        *(f"data.target={work / 'target/text.tsv'}", f"data.sources={work / 'sources'}"),
        f"data.treebanks={work / 'treebanks'}",
        f"data.test={data / 'low-resource/tr/dev.conllu'}",
        f"transfer.source_steps={2000 // chosen.part}",
        f"transfer.steps={1200 // chosen.part}",
        *(f"optim.max_steps={chosen.steps}", "optim.checks=1"),
    ]
    for code in map(Path.resolve, chosen.code):
        cache, run = work / code.name / "cache", work / code.name / "run"
        command = [*XPARSE, "train", *overrides, f"cache_dir={cache}", f"output_dir={run}"]
        cost = measured(command, cwd=code, env=os.environ | {"PYTHONPATH": str(code)})
        sizes = Counter[str]()
        for file in filter(Path.is_file, cache.rglob("*")):
            sizes[file.relative_to(cache).parts[0]] += file.stat().st_size
        stages = ", ".join(f"{stage} {size / 1e6:.1f}" for stage, size in sizes.most_common())
        print(f"{code}: {sizes.total() / 1e6:.1f} MB ({stages}); {cost}", flush=True)


if __name__ == "__main__":
    main()
