"""Bilingual parsing of Korean PUD with few trees, and the morpheme model."""

import argparse
import random
from dataclasses import replace
from pathlib import Path

from scripts.benchmarks.arguments import add_encoder
from scripts.benchmarks.data.pud_split import kept_split
from scripts.benchmarks.data.root import add_data_root
from scripts.benchmarks.results.cache import Cache
from scripts.benchmarks.results.tables import Tables, table
from scripts.benchmarks.runs.parsers import kept_parser
from xparse import Parser
from xparse.align.corpus import align_corpus
from xparse.align.morphemes import head_morphemes
from xparse.align.morphemes.analyses import read_analyses
from xparse.align.morphemes.heads import cached_model
from xparse.bilingual.dependencies import parse_pair, parser_opinions
from xparse.bilingual.factors import BilingualWeights
from xparse.bilingual.links import aligned_links
from xparse.corpus.aligned import AlignedSentence, AlignedSource
from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision
from xparse.evaluate.scores import evaluate
from xparse.evaluate.significance import compare
from xparse.pretrained.vectors import FrozenEncoder
from xparse.project.soft import project_soft
from xparse.stages import OptimSettings, ParserSettings

PARTS = ("parsing", "morphemes", "projection")
SIZES = (32, 64, 128, 512)
DRAWS = (1, 2, 3)
# The weights were tuned on the training sentences after these.
POOL = 512
MAIN = "encoder and head morphemes"
BONUS_ALONE = BilingualWeights(
    agreement=1.5, parent=0, grandparent=0, child=0, sibling=0, root=0, distance=0,
    function_head=0, function_parent=0,
)  # fmt: skip


