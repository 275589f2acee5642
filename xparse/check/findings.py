"""All that is wrong or inconsistent in a list of trees, which may be partial."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace

from xparse.check.customs import custom_remarks
from xparse.check.enhanced import graph_remarks, has_graph
from xparse.check.features import feature_remarks, mistyped_features
from xparse.check.finding import Finding, Remark
from xparse.check.labels import is_sud, label_remarks, mistyped_subtypes
from xparse.check.layout import layout_remarks
from xparse.check.variation import variation_findings
from xparse.check.versions import version_findings
from xparse.corpus.sentence import Sentence
from xparse.corpus.ud_checks import breaches

__all__ = ["FILE_RULES", "RULES", "Finding", "findings", "sentence_findings"]

# These concern the file as a release, and change nothing that a parser learns.
FILE_RULES = frozenset(
    {"comments", "enhanced", "misc", "missing-comment", "missing-feature", "multiword-token"}
    | {"repeated-id", "spaces", "text", "unicode"}
)
RULES = FILE_RULES | (
    {"all-heads-zero", "crossing-punctuation", "features", "fixed-gap", "flat-foreign", "goeswith"}
    | {"leaf", "likely-typo", "obl-under-noun", "orphan", "right-to-left", "root", "same-sentence"}
    | {"several-roots", "sud", "tag-and-relation", "two-objects", "two-subjects", "two-versions"}
    | {"unknown-relation", "unknown-tag", "unreadable", "variation"}
)
# Habits of a whole file, which would drown the rest if they were listed line by line.
_SAID_ONCE = frozenset({"flat-foreign", "missing-comment", "missing-feature", "unicode"})
_SUD = (
    "these trees follow SUD (Surface-syntactic UD), in which function words are heads. Convert "
    "them to UD; new names for the relations are not enough"
)
_ALL_HEADS_ZERO = (
    "all heads are 0, which makes each of these words a root; write _ for a head that is unknown"
)


def findings(sentences: Sequence[Sentence], own: Collection[str] = ()) -> list[Finding]:
    """In the order of the sentences, and then those of the rule `variation`, the likeliest first.

    `own` are tags, relations and features that are meant, though UD does not have them.
    """
    files = defaultdict(list)
    for index, sentence in enumerate(sentences):
        files[sentence.path].append(index)
    found = [each for indices in files.values() for each in _of_file(sentences, indices, own)]
    found += [*_rare_names(sentences, own), *version_findings(sentences)]
    found.sort(key=lambda each: (each.sentence, -1 if each.word is None else each.word))
    return found + variation_findings(sentences)


def sentence_findings(
    sentence: Sentence, index: int = 0, own: Collection[str] = (), in_sud: bool = False
) -> list[Finding]:
    """Those that need no other sentence. They name this one by `index`."""
    remarks = [*label_remarks(sentence, own, in_sud), *feature_remarks(sentence)]
    if sentence.heads.count(0) > 1 and not any(sentence.heads):
        remarks.append(Remark(None, "all-heads-zero", _ALL_HEADS_ZERO))
    elif not in_sud:
        remarks += (Remark(each.word, each.rule, each.text) for each in breaches(sentence))
        remarks += custom_remarks(sentence)
    remarks += layout_remarks(sentence)
    if has_graph(sentence):
        remarks += graph_remarks(sentence)
    return [Finding(index, r.word, r.is_error, r.rule, r.message) for r in remarks]


def _of_file(
    sentences: Sequence[Sentence], indices: list[int], own: Collection[str]
) -> Iterator[Finding]:
    in_sud = is_sud(sentences[index] for index in indices)
    found = [f for i in indices for f in sentence_findings(sentences[i], i, own, in_sud)]
    if any(each.rule == "sud" for each in found):
        yield Finding(indices[0], None, True, "sud", _SUD)
    plain = [index for index in indices if not has_graph(sentences[index])]
    if 0 < len(plain) < len(indices):
        text = f"{len(plain):,} of the {len(indices):,} sentences have no DEPS, and the rest do"
        yield Finding(plain[0], None, False, "enhanced", text)
    habits = defaultdict(list)
    for each in found:
        if each.rule in _SAID_ONCE:
            habits[each.message].append(each)
        else:
            yield each
    for message, (first, *rest) in habits.items():
        yield replace(first, message=message + f" (and {len(rest):,} more such)" * bool(rest))


def _rare_names(sentences: Sequence[Sentence], own: Collection[str]) -> Iterator[Finding]:
    doubts = mistyped_subtypes(sentences, own) | mistyped_features(sentences, own)
    for index, sentence in enumerate(sentences if doubts else ()):
        for column in (sentence.labels, sentence.feats):
            for word, name in enumerate(column):
                if name in doubts:
                    yield Finding(index, word, False, "likely-typo", doubts[name])
