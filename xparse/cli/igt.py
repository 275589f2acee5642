"""`xparse igt`: glossed examples to a target text, its translation and the links between them."""

import argparse
import logging
from pathlib import Path

from xparse.cli import options
from xparse.corpus.igt.convention_table import read_conventions
from xparse.corpus.igt.conventions import Conventions
from xparse.corpus.igt.example import GlossedExample, GlossOptions
from xparse.corpus.igt.reader import FORMATS, read_glossed
from xparse.corpus.igt.readers.markers import TOOLBOX_MARKERS
from xparse.corpus.language_codes import language_of
from xparse.support.errors import InputError

log = logging.getLogger(__name__)


def _marker(text: str) -> tuple[str, str]:
    role, _, name = text.partition("=")
    if role not in TOOLBOX_MARKERS or not name.lstrip("\\"):
        roles = ", ".join(TOOLBOX_MARKERS)
        raise argparse.ArgumentTypeError(f"expected ROLE=NAME, where ROLE is one of {roles}")
    return role, name.lstrip("\\")


def _arguments(arguments: list[str]) -> argparse.Namespace:
    parser = options.command_parser("igt")
    parser.add_argument("inputs", metavar="FILE", nargs="+", help="or a folder or zip file of them")
    parser.add_argument(
        "-o",
        "--output",
        metavar="DIR",
        required=True,
        help="gets target.conllu, translation.conllu and links.txt",
    )
    parser.add_argument("--parser", metavar="MODEL", help="an export that parses the translations")
    parser.add_argument(
        "--unsegment", action="store_true", help="remove the morpheme boundaries from the words"
    )
    parser.add_argument("--whole-words", action="store_true", help="leave clitics on their hosts")
    parser.add_argument(
        "--abbreviations",
        metavar="FILE",
        help="a table of your own glosses with their features, and word classes with their tags",
    )
    options.add_device(parser)
    group = parser.add_argument_group("reading")
    group.add_argument("--format", choices=FORMATS, default="auto", help="default: detected")
    group.add_argument("--encoding", help="for files in a legacy code page, such as cp1252")
    group.add_argument(
        "--translation-language",
        metavar="CODE",
        default="en",
        help="of the glosses too; default: en",
    )
    group.add_argument("--language", metavar="ID", help="CLDF: only the rows of this Language_ID")
    group.add_argument(
        "--marker",
        "--tier",
        "--column",
        type=_marker,
        metavar="ROLE=NAME",
        action="append",
        default=[],
        help=f"the Toolbox marker, ELAN tier or sheet's column for {', '.join(TOOLBOX_MARKERS)}",
    )
    group.add_argument("--side", metavar="NAME", help="the same as --tier text=NAME")
    options.add_letters(group)
    return parser.parse_args(arguments)


def _read(chosen: argparse.Namespace) -> list[GlossedExample]:
    named = dict(chosen.marker) | ({"text": chosen.side} if chosen.side else {})
    own = Conventions()
    if chosen.abbreviations:
        own = read_conventions(chosen.abbreviations, chosen.encoding)
    reading = GlossOptions(
        chosen.format,
        chosen.encoding,
        chosen.translation_language,
        named,
        chosen.letters,
        own,
        chosen.whole_words,
    )
    examples, skipped = [], 0
    for result in read_glossed(chosen.inputs, reading):
        if isinstance(result, InputError):
            log.warning("%s; skipped", result)
            skipped += 1
        else:
            examples.append(result)
    if not examples:
        raise InputError("no usable glossed example was found", ", ".join(chosen.inputs))
    languages = sorted({example.language for example in examples if example.language})
    if chosen.language:
        if chosen.language not in languages:
            known = ", ".join(languages) or "none"
            raise InputError(f"no example has the language {chosen.language!r}; found {known}")
        examples = [example for example in examples if example.language in (chosen.language, None)]
    elif len(languages) > 1:
        log.warning("The examples are in %d languages; choose one with --language", len(languages))
    log.info("Read %d examples and skipped %d", len(examples), skipped)
    own.report_unknown(example.sentence for example in examples)
    return examples


def main(arguments: list[str]) -> None:
    chosen = _arguments(arguments)

    from xparse.align.gloss import GlossAligner
    from xparse.corpus.formats.conll import write_conllu
    from xparse.corpus.igt.sides import parse_translations, translation_words, unsegmented
    from xparse.corpus.parallel.pharaoh import format_links
    from xparse.corpus.tokenize.tokenizer import Tokenizer
    from xparse.support.atomic import open_output

    folder = Path(chosen.output)
    if folder.exists() and not folder.is_dir():
        raise InputError("is a file; name a folder to write into", folder)
    for name in ("target.conllu", "translation.conllu", "links.txt"):
        options.protect(str(folder / name), chosen.inputs, chosen.parser, chosen.abbreviations)
    examples, model = _read(chosen), None
    if chosen.parser:
        from xparse.api import Parser

        model = Parser.load(chosen.parser, chosen.device)
    language = language_of(chosen.translation_language)
    tokenizer = model.tokenizer if model else Tokenizer().for_languages(language)
    translations = [translation_words(example, tokenizer) for example in examples]
    targets = [example.sentence for example in examples]
    if model:
        translations = parse_translations(translations, model.parse_stream)
    links = GlossAligner(language).align(translations, targets)
    write_conllu(
        map(unsegmented, targets) if chosen.unsegment else targets, folder / "target.conllu"
    )
    write_conllu(translations, folder / "translation.conllu")
    with open_output(folder / "links.txt") as stream:
        stream.writelines(format_links(pairs) + "\n" for pairs in links)
    linked = sum(len({word for _, word in pairs}) for pairs in links)
    log.info("Linked %d of %d words; wrote %s", linked, sum(map(len, targets)), folder)
