"""The public name of each stage; see docs/api.md. Where they live is free to change."""

from collections.abc import Sequence

from xparse.align.corpus import align_corpus
from xparse.api import Parser
from xparse.corpus.formats.conll import write_conllu
from xparse.corpus.reader import read_sentences
from xparse.corpus.supervision import Supervision
from xparse.corpus.supervision_file import read_supervision, write_supervision
from xparse.evaluate.scores import evaluate
from xparse.model.encoders.table import EncoderSettings
from xparse.model.settings import NetworkSettings
from xparse.pipeline.run import train
from xparse.pipeline.settings import DataSettings, RunSettings
from xparse.pretrained.vectors import FrozenEncoder
from xparse.project.methods import ProjectionSettings, project_corpus
from xparse.project.soft import source_from_scores
from xparse.project.sources import aligned_sentences, link_source
from xparse.select.perplexity import SelectionSettings, sentence_weights
from xparse.training import fit
from xparse.training.settings import OptimSettings, ParserSettings

__all__ = [
    "DataSettings", "EncoderSettings", "FrozenEncoder", "NetworkSettings", "OptimSettings",
    "ParserSettings", "ProjectionSettings", "RunSettings", "SelectionSettings", "Supervision",
    "align_corpus", "aligned_sentences", "evaluate", "link_source", "project_corpus",
    "read_sentences", "read_supervision", "sentence_weights", "source_from_scores", "train",
    "train_parser", "write_conllu", "write_supervision",
]  # fmt: skip


def train_parser(
    train: Sequence[Supervision],
    dev: Sequence[Supervision] = (),
    settings: ParserSettings | None = None,
) -> Parser:
    """Return a parser of one language, trained on the trees in `train` as `settings` say.

    With trees in `dev`, the weights that score best on them are kept.

    >>> from xparse import Sentence
    >>> words = Sentence.from_words(["La", "niña", "lee"])
    >>> tree = words.annotated(["DET", "NOUN", "VERB"], [2, 3, 0], ["det", "nsubj", "root"])
    >>> settings = ParserSettings(optim=OptimSettings(max_steps=20, checks=1))
    >>> train_parser([Supervision.from_tree(tree)], settings=settings).parse("La niña lee")[0].heads
    [2, 3, 0]
    """
    return Parser(**vars(fit.train_parser(train, dev, settings)))
