"""The glossed treebanks, and what a linguist would have of them."""

from dataclasses import replace
from pathlib import Path

from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence

TREEBANKS = {
    "Beja": "bej_autogramm", "Hausa": "ha_southernautogramm", "Zaar": "say_autogramm",
    "Tagalog": "tl_trg",
}  # fmt: skip
SPLITS = ("test", "dev")
_KEPT = ("Gloss=", "MGloss=", "MSeg=", "SpaceAfter=")


def treebank_path(data: Path, name: str) -> Path:
    return data / "glossed" / f"{name}-ud-test.conllu"


def divided(data: Path, name: str, split: str) -> tuple[list[Sentence], list[Sentence]]:
    """The trees to learn from, and a third to score on. `dev` uses none of the test third."""
    trees, scored = list(read_sentences(treebank_path(data, name))), SPLITS.index(split)
    return [tree for index, tree in enumerate(trees) if index % 3 > scored], trees[scored::3]


def field_notes(tree: Sentence) -> Sentence:
    """Its words, glosses and comments, and nothing that the treebank's annotators added."""
    misc = ("|".join(i for i in each.split("|") if i.startswith(_KEPT)) for each in tree.misc)
    return replace(
        Sentence.from_words(tree.forms),
        misc=[each or "_" for each in misc],
        comments=tree.comments,
        extra_lines=tree.range_lines(),
    )
