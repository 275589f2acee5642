"""Guessing the target's features from those of the words that it is aligned with.

A source's features describe the source. One is kept only if the target's forms tell its values
apart, and a bundle only if it is likelier to be a treebank's own than an empty one is.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from xparse.corpus.aligned import AlignedSentence
from xparse.corpus.features import bundle_of, features_of, known_bundles, name_of, universal_part
from xparse.corpus.sentence import Sentence

# For each tag, the share of its words that have just these names of features, joined by `|`.
Templates = Mapping[str, Mapping[str, float]]

_LIKE = {"AUX": "VERB", "PROPN": "NOUN", "DET": "PRON"}
_OPEN_TAGS = frozenset({"ADJ", "ADV", "NOUN", "PROPN", "VERB"})
# These say what kind of word it is, so they need no contrast.
_INHERENT, _INHERENT_SHARE = ("Mood", "NumType", "VerbForm"), 0.9
# What the form must tell of the value beyond what the lexeme does: a share, and in nats.
_LEAST_SHARE_OPEN, _LEAST_SHARE_CLOSED, _LEAST_GAIN = 0.1, 0.25, 0.04
_FEWEST_USES, _LEAST_SUPPORT, _STEM_LETTERS = 20, 0.35, 4
_MISTAGGED = 0.05  # the chance that a word is of another class, which has no features
_BASE_VOTES = 2.0


def count_templates(languages: Iterable[Iterable[Sentence]]) -> Templates:
    """Each language counts alike."""
    shares: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for sentences in languages:
        seen: dict[str, Counter[str]] = defaultdict(Counter)
        for sentence in sentences:
            for tag, bundle in zip(sentence.tags, known_bundles(sentence), strict=True):
                if tag and bundle:
                    seen[tag]["|".join(map(name_of, features_of(universal_part(bundle))))] += 1
        for tag, counts in seen.items():
            for names, count in counts.items():
                shares[tag][names] += count / (counts.total() + 10)
    return {
        tag: {names: share / sum(own.values()) for names, share in own.items()}
        for tag, own in shares.items()
    }


@dataclass
class _Form:
    """All uses of one form with one tag."""

    uses: int = 0
    links: float = 0.0
    votes: dict[str, float] = field(default_factory=lambda: defaultdict(float))  # by feature
    winners: Counter[str] = field(default_factory=Counter)  # the uses in which each feature won
    stems: Counter[str] = field(default_factory=Counter)  # of its translations

    def values(self, name: str) -> Counter[str]:
        return Counter({f: count for f, count in self.winners.items() if name_of(f) == name})


class FeatureVotes:
    def __init__(self) -> None:
        self._forms: dict[str, dict[str, _Form]] = defaultdict(lambda: defaultdict(_Form))

    def add(self, tagged: Sentence, aligned: AlignedSentence, base: Sentence | None) -> None:
        """`base` is the sentence as a base parser that knows the language analyses it."""
        pairs = zip(tagged.words, tagged.tags, strict=True)
        forms = [self._forms[tag or ""][word.lower()] for word, tag in pairs]
        votes: list[dict[str, float]] = [defaultdict(float) for _ in forms]
        for source in aligned.sources:
            theirs = source.analysis.sentence
            for other, word in source.hard_links():
                if _class_of(theirs.tags[other]) == _class_of(tagged.tags[word]):
                    weight = float(source.links[other, word]) * source.weight
                    forms[word].links += weight
                    forms[word].stems[theirs.forms[other][:_STEM_LETTERS].lower()] += 1
                    for feature in features_of(universal_part(theirs.feats[other])):
                        votes[word][feature] += weight
        for word, (form, own) in enumerate(zip(forms, votes, strict=True)):
            form.uses += 1
            form.winners.update({name_of(f): f for f in sorted(own, key=own.__getitem__)}.values())
            # The base reads the form, so it has a say in the values, but is no proof of a contrast.
            if base and base.tags[word] == tagged.tags[word]:
                form.links += _BASE_VOTES
                for feature in features_of(base.feats[word]):
                    own[feature] += _BASE_VOTES
            for feature, weight in own.items():
                form.votes[feature] += weight

    def bundles(self, templates: Templates) -> dict[str, dict[str, dict[str, int]]]:
        """Counts by tag, bundle and form, for the tags that get any features."""
        found = {}
        for tag, forms in self._forms.items():
            names = {name_of(feature) for form in forms.values() for feature in form.winners}
            shown = {
                name for name in names if _is_shown([*forms.values()], name, tag in _OPEN_TAGS)
            }
            possible = {
                own: share
                for joined, share in templates.get(tag, {}).items()
                if shown.issuperset(own := tuple(filter(None, joined.split("|"))))
            }
            counts: dict[str, dict[str, int]] = defaultdict(dict)
            for word, form in forms.items():
                counts[_likeliest(form, possible)][word] = form.uses
            if counts.keys() - {"_"}:
                found[tag] = dict(counts)
        return found


def _class_of(tag: str | None) -> str | None:
    return _LIKE.get(tag or "", tag)


def _is_shown(forms: Sequence[_Form], name: str, has_lexemes: bool) -> bool:
    """Whether a form's other uses foretell a value better than its lexeme's other uses do.

    So gender, which a noun takes from its translation in all its forms, is not shown.
    """
    uses = [(own, form) for form in forms if (own := form.values(name))]
    lexemes: dict[str, Counter[str]] = defaultdict(Counter)
    stems = [form.stems.most_common(1)[0][0] if has_lexemes else "" for _, form in uses]
    overall = Counter[str]()
    for stem, (own, _) in zip(stems, uses, strict=True):
        lexemes[stem].update(own)
        overall.update(own)
    if (total := overall.total()) < _FEWEST_USES:
        return False
    if name in _INHERENT and max(overall.values()) > _INHERENT_SHARE * total:
        return True
    by_lexeme = by_form = weights = 0.0  # surprisal
    for stem, (own, _) in zip(stems, uses, strict=True):
        for value, count in own.items() if own.total() > 1 else ():
            coarse = (lexemes[stem][value] - 1 + overall[value] / total) / lexemes[stem].total()
            weight = count / math.sqrt(own.total())
            by_lexeme -= weight * math.log(coarse)
            by_form -= weight * math.log((count - 1 + 2 * coarse) / (own.total() + 1))
            weights += weight
    share = _LEAST_SHARE_OPEN if has_lexemes else _LEAST_SHARE_CLOSED
    return by_lexeme - by_form > max(share * by_lexeme, _LEAST_GAIN * weights)


def _likeliest(form: _Form, templates: Mapping[tuple[str, ...], float]) -> str:
    totals: dict[str, float] = defaultdict(float)
    for feature, weight in form.votes.items():
        totals[name_of(feature)] += weight
    best = {name_of(f): f for f in sorted(form.votes, key=form.votes.__getitem__)}
    sure = {
        name: form.votes[best[name]] / (total + 1)
        for name, total in totals.items()
        if total >= _LEAST_SUPPORT * form.links
    }
    chances = {
        names: share * math.prod(sure.get(name, 0) for name in names)
        for names, share in templates.items()
    }
    chances[()] = chances.get((), 0) + _MISTAGGED
    return bundle_of(best[name] for name in max(chances, key=chances.__getitem__))
