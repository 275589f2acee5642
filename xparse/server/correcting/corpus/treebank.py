"""The finished trees in the text's order, with a copy wherever the text repeats a sentence."""

from collections.abc import Iterator
from dataclasses import replace

from xparse.corpus.sentence import Sentence
from xparse.server.correcting.corpus.outline import Outline
from xparse.server.correcting.drafts.sentences import with_own_text
from xparse.server.correcting.record import without_record
from xparse.server.correcting.stored.tree_file import with_own_id


def treebank(outline: Outline) -> Iterator[Sentence]:
    taken: set[str | None] = set()
    for place, row in enumerate(outline.rows):
        if row.entry and row.tree and row.entry.is_finished:
            first, tree = outline.rows[outline.places[row.key]], row.tree
            if place != outline.places[row.key] and row.task and first.task:
                tree = _repeated(tree, first.task.sentence, row.task.sentence)
            tree = with_own_id(without_record(tree), taken)
            taken.add(tree.sent_id)
            yield tree


def _repeated(tree: Sentence, first: Sentence, here: Sentence) -> Sentence:
    """With the comments of this place, and its glosses where the user has not changed them."""
    misc = tree.misc
    if tree.forms == first.forms == here.forms and tree.range_lines() == here.range_lines():
        rows = zip(tree.misc, first.misc, here.misc, strict=True)
        misc = [own if stored == given else stored for stored, given, own in rows]
    return with_own_text(replace(tree, comments=here.comments, misc=misc))
