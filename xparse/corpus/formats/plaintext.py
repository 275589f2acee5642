"""Text with one passage a line: plain, `id<TAB>text`, or `source ||| target`."""

import re
from collections.abc import Iterable, Iterator, Sequence

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.files.skipped import AS_LINES, COMMENTS, HEADINGS, METADATA, Reason, Skipped
from xparse.corpus.formats.passage import Passage, Sides, Unit
from xparse.corpus.tokenize.sentence_breaks import is_running_text
from xparse.corpus.tokenize.spacing import bare_name
from xparse.corpus.tokenize.unspaced.clusters import RUN
from xparse.support.errors import InputError
from xparse.support.spool import Spool

BITEXT_SEPARATOR = "|||"
BITEXT_SIDES = ("source", "target")
RANGE = "<range>"  # eBible's mark of a verse that is merged with the one above
# One word, or a reference such as `1 John 2:3`.
_ID = re.compile(r"\S{1,200}|(?:\S{1,20} ){1,3}\S{0,20}[0-9][a-z]?")
_HEADER = re.compile(r"(?i)(sent_?|verse_?)?id|verse|v?ref(erence)?|no\.?|#")
_COMMENT = re.compile(r"#(?: |[^\t]*$|[^\t]*:\t)")
_SPREADSHEET_QUOTED = re.compile(r'"((?:[^"]++|"")*+)"')
# The number or bullet of a list's item, as a word processor saves it.
_ITEM = re.compile(
    r"\s*(\(?(?:\d{1,3}(?:\.\d{1,3})*|[a-zA-Z]|[ivx]{2,5})[.)]|[•·◦▪‣*–\uf0b7-]) *\t"
)
_USUAL_TITLES, _MOST_TITLES = 2, 5
_ALONE = Reason("lines with no id", f"give each line an id, or {AS_LINES}")
_ABOVE = Reason("text above the first id", f"give each line an id, or {AS_LINES}")


def read_text(file: OpenFile) -> Iterator[Passage] | Sides:
    if has_ids(file.start):
        passages = identified_passages(file.lines(), file.skipped)
        texts = [line for line in file.filled if not _COMMENT.match(line)]
    else:
        passages, texts = _items(positional_passages(file.lines()), file), file.filled
    if 2 * sum(BITEXT_SEPARATOR in text for text in texts) > len(texts):
        return Sides(Spool(_pair(passage, file.name) for passage in passages), BITEXT_SIDES)
    return passages


def read_every_line(file: OpenFile) -> Iterator[Passage]:
    """Whatever layout the lines seem to have. Each cell of a document's tables is a line too."""
    lines = file.document.lines(file.skipped, with_tables=True) if file.document else file.lines()
    return _items((Passage(number, None, line) for number, line in lines), file)


def _items(passages: Iterable[Passage], file: OpenFile) -> Iterator[Passage]:
    for passage in passages:
        if "\t" in passage.text and (item := _ITEM.match(passage.text)):
            file.skipped.add(METADATA, item[1], passage.line)
            passage = passage._replace(text=passage.text[item.end() :])
        yield passage


def has_list(start: Sequence[tuple[int, str]]) -> bool:
    """Whether the tabs follow the numbers of a list within a text, which are no ids."""
    lines = [line.strip() for _, line in start if line.strip() and not _COMMENT.match(line)]
    items = [item[1] for line in lines if line.count("\t") == 1 and (item := _ITEM.match(line))]
    others = [line for line in lines if "\t" not in line and not _is_reference(line.rstrip("."))]
    if 2 * len(items) <= len(lines) - len(others):
        return False
    titles = next(index for index, line in enumerate(lines) if "\t" in line)
    has_text = len(others) > min(titles, _USUAL_TITLES) or any(map(is_running_text, others))
    return has_text or len(set(items)) < len(items)


def has_ids(start: Sequence[tuple[int, str]]) -> bool:
    """Whether the first lines are `id<TAB>text`."""
    rows = [
        line.rstrip().split("\t") for _, line in start if line.strip() and not _COMMENT.match(line)
    ]
    columned = [row for row in rows if len(row) > 1 and row[0].strip()]
    bare_ids = sum(len(row) == 1 and len(row[0].split()) == 1 for row in rows)
    if not columned or 2 * len(columned) <= len(rows) - bare_ids or has_list(start):
        return False
    odd = sum(len(row) > 2 or not _ID.fullmatch(row[0].strip()) for row in columned)
    return 2 * odd <= len(columned) and not _is_two_languages(columned)


