"""Settings under which training takes a moment."""

import sys

from xparse.corpus.formats.conll import write_conllu
from xparse.corpus.reader import read_sentences
from xparse.model.encoders.table import EncoderSettings
from xparse.model.settings import NetworkSettings
from xparse.training.settings import OptimSettings, ParserSettings

XPARSE = [sys.executable, "-m", "xparse"]
SIZES = {"embedding": 8, "hidden": 8, "arc": 8, "label": 4}
OVERRIDES = [
    *(f"model.{name}={size}" for name, size in SIZES.items()),
    "optim.max_steps=4",
    "optim.checks=2",
    "transfer.steps=4",
    "transfer.source_steps=3",
]


def settings(encoder=None, network=None, **optim):
    return ParserSettings(
        encoder or EncoderSettings(),
        NetworkSettings(**SIZES | (network or {})),
        OptimSettings(**{"max_steps": 4, "checks": 2} | optim),
    )


def run_arguments(sample, folder, *overrides):
    data = [f"data.target={sample / 'target.conllu'}", f"data.sources={sample / 'sources'}"]
    given = {override.partition("=")[0] for override in overrides}
    usual = [each for each in (*data, *OVERRIDES) if each.partition("=")[0] not in given]
    return ["train", *overrides, *usual, f"output_dir={folder}"]


def weights(folder):
    return (folder / "model" / "model.safetensors").read_bytes()


def write_small_data(sample, folder, sentences=30):
    """Overrides for a short raw target, a raw source, a source with trees, and two treebanks."""

    def write(name, origin, is_raw=False, start=0):
        read = list(read_sentences(sample / origin))[start : start + sentences]
        if is_raw:
            lines = (f"{each.sent_id}\t{' '.join(each.forms)}\n" for each in read)
            (folder / name).write_text("".join(lines), encoding="utf-8")
        else:
            write_conllu(read, folder / name)
        return folder / name

    folder.mkdir(exist_ok=True)
    english = write("en.conllu", "sources/en.conllu")
    french = write("fr.conllu", "sources/fr.conllu", start=sentences)
    return [
        f"data.target={write('es.tsv', 'target.conllu', True)}",
        f"data.sources=[{write('fr.tsv', 'sources/fr.conllu', True)},{english}]",
        f"data.treebanks=[{english},{french}]",
    ]
