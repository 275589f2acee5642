"""Penn brackets: `(S (NP (DT the) (NN dog)) (VBZ barks))`."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import chain
from pathlib import Path

from xparse.corpus.files.lines import display_name, read_lines
from xparse.corpus.formats.conll import parse_conll
from xparse.corpus.sentence import Sentence
from xparse.support.errors import InputError
from xparse.trees.phrases import Phrase, PhraseTree, phrases_of

_NO_BREAK = "\u00a0"
# A no-break space is part of a word only inside it.
_ITEM = re.compile(rf"[()]|[^\s()]+(?:{_NO_BREAK}+[^\s()]+)*")
_COMMENTS = ("#", ";", "%", "*", "<")  # between trees; `<` for the markup of the Chinese treebank
_EMPTY_ELEMENT = "-NONE-"


def read_trees(path: str | Path, encoding: str | None = None) -> Iterator[PhraseTree]:
    """Penn brackets, or the phrases of CoNLL-U trees."""
    for each in read_either(path, encoding):
        yield each if isinstance(each, PhraseTree) else phrases_of(each)


def read_either(
    path: str | Path, encoding: str | None = None, trees: bool = True
) -> Iterator[PhraseTree | Sentence]:
    """The trees of a Penn file, or the sentences of a CoNLL-U file."""
    name, lines, start = display_name(path), read_lines(path, encoding), []
    for number, line in lines:
        start.append((number, line))
        if _is_content(line):
            break
    else:
        raise InputError("has no sentences", name)
    if line.lstrip().startswith("("):
        return parse_penn(chain(start, lines), name)
    if not re.match(r"\s*\d[\d.-]*\s", line):
        cause = "expected Penn brackets or CoNLL-U; `xparse parse` makes CoNLL-U of plain text"
        raise InputError(cause, name, number)
    return parse_conll(chain(start, lines), name, trees)


def is_penn(path: str | Path, encoding: str | None = None) -> bool:
    """Whether a file opens with a bracket within a bracket, as no prose does."""
    opening = ""
    with suppress(InputError):  # a workbook or an archive has no lines
        for _, line in read_lines(path, encoding):
            opening += f"{line} " * _is_content(line)
            if len(items := _ITEM.findall(opening)) >= 3:
                return items[0] == "(" and "(" in items[1:3]
    return False


def _is_content(line: str) -> bool:
    return bool(line.strip()) and not line.lstrip().startswith(_COMMENTS)


@dataclass
class _OpenBracket:
    """A bracket that has not closed yet."""

    start: int
    rank: int  # among the tree's brackets
    names: list[str] = field(default_factory=list)  # a label, and for a word its form
    has_children: bool = False


def parse_penn(lines: Iterable[tuple[int, str]], path: str) -> Iterator[PhraseTree]:
    """A tree may take any number of lines. Empty elements go, with the phrases that they empty."""
    stack: list[_OpenBracket] = []
    words: list[list[str]] = []
    phrases: list[Phrase | None] = []
    first_line = 0
    for number, line in lines:
        for item in _ITEM.findall(line) if stack or _is_content(line) else ():
            if item == "(":
                if not stack:
                    words, phrases, first_line = [], [], number
                elif cause := _fault_in_parent(stack, first_line):
                    raise InputError(cause, path, number)
                else:
                    stack[-1].has_children = True
                stack.append(_OpenBracket(len(words), len(phrases)))
                phrases.append(None)
            elif not stack:
                raise InputError(f"{item[:20]!r} is outside any tree", path, number)
            elif item != ")":
                if stack[-1].has_children or len(stack[-1].names) == 2:
                    raise InputError(_untagged(item), path, number)
                stack[-1].names.append(item)
            else:
                closed = stack.pop()
                if not closed.has_children:
                    # A no-break space may have been typed between tag and word.
                    names = " ".join(closed.names).split(None, 1)
                    if len(names) != 2:
                        cause = f"expected (TAG word), found ({''.join(names)[:20]})"
                        raise InputError(cause, path, number)
                    words += [names] * (names[0] != _EMPTY_ELEMENT)
                elif closed.start < len(words) and closed.names:
                    label = _unescaped(closed.names[0])
                    phrases[closed.rank] = Phrase(closed.start, len(words), label)
                if not stack:
                    yield _tree(words, phrases, path, first_line)
    if stack:
        cause = f"the tree that starts here lacks {len(stack)} closing bracket(s)"
        raise InputError(cause, path, first_line)


def _fault_in_parent(stack: list[_OpenBracket], first_line: int) -> str | None:
    names = stack[-1].names
    if not names and len(stack) > 1:
        return f"a bracket has no label; does the tree from line {first_line} lack a `)`?"
    return _untagged(names[1]) if len(names) > 1 else None


def _untagged(word: str) -> str:
    return f"{word[:20]!r} has no tag of its own; each word is written (TAG word)"


def _tree(words: list[list[str]], phrases: list[Phrase | None], path: str, line: int) -> PhraseTree:
    if not words:
        raise InputError("the tree has no words", path, line)
    sentence = Sentence.from_words((_unescaped(form) for _, form in words), None, path, line)
    sentence.tags = [None if tag == "_" else _unescaped(tag) for tag, _ in words]
    return PhraseTree.of(sentence, filter(None, phrases))


def format_penn(tree: PhraseTree) -> str:
    """On one line."""
    before, after = [""] * len(tree), [""] * len(tree)
    for start, end, label in tree.phrases:
        before[start] += f"({_escaped(label)} "
        after[end - 1] += ")"
    rows = zip(before, tree.sentence.tags, tree.sentence.forms, after, strict=True)
    return " ".join(f"{a}({_escaped(tag or '_')} {_escaped(form)}){z}" for a, tag, form, z in rows)


def as_written(tree: PhraseTree) -> PhraseTree:
    """With the words that it has after writing and reading, where `(` and `-LRB-` are the same."""
    forms = [_unescaped(_escaped(form)) for form in tree.sentence.forms]
    return PhraseTree(replace(tree.sentence, forms=forms), tree.phrases)


def _escaped(text: str) -> str:
    return _NO_BREAK.join(text.split()).replace("(", "-LRB-").replace(")", "-RRB-") or "_"


def _unescaped(text: str) -> str:
    return text.replace("-LRB-", "(").replace("-RRB-", ")").replace(_NO_BREAK, " ")
