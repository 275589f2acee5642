"""A tokenizer's fields as JSON data, and back from any format that a release has written."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from xparse.corpus.tokenize.break_model import BreakModel
from xparse.corpus.tokenize.letters import Letters
from xparse.corpus.tokenize.multiwords import Multiwords
from xparse.corpus.tokenize.phrases import Phrases
from xparse.corpus.tokenize.unspaced.lexicon import Lexicon
from xparse.support.errors import InputError

FORMAT_VERSION = 3
_LISTS = ("abbreviations", "proclitics", "enclitics")


def written(fields: Mapping[str, Any]) -> dict[str, Any]:
    return {
        "format_version": FORMAT_VERSION,
        **{name: sorted(fields[name]) for name in _LISTS},
        **{name: fields[name] for name in ("ordinals", "has_final_marks", "plain_cuts")},
        "cuts": dict(sorted(fields["cuts"].items())),
        "letters": asdict(fields["letters"]),
        "phrases": dict(fields["phrases"].leads),
        **{name: fields[name].to_dict() for name in ("multiwords", "lexicon", "breaks")},
    }


def read(saved: object) -> dict[str, Any]:
    if not isinstance(saved, Mapping) or "format_version" not in saved:
        raise _damaged("it has no format version")
    if (version := saved["format_version"]) not in range(1, FORMAT_VERSION + 1):
        raise InputError(
            f"tokenizer format {version!r} is not known to this xparse, "
            f"which reads up to format {FORMAT_VERSION}; upgrade xparse"
        )
    for name in _LISTS:
        items = saved.get(name)
        if not isinstance(items, list) or not all(isinstance(i, str) and i for i in items):
            raise _damaged(f"{name} is not a list of words")
    if not isinstance(saved.get("ordinals"), bool):
        raise _damaged("ordinals is not true or false")
    fields = {"ordinals": saved["ordinals"], **{name: frozenset(saved[name]) for name in _LISTS}}
    try:
        if version >= 2:
            fields["multiwords"] = Multiwords.from_dict(saved["multiwords"], version)
            fields["letters"] = Letters() | Letters(**saved.get("letters", {}))
            fields["cuts"] = dict(saved["cuts"])
        if version >= 3:
            fields["lexicon"] = Lexicon.from_dict(saved["lexicon"])
            fields["breaks"] = BreakModel.from_dict(saved["breaks"])
            fields["phrases"] = Phrases({key: int(n) for key, n in saved["phrases"].items()})
            fields["has_final_marks"] = bool(saved["has_final_marks"])
            fields["plain_cuts"] = int(saved["plain_cuts"])
    except (AttributeError, LookupError, TypeError, ValueError):
        raise _damaged("its learned rules are unreadable") from None
    return fields


def _damaged(cause: str) -> InputError:
    return InputError(f"the saved tokenizer is damaged: {cause}")
