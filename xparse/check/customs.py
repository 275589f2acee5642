"""The validator's rules beside those of syntax: mostly warnings, which have their exceptions."""

from collections.abc import Iterator

from xparse.check.finding import Remark
from xparse.corpus.sentence import Sentence
from xparse.corpus.ud import base_relation, value_of

_CLAUSES = {"acl", "advcl", "ccomp", "conj", "csubj", "parataxis", "reparandum", "root", ""}


def custom_remarks(sentence: Sentence) -> Iterator[Remark]:
    relations = [base_relation(label or "") for label in sentence.labels]
    # Many treebanks have no features, and a partial one may have none yet.
    has_features = sentence.feats.count("_") < len(sentence)
    for word, (relation, head) in enumerate(zip(relations, sentence.heads, strict=True)):
        if relation == "goeswith":
            own = sentence.lemmas[word], sentence.tags[word] or "X", sentence.feats[word]
            if own != ("_", "X", "_"):
                text = "a later part of a word has the tag X, and no lemma or features"
                yield Remark(word, "goeswith", text)
            if has_features and head == word and not value_of(sentence.feats[head - 1], "Typo"):
                yield Remark(head - 1, "goeswith", "the first part of a word has Typo=Yes")
        elif relation == "orphan" and head and relations[head - 1] not in _CLAUSES:
            text = f"the head of an orphan is as a rule conj, not {relations[head - 1]}"
            yield Remark(word, "orphan", text, False)
        elif relation == "fixed" and head:
            if any(relations[each] not in ("fixed", "punct", "") for each in range(head, word)):
                yield Remark(word, "fixed-gap", "other words stand inside this expression", False)
            if head == word and not value_of(sentence.feats[head - 1], "ExtPos"):
                text = "a fixed expression names the tag that it has as a whole, with ExtPos"
                yield Remark(head - 1, "missing-feature", text, False)
        elif sentence.labels[word] == "flat:foreign" and sentence.tags[word] not in ("X", None):
            text = "a word under flat:foreign has the tag X, and only the feature Foreign=Yes"
            yield Remark(word, "flat-foreign", text, False)
    for word, column in enumerate(sentence.feats if has_features else ()):
        if sentence.tags[word] in ("DET", "PRON") and "PronType=" not in column:
            yield Remark(word, "missing-feature", "a pronoun or determiner has PronType", False)
        if "VerbForm=Fin" in column and "Mood=" not in column:
            yield Remark(word, "missing-feature", "a finite verb has Mood", False)
