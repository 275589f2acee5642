"""The usual practice on a New Testament: eflomal, a vote and UDPipe 1.

It is given the sources as xparse has parsed and matched them, which can only favour it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from scripts.benchmarks.peers.environment import Output, Peers, run_peer
from scripts.benchmarks.peers.linking import both_directions
from scripts.benchmarks.peers.voting import Voter, voted_tree, with_all_tags
from scripts.benchmarks.results.cache import Scores
from xparse import Sentence
from xparse.pipeline.steps.aligning import Aligned
from xparse.project.sources import LinkedSource, aligned_sentences
from xparse.stages import DataSettings, evaluate, read_sentences, write_conllu

# UDPipe's ten passes over more would take hours for each language.
MOST_WORDS = 60_000


def _relinked(peers: Peers, source: LinkedSource, target: Sequence[Sentence]) -> LinkedSource:
    trees = [analysis.sentence for analysis in source.analyses]
    present = [index for index, tree in enumerate(trees) if len(tree) and len(target[index])]
    links = [np.zeros((len(a), len(b)), np.float32) for a, b in zip(trees, target, strict=True)]
    found = both_directions(peers, [trees[i] for i in present], [target[i] for i in present])
    for index, matrix in zip(present, found, strict=True):
        links[index] = matrix
    return replace(source, links=links, pair_weights=np.ones(len(links), np.float32))


def _voted(peers: Peers, aligned: Aligned) -> Iterator[Sentence]:
    passages = list(aligned.target.passages)
    examples = aligned_sentences(passages, [_relinked(peers, s, passages) for s in aligned.sources])
    for example in examples[:: 1 + sum(map(len, passages)) // MOST_WORDS]:
        if voters := [Voter(source.analysis.sentence, source.links) for source in example.sources]:
            yield voted_tree(example.target, voters)


def trained_model(peers: Peers, aligned: Aligned) -> Path:
    with TemporaryDirectory() as scratch:
        write_conllu(
            with_all_tags(list(_voted(peers, aligned))), voted := Path(scratch, "voted.conllu")
        )
        return peers.kept("udpipe_train", voted, Output("model")).folder / "model"


def udpipe_scores(peers: Peers, model: Path, gold: Path) -> Scores:
    """From the gold words alone."""
    with TemporaryDirectory() as scratch:
        words, parsed = Path(scratch, "words.conllu"), Path(scratch, "parsed.conllu")
        write_conllu((s.unannotated().without_morphology() for s in read_sentences(gold)), words)
        run_peer(peers.python, "udpipe_parse", model, words, parsed)
        trees = read_sentences(parsed, DataSettings(format="conllu").reading)
        return evaluate(read_sentences(gold), trees)
