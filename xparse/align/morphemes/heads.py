"""Replacing each word of a text by its head morpheme."""

import json
import logging
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, repeat
from pathlib import Path
from typing import TYPE_CHECKING

from xparse.align.corpus import _WITH_ENCODER
from xparse.align.morphemes.analyses import Analyses, read_analyses
from xparse.align.morphemes.model import MorphemeModel, build_lexicon, train_weights
from xparse.align.similarity import encoder_priors
from xparse.align.statistical import PairPosteriors, WordPair, align_pairs
from xparse.corpus.sentence import Sentence
from xparse.support.cache import StageCache, digest
from xparse.support.spool import Computed, Spool

if TYPE_CHECKING:
    from xparse.pretrained.vectors import FrozenEncoder

log = logging.getLogger(__name__)


def head_morphemes(
    sentences: Sequence[Sentence],
    analyses_path: str | Path | Iterable[str | Path],
    cache: StageCache | None = None,
    encoding: str | None = None,
) -> Sequence[Sentence]:
    """The same sentences with a head morpheme for each word, so that links fit both versions.

    The analyses are CoNLL-U treebanks or word lists: a file, a folder or several.
    """
    model = cached_model(read_analyses(analyses_path, encoding), cache)
    chosen = model.analyse(sentence.words for sentence in sentences)
    heads = Spool([model.lexicon.head(analysis).form for analysis in words] for words in chosen)
    return Computed(len(heads), lambda index: replace(sentences[index], forms=heads[index]))


def align_on_heads(
    source: Sequence[Sentence],
    target: Sequence[Sentence],
    heads: Sequence[Sentence],
    encoder: "FrozenEncoder | None" = None,
) -> Iterator[PairPosteriors]:
    """As `align_corpus`, counting the target's `heads`. An encoder needs, and gets, whole words."""
    priors = encoder_priors(source, target, encoder) if encoder else repeat(None)
    pairs = zip(source, heads, priors, strict=False)
    settings = _WITH_ENCODER if encoder else None
    return align_pairs((WordPair(s.words, t.words, prior) for s, t, prior in pairs), settings)


def cached_model(
    analyses: Analyses, cache: StageCache | None = None, guess: bool = True
) -> MorphemeModel:
    lexicon = build_lexicon(analyses, guess)

    def train(path: Path) -> None:
        log.info("Training the morpheme model")
        path.write_text(json.dumps(train_weights(analyses, lexicon)), encoding="utf-8")

    key = digest(chain([guess], analyses.text, analyses.listed))
    stored = (cache or StageCache()).entry("morphemes", key, train)
    return MorphemeModel(lexicon, json.loads(stored.read_text(encoding="utf-8")))
