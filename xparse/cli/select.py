"""`xparse select`: keep the treebank sentences whose tag sequences look most like the target's."""

import logging
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from xparse.cli import options
from xparse.corpus.formats.conll import write_conllu
from xparse.corpus.inputs.paths import expand_paths
from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence
from xparse.corpus.tables.tag_map import map_tags, read_tag_map
from xparse.select.perplexity import METHODS, SelectionSettings, sentence_weights
from xparse.support.errors import InputError

log = logging.getLogger(__name__)


def main(arguments: list[str]) -> None:
    parser = options.command_parser("select")
    parser.add_argument("target", metavar="TARGET", help="CoNLL-U with tags, given or projected")
    parser.add_argument("treebanks", metavar="TREEBANK", nargs="+")
    parser.add_argument("--keep", type=float, default=0.9, help="share to keep (default: 0.9)")
    parser.add_argument(
        "--method",
        choices=METHODS,
        default="perplexity",
        help="importance keeps every sentence and writes its weight; random is a control",
    )
    parser.add_argument("--unsmoothed", action="store_true", help="the paper's trigram model")
    parser.add_argument("--tag-map", metavar="FILE", help="lines of `TAG UPOS`")
    parser.add_argument("--delexicalize", action="store_true", help="write tags in place of words")
    options.add_output(parser)
    options.add_reading(parser)
    chosen = parser.parse_args(arguments)
    options.protect(chosen.output, chosen.target, chosen.treebanks, chosen.tag_map)
    if not 0 < chosen.keep <= 1:
        raise InputError(f"--keep is a share above 0 and at most 1, not {chosen.keep}")

    from xparse.corpus.supervision_file import decode_supervision, write_supervision
    from xparse.support.spool import Spool

    reading = options.read_options(chosen)
    mapping = read_tag_map(chosen.tag_map, chosen.encoding) if chosen.tag_map else None

    def tagged(path: str | Path, trees: bool, advice: str) -> Iterator[Sentence]:
        has_tags = False
        for sentence in filter(len, read_sentences(path, reading, trees)):
            sentence = map_tags(sentence, mapping) if mapping else sentence
            has_tags = has_tags or any(sentence.tags)
            yield sentence
        if not has_tags:
            raise InputError(f"has no UPOS tags to select by; {advice}", path)

    advice = "tag it, or get tags from a translation with `xparse project`"
    target = [sentence.tags for sentence in tagged(chosen.target, False, advice)]
    advice = "if its tags are in the XPOS column, give --tag-map"
    paths = expand_paths(chosen.treebanks, treebanks=True)
    sources = Spool(sentence for path in paths for sentence in tagged(path, True, advice))
    settings = SelectionSettings(chosen.method, chosen.keep, not chosen.unsmoothed)
    weights = sentence_weights(target, [sentence.tags for sentence in sources], settings)
    kept = (
        (_delexicalized(sentence) if chosen.delexicalize else sentence, weight)
        for sentence, weight in zip(sources, weights, strict=True)
        if weight
    )
    if chosen.method == "importance":
        count = write_supervision((decode_supervision(s).scaled(w) for s, w in kept), chosen.output)
    else:
        count = write_conllu((sentence for sentence, _ in kept), chosen.output)
    log.info("Kept %d of %d sentences", count, len(sources))


def _delexicalized(sentence: Sentence) -> Sentence:
    bare = Sentence.from_words((tag or "_" for tag in sentence.tags), sentence.sent_id)
    return replace(bare, tags=sentence.tags, heads=sentence.heads, labels=sentence.labels)