def _is_two_languages(rows: Sequence[Sequence[str]]) -> bool:
    """Sentences of one word, or a header above few rows, can pass for ids."""
    firsts = [row[0].strip() for row in rows]
    # Without spaces a whole sentence looks like one word. A reference ends in a number.
    unspaced = [
        first for first in firsts if RUN.search(first) and not re.search(r"\d[a-z]?$", first)
    ]
    if 2 * len(unspaced) > len(firsts):
        return True
    are_words = not any(c.isdecimal() for first in firsts for c in first if _ID.fullmatch(first))
    return are_words and any(" " in first or first[-1] in ".?!" for first in firsts)


def positional_passages(lines: Iterable[tuple[int, str]]) -> Iterator[Passage]:
    """A blank line is an empty passage, since the position is all that it has."""
    held: Passage | None = None

    def released() -> Iterator[Passage]:
        if held:
            yield held
            yield from (Passage(held.line + more, None, "") for more in range(1, held.places))

    for number, line in lines:
        if held and line.strip() == RANGE:
            held = held._replace(places=held.places + 1)
        else:
            yield from released()
            held = Passage(number, None, "" if line.strip() == RANGE else line)
    yield from released()


def identified_passages(lines: Iterable[tuple[int, str]], skipped: Skipped) -> Iterator[Passage]:
    held: Passage | None = None
    titles, has_begun = 0, False
    for number, line in lines:
        sent_id, tab, text = (part.strip(" ") for part in line.rstrip().partition("\t"))
        sent_id = bare_name(sent_id).strip(" ")
        is_quoted = sent_id.startswith('"') and sent_id.endswith('"')
        sent_id, text = unquoted(sent_id, is_quoted), unquoted(text, is_quoted)
        if not (sent_id or text) or (
            sent_id[:1] == "#" and _COMMENT.match(bare_name(line).rstrip())
        ):
            skipped.add(COMMENTS, line, number)
            continue
        is_header = not has_begun and _HEADER.fullmatch(sent_id) and " " not in text
        is_title = not (has_begun or tab or _is_reference(sent_id)) and titles < _MOST_TITLES
        titles, has_begun = titles + 1, has_begun or not is_title
        if is_header or is_title:
            is_text = is_title and (titles > _USUAL_TITLES or is_running_text(line))
            skipped.add(_ABOVE if is_text else HEADINGS, line, number)
            continue
        if not _ID.fullmatch(sent_id):
            cause = f"expected id<TAB>text, as on the other lines; or {AS_LINES}"
            raise InputError(cause, skipped.path, number)
        is_bare_id = any(map(str.isdecimal, sent_id)) and not is_running_text(sent_id)
        if "\t" not in line and not is_bare_id:
            skipped.add(_ALONE, sent_id, number)
            continue
        if held and text == RANGE and (last := re.search(r"\d+$", sent_id)):
            first = re.sub(r"(?<=\d)-\d+$", "", held.sent_id or "")
            held = held._replace(sent_id=f"{first}-{last[0]}")
            skipped.add(METADATA, sent_id, number)
            continue
        if held:
            yield held
        held = Passage(number, sent_id.replace(" ", "_"), text)
    if held:
        yield held


def _is_reference(text: str) -> bool:
    return bool(re.fullmatch(r"\S*\d[a-z]?|.{1,30}\d:\d+[a-z]?", text))


def unquoted(text: str, all_are_quoted: bool) -> str:
    """A spreadsheet's quotes differ from the text's own only by the doubled ones inside them."""
    quoted = (all_are_quoted or '""' in text) and _SPREADSHEET_QUOTED.fullmatch(text)
    return quoted[1].replace('""', '"') if quoted else text


def _pair(passage: Passage, path: str) -> Unit:
    texts = passage.text.split(BITEXT_SEPARATOR) if passage.text.strip() else ["", ""]
    if len(texts) != 2:
        cause = f"expected source ||| target, with one |||, but found {len(texts) - 1}"
        raise InputError(cause, path, passage.line)
    return Unit(passage.line, passage.sent_id, dict(zip(BITEXT_SIDES, texts, strict=True)))
