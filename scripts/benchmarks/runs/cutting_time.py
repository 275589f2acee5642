"""Prints the CPU seconds that the xparse on the path takes to cut a text, once it has learned.

    cutting_time.py BIBLE TREES TEXT

It also runs with release 132a0fb.
"""

import sys
import time
from pathlib import Path

from xparse.corpus.reader import read_sentences
from xparse.corpus.tokenize.tokenizer import Tokenizer


def seconds(saved: object, text: str) -> float:
    tokenizer, start = Tokenizer.from_dict(saved), time.process_time()
    for passage in read_sentences(text, tokenizer=tokenizer):
        passage.split()
    return time.process_time() - start


if __name__ == "__main__":
    bible, trees, text = sys.argv[1:]
    verses = Path(bible).read_text(encoding="utf-8").splitlines()
    learned = Tokenizer.learn(verse.partition("\t")[2] for verse in verses)
    stored = learned.with_trees(list(read_sentences(trees))).to_dict()
    print(min(seconds(stored, text) for _ in range(5)))
