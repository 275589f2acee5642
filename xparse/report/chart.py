"""Learning curves as an SVG line chart."""

import math
from collections.abc import Mapping

from xparse.report.contents import Curve
from xparse.report.markup import Markup, element, svg

_WIDTH, _HEIGHT, _LEFT, _RIGHT, _TOP, _BOTTOM = 440, 210, 48, 424, 14, 172


def line_chart(title: str, curves: Mapping[str, Curve]) -> Markup:
    """One line for each curve, without its non-finite points; empty if no point is left."""
    finite = {
        name: points
        for name, curve in curves.items()
        if (points := [(epoch, value) for epoch, value in curve if math.isfinite(value)])
    }
    if not finite:
        return Markup()
    epochs, values = zip(*(point for curve in finite.values() for point in curve), strict=True)
    x_ticks, y_ticks = _ticks(min(epochs), max(epochs), 1), _ticks(min(values), max(values), 0.001)
    parts = [element("text", "epoch", x=(_LEFT + _RIGHT) / 2, y=_HEIGHT - 4, class_="tick")]
    for tick in x_ticks:
        x = _place(tick, x_ticks, _LEFT, _RIGHT)
        parts.append(element("text", f"{tick:g}", x=x, y=_BOTTOM + 16, class_="tick"))
    for tick in y_ticks:
        y = _place(tick, y_ticks, _BOTTOM, _TOP)
        parts.append(element("line", x1=_LEFT, x2=_RIGHT, y1=y, y2=y, class_="grid"))
        parts.append(element("text", f"{tick:g}", x=_LEFT - 6, y=y + 4, class_="tick value"))
    legend = []
    for number, (name, curve) in enumerate(finite.items()):
        places = [
            (_place(epoch, x_ticks, _LEFT, _RIGHT), _place(value, y_ticks, _BOTTOM, _TOP))
            for epoch, value in curve
        ]
        line = element("polyline", points=" ".join(f"{x},{y}" for x, y in places))
        end = element("circle", cx=places[-1][0], cy=places[-1][1], r=3)
        parts.append(element("g", line, end, class_=f"curve series{number}"))
        legend.append(element("span", name, class_=f"key series{number}"))
    caption = element("figcaption", title, *legend)
    return element("figure", caption, svg(_WIDTH, _HEIGHT, title, *parts))


def _ticks(low: float, high: float, smallest_step: float) -> list[float]:
    """At least two round values that enclose the range."""
    rough = max((high - low) / 5, smallest_step)
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(factor * power for factor in (1, 2, 5, 10) if factor * power >= rough)
    first = math.floor(low / step)
    return [index * step for index in range(first, max(math.ceil(high / step), first + 1) + 1)]


def _place(value: float, ticks: list[float], start: float, end: float) -> float:
    return round(start + (end - start) * (value - ticks[0]) / (ticks[-1] - ticks[0] or 1), 1)
