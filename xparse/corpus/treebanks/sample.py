"""The sample of a treebank file that `ud:world` takes."""

import re

MOST_WORDS = 15_000
_SENTENCES_A_BLOCK = 20
_OTHER_COMMENT = re.compile(r"^#(?! (?:sent_id|text) ?=).*\n", re.M)
_FORM = re.compile(r"^\d+\t([^\t]*)", re.M)


def _has_words(sentence: str) -> bool:
    forms = _FORM.findall(sentence)
    return bool(forms) and 2 * forms.count("_") <= len(forms)


def sample(conllu: str, most_words: int = MOST_WORDS) -> str:
    """All that fits, or else as many evenly spaced blocks of twenty sentences as do.

    Of the comments, ids and texts stay. Sentences that lack most of their words go.
    """
    written = (f"{lines}\n\n" for lines in re.split(r"\n{2,}", conllu.strip("\n")))
    sentences = [_OTHER_COMMENT.sub("", s) for s in written if _has_words(s)]
    blocks = [
        "".join(sentences[start : start + _SENTENCES_A_BLOCK])
        for start in range(0, len(sentences), _SENTENCES_A_BLOCK)
    ]
    words = [len(_FORM.findall(block)) for block in blocks]
    if sum(words) <= most_words:
        return "".join(blocks)
    full = len(sentences) // _SENTENCES_A_BLOCK
    for count in range(full, 0, -1):
        chosen = [(2 * place + 1) * full // (2 * count) for place in range(count)]
        if sum(words[number] for number in chosen) <= most_words:
            return "".join(blocks[number] for number in chosen)
    return ""
