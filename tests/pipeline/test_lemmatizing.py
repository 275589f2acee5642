import numpy as np
from helpers.lemmas import lemmatized, stems

from xparse.corpus.aligned import AlignedSentence, AlignedSource
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision
from xparse.pipeline.plan import Job
from xparse.pipeline.steps.aligning import Aligned
from xparse.pipeline.steps.lemmatizing import guess_lemmas
from xparse.support.cache import StageCache
from xparse.training.runtime import Runtime


def test_lemmas_are_guessed_from_the_kept_sentences_and_cached(tmp_path):
    sentences, trees, words = [], [], stems(20)
    for number, stem in enumerate(words):
        for form in stem, f"{stem}lar":
            source = Supervision.from_tree(Sentence.from_words([f"{number:03}x", "the"]))
            linked = AlignedSource("en", source, np.array([[0.0, 0.9], [0.9, 0.0]]))
            dropped = AlignedSentence(Sentence.from_words(["dropped"]), ())
            sentences += [dropped, AlignedSentence(Sentence.from_words(["a", form]), (linked,))]
            trees.append(Supervision.from_tree(lemmatized(f"a/DET {form}/NOUN")))
    job = Job(Runtime(cache=StageCache(tmp_path)), "key")
    aligned, kept = Aligned(None, [linked], sentences), range(1, len(sentences), 2)
    lemmatizer = guess_lemmas.function(job, aligned, kept, trees)
    assert lemmatizer.lemmas(lemmatized(f"{words[0]}lar/NOUN")) == [words[0]]
    assert guess_lemmas.function(job, aligned, [], []) == lemmatizer
