"""Rules as YAML."""

import unicodedata
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import regex
import yaml

from xparse.corpus.files.lines import display_name, read_lines
from xparse.corpus.ud import RELATIONS, UPOS, base_relation
from xparse.project.rules.applying import UNKNOWN, Attachment, Condition, Rule, fold
from xparse.support.errors import InputError
from xparse.support.yaml_nodes import YamlNodes

FORMAT_VERSION = 1
_SHIPPED = Path(__file__).parent / "sets"
# An alias may refer to itself, or multiply a few lines into millions of conditions.
_MAX_DEPTH, _MAX_CONDITIONS = 8, 50_000
_FIELD_NAMES = {"form": "forms", "tag": "tags", "label": "labels", "not": "excluded"}

Readers = Mapping[str, Callable[[yaml.Node], Any]]


def shipped_rules() -> list[str]:
    return sorted(path.stem for path in _SHIPPED.glob("*.yaml"))


def load_rules(name: str | Path) -> tuple[Rule, ...]:
    """The rules of a shipped set, such as `es`, or of a file."""
    path = _SHIPPED / f"{name}.yaml" if name in shipped_rules() else Path(name)
    if not path.exists():
        cause = f"no such rule file; the built-in sets are {', '.join(shipped_rules())}"
        raise InputError(cause, name)
    try:
        text = "\n".join(line for _, line in read_lines(path))
    except InputError as error:
        # YAML is always Unicode, so the encoding option is no remedy here.
        cause = error.cause.partition(" or name its encoding")[0]
        raise InputError(cause, error.path, error.line) from None
    return parse_rules(text, display_name(path))


def parse_rules(text: str, path: str = "<rules>") -> tuple[Rule, ...]:
    reader = _Reader(text, path)
    if reader.root is None:
        raise InputError(f"is empty; a rule file starts with `format: {FORMAT_VERSION}`", path)
    return reader.file(reader.root)


class _Reader(YamlNodes):
    def __init__(self, text: str, path: str) -> None:
        super().__init__(text, path)
        self.depth = self.conditions = 0

    def mapping(self, node: yaml.Node, readers: Readers, *required: str) -> dict[str, Any]:
        values = {key: readers[key](value) for key, value in self.entries(node, readers)}
        for key in required:
            if key not in values:
                raise self.error(node, f"`{key}` is missing")
        return values

    def several(self, node: yaml.Node, read: Callable[[yaml.Node], Any]) -> tuple[Any, ...]:
        """A list, or one item in place of a list."""
        items = node.value if isinstance(node, yaml.SequenceNode) else [node]
        if not items:
            raise self.error(node, "the list is empty")
        return tuple(map(read, items))

    def flag(self, node: yaml.Node) -> bool:
        return self.choice(node, "value", ("true", "false", "yes", "no")) in ("true", "yes")

    def distance(self, node: yaml.Node) -> int:
        if not regex.fullmatch("[1-9][0-9]{0,5}", text := self.text(node)):
            raise self.error(node, f"expected a number of words from 1, found {text[:40]!r}")
        return int(text)

    def form(self, node: yaml.Node) -> str:
        if regex.search(r"\w, \w|\w[，、]\s*\w", text := self.text(node)):
            raise self.error(node, "write several forms as a list with plain commas: [el, la]")
        return fold(text)

    def tag(self, node: yaml.Node) -> str:
        return self.choice(node, "tag", (*UPOS, UNKNOWN))

    def label(self, node: yaml.Node) -> str:
        text = self.text(node).lower()
        if base_relation(text) in RELATIONS and regex.fullmatch(r"[a-z]+(:\w+)+", text):
            return text
        return self.choice(node, "label", (*RELATIONS, UNKNOWN))

    def new_label(self, node: yaml.Node) -> str:
        if base_relation(label := self.label(node)) == "root":
            raise self.error(node, "`root` cannot be set: the word without a head has it")
        return label

    def pattern(self, node: yaml.Node) -> "regex.Pattern[str]":
        try:
            return regex.compile(unicodedata.normalize("NFC", self.text(node)))
        except (regex.error, RecursionError, OverflowError) as error:
            raise self.error(node, f"not a valid pattern: {error}") from None

    def condition(self, node: yaml.Node) -> Condition:
        self.depth, self.conditions = self.depth + 1, self.conditions + 1
        if self.depth > _MAX_DEPTH or self.conditions > _MAX_CONDITIONS:
            raise self.error(node, "the conditions are nested too deeply, or are too many")
        readers: Readers = {
            "form": lambda value: frozenset(self.several(value, self.form)),
            "pattern": self.pattern,
            "tag": lambda value: frozenset(self.several(value, self.tag)),
            "label": lambda value: frozenset(self.several(value, self.label)),
            "attached": self.flag,
            "head_side": lambda value: self.choice(value, "side", ("left", "right")),
            "head": self.condition,
            "previous": self.condition,
            "next": self.condition,
            "not": lambda value: self.several(value, self.condition),
        }
        values = self.mapping(node, readers)
        self.depth -= 1
        return Condition(**{_FIELD_NAMES.get(key, key): value for key, value in values.items()})

    def attachment(self, node: yaml.Node) -> Attachment:
        readers: Readers = {
            "to": self.condition,
            "side": lambda value: self.choice(value, "side", ("left", "right", "either")),
            "within": self.distance,
            "stop": self.condition,
            "climb": self.condition,
            "leaf": self.flag,
        }
        return Attachment(**self.mapping(node, readers, "to"))

    def rule(self, node: yaml.Node) -> Rule:
        readers: Readers = {
            "name": self.text,
            "match": self.condition,
            "attach": self.attachment,
            "set": lambda value: self.mapping(value, {"tag": self.tag, "label": self.new_label}),
        }
        values = self.mapping(node, readers, "match")
        attach, changes = values.get("attach"), values.get("set", {})
        if not attach and not changes:
            raise self.error(node, "the rule does nothing; give it `attach` or `set`")
        line = node.start_mark.line + 1
        return Rule(values["match"], attach, **changes, path=self.path, line=line)

    def version(self, node: yaml.Node) -> None:
        if (version := self.text(node)) != str(FORMAT_VERSION):
            raise self.error(
                node,
                f"rule format {version[:20]} is not known to this xparse, which reads format "
                f"{FORMAT_VERSION}; upgrade xparse",
            )

    def file(self, root: yaml.Node) -> tuple[Rule, ...]:
        # The version is checked first: a later format's rules would only give puzzling errors.
        entries = root.value if isinstance(root, yaml.MappingNode) else []
        for key, value in entries:
            if key.value == "format":
                self.version(value)
        readers: Readers = {
            "format": self.version,
            "rules": lambda value: self.several(value, self.rule),
        }
        return self.mapping(root, readers, "format", "rules")["rules"]
