"""`xparse adapt`: from an export and a few corrected trees to a better export."""

import logging
from pathlib import Path

from xparse.check.listing import learning_warnings
from xparse.cli import options
from xparse.support.atomic import open_output, refuse_overwriting

log = logging.getLogger(__name__)


def main(arguments: list[str]) -> None:
    parser = options.command_parser("adapt")
    parser.add_argument("model", metavar="MODEL", help="an exported folder; it is left as it is")
    parser.add_argument("trees", metavar="TREES", nargs="*", help="corrected trees; may be partial")
    parser.add_argument(
        "--text",
        metavar="FILE",
        type=Path,
        action="append",
        default=[],
        help="plain text to self-train on; may be repeated",
    )
    parser.add_argument("--words", metavar="FILE", help="a word list or a dictionary")
    parser.add_argument("--word-classes", metavar="FILE", help="a table of its classes' tags")
    parser.add_argument("-o", "--output", metavar="DIR", required=True, help="the new export")
    parser.add_argument("--no-estimate", action="store_true", help="skip the cross-validation")
    parser.add_argument("--seed", type=int, default=1, help="default: %(default)s")
    options.add_device(parser)
    options.add_reading(parser)
    chosen = parser.parse_intermixed_args(arguments)
    if chosen.seed < 0:
        parser.error("--seed must not be negative")
    tables = filter(None, [chosen.words, chosen.word_classes])
    inputs = [chosen.model, *chosen.trees, *chosen.text, *tables]
    refuse_overwriting(chosen.output, inputs, makes_folder=True)
    options.protect(chosen.output, inputs)

    from xparse.adapt.adapting import Adapting
    from xparse.adapt.data import AdaptationData
    from xparse.adapt.gain import cross_validated
    from xparse.model.export import load_parser, require_replaceable, save_parser

    require_replaceable(Path(chosen.output))
    before = load_parser(chosen.model, chosen.device)
    reading = options.read_options(chosen)
    data = AdaptationData.gather(
        before, chosen.trees, chosen.text, chosen.words, reading, chosen.word_classes
    )
    known = {*before.vocabulary.tags, *before.vocabulary.labels}
    if warnings := "\n".join(learning_warnings([tree.sentence for tree in data.trees], known)):
        log.warning("%s", warnings)
    if data.trees and "adapted to" in before.card:
        log.warning(
            "%s is adapted already. It does better to adapt the first parser to all trees at once,"
            " and trees that it has seen make the estimate too high.",
            chosen.model,
        )
    if before.transformer:
        sentences = [*data.text, *(tree.sentence for tree in data.trees)]
        before.transformer.cutter.report_unknown(each.words for each in sentences)
    after = data.adapted(before, Adapting(seed=chosen.seed))
    lines = []
    if data.trees and not chosen.no_estimate:
        if gain := cross_validated(before, data.start(before), data.trees, chosen.seed):
            lines = gain.lines()
            estimates = {name: [round(v, 1) for v in e] for name, e in gain.estimates.items()}
            after.card["adapted to"][-1][
                "cross-validated: before, after, 95% interval of the gain"
            ] = estimates
        else:
            log.info("Too few trees to estimate what they bought")
    save_parser(after, Path(chosen.output))
    with open_output(None) as stream:
        stream.writelines(f"{line}\n" for line in lines)
    log.info("The adapted parser is in %s", chosen.output)
    if warnings:
        log.warning(
            "It learned the trees as they are. Mend what you did not mean, and adapt again:\n%s",
            warnings,
        )
