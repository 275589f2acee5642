"""The recipe for the glossed examples of Georgi, Xia and Lewis, from their annotators' forms.

A form has an example's three lines and six questions, each with the analysis as corrected:
whether the example is clean, the English brackets, the English heads, the links from words to
glosses and from glosses to English, and the example's own heads.
"""

import re
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from scripts.benchmarks.data.fetching.manifest import Entry
from scripts.benchmarks.data.fetching.upstream import Upstream
from xparse.corpus.files.lines import read_lines
from xparse.corpus.formats.conll import find_cycle
from xparse.corpus.parallel.pharaoh import format_links
from xparse.corpus.sentence import Sentence
from xparse.support.errors import InputError

_CLEAN = re.compile(r"^#+ *Q1:.*Answer: *y", re.M | re.I)
# Lines such as `8 10,9 # at-the the,at`. Those of morphemes, such as `8.1 9`, do not match.
_ROW = re.compile(r"^ *(\d+)[ \t]+(-?\d+(?:,-?\d+)*)[ \t]*#", re.M)
_TAGGED_WORD = re.compile(r"\(([^\s()]+) [^\s()]+\)")
_ROOT = -1


class Example(NamedTuple):
    gold: Sentence
    english: Sentence
    links: set[tuple[int, int]]  # English word, then the example's word


def _section(form: str, question: int) -> str:
    """From the question's heading to the next line with a question, which is its answer's."""
    found = re.search(rf"^#+ *Q{question}:[^\n]*(.*?)(?:^#+ *Q\d:|\Z)", form, re.M | re.S)
    return found[1] if found else ""


def _rows(form: str, question: int) -> list[tuple[int, list[int]]]:
    found = _ROW.findall(_section(form, question))
    return [(int(word), list(map(int, others.split(",")))) for word, others in found]


def _tree(words: list[str], rows: list[tuple[int, list[int]]], name: str) -> Sentence | None:
    """None unless each word has one head, and these make a tree."""
    possible = [[head] for head in (_ROOT, *range(1, len(words) + 1))]
    is_complete = sorted(word for word, _ in rows) == list(range(1, len(words) + 1))
    if not is_complete or any(heads not in possible for _, heads in rows):
        return None
    heads = [max(head, 0) for _, (head,) in sorted(rows)]
    if heads.count(0) != 1 or find_cycle(heads):
        return None
    labels = ("dep" if head else "root" for head in heads)
    return (
        Sentence.from_words(words).with_identity(name).annotated([None] * len(words), heads, labels)
    )


def _example(form: str) -> Example | None:
    heading, *lines = form.split("\n")
    if len(lines) < 3 or not _CLEAN.search(form):
        return None
    name = f"odin-{heading.partition(' ')[0]}"
    words, glosses, translation = (line.split() for line in lines[:3])
    gold, english = _tree(words, _rows(form, 6), name), _tree(translation, _rows(form, 3), name)
    # The brackets may be followed by a second copy that shows the phrases' heads.
    tags = _TAGGED_WORD.findall(_section(form, 2).strip().partition("\n\n")[0])
    if not (gold and english) or len(glosses) != len(words) or len(tags) != len(translation):
        return None
    gold.comments.append(f"# text_en = {' '.join(translation)}")
    to_english = dict(_rows(form, 5))
    links = {
        (other - 1, word - 1)
        for word, its_glosses in _rows(form, 4)
        for gloss in its_glosses
        for other in to_english.get(gloss, ())
        if 0 < other <= len(translation) and 0 < word <= len(words)
    }
    gold = replace(gold, misc=[f"Gloss={gloss}" for gloss in glosses])
    return Example(gold, replace(english, xpos=tags), links)


_PARTS: dict[str, Callable[[Example], str]] = {
    "gold": lambda example: example.gold.to_conllu(),
    "english": lambda example: example.english.to_conllu(),
    "links": lambda example: f"{format_links(example.links)}\n",
}


def glossed_examples(entry: Entry, upstream: Upstream) -> str:
    """`questionnaire gold`, `english` or `links`, of the clean examples that have both trees.

    The file's encoding may follow.
    """
    part, *encoding = entry.arguments
    path = upstream.file(entry, entry.path)
    text = "\n".join(line for _, line in read_lines(path, *encoding))
    examples = list(filter(None, map(_example, re.split(r"^Igt_id=", text, flags=re.M)[1:])))
    if not examples:
        raise InputError("has no clean example with both its trees", path)
    return "".join(map(_PARTS[part], examples))
