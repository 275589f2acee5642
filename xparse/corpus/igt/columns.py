"""An example's analysis in the columns and comments of CoNLL-U."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from xparse.corpus.igt.clitics import syntactic_words
from xparse.corpus.igt.draft import Draft, clean
from xparse.corpus.igt.example import GlossedExample, GlossOptions
from xparse.corpus.igt.notation import without_notation
from xparse.corpus.igt.translations import bare_translation, literal_aside, translation_comment
from xparse.corpus.igt.words import BOUNDARIES, Word, is_word
from xparse.corpus.sentence import Sentence, range_line
from xparse.corpus.tokenize.spacing import bare_name


def finished(draft: Draft, options: GlossOptions) -> GlossedExample:
    if fault := draft.fault(options.translation_language, options.needs_translation):
        raise fault
    sentence = _sentence(without_notation(draft, options.letters), options.whole_words)
    names = ["_".join(bare_name(draft.sent_id or "").split())]
    comments = [*(f"# sent_id = {name}" for name in names if name), *draft.comments]
    written = clean(draft.written)
    if written and written != sentence.surface_text():  # `# text` must be what the words spell
        comments.append(f"# text_written = {written}")
    others = {"literal": literal_aside(draft.translation), **draft.other_translations}
    comments += (translation_comment(name, text) for name, text in others.items() if is_word(text))
    sentence = replace(sentence, comments=comments, path=draft.path, line=draft.line)
    return GlossedExample(
        options.conventions.applied(sentence),
        bare_translation(draft.translation),
        draft.language,
        written or _spelled(draft.words),
    )


def _spelled(words: Sequence[Word]) -> str:
    return "".join(word.form + " " * word.is_spaced for word in words).rstrip()


def _sentence(tokens: Sequence[Word], whole_words: bool) -> Sentence:
    parts = [syntactic_words(token, whole_words) for token in tokens]
    words = [word for each in parts for word in each]
    sentence, start = Sentence.from_words(clean(word.form) for word in words), 0
    sentence.xpos = [_class_name(word.word_class) for word in words]
    if any(word.lemma for word in words):
        lemmas = (word.lemma if is_word(word.form) else word.form for word in words)
        sentence.lemmas = [clean(lemma) or "_" for lemma in lemmas]
    for token, own in zip(tokens, parts, strict=True):
        spacing = [] if token.is_spaced else ["SpaceAfter=No"]
        for index, word in enumerate(own, start):
            sentence.misc[index] = "|".join([*_items(word), *spacing * (len(own) == 1)]) or "_"
        if len(own) > 1:
            # A free gloss of the whole token belongs to none of its words.
            whole = _items(Word(token.form, token.gloss)) if _has_own_gloss(token) else ()
            line = range_line(
                start, start + len(own), token.form, "|".join([*whole, *spacing]) or "_"
            )
            sentence.extra_lines.append((start, line))
        start += len(own)
    return sentence


def _class_name(category: str) -> str:
    """FLEx has `<Not Sure>` for none, and Toolbox stars or question marks."""
    is_known = is_word(category) and not re.fullmatch("<.*>", category)
    return "_".join(clean(category).strip(BOUNDARIES).split()) or "_" if is_known else "_"


def _has_own_gloss(word: Word) -> bool:
    """Beside those of its morphemes."""
    whole, parts = (re.sub(r"[-=~\s]", "", gloss) for gloss in (word.gloss, word.tier("gloss")))
    return bool(whole and parts) and whole != parts


def _items(word: Word) -> Iterator[str]:
    segments, glosses = word.tier("form"), word.tier("gloss")
    is_divided = len(word.morphemes) > 1
    is_respelled = clean(segments).casefold() != word.form.strip(BOUNDARIES).casefold()
    has_both = _has_own_gloss(word) or (is_divided and bool(segments))
    values = {
        "Gloss": ".".join((word.gloss or glosses).split()),
        "MGloss": ".".join(glosses.split()) * has_both,
        "MSeg": segments * (is_divided or is_respelled),
    }
    return (f"{key}={clean(value).replace('|', '/')}" for key, value in values.items() if value)
