"""`xparse data`: list what has a name, or fetch it and print the paths."""

import logging
from collections.abc import Sequence
from itertools import groupby
from operator import attrgetter
from pathlib import Path

from xparse.cli.options import command_parser
from xparse.corpus.bibles import catalog as bibles
from xparse.corpus.bibles import download as bible_files
from xparse.corpus.fetching.needs import Need, announcement, readable_size
from xparse.corpus.fetching.origins import ORIGIN_VARIABLE, Origin
from xparse.corpus.language_codes import find_language, language_name
from xparse.corpus.named import named_needs
from xparse.corpus.treebanks import download as treebank_files
from xparse.corpus.treebanks.catalog import catalog, collections
from xparse.support.errors import InputError
from xparse.support.text_table import text_table

log = logging.getLogger(__name__)


def main(arguments: list[str]) -> None:
    parser = command_parser("data")
    parser.add_argument(
        "names",
        nargs="*",
        metavar="NAME",
        help="such as en_ewt, en_ewt/train, pud-es for all PUD but Spanish, world, bible:default, "
        "or any treebank as in UD_Wolof-WTB@r2.15/train; or a run's settings, such as "
        "experiment=bible; give none to list the treebanks",
    )
    parser.add_argument(
        "--bibles", nargs="?", const="", metavar="LANGUAGE", help="list the translations"
    )
    parser.epilog = f"The variable {ORIGIN_VARIABLE} names a folder or mirror for every command."
    origin = parser.add_mutually_exclusive_group()
    origin.add_argument(
        "--from", dest="folder", type=Path, help="take the files from this folder or one inside it"
    )
    origin.add_argument(
        "--base-url", metavar="URL", help="a mirror that serves URL/OWNER/REPOSITORY/COMMIT/FILE"
    )
    options = parser.parse_intermixed_args(arguments)
    if options.base_url is not None and "://" not in options.base_url:
        parser.error("--base-url must start with http:// or https://")
    if options.bibles is not None and options.names:
        parser.error("--bibles only lists; to fetch a translation, write bible:NAME")
    if options.bibles is not None:
        _print_bibles(options.bibles)
    elif options.names:
        _fetch(options.names, options.folder or options.base_url)
    else:
        _print_treebanks()


def _fetch(given: Sequence[str], origin: Origin) -> None:
    needs = named_needs([name for name in given if "=" not in name], origin)
    if overrides := [name for name in given if "=" in name]:
        needs += _of_recipe(overrides, origin)
    if missing := announcement(needs):
        log.info("%s", missing)
    elif not needs:
        log.info("These settings name nothing to download")
    for need in needs:
        print(need.fetch(), flush=True)


def _of_recipe(overrides: list[str], origin: Origin) -> list[Need]:
    # Late, as these are slow to import.
    from xparse.cli.train import recipe
    from xparse.pipeline.needs import needs_of
    from xparse.pipeline.settings import checked, with_value

    settings = recipe(overrides)
    return needs_of(
        checked(with_value(settings, "data.target", settings.data.target or ".")), origin
    )


def _print_treebanks() -> None:
    rows, world = [], {file.name: file for file in collections()["world"]}
    for name, group in groupby(sorted(catalog(), key=attrgetter("name")), attrgetter("treebank")):
        files = list(group)
        cached = [file.split for file in files if treebank_files.download_of(file).path.is_file()]
        samples = [world[f.name] for f in files if f.name in world and world[f.name].is_sampled]
        cached += ["sample" for f in samples if treebank_files.download_of(f).path.is_file()]
        rows.append(
            {
                "name": name,
                "treebank": files[0].title.removeprefix("UD_"),
                "splits": ",".join(file.split for file in files),
                "MB": f"{sum(file.size for file in files) / 1e6:.1f}",
                "cached": ",".join(cached) or None,
                "licence": files[0].licence,
            }
        )
    print(text_table(rows))
    for name, files in collections().items():
        languages, size = {file.language for file in files}, sum(file.size for file in files)
        print(f"{name}: {len(files)} files in {len(languages)} languages, {readable_size(size)}")


def _print_bibles(language: str) -> None:
    code = find_language(language)
    rows = [
        {
            "name": bibles.PREFIX + bible.name,
            "language": language_name(bible.language),
            "MB": f"{bible.size / 1e6:.1f}" if bible.size else ">4",
            "default": "yes" if bible.name in bibles.DEFAULT else None,
            "cached": "yes" if bible_files.download_of(bible).path.is_file() else None,
            "licence": bible.licence,
        }
        for bible in bibles.all_bibles()
        if not language or bible.language == code
    ]
    if not rows:
        raise InputError(f"no translation is in {language!r}; `xparse data --bibles` lists all")
    print(text_table(rows))
