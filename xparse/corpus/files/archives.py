"""Zip files, which workbooks are too, within a limit on their unpacked size."""

import shutil
import zipfile
from pathlib import Path, PurePosixPath

from xparse.corpus.files.lines import first_bytes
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
    except Exception as error:  # each way of packing has its own faults, and so has a password
        raise InputError(f"cannot be unpacked: {str(error)[:100]}", str(path)) from None
