"""Smith and Smith's (2004) five-fold experiment, on the short Korean-English pairs of PUD."""

import argparse
import random
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from statistics import mean, stdev

import numpy as np
from scipy.stats import ttest_rel

from scripts.benchmarks.arguments import add_encoder
from scripts.benchmarks.data.root import add_data_root
from scripts.benchmarks.results.cache import Cache, Scores
from scripts.benchmarks.results.inputs import encoder_key
from scripts.benchmarks.results.tables import Tables, table
from scripts.benchmarks.runs.parsers import EWT, english_parser
from xparse.align.morphemes import head_morphemes
from xparse.bilingual.brackets.baselines import left_branching, right_branching, transduce
from xparse.bilingual.brackets.grammar import Grammar
from xparse.bilingual.brackets.joint import LINK_REWARD, parse_jointly
from xparse.bilingual.dependencies import parser_opinions
from xparse.bilingual.links import PairLinks, aligned_links
from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence
from xparse.evaluate.phrases import compare_phrases, score_phrases
from xparse.evaluate.scores import evaluate
from xparse.pretrained.vectors import FrozenEncoder
from xparse.trees.phrases import Phrase, PhraseTree, phrases_of

SIZES, FOLDS = (32, 64, 128, 256, 512), 5
# Words of both sides together. Settings are chosen on pairs just too long to be tested.
TEST_WORDS, SHORTER_WORDS, TUNING_WORDS = 24, 20, 27
# The links, and the weight of their reward. At 10 almost no link that fits is left out.
JOINT = {
    "union": ("union", 1.0),
    "intersection": ("intersection", 1.0),
    "union, weight 10": ("union", 10.0),
}
COLUMNS = {
    "precision": "P",
    "recall": "R",
    "labelled_precision": "Labelled P",
    "labelled_recall": "Labelled R",
    "crossing": "Crossing",
}
TESTED = ("precision", "recall", "crossing")

Parses = dict[str, list[PhraseTree]]


@dataclass(frozen=True)
class Pair:
    korean: Sentence  # gold tags, and no tree
    gold: PhraseTree
    english: PhraseTree  # gold, for the bound SITG alone
    arcs: np.ndarray  # the English parser's
    links: dict[str, PairLinks]

    @property
    def words(self) -> int:
        return len(self.korean) + len(self.english)


