"""`xparse review`: write out the projected trees most worth correcting."""

import logging
import math
from pathlib import Path

from xparse.cli import options
from xparse.support.errors import InputError

log = logging.getLogger(__name__)


def main(arguments: list[str]) -> None:
    parser = options.command_parser("review")
    parser.add_argument(
        "supervision", metavar="TREES", help="from `xparse project` or `xparse parse --scores`"
    )
    parser.add_argument("-n", "--count", type=int, metavar="N", help="default: 50 sentences")
    parser.add_argument("--words", type=int, metavar="N", help="stop once they hold N words")
    parser.add_argument(
        "--corrected",
        metavar="FILE",
        action="append",
        default=[],
        help="trees from an earlier round, which are not offered again",
    )
    options.add_output(parser)
    options.add_reading(parser)
    chosen = parser.parse_args(arguments)
    if any(limit is not None and limit < 1 for limit in (chosen.count, chosen.words)):
        parser.error("--count and --words must be at least 1")
    count = chosen.count or (math.inf if chosen.words else 50)

    from xparse.corpus.formats.conll import write_conllu
    from xparse.corpus.reader import read_sentences
    from xparse.corpus.supervision_file import read_supervision
    from xparse.select.review import choose_for_review, for_review, head_doubts
    from xparse.support.spool import Spool

    if chosen.output and Path(chosen.output).is_file() and Path(chosen.output).stat().st_size:
        raise InputError("exists, and may hold corrections; name a new file", chosen.output)
    reading = options.read_options(chosen)
    corpus = Spool(read_supervision(chosen.supervision, reading))
    if not any(example.sentence.has_tree for example in corpus):
        raise InputError("has no trees to review; run `xparse project` first", chosen.supervision)
    if not any(head_doubts(example).any() for example in corpus):
        log.warning("%s has no scores or weights, so the first trees are taken", chosen.supervision)
    corrected = (tree for path in chosen.corrected for tree in read_sentences(path, reading))
    sentences = [
        for_review(corpus[index]).with_identity(str(index + 1))
        for index in choose_for_review(corpus, count, corrected, chosen.words or math.inf)
    ]
    write_conllu(sentences, chosen.output)
    words = sum(map(len, sentences))
    log.info("Chose %d of %d sentences, with %d words", len(sentences), len(corpus), words)
