"""`xparse check`: what is wrong or inconsistent in a treebank."""

import logging
from collections import Counter

from xparse.check.files import read_leniently
from xparse.check.findings import RULES, findings
from xparse.check.listing import line_of
from xparse.cli import options
from xparse.corpus.files.lines import display_name
from xparse.corpus.inputs.options import ReadOptions
from xparse.corpus.inputs.paths import expand_paths
from xparse.corpus.sentence import Sentence
from xparse.support.atomic import open_output
from xparse.support.errors import InputError

log = logging.getLogger(__name__)


def main(arguments: list[str]) -> int:
    parser = options.command_parser("check")
    parser.add_argument("trees", metavar="TREES", nargs="+", help="files or folders; - is stdin")
    for flag, names, purpose in (
        ("--allow", "LABELS", "tags, relations or features of your own, with commas between"),
        ("--ignore", "RULES", "rules to leave out, by the names in brackets"),
    ):
        parser.add_argument(
            flag, metavar=names, type=_names, action="extend", default=[], help=purpose
        )
    parser.add_argument(
        "--variations",
        metavar="N",
        type=int,
        default=20,
        help="how many words annotated in two ways to list (default: %(default)s)",
    )
    options.add_output(parser)
    options.add_reading(parser)
    chosen = parser.parse_intermixed_args(arguments)
    if unknown := sorted(set(chosen.ignore) - RULES):
        parser.error(f"there is no rule {unknown[0]}; choose from {', '.join(sorted(RULES))}")
    if chosen.variations < 0:
        parser.error("--variations must not be negative")
    options.protect(chosen.output, chosen.trees)

    sentences, faults = _read(chosen.trees, options.read_options(chosen))
    found = [each for each in findings(sentences, chosen.allow) if each.rule not in chosen.ignore]
    faults = [] if "unreadable" in chosen.ignore else faults
    counts = Counter(each.rule for each in found) + Counter(unreadable=len(faults))
    hidden = max(0, counts["variation"] - chosen.variations)
    with open_output(chosen.output) as stream:
        stream.writelines(f"{f.path}:{f.line}: error: {f.cause} [unreadable]\n" for f in faults)
        stream.writelines(f"{line_of(each, sentences)}\n" for each in found[: len(found) - hidden])
    errors = len(faults) + sum(each.is_error for each in found)
    log.info(
        "Sentences: %d. Errors: %d. Warnings: %d.%s",
        len(sentences) + len(faults),
        errors,
        counts.total() - errors,
        "".join(f"\n{count:7} {rule}" for rule, count in counts.most_common()),
    )
    if hidden:
        log.info("--variations %d lists the less likely variations too.", counts["variation"])
    if counts["unknown-tag"] or counts["unknown-relation"]:
        log.info("If a label is one of your own, name it with --allow.")
    return int(errors > 0)


def _names(text: str) -> list[str]:
    return text.replace(",", " ").split()


def _read(paths: list[str], reading: ReadOptions) -> tuple[list[Sentence], list[InputError]]:
    sentences, faults = [], []
    for path in dict.fromkeys(expand_paths(paths, treebanks=True)):
        if not (items := list(read_leniently(path, reading))):
            raise InputError("has no sentences", display_name(path))
        sentences += [item for item in items if isinstance(item, Sentence)]
        faults += [item for item in items if isinstance(item, InputError)]
    return sentences, faults
