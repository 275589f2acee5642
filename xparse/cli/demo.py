"""`xparse demo`: the real pipeline on a small sample that ships with the package."""

import logging
import shlex
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.resources import files
from pathlib import Path

from xparse.cli import options
from xparse.support.atomic import atomic_path, open_output
from xparse.support.errors import InputError

log = logging.getLogger(__name__)

_SAMPLE = Path(str(files("xparse") / "sample"))
_SENTENCE = "La niña lee un libro en el jardín."
_TUTORIAL_SOURCES = ("en", "fr")


def main(arguments: list[str]) -> None:
    parser = options.command_parser("demo")
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "-o", "--output", metavar="DIR", default="xparse-demo", help="default: %(default)s"
    )
    where.add_argument(
        "--files", metavar="DIR", help="train nothing; write the tutorial's files to a new folder"
    )
    chosen = parser.parse_args(arguments)
    if chosen.files is not None:
        _write_tutorial_files(Path(chosen.files))
    else:
        with _one_thread():
            _train_and_adapt(Path(chosen.output))


@contextmanager
def _one_thread() -> Iterator[None]:
    """More threads gain little on the sample, and on a busy machine they wait for each other."""
    import torch

    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        yield
    finally:
        torch.set_num_threads(threads)


def _train_and_adapt(folder: Path) -> None:
    log.info("1. Training a Spanish parser from four translations, with no Spanish trees.")

    from xparse.api import Parser
    from xparse.corpus.reader import read_sentences
    from xparse.evaluate.scores import evaluate
    from xparse.model.export import require_replaceable
    from xparse.pipeline.run import train
    from xparse.pipeline.settings import DataSettings, RunSettings
    from xparse.report.drawing import draw_tree
    from xparse.support.text_table import text_table

    require_replaceable(folder / "adapted")
    target, sources, test = (
        str(_SAMPLE / name) for name in ("target.conllu", "sources", "test.conllu")
    )
    with tempfile.TemporaryDirectory() as cache:
        data = DataSettings(target, sources, test=test)
        alike = train(RunSettings(output_dir=str(folder), cache_dir=cache, data=data))["test"]
    trees = list(read_sentences(_SAMPLE / "corrected.conllu"))
    log.info("2. Adapting it to %d corrected trees from a story.", len(trees))
    before = Parser.load(folder / "model")
    after = before.adapt(_SAMPLE / "corrected.conllu", _SAMPLE / "stories.txt")
    after.save(folder / "adapted")
    gold = list(read_sentences(_SAMPLE / "story-test.conllu"))
    first, second = (evaluate(gold, each.parse(s.forms for s in gold)) for each in (before, after))
    scores = {
        f"{alike['sentences']} sentences like the translated ones": alike,
        f"{len(gold)} from another story, before adapting": first,
        "The same, after adapting": second,
    }
    rows = [
        {"On unseen text": title} | {name: f"{found[name]:.1f}" for name in ("UAS", "LAS", "UPOS")}
        for title, found in scores.items()
    ]
    with open_output(None) as stream:
        stream.write(
            f"\n{text_table(rows)}\n"
            "Percent of words with the right head (UAS), head and relation (LAS), and tag (UPOS).\n"
            "The sample is model-written and model-labelled, and far easier than real text.\n\n"
            f"{draw_tree(after.parse(_SENTENCE)[0])}\n\n"
            f"The report is {folder / 'report.html'}. Try the parser:\n\n"
            f"  echo 'El perro duerme.' | xparse parse {shlex.quote(str(folder / 'adapted'))}\n\n"
            "docs/tutorial.md takes these steps one by one, and on to your own files.\n"
        )


def _write_tutorial_files(folder: Path) -> None:
    """The sample as a linguist would have it: raw texts, and treebanks of the sources."""
    from xparse.corpus.reader import read_sentences

    def write_raw(treebank: Path, path: Path) -> None:
        with open_output(path) as stream:
            stream.writelines(
                f"{s.sent_id}\t{s.surface_text()}\n" for s in read_sentences(treebank)
            )

    if folder.exists():
        raise InputError("exists; name a new folder", folder)
    with atomic_path(folder) as new:
        (new / "treebanks").mkdir(parents=True)
        write_raw(_SAMPLE / "target.conllu", new / "text.tsv")
        for code in _TUTORIAL_SOURCES:
            treebank = _SAMPLE / "sources" / f"{code}.conllu"
            write_raw(treebank, new / "translations" / f"{code}.tsv")
            shutil.copyfile(treebank, new / "treebanks" / treebank.name)
        for name in ("stories.txt", "corrected.conllu", "story-test.conllu"):
            shutil.copyfile(_SAMPLE / name, new / name)
    log.info("The tutorial's files are in %s", folder)
