"""Today's usual practice on the split of benchmark_pud.py: eflomal, a vote and UDPipe 1.

    python scripts/benchmark_baseline.py --peers PYTHON [--targets es de]

PYTHON has eflomal and ufal.udpipe. Links and finished targets are kept in the work folder.
"""

import argparse
import json
import sys
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmark_pud import TARGETS, rows
from data_root import add_data_root
from measured_runs import run_peer
from pud_split import write_split
from results_page import publish, table
from stored_results import Scores, Store
from voting import Voter, voted_tree, with_all_tags

from xparse.corpus.formats.conll import write_conllu
from xparse.corpus.parallel.pharaoh import read_pharaoh
from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence
from xparse.evaluate.scores import evaluate
from xparse.support.atomic import atomic_path

LABEL = "eflomal, a vote of all sources, UDPipe 1"
DIRECTIONS = ("forward", "backward")


def write_words(sentences: Sequence[Sentence], path: Path) -> Path:
    """A word with a space in it must stay one word for eflomal."""
    lines = (" ".join("_".join(word.split()) for word in s.words) + "\n" for s in sentences)
    path.write_text("".join(lines), encoding="utf-8")
    return path


def voters(python: str, source: Path, target: Sequence[Sentence], folder: Path) -> list[Voter]:
    """One for each target sentence. A link of one direction has half the weight of one of both,
    which gives better training trees than their intersection or grow-diag-final-and."""
    trees = list(read_sentences(source))
    if [tree.sent_id for tree in trees] != [sentence.sent_id for sentence in target]:
        sys.exit(f"{source}: the sentence ids are not those of the target, so it is not parallel")
    if not folder.exists():
        print("Aligning", folder, file=sys.stderr, flush=True)
        with atomic_path(folder) as fresh:
            fresh.mkdir()
            texts = write_words(trees, fresh / "source"), write_words(target, fresh / "target")
            run_peer(python, "eflomal_align", *texts, *(fresh / name for name in DIRECTIONS))
    links = (read_pharaoh(folder / name, trees, target) for name in DIRECTIONS)
    return [Voter(tree, (one + other) / 2) for tree, one, other in zip(trees, *links, strict=True)]


def measure(language: str, chosen: argparse.Namespace) -> Scores:
    data = write_split(chosen.shared, language, chosen.work / "data" / language)
    folder, target = chosen.work / language, list(read_sentences(data / "target.conllu"))
    sources = [
        voters(chosen.peers, source, target, folder / "links" / source.stem)
        for source in sorted(data.glob("sources/*.conllu"))
    ]
    trees = with_all_tags([voted_tree(s, each) for s, *each in zip(target, *sources, strict=True)])
    write_conllu(trees, folder / "voted.conllu")
    print("Training UDPipe on", folder / "voted.conllu", file=sys.stderr, flush=True)
    with TemporaryDirectory() as scratch:
        model, parsed = Path(scratch, "model"), Path(scratch, "parsed.conllu")
        run_peer(chosen.peers, "udpipe_train", folder / "voted.conllu", model, chosen.udpipe)
        run_peer(chosen.peers, "udpipe_parse", model, data / "input.conllu", parsed)
        return {
            "test": evaluate(read_sentences(data / "test.conllu"), read_sentences(parsed)),
            "trees": evaluate(read_sentences(data / "oracle.conllu"), trees),
        }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--targets", nargs="+", default=list(TARGETS))
    parser.add_argument("--peers", default=sys.executable, help="a Python with eflomal and UDPipe")
    parser.add_argument("--udpipe", default="", help="options of its training, as in iterations=1")
    add_data_root(parser)
    parser.add_argument("--work", type=Path, default=Path("outputs/benchmark-baseline"))
    parser.add_argument("--no-tables", action="store_true", help="leave docs/results alone")
    chosen = parser.parse_args()
    # A quick trial must not pass for the real run, in the work folder or in the table.
    store = Store(chosen.work / "scores" / (chosen.udpipe or "default"))
    label = f"{LABEL} with `{chosen.udpipe}`" if chosen.udpipe else LABEL
    for language in chosen.targets:
        store.once(language, lambda language=language: measure(language, chosen))
    files = [store.folder / f"{language}.json" for language in chosen.targets]
    markdown = table(
        ["Test LAS", *chosen.targets, "mean", "mean UAS", "mean UPOS"],
        rows(label, files, lambda file: json.loads(file.read_text())["test"]),
    )
    print(markdown) if chosen.no_tables else publish("pud-baseline", markdown)


if __name__ == "__main__":
    main()
