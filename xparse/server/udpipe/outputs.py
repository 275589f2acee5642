"""UDPipe's output formats."""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from xml.sax.saxutils import quoteattr

from xparse.corpus.sentence import Sentence
from xparse.server.udpipe.inputs import options_of
from xparse.support.errors import InputError

Writer = Callable[[Sequence[Sentence], set[str]], Iterator[str]]
_ESCAPED = {"s": " ", "t": "\t", "r": "\r", "n": "\n", "p": "|"}


def writer_for(kind: str) -> Callable[[Sequence[Sentence]], str]:
    name, _, options = kind.partition("=")
    if name not in _WRITERS:
        raise InputError(f"Unknown output format {kind[:60]!r}.")
    return lambda sentences: "".join(_WRITERS[name](sentences, options_of(options)))


def _with_gaps(sentences: Sequence[Sentence], wanted: bool) -> Iterator[tuple[str, Sentence]]:
    """Each with the empty line that goes before a new paragraph."""
    for number, sentence in enumerate(sentences):
        opens = any(line.startswith(("# newpar", "# newdoc")) for line in sentence.comments)
        yield "\n" * bool(wanted and number and opens), sentence


def _horizontal(sentences: Sequence[Sentence], options: set[str]) -> Iterator[str]:
    for gap, sentence in _with_gaps(sentences, "paragraphs" in options):
        yield gap + " ".join(form.replace(" ", "\xa0") for form in sentence.forms) + "\n"


def _vertical(sentences: Sequence[Sentence], options: set[str]) -> Iterator[str]:
    for gap, sentence in _with_gaps(sentences, "paragraphs" in options):
        yield gap + "\n".join(sentence.forms) + "\n\n"


def _plaintext(sentences: Sequence[Sentence], options: set[str]) -> Iterator[str]:
    def unescaped(text: str) -> str:
        return re.sub(r"\\(.)", lambda found: _ESCAPED.get(found[1], found[1]), text)

    for gap, sentence in _with_gaps(sentences, True):
        if "normalized_spaces" in options:
            yield f"{gap}{sentence.surface_text()}\n"
            continue
        for form, misc in sentence.token_columns():
            values = dict(item.partition("=")[::2] for item in misc.split("|"))
            after = values.get("SpacesAfter", " " * (values.get("SpaceAfter") != "No"))
            yield unescaped(values.get("SpacesBefore", "")) + form + unescaped(after)


def _children(sentence: Sentence) -> list[list[int]]:
    """By word number, 0 for the root."""
    children: list[list[int]] = [[] for _ in range(len(sentence) + 1)]
    for number, head in enumerate(sentence.heads, 1):
        if head is not None:
            children[head].append(number)
    return children


def _epe(sentences: Sequence[Sentence], options: set[str]) -> Iterator[str]:
    for count, sentence in enumerate(sentences, 1):
        nodes, children = [], _children(sentence)
        for word, form in enumerate(sentence.forms):
            node: dict[str, object] = {"id": word + 1, "form": form}
            if span := re.fullmatch(r"(\d+):(\d+)", sentence.misc_value(word, "TokenRange") or ""):
                node |= {"start": int(span[1]), "end": int(span[2])}
            if sentence.heads[word] == 0:
                node["top"] = True
            node["properties"] = {
                "lemma": sentence.lemmas[word] if set(sentence.lemmas) != {"_"} else "",
                "upos": sentence.tags[word] or "",
                "xpos": _or_empty(sentence.xpos[word]),
                **dict(i.partition("=")[::2] for i in sentence.feats[word].split("|") if i != "_"),
            }
            if below := children[word + 1]:
                node["edges"] = [
                    {"label": sentence.labels[n - 1] or "", "target": n} for n in below
                ]
            nodes.append(node)
        yield json.dumps({"id": count, "nodes": nodes}, ensure_ascii=False) + "\n"


def _matxin(sentences: Sequence[Sentence], options: set[str]) -> Iterator[str]:
    yield "<corpus>"
    for count, sentence in enumerate(sentences, 1):
        yield f'\n<SENTENCE ord="{count}" alloc="0">\n'
        children = _children(sentence)
        pending = [(number, 1) for number in reversed(children[0])]  # 0 closes a node
        while pending:
            number, depth = pending.pop()
            if not number:
                yield f"{' ' * depth}</NODE>\n"
                continue
            values = {
                "form": sentence.forms[number - 1],
                "lem": sentence.lemmas[number - 1],
                "mi": _or_empty(sentence.feats[number - 1]),
                "si": sentence.labels[number - 1] or "",
            }
            named = " ".join(f"{name}={quoteattr(value)}" for name, value in values.items())
            below = [(child, depth + 1) for child in reversed(children[number])]
            yield f'{" " * depth}<NODE ord="{number}" alloc="0" {named}{"" if below else "/"}>\n'
            pending += [(0, depth), *below] if below else []
        yield "</SENTENCE>\n"
    yield "</corpus>\n"


def _or_empty(column: str) -> str:
    return "" if column == "_" else column


_WRITERS: dict[str, Writer] = {
    "conllu": lambda sentences, options: (sentence.to_conllu() for sentence in sentences),
    "horizontal": _horizontal,
    "vertical": _vertical,
    "plaintext": _plaintext,
    "epe": _epe,
    "matxin": _matxin,
}
