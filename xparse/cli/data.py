"""`xparse data`: list the named treebanks, or fetch some and print their paths."""

from itertools import groupby
from pathlib import Path

from xparse.cli.options import command_parser
from xparse.corpus.treebanks.catalog import catalog
from xparse.corpus.treebanks.download import cached_path, fetch, named_files
from xparse.corpus.treebanks.origins import ORIGIN_VARIABLE


def main(arguments: list[str]) -> None:
    parser = command_parser("data")
    parser.add_argument(
        "names",
        nargs="*",
        metavar="NAME",
        help="such as en_ewt, en_ewt/train, pud, pud/es, pud-es for all PUD but Spanish, or any "
        "treebank as in UD_Wolof-WTB@r2.15/train; give none to list the treebanks",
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
    if not options.names:
        _print_catalog()
    place = options.folder or options.base_url
    for file in dict.fromkeys(file for name in options.names for file in named_files(name, place)):
        print(fetch(file, place), flush=True)


def _print_catalog() -> None:
    row = "{:<22}{:<26}{:<10}{:>5}  {:<17}{}".format
    print(row("name", "treebank", "splits", "MB", "licence", "cached"))
    for name, group in groupby(catalog(), key=lambda file: file.treebank):
        files = list(group)
        title = files[0].repository.partition("/UD_")[2]
        splits = ",".join(file.split for file in files)
        megabytes = f"{sum(file.size for file in files) / 1e6:.1f}"
        cached = ",".join(file.split for file in files if cached_path(file).is_file())
        print(row(name, title, splits, megabytes, files[0].licence, cached or "-"))
