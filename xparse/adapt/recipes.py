"""The table of recipes: what each kind of parser trains on, and how it trains on plain text."""
# ruff: noqa: RUF009

from dataclasses import dataclass, replace

from xparse.support.bounds import Count, NotNegative, Positive, Rate


@dataclass(frozen=True)
class Recipe:
    # Gold source trees beside the fused ones: `rehearsed`, `refilled` or `none`.
    source_trees: str = "none"
    # The share of the fused trees among rehearsed ones. A small text is soon learned by heart.
    small_target: Rate = 0.3
    large_target: Rate = 0.55
    # Exponents of the opinions that label the text: the parser's own, its teacher's, and that
    # of a multilingual parser whose encoder does not know the language.
    own: NotNegative = 1.0
    teacher: NotNegative = 0.0
    multilingual: NotNegative = 0.0
    # Shares of the words that self-training sees.
    corrected: NotNegative = 0.0
    text: NotNegative = 0.5
    fused: NotNegative = 0.0
    sources: NotNegative = 0.0
    passes: Count = 15  # over the text, at most
    lr: Positive = 1.5e-3
    dropout: Rate = 0.25
    # For a parser that starts as a base parser.
    encoder_lr: Positive = 7e-5
    retained: Rate = 0.0  # after tuning, its weights move back so far towards the base's
    partner: Rate = 0.0  # the weight of the `chars` parser beside it

    def towards(self, other: "Recipe", share: float) -> "Recipe":
        """Each rate and share lies so far on the way to the other's. The rest is the nearer's."""
        between = {
            name: (1 - share) * getattr(self, name) + share * getattr(other, name)
            for name, value in vars(self).items()
            if isinstance(value, float)
        }
        return replace(other if share > 0.5 else self, **between)


_CHARS = Recipe("refilled", text=0.35, fused=0.25, sources=0.4)
_BASE = Recipe(text=0.3, fused=0.7, dropout=0.1)


@dataclass(frozen=True)
class Recipes:
    frozen: Recipe = Recipe("rehearsed", fused=0.15, sources=0.35)
    tuned: Recipe = Recipe("rehearsed", fused=0.5)
    # A base parser that knows the language, and one that does not; most runs lie between. The
    # first is kept close to the base, whose own trees are often better than scripture's.
    known: Recipe = replace(_BASE, text=0.0, lr=1e-3, encoder_lr=7e-5, retained=0.5, partner=0.15)
    unknown: Recipe = replace(_BASE, own=0.15, teacher=0.85, lr=2e-3, encoder_lr=2e-4, partner=0.5)
    # `chars`, whose teacher reads an encoder that knows the language.
    taught: Recipe = replace(_CHARS, own=0.3, teacher=0.9)
    # `chars`, whose teacher reads tags. It is as good as those, and a word list improves them.
    chars: Recipe = replace(_CHARS, own=0.8, teacher=0.3, multilingual=0.2)
    listed: Recipe = replace(_CHARS, own=0.5, teacher=0.6, multilingual=0.2)
    # Its teacher knows the corrected trees alone. The rates are for a base parser's kind.
    adapt: Recipe = Recipe(teacher=0.25, corrected=0.3, passes=30, lr=1e-3, dropout=0.1)
