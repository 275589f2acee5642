"""Whether a parser of this language should read a pretrained encoder, judged without gold.

A parser that knows only other languages tags the target through the encoder's vectors. If the
encoder knows the target, those tags agree with the projected ones. That is weighed against how
much of the text the parallel corpus has never shown, where a parser of letters has to guess.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision

_FEWEST_VOTED = 3
_UNSEEN_WEIGHT = 0.4
# From here on, the encoder makes a better transfer parser than the projected tags do.
_THRESHOLD = 0.62
# At the first, a base parser has to be taught the language, and at the second it is best left be.
_TRUST_RANGE = (0.7, 1.0)


@dataclass(frozen=True)
class EncoderFit:
    agreement: float  # of the encoder's tags with the projected ones, on words that have these
    unseen: float  # the share of the text's words that the parallel text lacks
    is_own_text: bool  # judged on the user's untranslated text, and not on the parallel text
    can_align: bool = True  # the target's words with the sources'

    @property
    def score(self) -> float:
        return self.agreement + _UNSEEN_WEIGHT * self.unseen

    @property
    def is_good(self) -> bool:
        return self.can_align and self.score >= _THRESHOLD

    @property
    def trust(self) -> float:
        """From 0 to 1."""
        low, high = _TRUST_RANGE
        return min(max((self.score - low) / (high - low), 0.0), 1.0) * self.can_align

    @property
    def reason(self) -> str:
        if not self.can_align:
            return "it cannot link the target's words with their translations"
        return (
            f"on {'your own' if self.is_own_text else 'the parallel'} text, it leads to the"
            f" projected tag for {self.agreement:.0%} of the words, and {self.unseen:.0%} of the"
            f" words are new; that makes a fit of {self.score:.2f}, and {_THRESHOLD} is needed"
        )


def encoder_fit(
    projected: Iterable[Supervision], tagged: Iterable[Sentence], is_own_text: bool
) -> EncoderFit:
    """`tagged` has the tags that came through the encoder."""
    seen = Counter[str]()
    votes: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for example in projected:
        sure = (example.tags.probabilities.max(1, initial=0) * example.weights).tolist()
        for word, tag, weight in zip(
            example.sentence.words, example.sentence.tags, sure, strict=True
        ):
            seen[word.lower()] += 1
            if tag:
                votes[word.lower()][tag] += weight
    words = [
        (word.lower(), tag)
        for sentence in tagged
        for word, tag in zip(sentence.words, sentence.tags, strict=True)
        if any(map(str.isalpha, word))
    ]
    agreed = [
        tag == max(votes[word], key=votes[word].__getitem__)
        for word, tag in words
        if seen[word] >= _FEWEST_VOTED and word in votes
    ]
    # A word of the parallel text itself would be new if it occurs nowhere else.
    unseen = sum(seen[word] <= (not is_own_text) for word, _ in words)
    # With nothing to compare, the letters of the parallel text have nothing to offer either.
    agreement = sum(agreed) / len(agreed) if agreed else 0.5
    return EncoderFit(agreement, unseen / max(1, len(words)), is_own_text)
