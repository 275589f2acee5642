"""Where trees cut a stretch of text otherwise than the general rules do.

Only the gaps beside a mark, or between a letter and a digit, are in question. A gap's contexts run
from the kinds of character around it to the very pieces of text on its two sides, and the most
exact one that is known decides.
"""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from functools import lru_cache
from itertools import accumulate, chain, pairwise

import regex

from xparse.corpus.tokenize.unspaced.clusters import RUN

Cuts = Mapping[str, bool]
Contexts = tuple[tuple[str, ...], ...]  # by level, the most general first
_LONGEST_PIECE = 12
_UNICODE_LETTER = regex.compile(r"\p{WB=ALetter}")
_IN_QUESTION = re.compile(r"(?s)(?!aa|00).(?=.)")  # the kind before such a gap
# The lead in examples that a context needs to overrule the more general ones.
_LEADS = (2, 1, 1)


@lru_cache(maxsize=1 << 14)
def _kind(character: str) -> str:
    group = unicodedata.category(character)[0]
    if group in "LMC" or _UNICODE_LETTER.match(character):
        return "a"
    return "0" if group == "N" else character.replace("’", "'")


def _gaps(chunk: str, tokens: list[str]) -> Iterator[tuple[int, bool, Contexts]]:
    """Each gap's place, whether the general rules cut there, and its contexts."""
    cut = set(accumulate(map(len, tokens)))
    kinds, folded = f" {''.join(map(_kind, chunk))} ", chunk.replace("’", "'")
    runs = RUN.finditer(chunk) if len(tokens) > 2 else ()
    between_words = {place for run in runs for place in range(run.start() + 1, run.end())} & cut
    for gap in _IN_QUESTION.finditer(kinds, 1, len(chunk) + 1):
        place = gap.start()
        before, after = kinds[place], kinds[place + 1]
        # The mark with what stands on both its sides; further off, a mark is as good as a space.
        outer = [kind if kind in "a0" else " " for kind in (kinds[place - 1], kinds[place + 2])]
        shape = f"{int(place in cut)}{outer[0] * (before not in 'a0')}{before}|{after}"
        shape += outer[1] * (after not in "a0")
        start, end = place - 1, place + 1
        while start > max(0, place - _LONGEST_PIECE) and kinds[start] == "a":
            start -= 1
        while end < min(len(chunk), place + _LONGEST_PIECE) and kinds[end + 1] == "a":
            end += 1
        # Where words are not spaced, the letters beside the gap run on into other words.
        if between_words:
            start = max([start, *between_words.intersection(range(start, place))])
            end = min([end, *between_words.intersection(range(place + 1, end))])
        left, right = folded[start:place].lower(), folded[place:end].lower()
        # A word on one side, such as a clitic or an abbreviation, may speak for itself.
        sides = [f"{shape} {piece}" for piece in (f"{left}<", f">{right}") if len(piece) > 2]
        yield place, place in cut, ((shape,), tuple(sides), (f"{shape} {left} {right}",))


def _decided(cuts: Cuts, contexts: Contexts, usual: bool) -> bool:
    for context in chain(*contexts):
        usual = cuts.get(context, usual)
    return usual


def without_marks(cuts: Cuts, marks: set[str]) -> Cuts:
    """A context begins with a digit, and has one `|` for the gap itself."""
    return {c: cut for c, cut in cuts.items() if marks.isdisjoint(c.replace("|", "", 1))}


def recut(chunk: str, tokens: list[str], cuts: Cuts) -> list[str]:
    gaps = [
        (p, usual, _decided(cuts, contexts, usual)) for p, usual, contexts in _gaps(chunk, tokens)
    ]
    if all(usual == is_cut for _, usual, is_cut in gaps):
        return tokens
    places = [place for place, _, is_cut in gaps if is_cut]
    # A cut between two letters, as before English n't, is not in question.
    ends = accumulate(map(len, tokens[:-1]))
    inner = [end for end in ends if _kind(chunk[end - 1]) == _kind(chunk[end]) == "a"]
    return [chunk[a:b] for a, b in pairwise(sorted({0, *places, *inner, len(chunk)}))]


def learn_cuts(
    trees: Iterable[list[list[str]]],
    split: Callable[[str], list[str]],
    known: Cuts,
    multiword: Set[str],
) -> Cuts:
    """From each tree's tokens, chunk by chunk. `split` gives the general rules' tokens.

    What the trees show overrules what was `known`. A `multiword` token speaks only for its own
    pieces: no others could be split again if they were joined.
    """
    seen = Counter[tuple[bool, Contexts, bool]]()
    for chunks in trees:
        for tokens in chunks:
            chunk, wanted = "".join(tokens), set(accumulate(map(len, tokens)))
            if not chunk.isalpha() and " " not in chunk:
                for place, usual, contexts in _gaps(chunk, split(chunk)):
                    # The period that closes a sentence is cut off whatever stands before it.
                    if not (tokens is chunks[-1] and chunk[place:] == "." and usual is False):
                        if place not in wanted and not multiword.isdisjoint(tokens):
                            contexts = ((), *contexts[1:])
                        seen[usual, contexts, place in wanted] += 1
    cuts = dict(known)
    for level, lead in enumerate(_LEADS):
        gains: dict[tuple[str, bool], int] = defaultdict(int)
        for (usual, contexts, is_cut), count in seen.items():
            now = _decided(cuts, contexts[: level + 1], usual)
            # A general context is judged by types, so that one common word does not speak for all.
            for context in contexts[level]:
                gains[context, not now] += (count if level else 1) * (-1 if now == is_cut else 1)
        cuts |= {context: value for (context, value), gain in gains.items() if gain >= lead}
    return cuts
