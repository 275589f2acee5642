"""What a parser with each encoder takes of the disk and the memory."""

from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

from scripts.benchmarks.commands.compact.racing import exported, megabytes, one_sentence
from xparse.stages import (
    EncoderSettings,
    NetworkSettings,
    OptimSettings,
    ParserSettings,
    read_supervision,
    train_parser,
)

HEADER = "Encoder", "Full: disk MB", "memory MB", "Compact: disk MB", "memory MB"


def costs(name: str, trees: Path) -> list[object]:
    """Of one sentence, with no partner. Sizes do not depend on training, so there is one step."""
    settings = ParserSettings(
        EncoderSettings("transformer", name, tune=1, chars=False),
        NetworkSettings(layers=0),
        OptimSettings(max_steps=1, checks=1, batch_words=20),
    )
    few = list(islice(read_supervision(trees), 5))
    row: list[object] = [f"`{name}`"]
    with TemporaryDirectory() as folder:
        train_parser(few, (), settings).save(full := Path(folder, "full"))
        exported(full, Path(folder), "--text", trees)
        for model in (full, Path(folder, "model")):
            cost = one_sentence(model, few[0].sentence.surface_text(), 1)
            row += [f"{megabytes(model):,.0f}", f"{cost['peak_mb']:,.0f}"]
    return row
