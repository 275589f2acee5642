"""Small sentences for tests."""

from xparse.corpus.sentence import Sentence, range_line


def tree(text, sent_id=None):
    """`tree("It/PRON/2/nsubj rains/VERB/0/root")`; `_` or a missing part is unknown."""
    rows = [[*word.split("/"), "_", "_", "_"][:4] for word in text.split()]
    return Sentence.from_words([row[0] for row in rows], sent_id).annotated(
        [None if row[1] == "_" else row[1] for row in rows],
        [None if row[2] == "_" else int(row[2]) for row in rows],
        [None if row[3] == "_" else row[3] for row in rows],
    )


def tokens(text):
    """`du=de+le` is a multiword token, `|` a cut with no space, and `_` a space in a word."""
    sentence, words, misc = Sentence.from_words([]), [], []
    for chunk in text.split():
        for number, token in enumerate(parts := chunk.split("|"), 1):
            space = "_" if number == len(parts) else "SpaceAfter=No"
            form, _, split = token.replace("_", " ").partition("=")
            pieces = split.split("+") if split else [form]
            if split:
                line = range_line(len(words), len(words) + len(pieces), form, space)
                sentence.extra_lines.append((len(words), line))
            words += pieces
            misc += ["_" if split else space] * len(pieces)
    made = Sentence.from_words(words)
    made.misc, made.extra_lines = misc, sentence.extra_lines
    return made
