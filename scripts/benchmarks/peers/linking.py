"""Word links from eflomal."""

from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

from scripts.benchmarks.peers.environment import Output, Peers
from xparse.corpus.parallel.pharaoh import read_pharaoh
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Floats

DIRECTIONS = ("forward", "backward")


def write_words(sentences: Sequence[Sentence], path: Path) -> Path:
    """A word with a space in it must stay one word for eflomal."""
    lines = (" ".join("_".join(word.split()) for word in s.words) + "\n" for s in sentences)
    path.write_text("".join(lines), encoding="utf-8")
    return path


def both_directions(
    peers: Peers, source: Sequence[Sentence], target: Sequence[Sentence]
) -> list[Floats]:
    """A link of one direction has half the weight of one of both, which gives better training
    trees than their intersection or grow-diag-final-and."""
    with TemporaryDirectory() as scratch:
        texts = (
            write_words(source, Path(scratch, "source")),
            write_words(target, Path(scratch, "target")),
        )
        folder = peers.kept("eflomal_align", *texts, *map(Output, DIRECTIONS)).folder
    links = (read_pharaoh(folder / name, source, target) for name in DIRECTIONS)
    return [(one + other) / 2 for one, other in zip(*links, strict=True)]
