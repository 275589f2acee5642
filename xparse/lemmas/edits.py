"""The changes at the two ends of a word that turn it into its lemma.

Everything here works on the start of a string. The end of a word is the start of its reverse.
"""

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any

# An edit's features depend on two small keys, so that their scores can be remembered.
Affix = tuple[str, str, int, int]  # what goes, what comes, its commonness, letters reduplicated
Edge = tuple[str, str, bool, bool]  # the lemma's outer letters, the tag, whether any go, any come
Edit = tuple[int, str, Affix, Edge]  # so many letters go, and these come in their place
_LONGEST_CUT, _LONGEST_RARE_CUT, _LONGEST_ADDITION = 14, 5, 4
_CHANGES_A_LETTER = 8
_MOST_REMEMBERED = 50_000
_FREE_SHARE, _RARE_SHARE = 0.1, 0.0005  # of the examples


def shared_stem(form: str, lemma: str) -> tuple[int, int, int]:
    """The longest common substring: its start in the form, its start in the lemma, its length.

    >>> shared_stem("gwelet", "kwelout")
    (1, 1, 3)
    """
    for size in range(min(len(form), len(lemma)), 0, -1):
        for start in range(len(lemma) - size + 1):
            if (found := form.find(lemma[start : start + size])) >= 0:
                return found, start, size
    return 0, 0, 0


def changes(form: str, lemma: str) -> tuple[tuple[str, str], tuple[str, str]] | None:
    """(Removed, added) at the start and, reversed, at the end. None if the two are unrelated."""
    here, there, size = shared_stem(form, lemma)
    before, after = lemma[:there], lemma[there + size :]
    if form != lemma and (
        size < max(2, len(before)) or len(after) > min(_LONGEST_ADDITION, size + 1)
    ):
        return None
    return (form[:here], before), (form[here + size :][::-1], after[::-1])


@dataclass(frozen=True)
class End:
    """What may happen at one end of a word."""

    mark: str  # tells its features from those of the other end
    is_free: bool = False  # affixes are common here, so that unseen ones are likely
    # For those that were seen or that the text suggests, the log of how many words have them.
    affixes: Mapping[str, int] = field(default_factory=dict)
    infixes: Sequence[str] = field(default_factory=list)
    # By the innermost letter that goes: the letters that must go, and those that replace them.
    replacements: Mapping[str, Sequence[Sequence[str]]] = field(default_factory=dict)

    @classmethod
    def learned(cls, mark: str, seen: Sequence[tuple[str, str]], text: Collection[str]) -> "End":
        """From what examples removed and added, and from the words of a `text`."""
        infixes, replaced = Counter[str](), Counter[tuple[str, str]]()
        for removed, added in seen:
            if added and removed[-3:-2] == added:
                infixes[removed[-2:]] += 1
            elif added:
                replaced[removed[-len(added) :], added] += 1
        replacements: dict[str, list[list[str]]] = {}
        for (removed, added), count in replaced.most_common():
            row = replacements.setdefault(removed[-1:], [])
            if len(row) < _CHANGES_A_LETTER and count > _RARE_SHARE * len(seen):
                row.append([removed, added])
        # A mutation only swaps letters, and is no affix.
        plain = [removed for removed, added in seen if len(removed) > len(added) + bool(added)]
        affixes = dict.fromkeys(plain, 0)
        if is_free := len(plain) > _FREE_SHARE * len(seen):
            counts = Counter(
                w[:cut] for w in text for cut in range(1, len(w) - 2) if w[cut:] in text
            )
            affixes |= {affix: n.bit_length() for affix, n in sorted(counts.items()) if n > 1}
        return cls(mark, is_free, affixes, sorted(infixes), replacements)

    def edits(self, word: str, tag: str) -> list[Edit]:
        """The first changes nothing."""
        found: list[Edit] = [(0, "", ("", "", 0, 0), (word[:3], tag, False, False))]
        known = self._known_cuts
        for cut in range(min(len(word) - 2, self._longest_cut) + 1):
            if (options := known.get(gone := word[:cut])) is None:
                options = self._options(gone)
            if options:
                rest = word[cut : cut + 3]
                repeated = 2 if gone[-2:] == rest[:2] else int(gone[-1:] == rest[:1])
                for shown, added, commonness in options:
                    edge = (added + rest)[:3] if added else rest, tag, cut > 0, added != ""
                    found.append((cut, added, (shown, added, commonness, repeated), edge))
        return found

    @cached_property
    def _longest_cut(self) -> int:
        if self.is_free:
            return _LONGEST_CUT
        replaced = [len(letters) + 1 for row in self.replacements.values() for letters, _ in row]
        longest = max([0, *map(len, self.affixes), *replaced])
        return _LONGEST_RARE_CUT if self.infixes else min(longest, _LONGEST_RARE_CUT)

    @cached_property
    def _known_cuts(self) -> dict[str, list[tuple[str, str, int]]]:
        return {}

    def _options(self, gone: str) -> list[tuple[str, str, int]]:
        """What may replace these letters, each as the start of an `Affix`. It is remembered."""
        cut, commonness = len(gone), self.affixes.get(gone)
        is_open = self.is_free or commonness is not None
        shown = gone[-3:].rjust(min(cut, 7), "?") if commonness is None else gone
        options = [(shown, "", commonness or 0)] if cut and is_open else []
        for letters, added in self.replacements.get(gone[-1:], ()):
            if (is_open or cut <= len(letters) + 1) and gone.endswith(letters):
                options.append((shown, added, commonness or 0))
        if cut > 2 and gone[-2:] in self.infixes:
            options.append((shown, gone[-3], commonness or 0))
        if len(self._known_cuts) < _MOST_REMEMBERED:
            self._known_cuts[gone] = options
        return options

    # A letter names each kind of feature, to keep an export small.

    def affix_features(self, affix: Affix) -> list[str]:
        gone, added, commonness, repeated = affix
        mark = self.mark
        new = "*" if added and gone[-3:-2] == added else added  # any letter before an infix
        ends = (
            f"b{mark}1{gone[-1:]}/{new}",
            f"b{mark}2{gone[-2:]}/{new}",
            f"b{mark}3{gone[-3:]}/{new}",
        )
        return [
            f"a{mark}{gone}/{new}",
            *(ends if gone else ()),
            f"c{mark}{min(len(gone), 7)}",
            f"d{mark}{commonness}{bool(added)}",
            f"e{mark}{repeated}",
        ]

    def edge_features(self, edge: Edge) -> list[str]:
        letters, tag, is_cut, is_added = edge
        mark, kind = self.mark, is_cut + 2 * is_added
        return [
            f"f{mark}{letters}",
            f"g{mark}{letters[:2]}",
            f"h{mark}{letters[:1]}{tag}",
            f"i{mark}{kind}{tag}",
            f"j{mark}{kind}{letters[:2] if kind else letters}",
            *([] if is_cut else [f"k{mark}{kind}{letters[:2]}{tag}"]),
        ]

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "End":
        return cls(**stored)
