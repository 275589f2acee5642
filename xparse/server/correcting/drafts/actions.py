"""What the page may ask to have done to a draft."""

from typing import Literal

from pydantic import BaseModel

from xparse.corpus.sentence import Sentence
from xparse.server.correcting.drafts import columns, fixing, regrouping, sentences
from xparse.support.errors import InputError

_REGROUPING = {
    "merge": regrouping.merged,
    "group": regrouping.grouped,
    "ungroup": regrouping.ungrouped,
}


class Action(BaseModel):
    action: Literal[
        "head", "label", "tag", "features", "fields", "confirm", "release", "fill", "translation",
        "split", "multiword", "merge", "group", "ungroup", "cut", "join",
    ]  # fmt: skip
    word: int  # counted from 0
    head: int = 0
    text: str = ""
    heir: int | None = None
    fields: dict[str, str] = {}

    def described(self, draft: Sentence) -> str:
        """For the message of an undo."""
        form = draft.forms[self.word]
        return {
            "label": f"the relation of {form}",
            "fields": f"editing {form}",
            "confirm": f"keeping {form}",
            "release": f"freeing {form}",
            "fill": "suggesting lemmas and features",
            "translation": "the translation",
            **dict.fromkeys(("split", "multiword"), f"splitting {form}"),
            "merge": f"merging {form}",
            **{name: f"{name}ing {form}" for name in ("group", "ungroup")},
            "cut": "splitting the sentence",
            "join": "joining two sentences",
        }.get(self.action, f"the {self.action} of {form}")


def applied(
    asked: Action, draft: Sentence, shown: Sentence, usage: columns.Usage
) -> tuple[Sentence, Sentence]:
    """The new draft, and the tree that was shown, with its words numbered as they are now."""
    if asked.action in ("split", "multiword"):
        how = asked.word, asked.text, asked.action == "multiword", asked.heir
        return regrouping.split(draft, *how), regrouping.split(shown, *how)
    if regroup := _REGROUPING.get(asked.action):
        return regroup(draft, asked.word), regroup(shown, asked.word)
    return _fixed(asked, draft, shown, usage), shown


def _fixed(asked: Action, draft: Sentence, shown: Sentence, usage: columns.Usage) -> Sentence:
    word = asked.word
    match asked.action:
        case "head":
            return fixing.with_head(draft, word, asked.head)
        case "label":
            return fixing.with_arc(draft, word, asked.text, shown)
        case "tag":
            return columns.retagged(draft, word, asked.text, usage)
        case "features":
            result = fixing.with_tag(draft, word, shown.tags[word] or "")
            result.feats[word] = columns.changed_features(shown.feats[word], asked.text)
            return result
        case "fields":
            if asked.fields.get("features"):
                draft = fixing.with_tag(draft, word, shown.tags[word] or "")
            return columns.with_fields(draft, word, asked.fields)
        case "confirm":
            return fixing.confirmed(draft, word, shown)
        case "release":
            return fixing.released(draft, word)
        case "fill":
            return fixing.as_written(draft)
        case "translation":
            return sentences.with_translation(draft, asked.text)
    raise InputError("sentences are split and joined by their keys")
