"""A dependency tree for the terminal."""

from xparse.corpus.sentence import Sentence
from xparse.report.markup import printable

# By whether the line goes on (upwards, downwards).
_BRANCHES = {(False, True): "┌", (True, True): "├", (True, False): "└"}
_JUNCTIONS = {(False, True): "┬", (True, True): "┼", (True, False): "┴"}


def draw_tree(sentence: Sentence) -> str:
    """One word a line, in order, hanging from its head's vertical line. `?` marks no head.

    Words come last on their lines, so that wide and right-to-left scripts leave the rest aligned.

    >>> words = Sentence.from_words(["It", "rains"])
    >>> print(draw_tree(words.annotated(["PRON", "VERB"], [2, 0], ["nsubj", "root"])))
      ┌── nsubj  PRON  It
    ──┴── root   VERB  rains
    """
    dependents: list[list[int]] = [[] for _ in range(len(sentence) + 1)]
    for word, head in enumerate(sentence.heads):
        dependents[head or 0].append(word)
    lines = _vertical_lines(dependents)
    width = 2 * max((column for column, _, _ in lines.values()), default=0) + 3
    grid = [[" "] * width for _ in sentence.forms]
    for word, head in enumerate(sentence.heads):
        start = 2 * lines[head - 1][0] if head and head - 1 in lines else 0
        grid[word][start:] = "─" * (width - start)
        if head is None:
            grid[word][0] = "?"
    for head, (column, top, bottom) in lines.items():
        for row in range(top, bottom + 1):
            marks = _JUNCTIONS if row == head else _BRANCHES
            is_joined = row == head or sentence.heads[row] == head + 1
            grid[row][2 * column] = marks[row > top, row < bottom] if is_joined else "│"
    rows = zip(grid, _padded(sentence.labels), _padded(sentence.tags), sentence.forms, strict=True)
    return "\n".join(
        printable(f"{''.join(cells)} {label}  {tag}  {form}") for cells, label, tag, form in rows
    )


def _vertical_lines(dependents: list[list[int]]) -> dict[int, tuple[int, int, int]]:
    """(column, top row, bottom row) for each head, right of its own head's and clear of others."""
    lines: dict[int, tuple[int, int, int]] = {}
    queue = [(word, 1) for word in dependents[0]]
    for word, column in queue:
        if below := dependents[word + 1]:
            top, bottom = min(word, below[0]), max(word, below[-1])
            taken = {c for c, start, end in lines.values() if start <= bottom and top <= end}
            while column in taken:
                column += 1
            lines[word] = column, top, bottom
            queue += [(dependent, column + 1) for dependent in below]
    return lines


def _padded(values: list[str | None]) -> list[str]:
    width = max((len(value or "_") for value in values), default=0)
    return [(value or "_").ljust(width) for value in values]
