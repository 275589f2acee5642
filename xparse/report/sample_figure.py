"""A projected tree as SVG, above its word links to the strongest sources."""

import unicodedata
from collections.abc import Iterator, Sequence
from itertools import accumulate

from xparse.corpus.aligned import AlignedSource
from xparse.corpus.supervision import Supervision
from xparse.report.contents import Sample
from xparse.report.markup import Markup, element, svg

UNCERTAIN_BELOW = 0.6
SOURCES_SHOWN = 2
# In pixels. No font is at hand to measure, so widths are generous guesses.
_LETTER, _LABEL_LETTER, _GAP, _LEVEL, _LINK_HEIGHT, _ROW, _MARGIN = 9, 6, 16, 22, 44, 22, 64


def sample_figure(sample: Sample) -> Markup:
    projected, sentence = sample.projected, sample.projected.sentence
    sources = sorted(sample.aligned.sources, key=lambda s: -s.weight * len(s.hard_links()))
    sources = [source for source in sources if len(source.analysis)][:SOURCES_SHOWN]
    captions = [_caption(projected, word) for word in range(len(sentence))]
    widths = [
        max(_width(form), _LABEL_LETTER * max(len(caption), len(tag or "")) + _GAP)
        for form, caption, tag in zip(sentence.forms, captions, sentence.tags, strict=True)
    ]
    width = max([sum(widths), *(sum(map(_width, s.analysis.sentence.forms)) for s in sources)])
    # Sources follow the target's direction, or all their links would cross in one point.
    mirrored = _is_right_to_left(sentence.forms)
    centres = _centres(widths, width, mirrored)
    levels = _arc_levels(sentence.heads)
    y = _LEVEL * (max(levels, default=0) + 1) + 12
    parts = list(_arcs(projected, captions, centres, levels, y))
    parts += _words(sentence.forms, centres, y + 18, "word")
    parts += _words([tag or "" for tag in sentence.tags], centres, y + 33, "tag")
    y += 38
    for number, source in enumerate(sources):
        if number:
            parts += _words(sentence.forms, centres, y + 22, "word again")
            y += 28
        below = _centres(list(map(_width, source.analysis.sentence.forms)), width, mirrored)
        parts += _links(source, centres, below, y)
        y += _LINK_HEIGHT + _ROW + 4
    drawing = svg(width + _MARGIN + _GAP, y + 4, sentence.surface_text(), *parts)
    identity = element("figcaption", element("bdi", sentence.sent_id or ""))
    # A right-to-left sentence that is too wide for the page opens at its first word.
    direction = "rtl" if mirrored else "ltr"
    return element("figure", identity, element("div", drawing, class_="scroll", dir=direction))


def _probability(projected: Supervision, word: int) -> float:
    head = projected.sentence.heads[word]
    return 0.0 if head is None else float(projected.heads[word, head])


def _caption(projected: Supervision, word: int) -> str:
    if projected.sentence.heads[word] is None:
        return "no head"
    label, probability = projected.sentence.labels[word] or "", _probability(projected, word)
    return f"{label} {probability:.0%}" if probability < UNCERTAIN_BELOW else label


def _width(word: str) -> float:
    letters = (letter for letter in word if unicodedata.category(letter) not in ("Mn", "Cf"))
    return _GAP + _LETTER * sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in letters)


def _is_right_to_left(words: Sequence[str]) -> bool:
    classes = [unicodedata.bidirectional(letter) for word in words for letter in word]
    return classes.count("R") + classes.count("AL") > classes.count("L")


def _centres(widths: Sequence[float], total: float, mirrored: bool) -> list[float]:
    """Where each word stands when the row is stretched to `total`."""
    scale = total / (sum(widths) or 1)
    offsets = [scale * (end - w / 2) for end, w in zip(accumulate(widths), widths, strict=True)]
    return [round(_MARGIN + (total - x if mirrored else x), 1) for x in offsets]


def _arc_levels(heads: Sequence[int | None]) -> list[int]:
    """The height of each word's arc: one above every shorter arc that it overlaps."""
    levels, tallest = [0] * len(heads), [0] * len(heads)  # tallest: over the gap after a word
    spans = [(*sorted((word, head - 1)), word) for word, head in enumerate(heads) if head]
    for left, right, word in sorted(spans, key=lambda span: span[1] - span[0]):
        levels[word] = 1 + max(tallest[left:right], default=0)
        tallest[left:right] = [levels[word]] * (right - left)
    return levels


def _arcs(
    projected: Supervision, captions: list[str], centres: list[float], levels: list[int], y: float
) -> Iterator[Markup]:
    for word, head in enumerate(projected.sentence.heads):
        x = centres[word]
        if head is None:
            yield element("text", captions[word], x=x, y=y - 2, class_="unattached")
            continue
        if head:
            # Taller arcs leave from nearer the middle of their head, so that they do not cross.
            side = 1 if x > centres[head - 1] else -1
            start = centres[head - 1] + side * (3 + 8 / levels[word])
            top = y - _LEVEL * levels[word]
            bend = f"Q{start:g} {top} {start + 6 * side:g} {top}H{x - 6 * side:g}Q{x:g} {top}"
            path = f"M{start:g} {y}V{top + 6}{bend} {x:g} {top + 6}V{y - 5}"
        else:
            start, top = x, 16
            path = f"M{x:g} {top}V{y - 5}"
        probability = _probability(projected, word)
        yield element(
            "g",
            element("title", f"probability {probability:.0%}"),
            element("path", d=path),
            element("polygon", points=f"{x - 3:g},{y - 6} {x + 3:g},{y - 6} {x:g},{y}"),
            element("text", captions[word], x=(start + x) / 2, y=top - 4),
            class_="arc uncertain" if probability < UNCERTAIN_BELOW else "arc",
        )


def _words(words: Sequence[str], centres: list[float], y: float, kind: str) -> Iterator[Markup]:
    for word, x in zip(words, centres, strict=True):
        yield element("text", word, x=x, y=y, class_=kind)


def _links(
    source: AlignedSource, centres: list[float], below: list[float], y: float
) -> Iterator[Markup]:
    forms = source.analysis.sentence.forms
    for s, t in source.hard_links():
        opacity = round(float(source.links[s, t]), 2)
        ends = {"x1": centres[t], "y1": y, "x2": below[s], "y2": y + _LINK_HEIGHT}
        yield element("line", **ends, opacity=opacity, class_="link")
    name = source.name if len(source.name) <= 9 else source.name[:8] + "…"
    baseline = y + _LINK_HEIGHT + 16
    yield element("text", name, element("title", source.name), x=0, y=baseline, class_="name")
    yield from _words(forms, below, baseline, "word source")
