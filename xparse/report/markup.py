"""Building HTML and SVG so that every string is escaped unless it is already markup."""

import html
import re
from collections.abc import Iterable, Sequence

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")


class Markup(str):
    """Text that is safe to put into a page as it is."""


def printable(text: str) -> str:
    """The text without characters that would command a terminal or that UTF-8 cannot hold."""
    return _CONTROLS.sub("\ufffd", text)


def element(name: str, *children: str, **attributes: str | float) -> Markup:
    """In attribute names `_` stands for `-`, and a final `_` is dropped.

    >>> element("p", "1 < 2", class_="note")
    '<p class="note">1 &lt; 2</p>'
    """
    opening = name + "".join(
        f' {key.rstrip("_").replace("_", "-")}="{_escaped(value)}"'
        for key, value in attributes.items()
    )
    return Markup(f"<{opening}>{''.join(map(_escaped, children))}</{name}>")


def _escaped(value: str | float) -> str:
    if isinstance(value, Markup):
        return value
    return html.escape(printable(value)) if isinstance(value, str) else f"{value:g}"


def table(header: Sequence[str], rows: Iterable[Sequence[str]], kind: str = "numbers") -> Markup:
    """A table whose first column names the rows."""
    head = element("tr", *(element("th", name, scope="col") for name in header))
    body = (
        element(
            "tr",
            element("th", element("bdi", name), scope="row"),
            *(element("td", cell) for cell in cells),
        )
        for name, *cells in rows
    )
    return element("div", element("table", head, *body, class_=kind), class_="scroll")


def svg(width: float, height: float, description: str, *children: Markup) -> Markup:
    return element("svg", *children, width=width, height=height, role="img", aria_label=description)
