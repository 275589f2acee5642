"""What a language changes in a projected tree, as a YAML file that a linguist can edit."""

import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from xparse.corpus.files.lines import display_name, read_lines
from xparse.support.atomic import open_output
from xparse.support.errors import InputError
from xparse.support.yaml_nodes import YamlNodes

FORMAT_VERSION = 1
_VERSION_KEY = "xparse_corrections"
SIDES = ("left", "right")
MERGES = (*SIDES, "siblings")
_SIDED = (f"{side}{kind}" for kind in ("", "-verb", "-noun", "-phrase") for side in SIDES)
ATTACHMENTS = (*_SIDED, "between", "root")
_EXPLANATIONS = {
    "merge": "One translation word stands for several words: which of them is the head,\n"
    "by the translation word's tag? left, right, or siblings if they share a head.",
    "swap": "[child tag, parent tag] in the translation, where this language has the two reversed.",
    "spontaneous": "A word is linked to nothing: where is its head?\n"
    "left, right: the nearest linked word on that side.\n"
    "left-verb, right-verb, left-noun, right-noun: the nearest word linked to one.\n"
    "left-phrase, right-phrase: the head of the largest phrase next to it on that side.\n"
    "between: the lower word of the shortest arc over it. root: the sentence's root.",
}


def word_key(form: str) -> str:
    return unicodedata.normalize("NFC", form).lower()


@dataclass(frozen=True)
class WordRule:
    """How to attach a word that has no link. None leaves the choice to the default."""

    attach: str | None = None
    tag: str | None = None
    label: str | None = None


@dataclass(frozen=True)
class Corrections:
    """The three corrections of Georgi, Xia and Lewis (2013). The defaults correct nothing."""

    merge_default: str = "right"
    merge: Mapping[str, str] = field(default_factory=dict)  # source tag: side of the head
    swaps: frozenset[tuple[str, str]] = frozenset()  # source tags of child and parent
    spontaneous_default: str = "right"
    spontaneous: Mapping[str, WordRule] = field(default_factory=dict)  # by `word_key`

    def save(self, path: str | Path | None) -> None:
        """Write to a file, or to stdout for None."""
        words = {
            word: {name: value for name, value in vars(rule).items() if value}
            for word, rule in sorted(self.spontaneous.items())
        }
        sections = {
            "merge": [
                f"default: {self.merge_default}",
                *_block("tags", dict(sorted(self.merge.items())), flow=False),
            ],
            "swap": _block("pairs", [list(pair) for pair in sorted(self.swaps)]),
            "spontaneous": [f"default: {self.spontaneous_default}", *_block("words", words)],
        }
        with open_output(path) as stream:
            stream.write(f"{_VERSION_KEY}: {FORMAT_VERSION}\n")
            for name, lines in sections.items():
                stream.write("\n")
                stream.writelines(f"# {line}\n" for line in _EXPLANATIONS[name].split("\n"))
                stream.write(f"{name}:\n")
                stream.writelines(f"  {line}\n" for line in lines)

    @classmethod
    def load(cls, path: str | Path) -> "Corrections":
        file = _File(path)
        top = file.section(file.root)
        if _VERSION_KEY not in top:
            cause = f"not a corrections file: the line `{_VERSION_KEY}: 1` is missing"
            raise InputError(cause, file.path, 1)
        if (version := file.text(top[_VERSION_KEY])) != str(FORMAT_VERSION):
            raise file.error(
                top[_VERSION_KEY],
                f"corrections format {version[:20]} is not known to this xparse, which reads "
                f"format {FORMAT_VERSION}; upgrade xparse",
            )
        top = file.section(file.root, (_VERSION_KEY, *_EXPLANATIONS))
        merge = file.section(top.get("merge"), ("default", "tags"))
        swap = file.section(top.get("swap"), ("pairs",))
        unlinked = file.section(top.get("spontaneous"), ("default", "words"))
        tags, words = merge.get("tags"), unlinked.get("words")
        return cls(
            file.optional(merge.get("default"), MERGES) or cls.merge_default,
            {tag: file.choice(node, "value", MERGES) for tag, node in file.section(tags).items()},
            frozenset(file.pairs(swap.get("pairs"))),
            file.optional(unlinked.get("default"), ATTACHMENTS) or cls.spontaneous_default,
            {word_key(word): file.word_rule(node) for word, node in file.section(words).items()},
        )


def _block(name: str, value: Any, flow: bool | None = None) -> list[str]:
    text = yaml.safe_dump(
        {name: value}, allow_unicode=True, default_flow_style=flow, sort_keys=False, width=1000
    )
    return text.removesuffix("\n").split("\n") if value else [f"{name}:"]


class _File(YamlNodes):
    def __init__(self, path: str | Path) -> None:
        text = "\n".join(line.rstrip() for _, line in read_lines(path))
        super().__init__(text, display_name(path))

    def optional(self, node: yaml.Node | None, choices: Sequence[str] = ()) -> str | None:
        if node is None:
            return None
        return self.choice(node, "value", choices) if choices else self.text(node)

    def section(self, node: yaml.Node | None, keys: Sequence[str] = ()) -> dict[str, yaml.Node]:
        """It may be missing or empty."""
        return dict(self.entries(node, keys)) if node is not None and node.value else {}

    def pairs(self, node: yaml.Node | None) -> Iterator[tuple[str, str]]:
        if node is None or not node.value:
            return
        for item in node.value if isinstance(node, yaml.SequenceNode) else [node]:
            if not isinstance(item, yaml.SequenceNode) or len(item.value) != 2:
                raise self.error(item, "expected a line like `- [child tag, parent tag]`")
            yield self.text(item.value[0]), self.text(item.value[1])

    def word_rule(self, node: yaml.Node) -> WordRule:
        if isinstance(node, yaml.ScalarNode):
            return WordRule(self.choice(node, "value", ATTACHMENTS))
        parts = self.section(node, ("attach", "tag", "label"))
        for part in parts.values():
            if any(map(str.isspace, self.text(part))):
                raise self.error(part, f"{part.value[:30]!r} has a space in it")
        return WordRule(
            self.optional(parts.get("attach"), ATTACHMENTS),
            self.optional(parts.get("tag")),
            self.optional(parts.get("label")),
        )
