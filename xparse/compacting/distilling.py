"""A `chars` parser that learns a transformer parser's opinions of a text."""

from collections.abc import Sequence
from dataclasses import replace

from xparse.corpus.sentence import Sentence
from xparse.model.parser import Parser
from xparse.support.progress import track
from xparse.support.spool import Spool
from xparse.training.building import new_parser
from xparse.training.settings import ParserSettings
from xparse.training.training_set import Inventory, TrainingSet
from xparse.training.tuning import Tuning, tuned

_PASSES, _FEWEST_STEPS, _MOST_STEPS = 20, 100, 8_000
_NEW_RATE, _PARTNER_RATE, _DROPOUT = 4e-3, 2e-3, 0.3


def distilled(teacher: Parser, text: Sequence[Sentence]) -> Parser:
    """It starts as the teacher's partner, if there is one, and has its tokenizer and word list."""
    taught = TrainingSet(Spool(track(teacher.analyse(text), "Parsing the text", len(text))))
    start = teacher.partner or new_parser(Inventory.of(taught), ParserSettings(word_vectors=True))
    start.network.to(teacher.device)
    words = sum(map(len, text))
    steps = min(max(_PASSES * words // Tuning.batch_words, _FEWEST_STEPS), _MOST_STEPS)
    rate = _PARTNER_RATE if teacher.partner else _NEW_RATE
    student = tuned(start, taught, Tuning(steps, rate, _DROPOUT))
    return replace(
        teacher,
        network=student.network,
        vocabulary=student.vocabulary,
        encoder=student.encoder,
        transformer=None,
        partner=None,
        partner_weight=0.0,
        card=teacher.card | {"distilled": {"encoder": teacher.encoder.name, "words": words}},
    )
