"""The public name of each stage; see docs/api.md. Where they live is free to change."""

from xparse.align.corpus import align_corpus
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
from xparse.training.fit import train_parser
from xparse.training.settings import OptimSettings, ParserSettings

__all__ = [
    "DataSettings", "EncoderSettings", "FrozenEncoder", "NetworkSettings", "OptimSettings",
    "ParserSettings", "ProjectionSettings", "RunSettings", "SelectionSettings", "Supervision",
    "align_corpus", "aligned_sentences", "evaluate", "link_source", "project_corpus",
    "read_sentences", "read_supervision", "sentence_weights", "source_from_scores", "train",
    "train_parser", "write_conllu", "write_supervision",
]  # fmt: skip
