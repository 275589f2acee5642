"""How a token that no tree shows may be split, by analogy with those that trees do show."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping

from xparse.corpus.tokenize.endings import SHORTEST_HOST, Words, mirrored, shared_letters
from xparse.corpus.tokenize.weights import Choices, Weights, total

# Whether it works on the token written backwards, the ending that goes, and what comes for it:
# the rest of the host, and further words.
Rule = tuple[bool, str, Words]
_PRIOR, _PRIOR_AT_MARK = -1.0, 1.0  # log odds of a split, and of one at an apostrophe or hyphen
_AT_MARK = "gmark1"
_VARIANCES = {"g": 1.0, "r": 1.0, "l": 1.0}
_LONGEST_CONTEXT, _LONGEST_ENDING = 4, 24


def _rules(token: str, words: Words) -> Iterator[tuple[Rule, str]]:
    """Those that make these words of the token, each with the letters that stay."""
    for backwards, text, parts in ((False, token, words), (True, token[::-1], mirrored(words))):
        kept = shared_letters(text, parts[0])
        is_host = kept >= max(SHORTEST_HOST, len(parts[0]) - 2, len(parts[-1]) - 5)
        is_host &= not backwards or len(parts[0]) >= len(parts[-1])
        if len(parts) > 1 and is_host and kept < len(text):
            yield (backwards, text[kept:], (parts[0][kept:], *parts[1:])), text[:kept]


def _prior(features: list[str]) -> float:
    return _PRIOR_AT_MARK if _AT_MARK in features else _PRIOR * bool(features)


class Affixes:
    """`analyses` has the usual words of each token of the trees."""

    def __init__(self, analyses: Mapping[str, Words]) -> None:
        self.analyses = analyses
        self.words = Counter(word for words in analyses.values() for word in set(words))
        # For each rule, how many tokens show it: in all, and by the host's last letter.
        self.shown: dict[Rule, Counter[str]] = defaultdict(Counter)
        for token, words in analyses.items():
            for rule, stem in _rules(token, words):
                self.shown[rule].update(["", stem[-1]])
        self.by_ending: dict[tuple[bool, str], list[Rule]] = defaultdict(list)
        for rule in sorted(self.shown):
            self.by_ending[rule[:2]].append(rule)
        self.endings = [tuple(e for side, e in self.by_ending if side == b) for b in (False, True)]

    def options(self, token: str) -> dict[Words, list[str]]:
        """The splits that there is evidence for, with their features.

        A token of the trees is no evidence for itself, so that it can stand for a new one.
        """
        own, found = self.analyses.get(token, ()), defaultdict[Words, list[str]](list)
        for backwards, text in ((False, token), (True, token[::-1])):
            if not text.endswith(self.endings[backwards]):
                continue
            for kept in range(max(SHORTEST_HOST, len(text) - _LONGEST_ENDING), len(text)):
                for rule in self.by_ending.get((backwards, text[kept:]), ()):
                    parts = text[:kept] + rule[2][0], *rule[2][1:]
                    words = mirrored(parts) if backwards else parts
                    if features := self._features(rule, text[:kept], words, own, token):
                        found[words] += features
        return found

    def _features(self, rule: Rule, stem: str, words: Words, own: Words, token: str) -> list[str]:
        host, is_own = words[-rule[0]], (rule, stem) in _rules(token, own) if own else False
        shown, alike = (self.shown[rule][letter] - is_own for letter in ("", stem[-1]))
        is_marked = stem[-1] in "'-" or rule[1][0] in "'-"
        is_word = self.words[host] > (host in own)
        if not shown or not (alike or is_marked or (is_word and len(host) > 3)):
            return []
        name = f"{rule[0]:d}{rule[1]} {' '.join(rule[2])}"
        return [
            "g", f"galike{alike > 0:d}",
            f"gending{min(len(rule[1]), 5)}", f"ghost{min(len(host), 6)}", f"gmark{is_marked:d}",
            f"gword{is_word:d}", f"r{name}", f"r{name}/{is_word:d}", f"r{rule[0]:d}{rule[2][-1]}",
            *(f"l{stem[-size:]}/{name}" for size in range(1, min(len(stem), _LONGEST_CONTEXT) + 1)),
        ]  # fmt: skip

    def fitted(self) -> Weights:
        choices = Choices()
        for token, words in sorted(self.analyses.items()):
            options = {(token,): [], **self.options(token)}
            if len(options) > 1 and words in options:
                scored = [(_prior(features), features) for features in options.values()]
                choices.add(scored, list(options).index(words))
        return choices.fitted(_VARIANCES, {})

    def split(self, token: str, weights: Weights) -> Words:
        words: Words = (token,)
        best = 0.0
        for option, features in self.options(token).items():
            if (score := _prior(features) + total(weights, features)) > best:
                best, words = score, option
        return words
