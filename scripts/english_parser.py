"""The English parser of the papers' experiments. It has seen no sentence of Parallel UD."""

from pathlib import Path

from xparse.corpus.reader import read_sentences
from xparse.corpus.supervision import Supervision
from xparse.model.parser import Parser
from xparse.training.fit import train_parser
from xparse.training.settings import OptimSettings, ParserSettings

_STEPS = 2000


def english_parser(shared: Path, folder: Path) -> Parser:
    """Trained on EWT, unless the folder has it already."""
    if not folder.exists():
        trees = read_sentences(shared / "data" / "ud-more" / "en_ewt-ud-train.conllu.gz")
        settings = ParserSettings(optim=OptimSettings(max_steps=_STEPS, checks=1))
        train_parser(list(map(Supervision.from_tree, trees)), (), settings).save(folder)
    return Parser.load(folder)
