"""The languages that are written without spaces, and text whose sentences are not given away."""

from pathlib import Path

from xparse.corpus.reader import read_sentences

UNSPACED = ("zh", "th")
_PARAGRAPH = 10  # sentences


def language_folder(data: Path, language: str) -> Path:
    return data / ("unspaced" if language in UNSPACED else "low-resource") / language


def write_paragraphs(pool: Path, path: Path) -> None:
    texts = [s.metadata("text") or s.surface_text() for s in read_sentences(pool)]
    lines = (" ".join(texts[at : at + _PARAGRAPH]) for at in range(0, len(texts), _PARAGRAPH))
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
