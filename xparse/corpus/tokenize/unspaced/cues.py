"""What speaks for a string's being a word, besides how often it occurs. All are [strings]."""

from collections.abc import Collection, Sequence

import numpy as np
from scipy.sparse import csr_array

from xparse.corpus.tokenize.unspaced.strings import Strings

_FEWEST_UNITS = 3
_LEAST_DICE = 0.3
_BLOCK = 500  # words of the translation at a time, to bound the memory


def autonomy(strings: Strings) -> np.ndarray:
    """How much harder the neighbours of a string are to guess than those of its shorter parts.

    It is a rise in entropy on each side, less the mean rise for strings of that length.
    """
    long = np.flatnonzero(strings.sizes > 1)
    counts, sizes = strings.counts, strings.sizes
    rises = np.zeros(len(strings))
    for shift in (0, 1):
        parts = strings.at[strings.starts[long] + shift, sizes[long] - 2]
        # The edge of a run counts as a new neighbour each time.
        repeats = np.bincount(parts, counts[long] * np.log(counts[long]), len(strings))
        entropy = np.log(counts) - repeats / counts
        rises += entropy
        rises[long] -= entropy[parts]
    means = np.bincount(sizes, rises) / np.maximum(np.bincount(sizes), 1)
    return (rises - means[sizes]) * (counts > 1)


def translated(
    strings: Strings, lines: np.ndarray, translations: Sequence[Collection[str]]
) -> np.ndarray:
    """Whether a string is the one whose lines are most like those of a translation's word.

    `lines` has the line of each run, and `translations` the words for each of the first lines.
    """
    numbered: dict[str, int] = {}
    pairs = [
        (numbered.setdefault(word, len(numbered)), line)
        for line, words in enumerate(translations)
        for word in words
    ]
    found = np.zeros(len(strings), bool)
    if not pairs:
        return found
    line_at = np.repeat(lines, strings.run_sizes)
    is_used = (strings.at >= 0) & (strings.counts[strings.at] >= _FEWEST_UNITS)
    is_used &= np.isin(line_at, [line for line, words in enumerate(translations) if words])[:, None]
    places = np.repeat(line_at, is_used.sum(1)), strings.at[is_used]
    held = _incidence(*places, (len(translations), len(strings)))
    rows, columns = np.array(pairs).T
    words = _incidence(rows, columns, (len(numbered), len(translations)))
    words, string_lines = words[words.sum(1) >= _FEWEST_UNITS], held.sum(0)
    for first in range(0, words.shape[0], _BLOCK):
        block = words[first : first + _BLOCK]
        both = block @ held
        for row, word_lines in enumerate(block.sum(1)):
            span = slice(both.indptr[row], both.indptr[row + 1])
            if len(met := both.indices[span]):
                dice = 2 * (both.data[span] - 1) / (string_lines[met] + word_lines)
                best = np.argmax(dice + 1e-3 * strings.sizes[met])
                found[met[best]] |= dice[best] > _LEAST_DICE
    return found & (strings.sizes > 1)


def _incidence(rows: np.ndarray, columns: np.ndarray, shape: tuple[int, int]) -> csr_array:
    matrix = csr_array((np.ones(len(rows), np.float32), (rows, columns)), shape)
    matrix.data[:] = 1
    return matrix
