"""Zip files, which workbooks are too, within a limit on their unpacked size."""

import io
import shutil
import zipfile
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

from xparse.corpus.files.lines import first_bytes
from xparse.corpus.files.skipped import Skipped
from xparse.support.errors import InputError

MAX_UNPACKED_BYTES = 1 << 30
_MOST_MEMBERS = 10_000


def is_zip(path: str | Path) -> bool:
    return first_bytes(path, 4) in (b"PK\x03\x04", b"PK\x05\x06")


def member_names(path: str | Path) -> list[str]:
    """Python's zipfile never reads past a member's declared size, so the sum of those holds."""
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OSError) as error:
        raise InputError(f"is a damaged zip file: {error}", str(path)) from None
    if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
        raise InputError(
            f"unpacks to more than {MAX_UNPACKED_BYTES >> 20:,} MiB; split it", str(path)
        )
    if len(members) > _MOST_MEMBERS:
        raise InputError(f"holds more than {_MOST_MEMBERS:,} files; split it", str(path))
    return [member.filename for member in members if not member.filename.endswith("/")]


class Member:
    """A part of an office file, whose size `member_names` has checked, as a source of XML."""

    def __init__(self, path: Path, member: str, name: str) -> None:
        self.path, self.member, self.name = path, member, f"{name}/{member}"
        self.skipped = Skipped(self.name)

    def pieces(self) -> Iterator[tuple[int, str]]:
        try:
            with zipfile.ZipFile(self.path) as archive, archive.open(self.member) as packed:
                binary = io.BufferedReader(packed)  # type: ignore[type-var]
                is_wide = binary.peek(2)[:2] in (b"\xff\xfe", b"\xfe\xff")
                text, number = io.TextIOWrapper(binary, "utf-16" if is_wide else "utf-8-sig"), 1
                while piece := text.readline(1 << 16):
                    yield number, piece
                    number += piece.endswith("\n")
        except Exception as error:
            raise _not_unpacked(error, self.name) from None


def unpack(path: str | Path, folder: Path) -> None:
    """Hidden files, and the resource forks that macOS adds, are left out."""
    names = member_names(path)
    try:
        with zipfile.ZipFile(path) as archive:
            for name in names:
                parts = PurePosixPath(name.replace("\\", "/").replace(":", "_").lstrip("/")).parts
                if parts and not any(part.startswith((".", "__MACOSX")) for part in parts):
                    (copy := folder.joinpath(*parts)).parent.mkdir(parents=True, exist_ok=True)
                    with archive.open(name) as packed, copy.open("wb") as stream:
                        shutil.copyfileobj(packed, stream)
    except Exception as error:
        raise _not_unpacked(error, str(path)) from None


def _not_unpacked(error: Exception, name: str) -> InputError:
    """Each way of packing has its own faults, and so has a password."""
    return InputError(f"cannot be unpacked: {str(error)[:100]}", name)
