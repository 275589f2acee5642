from pathlib import Path

import xparse
from xparse.corpus.inputs.paths import expand_paths
from xparse.corpus.reader import read_sentences
from xparse.corpus.ud import RELATIONS, UPOS, base_relation

SAMPLE = Path(xparse.__file__).parent / "sample"


def test_the_sample_is_parallel_and_its_test_set_is_unseen():
    target = list(read_sentences(SAMPLE / "target.conllu"))
    test = list(read_sentences(SAMPLE / "test.conllu"))
    assert not any(sentence.has_tree or any(sentence.tags) for sentence in target)
    assert not {s.surface_text() for s in target} & {s.surface_text() for s in test}
    corrected, unseen = (
        list(read_sentences(SAMPLE / name)) for name in ("corrected.conllu", "story-test.conllu")
    )
    stories, text = corrected + unseen, (SAMPLE / "stories.txt").read_text(encoding="utf-8")
    assert [s.surface_text() in text for s in stories] == [s in corrected for s in stories]
    for path in expand_paths(SAMPLE / "sources"):
        source = list(read_sentences(path))
        assert [s.sent_id for s in source] == [s.sent_id for s in target]
        for sentence in source + test + stories:
            assert sentence.heads.count(0) == 1 and set(sentence.tags) <= set(UPOS)
            assert set(map(base_relation, sentence.labels)) <= set(RELATIONS)
