"""The sources and word lists of the low-resource languages."""

from collections import Counter, defaultdict
from pathlib import Path

from xparse.corpus.reader import read_sentences
from xparse.corpus.tables.rows import write_rows

LANGUAGES = ("wo", "quc", "gv", "br", "tl", "eu", "tr", "ta")
MORE_SOURCES = ("en", "hi", "ko", "fi", "ar")
_LISTED_WORDS, _LEAST_TAG_SHARE = 100, 0.2


def source_bibles(data: Path) -> list[Path]:
    usual = [file for file in sorted(data.glob("bible/*.tsv")) if file.stem != "wo"]
    return usual + [data / "bible-more" / f"{name}.tsv" for name in MORE_SOURCES]


def source_treebanks(data: Path) -> list[Path]:
    """All that are of none of the eight languages."""
    folders = [sorted((data / name).glob("*.conllu*")) for name in ("pud", "ud", "ud-more")]
    return [f for files in folders for f in files if f.name.partition("_")[0] not in LANGUAGES]


def write_word_list(pool: Path, path: Path) -> None:
    """What a linguist would enter in the template: each common word's usual tags."""
    tags: dict[str, Counter[str | None]] = defaultdict(Counter)
    for sentence in read_sentences(pool):
        for word, tag in zip(sentence.words, sentence.tags, strict=True):
            if any(map(str.isalpha, word)) and " " not in word:
                tags[word.lower()][tag] += 1
    rows = [["word", "tags"]]
    for word in sorted(tags, key=lambda word: -tags[word].total())[:_LISTED_WORDS]:
        least = min(_LEAST_TAG_SHARE * tags[word].total(), max(tags[word].values()))
        rows.append(
            [word, " ".join(tag for tag, n in tags[word].most_common() if tag and n >= least)]
        )
    write_rows(rows, path)
