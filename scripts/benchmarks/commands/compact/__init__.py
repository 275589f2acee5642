"""Compact parsers beside their originals and UDPipe 1, on one core, and without torch.

It starts from the exports of `low-resource`, and trains those that are missing.
"""

import argparse
from functools import partial
from pathlib import Path

from scripts.benchmarks.arguments import add_peers
from scripts.benchmarks.commands.compact import chars, encoders, light, transformer
from scripts.benchmarks.results.cache import Cache
from scripts.benchmarks.results.inputs import encoder_key
from scripts.benchmarks.results.tables import Tables, table
from scripts.benchmarks.runs.low_resource import Runs, add_run_arguments

TRIAL_FLAGS = ("base", "languages", "exports", "words", "passes", "rounds")
PARTS = ("transformer", "chars", "light", "encoders")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_run_arguments(parser)
    parser.set_defaults(languages=["eu", "ta", "br"])
    add_peers(parser, "ufal.udpipe")
    add = parser.add_argument
    add("--parts", nargs="+", default=PARTS, choices=PARTS, help="default: all")
    add("--other-encoders", nargs="+", default=(), help="more rows for the disk and memory")
    add("--exports", type=Path, help="a folder with LANGUAGE/model, in place of `low-resource`")
    add("--words", type=int, help="parse only so many words of each text")
    add("--passes", type=int, help="of training against UDPipe; default: each tool's own")
    add("--rounds", type=int, default=3, help="timings, of which the best counts (default: 3)")


def run(chosen: argparse.Namespace, cache: Cache, tables: Tables) -> None:
    runs = Runs(chosen, cache)
    languages = partial(transformer.Language, chosen, runs)
    spanish = chars.Spanish(chosen, cache)
    if "transformer" in chosen.parts:
        measured = list(map(languages, chosen.languages))
        tables.publish("compact-transformer", transformer.compared(measured))
    if "chars" in chosen.parts:
        tables.publish("compact-chars", spanish.compared())
    if "light" in chosen.parts:
        first = languages(chosen.languages[0])
        parsers = {"`chars`": spanish.compact(chars.ALL), "XLM-R": first.compact}
        results = cache.results(__name__, *parsers.values())
        tables.publish("compact-light", results.timing("light", partial(light.tried, parsers)))
    if "encoders" in chosen.parts:
        trees = runs.file("eu", "pool.conllu")
        rows = [
            cache.results(__name__, encoder_key(name), trees).value(
                "encoder", partial(encoders.costs, name, trees)
            )
            for name in dict.fromkeys([chosen.encoder, *chosen.other_encoders])
        ]
        tables.publish("compact-encoders", table(encoders.HEADER, rows))
