"""The one place where bytes become lines: gzip, byte-order marks, UTF-16 and line endings."""

import codecs
import gzip
import io
import re
import sys
import zlib
from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from xparse.support.errors import InputError

MAX_LINE_CHARACTERS = 1_000_000
_UNDECODED = re.compile("[\x00\ud800-\udfff]")
_DECLARED = re.compile(
    r"""\A\s*<\?xml[^>]*encoding=["']([\w.-]+)|\\ide +(?i:cp|windows)?-?(125[0-8])\b"""
)
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def display_name(path: str | Path) -> str:
    return "<stdin>" if str(path) == "-" else str(path)


def read_lines(path: str | Path, encoding: str | None = None) -> Iterator[tuple[int, str]]:
    """Stream (line number, line without its ending) from a file, or from stdin for `-`."""
    return whole_lines(read_pieces(path, encoding), display_name(path))


def whole_lines(pieces: Iterable[tuple[int, str]], name: str) -> Iterator[tuple[int, str]]:
    for number, piece in pieces:
        if len(line := piece.removesuffix("\n")) > MAX_LINE_CHARACTERS:
            cause = f"the line has more than {MAX_LINE_CHARACTERS:,} characters"
            raise InputError(cause, name, number)
        yield number, line


def read_pieces(
    path: str | Path, encoding: str | None = None, name: str | None = None
) -> Iterator[tuple[int, str]]:
    """Numbered lines with their ending. A very long one, as XML may have, comes in pieces.

    A byte-order mark decides the encoding; then `encoding`; then UTF-8. Code pages cannot be told
    apart, so none is guessed.
    """
    name, number = name or display_name(path), 1
    try:
        with ExitStack() as stack:
            binary = _open_binary(path, stack)
            codec = _choose_codec(binary.peek(64)[:64], encoding, name)
            text = io.TextIOWrapper(binary, codec, errors="surrogateescape")
            stack.callback(text.detach)
            while piece := text.readline(MAX_LINE_CHARACTERS + 1):
                if _UNDECODED.search(piece):
                    raise _undecodable(codec, name, number)
                # Files joined with `cat` have a mark at the start of each part.
                yield number, piece.removeprefix("\ufeff")
                number += piece.endswith("\n")
    except UnicodeError:
        raise _undecodable(codec, name, number) from None
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f"damaged gzip data: {error}", name, number) from None
    except OSError as error:
        raise InputError(f"cannot read: {error.strerror or error}", name) from None


def is_regular(path: str | Path) -> bool:
    """Whether it is a file that can be read twice, unlike stdin or a pipe."""
    return str(path) != "-" and Path(path).is_file()


def first_bytes(path: str | Path, count: int = 2000) -> bytes:
    """Of a regular file; nothing of any other."""
    if not is_regular(path):
        return b""
    with Path(path).open("rb") as stream:
        return stream.read(count)


def declared_encoding(path: str | Path, by_project: str | None = None) -> str | None:
    """The code page that XML, USFM or their project names, unless the file is UTF-8 after all.

    An editor that saves a file as UTF-8 leaves its declaration as it was.
    """
    found = _DECLARED.search(first_bytes(path).decode("latin-1"))
    named = (found[1] or f"cp{found[2]}") if found else by_project
    try:
        if not named or codecs.lookup(named).name.startswith("utf"):
            return None
    except LookupError:
        return None
    try:
        deque(read_pieces(path), 0)
    except InputError:
        return named
    return None


def _open_binary(path: str | Path, stack: ExitStack) -> Any:
    is_stdin = str(path) == "-"
    binary: Any = sys.stdin.buffer if is_stdin else stack.enter_context(Path(path).open("rb"))  # noqa: SIM115
    if not hasattr(binary, "peek"):
        binary = io.BufferedReader(binary)
    if binary.peek(2)[:2] == b"\x1f\x8b":
        return stack.enter_context(gzip.GzipFile(fileobj=binary))
    return binary


def _choose_codec(start: bytes, encoding: str | None, name: str) -> str:
    for mark, codec in _MARKS:
        if start.startswith(mark):
            return codec
    if encoding:
        try:
            "a".encode(encoding)
        except (LookupError, UnicodeError):
            raise InputError(f"unknown encoding {encoding!r}", name) from None
        return encoding
    # UTF-16 without a mark shows as zero bytes at every other place.
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) // 4 and not min(even, odd):
        return "utf-16-le" if odd else "utf-16-be"
    return "utf-8"


def _undecodable(codec: str, name: str, number: int) -> InputError:
    cause = (
        f"this is not {codec.upper()} text; save the file as UTF-8 or name its encoding, "
        "as in --encoding cp1252 (data.encoding=cp1252 for train)"
    )
    return InputError(cause, name, number)
