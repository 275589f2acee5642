"""`xparse parse --translation`: parse a text jointly with its translation."""

import argparse
import logging
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import replace
from itertools import chain, count, islice

from xparse.api import Parser
from xparse.bilingual.dependencies import (
    BilingualParse,
    Opinion,
    Tree,
    given_opinion,
    parse_pair,
    parser_opinions,
)
from xparse.bilingual.factors import BilingualWeights
from xparse.bilingual.links import PairLinks, aligned_links, given_links
from xparse.cli import options
from xparse.corpus.files.lines import display_name
from xparse.corpus.inputs.options import ReadOptions
from xparse.corpus.parallel.matching import match_indices, match_side
from xparse.corpus.parallel.origins import join_sentences, numbered
from xparse.corpus.parallel.pharaoh import format_links
from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision_file import decode_supervision, encode_supervision
from xparse.corpus.tokenize.tokenizer import Tokenizer
from xparse.support.atomic import open_output
from xparse.support.errors import InputError
from xparse.support.progress import track
from xparse.support.spool import Computed, Spool

log = logging.getLogger(__name__)

_FEW_PAIRS = 500


def parse_with_translation(chosen: argparse.Namespace) -> None:
    # Another aligner's links count words between spaces.
    reading = replace(options.read_options(chosen), prefer_tokenized=bool(chosen.alignment))
    model = Parser.load(chosen.model, chosen.device)
    target = Spool(numbered(read_sentences(chosen.input, reading, False, model.tokenizer)))
    if chosen.overwrite:
        target = Spool(passage.without_morphology() for passage in target)
    source_model = chosen.translation_model and Parser.load(chosen.translation_model, chosen.device)
    source, opinions = read_translation(
        chosen.translation, target, source_model, reading.of_sources
    )
    tokenizers = source_model.tokenizer if source_model else None, model.tokenizer
    links = pair_links(chosen, source, target, tokenizers, reading)
    weight = chosen.translation_weight
    weights = BilingualWeights() if weight is None else BilingualWeights(translation=weight)
    rows = zip(opinions, parser_opinions(model, target), links, strict=True)
    _write(chosen, track((parse_pair(*row, weights) for row in rows), "Parsing", len(target)))


def read_translation(
    path: str, target: Sequence[Sentence], model: Parser | None, reading: ReadOptions
) -> tuple[Sequence[Sentence], Iterator[list[Opinion]]]:
    """For each passage of the target its translation, and the opinions of that one's sentences."""
    if model:
        passages = Spool(numbered(read_sentences(path, reading, False, model.tokenizer)))
    else:
        passages = Spool(read_sentences(path, replace(reading, format="auto")))
        if not any(passage.has_tree for passage in passages):
            cause = "has no trees; name a parser for it with --translation-model"
            raise InputError(cause, display_name(path))
    partners = match_indices(target, passages)
    source = Computed(len(target), lambda i: join_sentences([passages[j] for j in partners[i]]))
    in_order = (passages[index] for group in partners for index in group)
    if model:
        opinions = parser_opinions(model, in_order)
    else:
        opinions = ([given_opinion(decode_supervision(p))] if len(p) else [] for p in in_order)
    return source, (list(chain(*islice(opinions, len(group)))) for group in partners)


def pair_links(
    chosen: argparse.Namespace,
    source: Sequence[Sentence],
    target: Sequence[Sentence],
    tokenizers: tuple[Tokenizer | None, Tokenizer | None],
    reading: ReadOptions,
) -> Sequence[PairLinks]:
    method, to_parse = chosen.symmetrize or "union", len(target)
    if chosen.alignment:
        return Spool(given_links(chosen.alignment, source, target, method))
    if not to_parse:
        return []
    for paths in chosen.parallel or ():
        more_source, more_target = (
            Spool(read_sentences(path, replace(reading, format="auto"), False, tokenizer))
            for path, tokenizer in zip(paths, tokenizers, strict=True)
        )
        source = Spool(chain(source, match_side(more_target, more_source)))
        target = Spool(chain(target, more_target))
    if len(target) < _FEW_PAIRS and not chosen.encoder:
        log.warning("Few pairs (%d) to learn links from; add --parallel or --encoder", len(target))
    stems, encoder = options.stems(chosen, target), options.frozen_encoder(chosen)
    return Spool(aligned_links(source, target, method, encoder, stems, to_parse))


def _write(chosen: argparse.Namespace, parses: Iterator[BilingualParse]) -> None:
    def as_text(trees: list[Tree], numbers: Iterator[int]) -> str:
        sentences = (
            encode_supervision(tree.supervision()) if chosen.scores else tree.sentence()
            for tree in trees
        )
        return "".join(s.with_identity(str(next(numbers))).to_conllu() for s in sentences)

    target_numbers, source_numbers, inexact = count(1), count(1), 0
    with ExitStack() as stack:
        output = stack.enter_context(open_output(chosen.output))
        translation, matching = (
            path and stack.enter_context(open_output(path))
            for path in (chosen.translation_output, chosen.alignment_output)
        )
        for parse in parses:
            inexact += not parse.exact
            output.write(as_text(parse.target, target_numbers))
            if translation:
                translation.write(as_text(parse.source, source_numbers))
            if matching:
                matching.write(f"{format_links(parse.matching)}\n")
    if inexact:
        log.info("%d pairs reached the search limit and got the best trees found by then", inexact)
