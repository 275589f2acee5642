"""The manifest and the recipes against the files that the published figures used.

The repositories are not at hand, so their files are made up again from the published ones.
"""

import csv
from itertools import count

import pytest

from scripts.benchmarks.data.fetching.building import build
from scripts.benchmarks.data.fetching.manifest import published
from scripts.benchmarks.data.fetching.upstream import Upstream
from scripts.benchmarks.data.low_resource import source_bibles, world_treebanks
from xparse.corpus.bibles.catalog import find_bibles
from xparse.corpus.reader import read_sentences
from xparse.corpus.treebanks.catalog import find_files

ENTRIES = published()


def of_kinds(*kinds):
    chosen = [entry for entry in ENTRIES if entry.kind in kinds]
    return pytest.mark.parametrize("entry", chosen, ids=lambda entry: entry.file)


def rebuilds(entry, text, folder):
    (path := folder / entry.repository / entry.commit / entry.path).parent.mkdir(parents=True)
    path.write_text(text, encoding="latin-1" if "latin-1" in entry.arguments else "utf-8")
    build(entry, Upstream(folder, str(folder)), folder / "built")
    return entry.matches(folder / "built")


def test_the_manifest_has_the_published_commits_and_checksums(shared):
    with (shared / "data/SOURCES.tsv").open(encoding="utf-8") as stream:
        rows = csv.DictReader(stream, delimiter="\t", quoting=csv.QUOTE_NONE)
        origins = {row["file"]: (row["repository"], row["commit"]) for row in rows}
    for entry in ENTRIES:
        assert origins[entry.file] == (entry.repository, entry.commit)
        assert entry.matches(shared / "data" / entry.file), entry.file


@of_kinds("blocks")
def test_a_treebank_put_together_again_is_cut_as_published(shared, tmp_path, entry):
    period, owners = int(entry.arguments[2]), {}
    for part in ENTRIES:
        if (part.repository, part.path) == (entry.repository, entry.path):
            left = (shared / "data" / part.file).read_text(encoding="utf-8").split("\n\n")[:-1]
            owners |= dict.fromkeys(map(int, part.arguments[0].split(",")), left)
    sentences = []
    for block in count():
        if not any(owners.values()):
            break
        left = owners.get(block % period, ["# in no published file"] * 10)
        sentences += left[:10]
        del left[:10]
    assert rebuilds(entry, "".join(f"{each}\n\n" for each in sentences), tmp_path)


def test_the_names_stand_for_the_benchmarks_files_in_their_order(shared):
    data = shared / "data"
    checksums = {data / entry.file: entry.sha256 for entry in ENTRIES}
    world = [file.world if file.is_sampled else file.sha256 for file in find_files("ud:world")]
    assert world == [checksums[path] for path in world_treebanks(data)]
    bibles = [bible.sha256 for bible in find_bibles("bible:default")]
    assert bibles == [checksums[path] for path in source_bibles(data)]


@of_kinds("questionnaire")
def test_glossed_examples_written_as_forms_are_read_back_as_published(shared, tmp_path, entry):
    def rows(pairs):
        return "\n".join(f"{word} {','.join(map(str, others)) or 0} #" for word, others in pairs)

    def heads(tree):
        return rows((word, [head or -1]) for word, head in enumerate(tree.heads, 1))

    stem, forms = shared / "data" / entry.file.partition(".")[0], []
    sides = (read_sentences(f"{stem}.{side}.conllu") for side in ("gold", "en"))
    lines = stem.with_suffix(".align").read_text().splitlines()
    for gold, english, line in zip(*sides, lines, strict=True):
        links = [[int(end) + 1 for end in link.split("-")] for link in line.split()]
        words, glosses = range(1, len(gold) + 1), (misc.partition("=")[2] for misc in gold.misc)
        answers = [
            " ".join(f"({tag} w)" for tag in english.xpos),
            heads(english),
            rows((word, [word]) for word in words),
            rows((word, [other for other, own in links if own == word]) for word in words),
            heads(gold),
        ]
        forms += [f"Igt_id={gold.sent_id.removeprefix('odin-')}"]
        forms += [*map(" ".join, (gold.forms, glosses, english.forms)), "# Q1: Answer: y"]
        forms += [f"# Q{number}:\n{answer}" for number, answer in enumerate(answers, 2)]
    assert rebuilds(entry, "\n".join(forms), tmp_path)
