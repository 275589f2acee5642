"""Replacing each word of a text by its head morpheme."""

import json
import logging
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

from xparse.align.morphemes.analyses import Analyses, read_analyses
from xparse.align.morphemes.model import MorphemeModel, build_lexicon, train_weights
from xparse.corpus.sentence import Sentence
from xparse.support.cache import StageCache, digest
from xparse.support.spool import Computed, Spool

log = logging.getLogger(__name__)


def head_morphemes(
    sentences: Sequence[Sentence],
    analyses_path: str | Path | Iterable[str | Path],
    cache: StageCache | None = None,
    encoding: str | None = None,
) -> Sequence[Sentence]:
    """Return `sentences` with a head morpheme for each word, so that links fit both versions.

    `analyses_path` names CoNLL-U treebanks or word lists: a file, a folder or several.
    """
    model = cached_model(read_analyses(analyses_path, encoding), cache)
    chosen = model.analyse(sentence.words for sentence in sentences)
    heads = Spool([model.lexicon.head(analysis).form for analysis in words] for words in chosen)
    return Computed(len(heads), lambda index: replace(sentences[index], forms=heads[index]))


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
