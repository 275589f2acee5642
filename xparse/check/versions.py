"""Sentences that stand more than once, as when two annotators' work is in one file."""

from collections.abc import Iterator, Sequence

from xparse.check.finding import Finding, place
from xparse.corpus.sentence import Sentence

_AUTHOR_KEYS = ("user_id", "annotator", "annotator_id", "user")


def version_findings(sentences: Sequence[Sentence]) -> Iterator[Finding]:
    by_id: dict[tuple[str, str], int] = {}
    by_words: dict[tuple[str, ...], int] = {}
    by_both: dict[tuple[str | None, tuple[str, ...]], int] = {}
    for index, sentence in enumerate(sentences):
        words, name = tuple(sentence.forms), sentence.sent_id
        namesake = by_id.setdefault((sentence.path, name), index) if name else index
        first, twin = by_words.setdefault(words, index), by_both.setdefault((name, words), index)
        first = twin if name and twin != index else first
        if first != index and (word := _difference(sentences[first], sentence)) is not None:
            yield _second_version(sentences, first, index, word)
        elif namesake != index:
            text = f"the sent_id {name} is also that of {place(sentences, namesake)}"
            yield Finding(index, None, True, "repeated-id", text)


def _difference(one: Sentence, other: Sentence) -> int | None:
    """The first word for which both have a tag, head or relation, and not the same."""
    columns = (one.tags, other.tags), (one.heads, other.heads), (one.labels, other.labels)
    for word in range(len(one)):
        if any(a[word] != b[word] and None not in (a[word], b[word]) for a, b in columns):
            return word
    return None


def _second_version(sentences: Sequence[Sentence], first: int, index: int, word: int) -> Finding:
    one, other = sentences[first], sentences[index]
    authors = [next(filter(None, map(s.metadata, _AUTHOR_KEYS)), "") for s in (one, other)]
    there = place(sentences, first)
    if (one.sent_id and one.sent_id == other.sent_id) or (all(authors) and len(set(authors)) > 1):
        by = [f" by {author}" if author else "" for author in authors]
        text = (
            f"this is a second version{by[1]} of the sentence{by[0]} at {there}, and they differ "
            f"from word {word + 1} on; keep the right one, or a parser learns both"
        )
        return Finding(index, None, True, "two-versions", text)
    text = f"the same sentence is annotated otherwise at {place(sentences, first, word)}"
    return Finding(index, word, False, "same-sentence", text)
