"""Changing a convention in all the hits of a search, as one step."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

from pydantic import BaseModel

from xparse.corpus.sentence import Sentence
from xparse.corpus.ud import FUNCTION_RELATIONS, base_relation
from xparse.parsing.constraints import is_root
from xparse.server.correcting.corpus.corpus import Corpus
from xparse.server.correcting.corpus.decisions import draft_record
from xparse.server.correcting.corpus.outline import Row
from xparse.server.correcting.corpus.searching import (
    GLOSS_KEYS,
    GLOSS_PART,
    MORPHEME,
    MOST_LISTED,
    Query,
    Search,
    in_context,
    pattern_of,
)
from xparse.server.correcting.differences import differences
from xparse.server.correcting.drafts import columns, fixing
from xparse.server.correcting.drafts.enhanced import in_step
from xparse.server.correcting.stored.journal import TREES, Change
from xparse.server.correcting.stored.tree_file import fingerprint, read_tree
from xparse.server.tokens import misc_values
from xparse.support.errors import InputError

_OF_A_WORD = ("fixed", "goeswith")  # these dependents are parts of their head


class Convention(BaseModel):
    query: Query
    field: Literal["label", "tag", "lemma", "features", "gloss", "promote"]
    value: str
    spared: list[tuple[str, int]] = []  # hits to leave alone, as a key and a word
    previewed: str | None = None  # the preview's mark. Without it, nothing is changed


@dataclass
class Plan:
    changes: list[Change] = field(default_factory=list)
    lines: list[dict[str, Any]] = field(default_factory=list)
    words: int = 0
    sentences: int = 0
    refused: int = 0


def searched(corpus: Corpus, query: Query) -> list[tuple[Row, Sentence]]:
    rows = corpus.outline.first_rows
    rows = [row for row in rows if row.entry and row.entry.is_finished] if query.finished else rows
    return [(row, corpus.decided(row)) for row in rows]


def _promoted(draft: Sentence, word: int, label: str) -> Sentence | None:
    """The word takes its head's place. A head that becomes a function word loses its dependents."""
    head = (draft.heads[word] or 0) - 1
    if head < 0 or draft.heads[head] is None:
        return None
    result = fixing.copied(draft)
    result.heads[word], result.labels[word] = draft.heads[head], draft.labels[head]
    result.heads[head], result.labels[head] = word + 1, label
    for other in range(len(draft)) if base_relation(label) in FUNCTION_RELATIONS else ():
        if (
            result.heads[other] == head + 1
            and base_relation(draft.labels[other] or "") not in _OF_A_WORD
        ):
            result.heads[other] = word + 1
    return result


def _reglossed(draft: Sentence, word: int, asked: Convention) -> Sentence:
    """If the search was for a part of the gloss, that part is replaced."""
    typed, own = asked.query.word.get("gloss", "").strip(), misc_values(draft.misc[word])
    matches, fields = pattern_of(typed), {}
    for name, key in zip(("gloss", "morphemeGloss"), GLOSS_KEYS, strict=True):
        if key in own and typed and not typed.lower().startswith("not ") and not matches(own[key]):
            parts = GLOSS_PART.sub(lambda p: asked.value if matches(p[0]) else p[0], own[key])
            whole = MORPHEME.sub(lambda m: asked.value if matches(m[0]) else m[0], own[key])
            fields[name] = whole if parts == own[key] else parts
        elif key in own or (key == "Gloss" and "MGloss" not in own):
            fields[name] = asked.value
    return columns.with_fields(draft, word, fields)


def _changed(
    draft: Sentence, word: int, asked: Convention, usage: columns.Usage
) -> Sentence | None:
    """None where the change would undo another decision."""
    match asked.field:
        case "label":
            is_possible = len(draft) > 1 and draft.heads[word] != 0
            result = fixing.with_label(draft, word, asked.value) if is_possible else None
            return result if result and result.heads == draft.heads else None
        case "promote":
            return _promoted(draft, word, asked.value)
        case "tag":
            return columns.retagged(draft, word, asked.value, usage)
        case "lemma":
            return columns.with_fields(draft, word, {"lemma": asked.value})
        case "gloss":
            return _reglossed(draft, word, asked)
    result = fixing.copied(draft)
    result.feats[word] = columns.changed_features(draft.feats[word], asked.value)
    return draft if (draft.feats[word], result.feats[word]) == ("_", fixing.NONE) else result


def _steps(
    draft: Sentence, words: Collection[int], asked: Convention, usage: columns.Usage
) -> Iterator[tuple[int, Sentence, Sentence | None]]:
    """Each hit with the draft before and after it. Of two hits under one head, one is promoted."""
    heads = draft.heads
    for word in words:
        is_moved = draft.heads[word] != heads[word] or (
            (head := heads[word]) and draft.heads[head - 1] != heads[head - 1]
        )
        after = None if is_moved else _changed(draft, word, asked, usage)
        yield word, draft, after
        draft = after or draft


def planned(corpus: Corpus, asked: Convention) -> Plan:
    """A sentence that has both a tree in the file and a draft is changed in both."""
    asked.value = asked.value.strip()
    if not asked.value or (asked.field in ("label", "promote") and is_root(asked.value)):
        raise InputError("say what the new value is; it cannot be the relation root")
    if asked.field in ("label", "promote", "tag"):
        fixing.checked_name(asked.value)
    store, search, spared, plan = corpus.store, Search(asked.query), set(asked.spared), Plan()
    places = {id(entry): place for place, entry in enumerate(store.entries)}

    def changed(row: Row, draft: Sentence, is_listed: bool) -> Sentence:
        words = [word for word in search.hits(draft) if (row.key, word) not in spared]
        result = draft
        for word, before, after in _steps(draft, words, asked, corpus.usage):
            result = after or result
            plan.refused += is_listed and after is None
            if is_listed and after and after != before:
                plan.words += 1
                if len(plan.lines) < MOST_LISTED:
                    found = differences(*map(fixing.as_written, (before, after)))
                    line = {"key": row.key, "id": row.sent_id, "differences": found}
                    plan.lines.append(line | in_context(draft, word))
        return in_step(result, draft)

    for row, decided in searched(corpus, asked.query):
        saved, made = store["drafts"].get(row.key), []
        base, tree = saved["base"] if saved else None, row.tree
        if row.entry and row.tree and search.hits(row.tree):
            is_listed = not (saved and search.hits(decided))
            tree = fixing.as_written(changed(row, fixing.as_draft(row.tree), is_listed))
            if tree != row.tree:
                made.append(Change(TREES, places[id(row.entry)], row.entry.text, tree.to_conllu()))
                base = fingerprint(made[0].after) if base == row.entry.version else base
        if (saved or not row.tree) and (made or search.hits(decided)):
            draft = changed(row, decided, True)
            if draft != decided or made:
                shown = read_tree(saved["tree"]) if saved and saved["tree"] else None
                record = draft_record(draft, shown, saved and saved["suggested"], base)
                is_as_stored = tree is not None and draft == fixing.as_draft(tree)
                made += store.change("drafts", row.key, None if is_as_stored else record)
        plan.changes += made
        plan.sentences += bool(made)
    return plan
