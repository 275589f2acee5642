"""YAML read as its node graph.

That keeps line numbers, and keeps words such as `no`, `on` and `1.10` the text that was meant.
"""

import difflib
from collections.abc import Collection, Iterator

import yaml

from xparse.support.errors import InputError


def _composed(text: str, path: str) -> yaml.Node | None:
    try:
        # Text pasted from a web page or a word processor has no-break spaces.
        return yaml.compose(text.replace("\xa0", " "), yaml.SafeLoader)
    except yaml.MarkedYAMLError as error:
        # An unclosed bracket or quote shows only later, so where it opens is the better place.
        unclosed = error.context and ("flow" in error.context or "quoted" in error.context)
        mark = error.context_mark if unclosed else error.problem_mark
        cause = f"not valid YAML: {error.problem}"
        if unclosed:
            cause += "; close each bracket and quote, and put punctuation marks in quotes"
        raise InputError(cause, path, mark.line + 1 if mark else None) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise InputError("not valid YAML: a control character", path, line) from None
    except (RecursionError, ValueError, OverflowError):
        raise InputError("not valid YAML: a bad escape, or nested too deeply", path) from None


class YamlNodes:
    def __init__(self, text: str, path: str) -> None:
        self.path, self.root = path, _composed(text, path)

    def error(self, node: yaml.Node, cause: str) -> InputError:
        return InputError(cause, self.path, node.start_mark.line + 1)

    def text(self, node: yaml.Node) -> str:
        if not isinstance(node, yaml.ScalarNode):
            raise self.error(node, "expected a single value here")
        if not node.value.strip():
            raise self.error(node, "a value is missing; put punctuation marks in quotes")
        return node.value.strip()

    def choice(self, node: yaml.Node, what: str, known: Collection[str]) -> str:
        """One of the known values, in any case."""
        text, by_folded = self.text(node), {value.lower(): value for value in known}
        if text.lower() in by_folded:
            return by_folded[text.lower()]
        close = difflib.get_close_matches(text.lower(), by_folded, 1)
        hint = f"did you mean {by_folded[close[0]]}?" if close else f"use {', '.join(known)}"
        raise self.error(node, f"unknown {what} {text[:40]!r}; {hint}")

    def entries(
        self, node: yaml.Node, keys: Collection[str] = ()
    ) -> Iterator[tuple[str, yaml.Node]]:
        """A mapping's items. Each key is given once, and is one of `keys` if there are any."""
        if not isinstance(node, yaml.MappingNode):
            known = f", of {', '.join(keys)}" if keys else ""
            raise self.error(node, f"expected `key: value` entries here{known}")
        lines: dict[str, int] = {}
        for key, value in node.value:
            name = self.choice(key, "key", keys) if keys else self.text(key)
            if name in lines:
                raise self.error(key, f"`{name[:30]}` is given twice, first at line {lines[name]}")
            lines[name] = key.start_mark.line + 1
            yield name, value
