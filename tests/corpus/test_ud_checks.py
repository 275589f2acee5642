"""The checks of a tree against UD's own validator."""

import random
import re
import subprocess
import sys
from pathlib import Path

from xparse.corpus.formats.conll import write_conllu
from xparse.corpus.sentence import Sentence
from xparse.corpus.ud import RELATIONS, UPOS
from xparse.corpus.ud_checks import objections
from xparse.corpus.ud_rules import TAGS_OF_RELATION


def random_tree(number, chance):
    size = chance.randint(2, 5)
    order, heads = chance.sample(range(size), size), [0] * size
    for place, word in enumerate(order[1:], 1):
        heads[word] = chance.choice(order[:place]) + 1
    names = [*(r for r in RELATIONS if r != "root"), *["punct", "obj", "nsubj"] * 5]
    labels = [chance.choice(names) if head else "root" for head in heads]
    fitting = (sorted(TAGS_OF_RELATION.get(label, ["NOUN"])) for label in labels)
    tags = [chance.choice(each if chance.random() < 0.9 else UPOS) for each in fitting]
    return (
        Sentence.from_words(["w"] * size).annotated(tags, heads, labels).with_identity(f"s{number}")
    )


def test_the_same_trees_are_objected_to(tmp_path):
    chance = random.Random(1)
    trees = [random_tree(number, chance) for number in range(3000)]
    trees = [tree for tree in trees if "goeswith" not in tree.labels]
    write_conllu(trees, tmp_path / "trees.conllu")
    command = [Path(sys.executable).with_name("udvalidate"), "--lang", "ud", "--level", "3"]
    done = subprocess.run(
        [*command, "--max-err", "0", tmp_path / "trees.conllu"], capture_output=True, text=True
    )
    faulty = set(re.findall(r"Sent (s\d+)[^\n]*\[L\d SYNTAX", done.stderr, re.I))
    assert 500 < len(faulty) < len(trees) - 500
    differing = [t.to_conllu() for t in trees if bool(objections(t)) != (t.sent_id in faulty)]
    assert differing == []
