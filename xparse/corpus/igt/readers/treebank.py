"""CoNLL-U with `Gloss=` in MISC and a `# text_en` comment."""

import re

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.formats.conll import parse_conll
from xparse.corpus.igt.example import (
    GlossedExample,
    GlossOptions,
    Results,
    attempt,
    blocks,
    word_glosses,
)
from xparse.corpus.igt.translations import bare_translation
from xparse.corpus.igt.words import is_word
from xparse.corpus.language_codes import language_of

_TRANSLATION = re.compile(r"#\s*text(?:_|\[)([A-Za-z]{2,3}(?:[-_]\w+)?)\]?\s*=(.*\S)")


def read_treebank(file: OpenFile, options: GlossOptions) -> Results:
    pending: list[tuple[int, str]] = []
    for block in blocks(file.lines()):
        pending += block
        if not all(line.startswith("#") for _, line in block):
            yield attempt(_example, pending, file.name, options)
            pending = []


def _example(block: list[tuple[int, str]], path: str, options: GlossOptions) -> GlossedExample:
    language = options.translation_language
    sentence = next(parse_conll(block, path, trees=False))
    texts = {m[1]: m[2] for line in sentence.comments if (m := _TRANSLATION.match(line))}
    alike = (text for code, text in texts.items() if language_of(code) == language_of(language))
    translation = texts.get(language) or next(alike, None) or sentence.metadata("translation") or ""
    if texts and not translation:
        others = ", ".join(texts)
        raise sentence.error(
            f"the example has no translation in {language}, which --translation-language names,"
            f" but has one in {others}"
        )
    if not any(word_glosses(sentence)):
        raise sentence.error("the example has no glosses")
    if not is_word(translation := bare_translation(translation)):
        raise sentence.error("the example has no translation")
    analysed = options.conventions.applied(sentence.unannotated(keep_tags=True))
    return GlossedExample(analysed, translation, written=sentence.surface_text())
