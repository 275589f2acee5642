"""Making one file of the manifest, and holding it to its checksum."""

import hashlib
from collections.abc import Callable
from pathlib import Path

from scripts.benchmarks.data.fetching import bibles, dictionaries, questionnaires, treebanks
from scripts.benchmarks.data.fetching.manifest import Entry
from scripts.benchmarks.data.fetching.upstream import Upstream
from xparse.corpus.bibles.verses import READERS
from xparse.support.atomic import open_output
from xparse.support.errors import InputError

Recipe = Callable[[Entry, Upstream], str]
# These give the published bytes from the right input, so any other result is an error.
EXACT: dict[str, Recipe] = {
    "copy": treebanks.copy,
    "blocks": treebanks.blocks,
    "words": treebanks.words,
    "sample": treebanks.world_sample,
}
# These read a format, which a later reader may do otherwise, and the result still be of use.
CONVERTING: dict[str, Recipe] = {
    **dict.fromkeys(READERS, bibles.new_testament),
    "numbered": bibles.numbered_text,
    "questionnaire": questionnaires.glossed_examples,
    "dictionary": dictionaries.dictionary,
}


def build(entry: Entry, upstream: Upstream, path: Path) -> None:
    if not (recipe := (EXACT | CONVERTING).get(entry.kind)):
        raise InputError(f"the manifest names the unknown recipe {entry.kind!r}")
    text = recipe(entry, upstream)
    if entry.kind in EXACT and hashlib.sha256(text.encode()).hexdigest() != entry.sha256:
        cause = f"gives the wrong checksum, so it is not the file of commit {entry.commit[:12]}"
        raise InputError(f"{cause}; delete or replace it", upstream.place(entry, entry.path))
    with open_output(path) as stream:
        stream.write(text)
