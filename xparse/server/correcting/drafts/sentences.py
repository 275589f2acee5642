"""Splitting and joining sentences. Every arc that can stay does."""

from dataclasses import replace

from xparse.corpus.sentence import END_TIME, SPEAKER, Sentence
from xparse.server.correcting.drafts.fixing import COLUMNS, with_head, with_room_for_a_root
from xparse.server.correcting.drafts.renumbering import stretch
from xparse.server.correcting.record import without_record
from xparse.server.drawing import TRANSLATION
from xparse.server.tokens import multiword_around
from xparse.support.errors import InputError

_OPENING = ("newdoc", "newpar")


def comment_key(line: str) -> str:
    return line[1:].partition("=")[0].strip()


def with_comment(sentence: Sentence, key: str, value: str) -> Sentence:
    """The comment keeps its place."""
    keys, comments = [*map(comment_key, sentence.comments), key], [*sentence.comments]
    comments[keys.index(key) : keys.index(key) + 1] = [f"# {key} = {value}"]
    return replace(sentence, comments=comments)


def with_own_text(sentence: Sentence) -> Sentence:
    return with_comment(sentence, "text", sentence.surface_text())


def with_translation(sentence: Sentence, text: str) -> Sentence:
    """In place of the first."""
    found = filter(TRANSLATION.fullmatch, sentence.comments)
    key, text = comment_key(next(found, "# translation")), " ".join(text.split())
    return with_comment(sentence, key, text) if text else sentence.without_comment(key)


def part_comments(whole: Sentence, part: int) -> list[str]:
    named = with_comment(without_record(whole), "sent_id", f"{whole.sent_id or 1}{'ab'[part]}")
    return [c for c in named.comments if not (part and comment_key(c).startswith(_OPENING))]


def cut(draft: Sentence, word: int) -> list[Sentence]:
    """Two sentences, of which the second begins with the word."""
    token = multiword_around(draft, word)
    if not word or (token and token.start < word):
        raise InputError(
            "choose the word that begins the second sentence, outside a multiword token"
        )
    parts = []
    for number, (start, end) in enumerate([(0, word), (word, len(draft))]):
        part = stretch(draft, start, end, -start)
        part.comments = part_comments(draft, number)
        was_decided = None not in draft.heads[start:end]
        if was_decided and 0 not in part.heads and part.heads.count(None) == 1:
            part = with_head(part, part.heads.index(None), 0)
        for index, head in enumerate(part.heads if set(draft.deps) != {"_"} else ()):
            if not head and part.deps[index] == "_":  # until decoding gives it a head
                part.deps[index] = "0:root"
        parts.append(with_own_text(with_room_for_a_root(part, 0)))
    return parts


def joined(first: Sentence, second: Sentence) -> Sentence:
    """If both have a root, the second's is left to the parser."""
    later = stretch(second, 0, len(second), len(first))
    if 0 in first.heads and 0 in later.heads:
        root = later.heads.index(0)
        later.heads[root] = later.labels[root] = None
    result = Sentence(*(getattr(first, name) + getattr(later, name) for name in COLUMNS))
    result.extra_lines = first.extra_lines + later.extra_lines
    if len({line.partition("\t")[0] for _, line in result.extra_lines}) < len(result.extra_lines):
        raise InputError("these sentences meet in two empty nodes; join them in an editor")
    result.comments = joined_comments(first, second)
    return with_own_text(with_room_for_a_root(result, len(first)))


def joined_comments(first: Sentence, second: Sentence) -> list[str]:
    result = without_record(first)
    for line in without_record(second).comments:
        key, value = comment_key(line), line.partition("=")[2].strip()
        if line in result.comments or key.startswith((*_OPENING, "sent_id")):
            continue
        if (own := result.metadata(key)) is None:
            result.comments.append(line)
        elif key == END_TIME:
            result = with_comment(result, key, value)
        elif key == SPEAKER or key.startswith(("text", "translit")) or TRANSLATION.fullmatch(line):
            result = with_comment(result, key, f"{own}{',' * (key == SPEAKER)} {value}")
    return result.comments
