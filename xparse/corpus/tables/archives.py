"""Zip files, which workbooks are too, within a limit on their unpacked size."""

import zipfile
from pathlib import Path

from xparse.support.errors import InputError

MAX_UNPACKED_BYTES = 1 << 30


def is_zip(path: str | Path) -> bool:
    if str(path) == "-" or not Path(path).is_file():
        return False
    with Path(path).open("rb") as stream:
        return stream.read(4) in (b"PK\x03\x04", b"PK\x05\x06")


def member_names(path: str | Path) -> list[str]:
    """Python's zipfile never reads past a member's declared size, so the sum of those holds."""
    try:
        with zipfile.ZipFile(path) as archive:
            members = archive.infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError) as error:
        raise InputError(f"is a damaged zip file: {error}", path) from None
    if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
        raise InputError(f"unpacks to more than {MAX_UNPACKED_BYTES >> 20:,} MiB; split it", path)
    return [member.filename for member in members if not member.is_dir()]
