"""Small sentences for tests."""

from xparse.corpus.sentence import Sentence


def tree(text, sent_id=None):
    """`tree("It/PRON/2/nsubj rains/VERB/0/root")`; `_` or a missing part is unknown."""
    rows = [[*word.split("/"), "_", "_", "_"][:4] for word in text.split()]
    return Sentence.from_words([row[0] for row in rows], sent_id).annotated(
        [None if row[1] == "_" else row[1] for row in rows],
        [None if row[2] == "_" else int(row[2]) for row in rows],
        [None if row[3] == "_" else row[3] for row in rows],
    )
