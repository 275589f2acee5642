"""The one place where bytes become lines: gzip, byte-order marks, UTF-16 and line endings."""

import codecs
import gzip
import io
import re
import sys
import zlib
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from xparse.support.errors import InputError

MAX_LINE_CHARACTERS = 1_000_000
_UNDECODED = re.compile("[\x00\ud800-\udfff]")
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
    """Stream (line number, line without its ending) from a file, or from stdin for `-`.

    A byte-order mark decides the encoding; then `encoding`; then UTF-8. Code pages cannot be told
    apart, so none is guessed.
    """
    name, number = display_name(path), 0
    try:
        with ExitStack() as stack:
            binary = _open_binary(path, stack)
            codec = _choose_codec(binary.peek(64)[:64], encoding, name)
            text = io.TextIOWrapper(binary, codec, errors="surrogateescape")
            stack.callback(text.detach)
            while line := text.readline(MAX_LINE_CHARACTERS + 1):
                number += 1
                line = line.removesuffix("\n")
                if len(line) > MAX_LINE_CHARACTERS:
                    cause = f"the line has more than {MAX_LINE_CHARACTERS:,} characters"
                    raise InputError(cause, name, number)
                if _UNDECODED.search(line):
                    raise _undecodable(codec, name, number)
                # Files joined with `cat` have a mark at the start of each part.
                yield number, line.removeprefix("\ufeff")
    except UnicodeError:
        raise _undecodable(codec, name, number + 1) from None
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise InputError(f"damaged gzip data: {error}", name, number + 1) from None
    except OSError as error:
        raise InputError(f"cannot read: {error.strerror or error}", name) from None


def _open_binary(path: str | Path, stack: ExitStack) -> Any:
    binary: Any = sys.stdin.buffer if str(path) == "-" else Path(path).open("rb")  # noqa: SIM115
    if str(path) != "-":
        stack.callback(binary.close)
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
