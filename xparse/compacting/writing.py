"""Writing a compact parser's folder."""

import logging
from collections.abc import Collection
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path

from xparse.compact.folder import COMPACT_VERSION, LABELS, NETWORK, load_compact
from xparse.compacting.agreement import Agreement, agreement
from xparse.compacting.graph import save_graph
from xparse.compacting.network import label_graph, network_graph
from xparse.compacting.quantizing import quantize
from xparse.compacting.transformer import write_transformer
from xparse.corpus.sentence import Sentence
from xparse.migrations.exports import Manifest
from xparse.model.card import model_card
from xparse.model.parser import Parser
from xparse.parsing.manifest import (
    CARD,
    COMPACT,
    read_manifest,
    require_replaceable,
    write_export,
    write_manifest,
)
from xparse.support.atomic import atomic_path
from xparse.support.errors import InputError

log = logging.getLogger(__name__)

_FEWEST_WORDS = 200  # different ones, from which to tell a language's letters


def write_compact(
    parser: Parser,
    path: Path,
    words: Collection[str] = (),
    expected: Collection[Sentence] = (),
    is_quantized: bool = True,
) -> Agreement | None:
    """`parser` is on the CPU, and `words` are of its language, beside those that it knows.

    Return how far the new parser agrees with the `expected` trees, which its card says too.
    """
    require_replaceable(path)
    known = {
        *words,
        *(w for each in (parser, parser.partner) if each for w in each.vocabulary.words),
    }
    if parser.transformer and len(known) < _FEWEST_WORDS:
        log.warning("Too few words of the language are known to leave any pieces out; give --text")
        known = set()
    with atomic_path(path) as folder:
        write_export(parser, folder, partial(_write_networks, known, is_quantized))
        found = agreement(load_compact(folder), expected)
        record = {"quantized": is_quantized, **({"agreement": found.to_dict()} if found else {})}
        card = {"scores of the original" if k == "scores" else k: v for k, v in parser.card.items()}
        card["compact"] = record
        write_manifest(read_manifest(folder) | {"card": card}, folder)
        (folder / CARD).write_text(model_card(replace(parser, card=card), True), encoding="utf-8")
    return found


def _write_networks(
    words: Collection[str], is_quantized: bool, parser: Parser, folder: Path
) -> Manifest:
    network, transformer = parser.network, None
    for name, graph in (NETWORK, network_graph(network)), (LABELS, label_graph(network)):
        if is_quantized:
            quantize(graph)
        save_graph(graph, folder / name)
    if features := network.encoder.pretrained:
        if parser.transformer is None:
            raise InputError("this parser of the stage cache lacks its transformer")
        transformer = write_transformer(parser.transformer, features, words, is_quantized, folder)
    return {
        COMPACT: COMPACT_VERSION,
        "encoder": asdict(parser.encoder),
        "label_distance": network.label_distance.weight.tolist(),
        "transformer": transformer,
    }