class Benchmark:
    def __init__(self, chosen: argparse.Namespace, cache: Cache) -> None:
        self.chosen, self.cache, self.data = chosen, cache, chosen.shared / "data"
        self.kaist = sorted(self.data.glob("ud/ko_kaist-*.conllu"))
        inputs = self.data / "pud", self.data / EWT, self.kaist, encoder_key(chosen.encoder)
        self.results = cache.results(__name__, *inputs)
        self.english, self.korean = (
            sorted(read_sentences(path), key=lambda sentence: sentence.sent_id)
            for path in (chosen.shared / f"data/pud/{x}_pud-ud-test.conllu" for x in ("en", "ko"))
        )
        self.trees = list(map(phrases_of, self.korean))
        self.words = [len(a) + len(b) for a, b in zip(self.english, self.korean, strict=True)]
        self.tested = [i for i, words in enumerate(self.words) if words <= TEST_WORDS]
        random.Random(0).shuffle(self.tested)

    def _evidence(self) -> Scores:
        """The parser and the aligner see words alone."""
        english, korean = (
            [Sentence.from_words(s.forms) for s in side] for side in (self.english, self.korean)
        )
        parser = english_parser(self.cache, self.data)
        encoder, heads = FrozenEncoder(self.chosen.encoder), head_morphemes(korean, self.kaist)
        parsed = parser.parse(english[i] for i in self.tested)
        evidence = {
            "UAS": evaluate((self.english[i] for i in self.tested), parsed)["UAS"],
            "arcs": [each[0].scores.arcs.tolist() for each in parser_opinions(parser, english)],
        }
        for method in ("union", "intersection"):
            links = aligned_links(english, korean, method, encoder, heads)
            evidence[method] = [[x.posteriors.tolist(), x.candidates.tolist()] for x in links]
        return evidence

    @cached_property
    def evidence(self) -> Scores:
        return self.results.value("evidence", self._evidence)

    def pair(self, index: int) -> Pair:
        links = {
            method: PairLinks(*map(np.array, self.evidence[method][index]))
            for method in ("union", "intersection")
        }
        korean = self.korean[index].unannotated(keep_tags=True)
        english, arcs = phrases_of(self.english[index]), np.array(self.evidence["arcs"][index])
        return Pair(korean, self.trees[index], english, arcs, links)

    def sample(self, pool: Sequence[int], size: int, seed: int) -> list[PhraseTree]:
        """With one seed, the smaller samples are part of the larger."""
        return [self.trees[i] for i in random.Random(seed).sample(pool, len(pool))[:size]]

    def stored(
        self, name: str, pairs: Sequence[Pair], parse: Callable[[Pair], dict[str, PhraseTree]]
    ) -> Parses:
        def measure() -> Scores:
            rows = list(map(parse, pairs))
            return {system: [row[system].phrases for row in rows] for system in rows[0]}

        return {
            system: [
                PhraseTree(pair.korean, tuple(Phrase(*phrase) for phrase in phrases))
                for pair, phrases in zip(pairs, trees, strict=True)
            ]
            for system, trees in self.results.value(name, measure).items()
        }

    def tuning(self) -> None:
        """No tested pair is parsed here, or trained on."""
        chosen = [i for i, words in enumerate(self.words) if TEST_WORDS < words <= TUNING_WORDS]
        pool = [i for i, words in enumerate(self.words) if words > TUNING_WORDS]
        pairs, sizes = list(map(self.pair, chosen)), SIZES[::2]
        gold = [pair.gold for pair in pairs]

        def by_history(history: int, size: int) -> float:
            grammars = (Grammar(self.sample(pool, size, seed), history) for seed in range(FOLDS))
            return mean(
                score_phrases(gold, (g.parse(pair.korean) for pair in pairs))["f1"]
                for g in grammars
            )

        def by_reward(reward: float, size: int) -> float:
            grammar = Grammar(self.sample(pool, size, 0))
            variants = {"union": ("union", reward / LINK_REWARD)} if reward else {}
            parse = partial(with_grammar, grammar, variants)
            parses = self.stored(f"tuning, {size} trees, reward {reward}", pairs, parse)
            return score_phrases(gold, parses["joint, union" if reward else "PCFG"])["f1"]

        rows = [
            [f"PCFG, history {history}", *(by_history(history, size) for size in sizes)]
            for history in (0, 1, 2, 100)
        ] + [
            [f"joint, reward {reward}", *(by_reward(reward, size) for size in sizes)]
            for reward in (0, 2, 4, 8, 16, 80)
        ]
        print(table([f"F on {len(pairs)} tuning pairs", *sizes], rows))

    def folds(self, tables: Tables) -> None:
        folds = [self.tested[fold::FOLDS] for fold in range(FOLDS)]
        pairs = [list(map(self.pair, fold)) for fold in folds]
        results: dict[tuple[int, str], list[list[PhraseTree]]] = {}  # the parses of each fold
        for size in (0, *SIZES):
            for number, fold in enumerate(folds):
                pool = [i for i in range(len(self.trees)) if i not in fold]
                parse = without_grammar
                if size:
                    parse = partial(with_grammar, Grammar(self.sample(pool, size, number)), JOINT)
                name = f"fold {number}, {size} trees"
                for system, trees in self.stored(name, pairs[number], parse).items():
                    results.setdefault((size, system), []).append(trees)
        report = Report(pairs, results)
        linked = {
            method: 100
            * mean(x for f in pairs for p in f for x in p.links[method].candidates.any(0).tolist())
            for method in ("intersection", "union")
        }
        tables.publish(
            "brackets",
            f"{report.scores()}\n\nThe English parser has {self.evidence['UAS']:.1f} UAS on these"
            f" {len(self.tested)} pairs. The intersection links {linked['intersection']:.0f}% of"
            f" the Korean words, and the union {linked['union']:.0f}%.",
        )
        tables.publish("brackets-tests", report.tests())
        tables.publish("brackets-variants", report.variants())


