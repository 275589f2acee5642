"""`words.csv`: the commonest words with the parser's guesses, to be corrected as `data.words`."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from pathlib import Path

from xparse.corpus.sentence import Sentence
from xparse.corpus.tables.rows import write_rows
from xparse.corpus.tables.word_list import WordList

WORDS = 100
_LEAST_TAG_SHARE = 0.25
_EXAMPLE_WORDS = 8  # the length of the best example
_CONTEXT = 6


def write_word_template(parsed: Iterable[Sentence], listed: WordList, path: Path) -> None:
    """The guessed relation is not read back: left uncorrected, it would bind every use."""
    tags: dict[str, Counter[str | None]] = defaultdict(Counter)
    labels: dict[str, Counter[str | None]] = defaultdict(Counter)
    examples: dict[str, tuple[int, list[str], int]] = {}
    for sentence in parsed:
        words, misfit = sentence.words, abs(len(sentence) - _EXAMPLE_WORDS)
        for index, word in enumerate(map(str.lower, words)):
            if any(map(str.isalpha, word)) and " " not in word:
                tags[word][sentence.tags[index]] += 1
                labels[word][sentence.labels[index]] += 1
                if word not in examples or misfit < examples[word][0]:
                    examples[word] = misfit, words, index
    rows: list[list[object]] = [
        ["word", "tags", "relation", "guessed relation", "count", "example"]
    ]
    common = sorted(tags, key=lambda word: -tags[word].total())[:WORDS]
    for word, entry in zip(common, listed.entries_of(common), strict=True):
        count, (_, words, index) = tags[word].total(), examples[word]
        ranked = [(tag, n) for tag, n in tags[word].most_common() if tag]
        guess = [
            tag for rank, (tag, n) in enumerate(ranked) if not rank or n >= _LEAST_TAG_SHARE * count
        ]
        before, after = (
            words[max(0, index - _CONTEXT) : index],
            words[index + 1 : index + 1 + _CONTEXT],
        )
        rows.append(
            [
                word,
                " ".join(entry.tags if entry and entry.tags else guess),
                " ".join(entry.relations if entry else ()),
                labels[word].most_common(1)[0][0] or "",
                count,
                " ".join([*before, f"[{words[index]}]", *after]),
            ]
        )
    write_rows(rows, path)
