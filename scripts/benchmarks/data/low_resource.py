"""The sources, texts, test sets and word lists of the low-resource languages."""

from collections import Counter, defaultdict
from pathlib import Path

import regex

from xparse.corpus.formats.conll import write_conllu
from xparse.corpus.reader import read_sentences
from xparse.corpus.tables.rows import write_rows

LANGUAGES = ("wo", "quc", "gv", "br", "tl", "eu", "tr", "ta")
MORE_SOURCES = ("en", "hi", "ko", "fi", "ar")
_LISTED_WORDS, _LEAST_TAG_SHARE = 100, 0.2
_SHORTEST_QUOTATION = 3  # words; shorter runs stand in any text


def source_bibles(data: Path) -> list[Path]:
    usual = [file for file in sorted(data.glob("bible/*.tsv")) if file.stem != "wo"]
    return usual + [data / "bible-more" / f"{name}.tsv" for name in MORE_SOURCES]


def source_treebanks(data: Path) -> list[Path]:
    """All that are of none of the eight languages."""
    folders = [sorted((data / name).glob("*.conllu*")) for name in ("pud", "ud", "ud-more")]
    return [f for files in folders for f in files if f.name.partition("_")[0] not in LANGUAGES]


def world_treebanks(data: Path) -> list[Path]:
    """Those, and the samples of some eighty more languages."""
    return source_treebanks(data) + sorted((data / "ud-world").glob("*.conllu*"))


def write_raw_text(pool: Path, path: Path) -> None:
    """The sentences as they were written. A user has no treebank's words."""
    lines = (f"{s.metadata('text') or s.surface_text()}\n" for s in read_sentences(pool))
    path.write_text("".join(lines), encoding="utf-8")


def _words(text: str) -> str:
    return " ".join(regex.findall(r"[\p{L}\p{M}\p{N}]+", text.lower()))


def write_unseen(gold: Path, pool: Path, bible: Path, path: Path) -> None:
    """Without the sentences of the pool, or of a verse. Case and punctuation do not count."""
    known = {_words(sentence.surface_text()) for sentence in read_sentences(pool)}
    verses = [line.partition("\t")[2] for line in bible.read_text(encoding="utf-8").splitlines()]
    scripture = " " + " \n ".join(map(_words, verses)) + " "

    def is_seen(words: str) -> bool:
        return words in known or (
            len(words.split()) >= _SHORTEST_QUOTATION and f" {words} " in scripture
        )

    write_conllu((s for s in read_sentences(gold) if not is_seen(_words(s.surface_text()))), path)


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
