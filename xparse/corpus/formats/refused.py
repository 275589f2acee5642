"""Naming the formats that are not read, so that their markup is never taken for words."""

import re
from pathlib import Path

from xparse.corpus.files.archives import is_zip, member_names
from xparse.corpus.files.lines import first_bytes
from xparse.corpus.files.office.document import is_document
from xparse.corpus.files.opened import OpenFile
from xparse.support.errors import InputError

_AS_TEXT = "save it as plain text in UTF-8"
_UNPACK = "unpack it, or make it a zip file"
_BINARY = {
    rb"%PDF-": ("a PDF file", _AS_TEXT),
    rb"\xd0\xcf\x11\xe0": (
        "an old Word or Excel file (doc or xls), or one with a password",
        "save it as docx or xlsx, without a password",
    ),
    rb"7z\xbc\xaf": ("a 7z archive", _UNPACK),
    rb"Rar!\x1a": ("a RAR archive", _UNPACK),
    rb"BZh\d1AY": ("a bzip2 file", _UNPACK),
    rb"\xfd7zXZ": ("an xz file", _UNPACK),
    rb"\x28\xb5\x2f\xfd": ("a Zstandard file", _UNPACK),
    rb"(?s:.{257})ustar[\x00 ]": ("a tar archive", _UNPACK),
    rb"SQLite format 3\x00": ("an SQLite database", "export a table as CSV"),
    rb"PAR1\x15": ("a Parquet file", "export it as CSV"),
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": ("an image", "give the text itself"),
    rb"RIFF(?s:.{4})WAVE|ID3[\x02-\x04]|OggS\x00|fLaC\x00": ("a recording", "give its transcript"),
}
_PACKED = {
    "ppt/presentation.xml": ("a PowerPoint file (pptx)", _AS_TEXT),
    "xl/workbook.bin": ("a binary workbook (xlsb)", "save it as xlsx"),
    "META-INF/container.xml": ("an EPUB book", _AS_TEXT),
    "content.xml": ("an OpenDocument presentation or drawing", _AS_TEXT),
}
# Each is looked for in the file's first lines, of which the blank ones are left out.
_MARKUP = {
    r"\A\{\\rtf": "RTF",
    r"\A(?:\[\s*)*\{\s*\"[^\"\n]*\"\s*:": "JSON",
    r"\A(?:\[\s*)+\"[^\n]*?\"\s*[,\]]\s*(?:[\"\[\],]|\Z)": "JSON",
    r"\AWEBVTT": "WebVTT subtitles",
    r"^\d\d?:\d\d:\d\d[,.]\d+ +--> ": "SRT subtitles",
    r"\A\{\d+\}\{\d+\}": "MicroDVD subtitles",
    r"\AFile type = \"ooTextFile": "a Praat TextGrid",
    r"\A@(?:UTF8|Begin)$": "a CHAT transcript",
    r"^msgid \"": "a gettext catalog (PO)",
    r"^\\(?:documentclass|(begin|(sub)*section\*?|chapter)\{)": "LaTeX with no glossed examples",
    r"\A(?i:<!DOCTYPE html)|(?i:</(?:p|div|h[1-6]|li|td|body)>)": "HTML",
}


def refuse_binary(path: Path, name: str) -> None:
    start = first_bytes(path)
    found = next((kind for mark, kind in _BINARY.items() if re.match(mark, start)), None)
    if is_document(path):
        return
    if is_zip(path):
        members = set(member_names(path))
        found = next((kind for member, kind in _PACKED.items() if member in members), None)
    elif name.lower().endswith((".tar.gz", ".tgz")):
        found = "a tar archive", _UNPACK
    if found:
        raise InputError(f"is {found[0]}, which xparse does not read; {found[1]}", name)


def refuse_markup(file: OpenFile, other_way: str = "read it as it is with --format raw") -> None:
    if kind := _markup(file):
        cause = f"is {kind}, which is not read here; convert it to plain text, or {other_way}"
        raise InputError(cause, file.name)


def _markup(file: OpenFile) -> str | None:
    text = "\n".join(line[:2000] for line in file.filled)
    if file.root and file.root.lower() == "html":
        return "HTML"
    if text.startswith("<?xml"):
        return f"XML with the root <{file.root}>" if file.root else "XML"
    for pattern, kind in _MARKUP.items():
        # One stray tag does not make a crawled corpus a web page.
        found = re.findall(pattern, text, re.MULTILINE)
        if len(found) > (len(file.filled) // 10 if kind == "HTML" and text[:1] != "<" else 0):
            return kind
    # A text may begin with a quotation in angle brackets, but then no tag closes it.
    if file.root and (file.suffix == ".xml" or re.search(r"</[\w:.-]+>|/>", text)):
        return f"XML with the root <{file.root}>"
    if 2 * sum(bool(re.match(r"\\\w+( |$)", line)) for line in file.filled) > len(file.filled):
        return "a file of backslash markers with no verses or examples"
    return None
