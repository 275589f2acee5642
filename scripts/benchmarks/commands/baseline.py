"""Today's usual practice on the split of `pud`: eflomal, a vote and UDPipe 1."""

import argparse
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from scripts.benchmarks.arguments import add_peers
from scripts.benchmarks.data.pud_split import TARGETS, kept_split
from scripts.benchmarks.data.root import add_data_root
from scripts.benchmarks.peers.environment import Output, Peers, run_peer
from scripts.benchmarks.peers.linking import both_directions
from scripts.benchmarks.peers.voting import Voter, voted_tree, with_all_tags
from scripts.benchmarks.results.cache import Cache, Scores
from scripts.benchmarks.results.tables import MEANS, Tables, las_row, table
from xparse.corpus.formats.conll import write_conllu
from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence
from xparse.evaluate.scores import evaluate

TRIAL_FLAGS = ("targets", "udpipe")
LABEL = "eflomal, a vote of all sources, UDPipe 1"


def voters(peers: Peers, source: Path, target: Sequence[Sentence]) -> list[Voter]:
    """One for each target sentence."""
    trees = list(read_sentences(source))
    if [tree.sent_id for tree in trees] != [sentence.sent_id for sentence in target]:
        sys.exit(f"{source}: the sentence ids are not those of the target, so it is not parallel")
    return list(map(Voter, trees, both_directions(peers, trees, target)))


def measure(data: Path, peers: Peers, options: str) -> Scores:
    target = list(read_sentences(data / "target.conllu"))
    sources = [voters(peers, source, target) for source in sorted(data.glob("sources/*.conllu"))]
    trees = with_all_tags([voted_tree(s, each) for s, *each in zip(target, *sources, strict=True)])
    with TemporaryDirectory() as scratch:
        voted, parsed = Path(scratch, "voted.conllu"), Path(scratch, "parsed.conllu")
        write_conllu(trees, voted)
        model = peers.kept("udpipe_train", voted, Output("model"), options).folder / "model"
        run_peer(peers.python, "udpipe_parse", model, data / "input.conllu", parsed)
        return {
            "test": evaluate(read_sentences(data / "test.conllu"), read_sentences(parsed)),
            "trees": evaluate(read_sentences(data / "oracle.conllu"), trees),
        }


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--targets", nargs="+", default=list(TARGETS))
    add_peers(parser, "eflomal and ufal.udpipe")
    parser.add_argument("--udpipe", default="", help="options of its training, as in iterations=1")
    add_data_root(parser)


def run(chosen: argparse.Namespace, cache: Cache, tables: Tables) -> None:
    peers, scores = Peers(chosen.peers, cache), []
    for target in chosen.targets:
        data = kept_split(cache, chosen.shared, target)
        results = cache.results(__name__, data, peers.versions, chosen.udpipe)
        found = results.value(f"baseline {target}", partial(measure, data, peers, chosen.udpipe))
        scores.append(found["test"])
    label = f"{LABEL} with `{chosen.udpipe}`" if chosen.udpipe else LABEL
    tables.publish(
        "pud-baseline", table(["Test LAS", *chosen.targets, *MEANS], [las_row(label, scores)])
    )
