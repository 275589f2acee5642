"""Examples as a grammar prints them: words, glosses and a translation, then a blank line."""

import re

from xparse.corpus.igt.example import (
    GlossedExample,
    GlossedFile,
    Lines,
    Results,
    attempt,
    blocks,
    build_example,
    opens_quote,
    pair_lines,
)
from xparse.support.errors import InputError

# (12), 12., (3a), b., cf.
_LABEL = re.compile(r"\s*(?:\(\d[\w.-]{0,7}\)|\d{1,4}[a-z]?[.)]|[a-z]['’]?[.)]|cf\.)(?:\s+|$)")
_BARE_LABEL = re.compile(r"\s*(?:\d{1,4}[a-z]?|\([a-z]{1,4}\))\s+")


def read_three_line(lines: Lines, file: GlossedFile) -> Results:
    for block in blocks(lines):
        rows = [(number, line) for number, line in block if not line.startswith(("# ", "% "))]
        example: list[tuple[int, str]] = []
        for number, line in rows:
            # The parts a., b. of one numbered example often follow with no blank line.
            if len(example) >= 3 and _LABEL.match(line):
                yield attempt(_example, example, file.name)
                example = []
            text = line if example else _without_labels(line)
            if text.strip():
                example.append((number, text))
        if example:
            yield attempt(_example, example, file.name)


def _without_labels(line: str) -> str:
    for _ in range(3):
        if label := _LABEL.match(line):
            line = line[label.end() :]
    return line


def _example(rows: list[tuple[int, str]], path: str) -> GlossedExample:
    start, texts = rows[0][0], [line.strip() for _, line in rows]
    if len(texts) < 3:
        cause = f"expected lines of words, glosses and translation, found only {len(texts)}"
        raise InputError(cause, path, start)
    # A quoted translation may run over several lines.
    quoted = (index for index in reversed(range(2, len(texts))) if opens_quote(texts[index]))
    end = next(quoted, len(texts) - 1)
    words, glosses = [], []
    # Three lines are words, morphemes and glosses; an even number is a long example, wrapped.
    step = 3 if end % 2 else 2
    if end % step:
        cause = f"{len(texts)} lines do not make one example; is a blank line missing?"
        raise InputError(cause, path, start)
    for first in range(0, end, step):
        *versions, gloss = texts[first : first + step]
        if not first and (label := _BARE_LABEL.match(versions[0])):
            versions.append(versions[0][label.end() :])
        paired = pair_lines(versions, gloss, path, rows[first][0])
        words += paired[0]
        glosses += paired[1]
    return build_example(words, glosses, " ".join(texts[end:]), None, path, start)