class Benchmark:
    def __init__(self, data: Path, encoder: str, cache: Cache, tables: Tables) -> None:
        self.tables, self.ewt = tables, sorted((data / "data/ud").glob("en_ewt-*.conllu"))
        self.splits = {language: kept_split(cache, data, language) for language in ("ko", "en")}
        self.results = cache.results(__name__, *self.splits.values(), self.ewt)
        self.train, self.test, self.english_train, self.english_test = (
            list(read_sentences(self.splits[language] / f"{part}.conllu"))
            for language in ("ko", "en")
            for part in ("oracle", "test")
        )
        self.kaist = [data / f"data/ud/ko_kaist-ud-{part}.conllu" for part in ("dev", "test")]
        self.encoder = FrozenEncoder(encoder)

    def words(self, language: str, part: str) -> list[Sentence]:
        return list(read_sentences(self.splits[language] / f"{part}.conllu"))

    def english_parser(self) -> Parser:
        trees = [tree for file in self.ewt for tree in read_sentences(file)] + self.english_train
        return kept_parser(
            self.results, "en", trees, ParserSettings(optim=OptimSettings(epochs=10))
        )

    def korean_parser(self, size: int, draw: int) -> Parser:
        trees = random.Random(draw).sample(self.train[:POOL], size)
        return kept_parser(self.results, f"ko-{size}-{draw}", trees, ParserSettings(seed=draw))

    def parsing(self) -> None:
        english_parser = self.english_parser()
        parsers = {size: [self.korean_parser(size, draw) for draw in DRAWS] for size in SIZES}
        text, translation = self.words("ko", "input"), self.words("en", "input")
        source, target = translation + self.words("en", "target"), text + self.words("ko", "target")
        heads = head_morphemes(target, self.kaist)

        def links(method="union", encoder=self.encoder, heads=heads):
            return list(aligned_links(source, target, method, encoder, heads, len(text)))

        best, default = links(), BilingualWeights()
        variants = {
            "statistical links": (links(encoder=None, heads=None), default),
            "head morphemes": (links(encoder=None), default),
            "encoder": (links(heads=None), default),
            MAIN: (best, default),
            "the same, intersection": (links("intersection"), default),
            "the same, agreement bonus alone": (best, BONUS_ALONE),
            "the same, no agreement bonus": (best, replace(default, agreement=0.0)),
        }
        english = list(parser_opinions(english_parser, translation))
        gold, main, columns, exact = self.test * len(DRAWS), [], [], []
        for size in SIZES:
            alone = [tree for parser in parsers[size] for tree in parser.parse(text)]
            korean = [list(parser_opinions(parser, text)) for parser in parsers[size]]
            columns.append([evaluate(gold, alone)["UAS"]])
            for name, (pair_links, weights) in variants.items():
                parses = [
                    parse_pair(*row, weights)
                    for opinions in korean
                    for row in zip(english, opinions, pair_links, strict=True)
                ]
                joint = [parse.target[0].sentence() for parse in parses]
                columns[-1].append(evaluate(gold, joint)["UAS"])
                if name == MAIN:
                    exact += [parse.exact for parse in parses]
                    main.append([f"{size} trees", *score_cells(gold, alone), "", ""])
                    main.append(
                        [
                            f"{size} trees, bilingual",
                            *score_cells(gold, joint),
                            *self.gains(joint, alone),
                        ]
                    )
        baselines = [
            [f"{name}-branching", *score_cells(self.test, [chain(s, name) for s in text]), "", ""]
            for name in ("left", "right")
        ]
        header = [
            "",
            "UAS",
            "LAS",
            "Bracket P",
            "Bracket R",
            "Crossing",
            "UAS gain by draw",
            "Largest p",
        ]
        english_uas = evaluate(self.english_test, english_parser.parse(translation))["UAS"]
        self.tables.publish(
            "bilingual",
            f"{table(header, baselines + main)}\n\nThe search was exact on {sum(exact):,} of"
            f" {len(exact):,} pairs. The English parser alone has {english_uas:.1f} UAS.",
        )
        rows = zip(["monolingual", *variants], *columns, strict=True)
        self.tables.publish(
            "bilingual-links", table(["UAS", *(f"{size} trees" for size in SIZES)], rows)
        )

    def gains(self, joint: list[Sentence], alone: list[Sentence]) -> list[str]:
        """Each draw is tested by itself, as the draws share their test sentences."""
        n = len(self.test)
        tests = [
            compare(self.test, joint[i : i + n], alone[i : i + n])["comparison"]["UAS"]
            for i in range(0, len(joint), n)
        ]
        gains = ", ".join(f"{test['difference']:+.1f}" for test in tests)
        return [gains, f"{max(test['p'] for test in tests):.4f}"]

    def morphemes(self) -> None:
        train, test = map(read_analyses, self.kaist)
        right = [analysis for sentence in test.text for _, analysis in sentence]
        words = [[word for word, _ in sentence] for sentence in test.text]
        rows = []
        for name, guess in ("one noun", False), ("one noun, or a stem and a known ending", True):
            model = cached_model(train, guess=guess)
            head, options = model.lexicon.head, model.lexicon.candidates
            found = [analysis for sentence in model.analyse(words) for analysis in sentence]
            lattice = [options(word) for sentence in words for word in sentence]
            commonest = [max(each, key=lambda c: c.sightings).analysis for each in lattice]
            triples = list(zip(right, found, commonest, lattice, strict=True))
            hits = [
                (a == c, a == b, any(a == x.analysis for x in each), head(a).form == head(b).form)
                for a, b, c, each in triples
            ]
            rows.append(
                [name, *(100 * sum(column) / len(hits) for column in zip(*hits, strict=True))]
            )
        header = [
            "An unknown word is",
            "Commonest analysis",
            "Trigram model",
            "In the lattice",
            "Head morpheme",
        ]
        self.tables.publish("morphemes", table(header, rows))

    def projection(self) -> None:
        target = self.words("ko", "target")
        heads, rows = head_morphemes(target, self.kaist), []
        for name, encoder in ("statistical", None), ("with the encoder", self.encoder):
            aligned = (
                align_corpus(self.english_train, target, encoder),
                align_corpus(self.english_train, target, encoder, stems=heads),
            )
            rows.append([name, *(self.projected_uas(target, pairs) for pairs in aligned)])
        self.tables.publish(
            "morphemes-projection", table(["Links", "Words", "Head morphemes"], rows)
        )

    def projected_uas(self, target: list[Sentence], pairs) -> float:
        sources = (
            AlignedSource("en", Supervision.from_tree(tree), pair.links)
            for tree, pair in zip(self.english_train, pairs, strict=True)
        )
        examples = (AlignedSentence(t, (s,)) for t, s in zip(target, sources, strict=True))
        return evaluate(self.train, (project_soft(e).sentence for e in examples))["UAS"]


def chain(sentence: Sentence, branching: str) -> Sentence:
    """In a left-branching tree each word depends on the next."""
    n = len(sentence)
    heads = [*range(2, n + 1), 0] if branching == "left" else range(n)
    return sentence.annotated(sentence.tags, heads, sentence.labels)


def score_cells(gold: list[Sentence], system: list[Sentence]) -> list[object]:
    scores = evaluate(gold, system)
    brackets = (scores["brackets"][key] for key in ("precision", "recall", "crossing"))
    return [scores["UAS"], scores["LAS"] or "-", *brackets]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("work", nargs="?", default=argparse.SUPPRESS, help="as --work")
    add_encoder(parser)
    add_data_root(parser, "--data")
    parser.add_argument("--only", choices=PARTS)


def run(chosen: argparse.Namespace, cache: Cache, tables: Tables) -> None:
    benchmark = Benchmark(chosen.shared, chosen.encoder, cache, tables)
    for part in [chosen.only] if chosen.only else PARTS:
        getattr(benchmark, part)()
