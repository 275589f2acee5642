"""`xparse demo`: the real pipeline on a small sample that ships with the package."""

import logging
import shlex
import tempfile
from importlib.resources import files
from pathlib import Path

from xparse.cli import options
from xparse.support.atomic import open_output

log = logging.getLogger(__name__)

_SENTENCE = "La niña lee un libro en el jardín."


def main(arguments: list[str]) -> None:
    parser = options.command_parser("demo")
    parser.add_argument(
        "-o", "--output", metavar="DIR", default="xparse-demo", help="default: %(default)s"
    )
    chosen = parser.parse_args(arguments)
    log.info("Training a Spanish parser from four translations, with no Spanish trees.")

    from xparse.model.parser import Parser
    from xparse.pipeline.run import train
    from xparse.pipeline.settings import DataSettings, RunSettings
    from xparse.report.drawing import draw_tree

    sample, folder = Path(str(files("xparse") / "sample")), Path(chosen.output)
    data = DataSettings(
        str(sample / "target.conllu"), str(sample / "sources"), test=str(sample / "test.conllu")
    )
    with tempfile.TemporaryDirectory() as cache:
        scores = train(RunSettings(output_dir=str(folder), cache_dir=cache, data=data))["test"]
    tree = Parser.load(folder / "model").parse(_SENTENCE)[0]
    with open_output(None) as stream:
        stream.write(
            f"\nOn {scores['sentences']} unseen sentences: UAS {scores['UAS']:.1f},"
            f" LAS {scores['LAS']:.1f}, UPOS {scores['UPOS']:.1f}\n"
            "The sample is model-written and model-labelled, and far easier than real text.\n\n"
            f"{draw_tree(tree)}\n\n"
            f"The report is {folder / 'report.html'}. Try the parser:\n\n"
            f"  echo 'El perro duerme.' | xparse parse {shlex.quote(str(folder / 'model'))}\n\n"
            "Next, on your own text and its translations:\n\n"
            "  xparse train data.target=text.txt data.sources=translations/ \\\n"
            "      data.treebanks=ud:pud output_dir=my-parser\n"
        )
