"""Findings as lines of text."""

from collections import Counter
from collections.abc import Collection, Sequence

from xparse.check.finding import Finding, place
from xparse.check.findings import FILE_RULES, findings
from xparse.corpus.sentence import Sentence
from xparse.corpus.ud import RELATIONS, UPOS

_WARNINGS_A_RULE, _VARIATIONS = 20, 5


def line_of(finding: Finding, sentences: Sequence[Sentence], level: str = "") -> str:
    level = level or ("error" if finding.is_error else "warning")
    where = place(sentences, finding.sentence, finding.word)
    return f"{where}: {level}: {finding.message} [{finding.rule}]"


def learning_warnings(sentences: Sequence[Sentence], known: Collection[str]) -> list[str]:
    """What someone who trains on these trees should know. `known` are the parser's labels."""
    lines, counts, left_out = [], Counter[str](), 0
    # That the parser knows the relation det does not make det a tag.
    for each in findings(sentences, set(known) - {*UPOS, *RELATIONS}):
        if each.rule in FILE_RULES:
            continue
        counts[each.rule] += 1
        if counts[each.rule] <= (_VARIATIONS if each.rule == "variation" else _WARNINGS_A_RULE):
            lines.append(line_of(each, sentences, "warning"))
        else:
            left_out += 1
    return lines + [f"There are {left_out:,} more, which xparse check lists."] * bool(left_out)