def without_grammar(pair: Pair) -> dict[str, PhraseTree]:
    posteriors = pair.links["union"].posteriors
    free = transduce(pair.korean, posteriors)
    bound = transduce(pair.korean, posteriors, pair.english.phrases)
    return {
        "left-branching": left_branching(pair.korean),
        "right-branching": right_branching(pair.korean),
        "SITG": free.tree,
        "SITG, flattened": free.flattened(),
        "SITG, bound": bound.tree,
        "SITG, bound and flattened": bound.flattened(),
    }


def with_grammar(
    grammar: Grammar, variants: dict[str, tuple[str, float]], pair: Pair
) -> dict[str, PhraseTree]:
    trees = {"PCFG": grammar.parse(pair.korean)}
    for name, (method, weight) in variants.items():
        joint = parse_jointly(grammar, pair.korean, pair.arcs, pair.links[method], weight)
        trees |= {f"joint, {name}": joint.tree, f"head spans, {name}": joint.head_spans_only()}
    return trees


@dataclass(frozen=True)
class Report:
    pairs: list[list[Pair]]
    results: dict[tuple[int, str], list[list[PhraseTree]]]

    def by_fold(self, size: int, system: str, key: str, words: int = TEST_WORDS) -> list[float]:
        values = []
        for pairs, trees in zip(self.pairs, self.results[size, system], strict=True):
            kept = [(p.gold, t) for p, t in zip(pairs, trees, strict=True) if p.words <= words]
            values.append(score_phrases(*zip(*kept, strict=True))[key])
        return values

    def scores(self) -> str:
        def cell(size: int, system: str, key: str) -> str:
            if not size and key.startswith("labelled"):
                return ""
            values, digits = self.by_fold(size, system, key), 2 if key == "crossing" else 1
            return f"{mean(values):.{digits}f} ({stdev(values):.{digits}f})"

        rows = [
            [size, system.removesuffix(", union"), *(cell(size, system, key) for key in COLUMNS)]
            for size, system in self.results
            if not size or system in ("PCFG", "joint, union", "head spans, union")
        ]
        return table(["Trees", "System", *COLUMNS.values()], rows)

    def tests(self) -> str:
        gold, rows = [pair.gold for fold in self.pairs for pair in fold], []
        for system in ("joint, union", "head spans, union"):
            for size in SIZES:
                sides = (system, "PCFG")
                pooled = ([t for fold in self.results[size, side] for t in fold] for side in sides)
                randomized = compare_phrases(gold, *pooled)["comparison"]
                rows.append([size, system.removesuffix(", union")])
                for key in TESTED:
                    own, other = (self.by_fold(size, side, key) for side in sides)
                    gain = f"{mean(own) - mean(other):+z.{2 if key == 'crossing' else 1}f}"
                    p = ttest_rel(own, other).pvalue, randomized[key]["p"]
                    rows[-1].append(f"{gain} ({', '.join(f'{max(x, 0.0001):.4f}' for x in p)})")
        return table(["Trees", "Against the PCFG", *(COLUMNS[key] for key in TESTED)], rows)

    def variants(self) -> str:
        systems = ["PCFG", *(f"joint, {name}" for name in JOINT)]
        chosen = [(system, TEST_WORDS) for system in systems]
        chosen += [(system, SHORTER_WORDS) for system in systems[:2]]
        rows = [
            [system, words, *(mean(self.by_fold(size, system, "f1", words)) for size in SIZES)]
            for system, words in chosen
        ]
        return table(["Unlabelled F", "Most words", *(f"{size} trees" for size in SIZES)], rows)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_encoder(parser)
    add_data_root(parser)
    parser.add_argument("--tune", action="store_true", help="only compare settings, on other pairs")


def run(chosen: argparse.Namespace, cache: Cache, tables: Tables) -> None:
    benchmark = Benchmark(chosen, cache)
    if chosen.tune:
        benchmark.tuning()
    else:
        benchmark.folds(tables)
