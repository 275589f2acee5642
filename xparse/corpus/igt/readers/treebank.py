"""CoNLL-U with `Gloss=` in MISC and a `# text_en` comment."""

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.formats.conll import parse_conll
from xparse.corpus.igt.example import (
    GlossedExample,
    GlossOptions,
    Results,
    attempt,
    blocks,
    checked_example,
)


def read_treebank(file: OpenFile, options: GlossOptions) -> Results:
    pending: list[tuple[int, str]] = []
    for block in blocks(file.lines()):
        pending += block
        if not all(line.startswith("#") for _, line in block):
            yield attempt(_example, pending, file.name, options.translation_language)
            pending = []


def _example(block: list[tuple[int, str]], path: str, language: str) -> GlossedExample:
    sentence = next(parse_conll(block, path, trees=False))
    keys = [f"text_{language}", f"text[{language}]", "translation"]
    if language == "en":
        keys += ["text_eng", "text[eng]"]
    translation = next(filter(None, map(sentence.metadata, keys)), "")
    return checked_example(sentence.unannotated(keep_tags=True), translation)
