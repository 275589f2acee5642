"""CoNLL-U with `Gloss=` in MISC and a `# text_en` comment."""

from xparse.corpus.formats.conll import parse_conll
from xparse.corpus.igt.example import (
    GlossedExample,
    GlossedFile,
    Lines,
    Results,
    attempt,
    blocks,
    checked_example,
)


def read_treebank(lines: Lines, file: GlossedFile) -> Results:
    pending: list[tuple[int, str]] = []
    for block in blocks(lines):
        pending += block
        if not all(line.startswith("#") for _, line in block):
            yield attempt(_example, pending, file)
            pending = []


def _example(block: list[tuple[int, str]], file: GlossedFile) -> GlossedExample:
    sentence = next(parse_conll(block, file.name, trees=False))
    language = file.translation_language
    keys = [f"text_{language}", f"text[{language}]", "translation"]
    if language == "en":
        keys += ["text_eng", "text[eng]"]
    translation = next(filter(None, map(sentence.metadata, keys)), "")
    return checked_example(sentence.unannotated(keep_tags=True), translation)
