"""The data and the runs of the low-resource benchmarks."""

import argparse
import json
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

from data_root import add_data_root
from measured_runs import measured_training

from xparse import Parser
from xparse.corpus.reader import read_sentences
from xparse.corpus.tables.rows import write_rows
from xparse.evaluate.scores import evaluate

LANGUAGES = ("wo", "quc", "gv", "br", "tl", "eu", "tr", "ta")
MORE_SOURCES = ("en", "hi", "ko", "fi", "ar")
AUTO = ["encoder=auto", "encoder.name={encoder}"]
RECIPES = {
    "auto": ("`encoder=auto`", AUTO),
    "chars": ("`chars`, with `align.encoder`", ["align.encoder={encoder}"]),
    "transformer": ("`transformer`", ["encoder=transformer", "encoder.name={encoder}"]),
    "words": ("`encoder=auto` and 100 words with their tags", [*AUTO, "data.words={words}"]),
    "no-encoder": ("`chars`, with no encoder at all", []),
    "no-text": ("`encoder=auto`, without `data.text`", [*AUTO, "data.text=null"]),
}
_LISTED_WORDS, _LEAST_TAG_SHARE = 100, 0.2


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--encoder", required=True, help="a Hugging Face folder or hub id")
    parser.add_argument("--languages", nargs="+", default=list(LANGUAGES))
    add_data_root(parser)
    parser.add_argument("--work", type=Path, default=Path("outputs/benchmark-low-resource"))
    parser.add_argument("--test", action="store_true", help="score test.conllu too, at the end")
    parser.add_argument("--no-tables", action="store_true", help="leave docs/results alone")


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


def scores_of(parser: Parser, gold: Path) -> dict[str, float]:
    """From the gold words alone."""
    trees = list(read_sentences(gold))
    scores = evaluate(trees, parser.parse(tree.forms for tree in trees))
    return {name: scores[name] for name in ("LAS", "UAS", "UPOS")}


class Benchmark:
    """All runs share one cache, so the sources are parsed once. No run sees dev or test trees."""

    def __init__(self, chosen: argparse.Namespace) -> None:
        self.encoder, self.data, self.work = chosen.encoder, chosen.shared / "data", chosen.work

    def file(self, language: str, name: str) -> Path:
        return self.data / "low-resource" / language / name

    def overrides(self, recipe: str, language: str) -> list[str]:
        sources, treebanks = source_bibles(self.data), source_treebanks(self.data)
        words = self.work / "words" / f"{language}.csv"
        if recipe == "words" and not words.exists():
            write_word_list(self.file(language, "pool.conllu"), words)
        return [
            f"data.target={self.file(language, 'text.tsv')}",
            f"data.text={self.file(language, 'pool.conllu')}",
            f"data.sources=[{','.join(map(str, sources))}]",
            f"data.treebanks=[{','.join(map(str, treebanks))}]",
            f"cache_dir={self.work / 'cache'}",
            *(each.format(encoder=self.encoder, words=words) for each in RECIPES[recipe][1]),
        ]

    def folder(self, recipe: str, language: str) -> Path:
        """`auto` trains the very parser of the encoder that it chooses, so that run serves both."""
        auto = self.work / "auto" / language
        if recipe in ("chars", "transformer") and (auto / "cost.json").exists():
            metrics = json.loads((auto / "metrics.json").read_text())
            if metrics["encoder"]["kind"] == recipe:
                return auto
        return self.work / recipe / language

    def has_run(self, recipe: str, language: str) -> bool:
        return (self.folder(recipe, language) / "cost.json").exists()

    def run(self, recipe: str, language: str) -> dict[str, Any]:
        folder = self.folder(recipe, language)
        return measured_training(folder, self.overrides(recipe, language), keep_model=True)

    def scores(self, recipe: str, language: str, split: str) -> dict[str, float]:
        folder = self.folder(recipe, language)
        if not (stored := folder / f"{split}.json").exists():
            gold = self.file(language, f"{split}.conllu")
            stored.write_text(json.dumps(scores_of(Parser.load(folder / "model"), gold)))
        return json.loads(stored.read_text())
