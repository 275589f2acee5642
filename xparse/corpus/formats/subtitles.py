"""Subtitles: SubRip, WebVTT, YouTube's SBV and SubStation Alpha."""

import html
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from xparse.corpus.files.opened import OpenFile
from xparse.corpus.files.skipped import AS_LINES, CODES, COMMENTS, METADATA, Reason, Skipped
from xparse.corpus.formats.passage import Passage, spoken
from xparse.corpus.tokenize.sentence_breaks import ends_sentence
from xparse.corpus.tokenize.spacing import bare_name
from xparse.support.errors import InputError
from xparse.support.spool import Spool

SUFFIXES = (".srt", ".vtt", ".sbv", ".ass", ".ssa")
_TIME = r"(?:\d{1,3}:)?\d\d?:\d\d?(?:[,.]\d{1,3})?"
_TIMING = re.compile(
    rf"({_TIME})\s*[-–—]{{1,2}}>\s*({_TIME})(?:\s(?P<rest>.*))?|({_TIME}),({_TIME})"
)
_SETTING = re.compile(r"(?<!\S)[A-Za-z]\w*:\S+")  # such as align:start
_VOICE = re.compile(r"<v(?:\.[^\s<>]*)?\s+([^<>]*)>")
_MARKUP = re.compile(
    r"(?i)<rt>[^<]*|</?(?:[biusvc]|font|lang|ruby|rt|span|em|strong)(?:[.\s][^<>]*)?>"
    r"|<[\d:.]+>|\{\\[^{}]*\}"
)
_SOUND = re.compile(r"\[[^\[\]]*\]|[♪♫]+")
_SOUNDS = Reason("descriptions of sounds")
_REPEATED = Reason("lines that only stay on the screen")
_STRAY = Reason("lines that belong to no subtitle", f"give them a time, or {AS_LINES}")
_LONGEST_PAUSE_MS, _MOST_JOINED = 3000, 15


@dataclass
class _Cue:
    line: int
    start: int
    end: int
    lines: list[str]
    speaker: str = ""
    number: int = 0


def is_subtitles(file: OpenFile) -> bool:
    if file.filled and file.filled[0].startswith(("WEBVTT", "[Script Info]")):
        return True
    timed = sum(bool(_TIMING.fullmatch(line)) for line in file.filled)
    return timed > (0 if file.suffix in SUFFIXES else len(file.filled) // 10)


def read_subtitles(file: OpenFile) -> Iterator[Passage]:
    """A cue's id is its number. Cues that one sentence runs over are one passage, as `3-4`."""
    is_ssa = "[Script Info]" in file.filled[:5]
    turns = Spool(_turns(_ssa_cues(file) if is_ssa else _timed_cues(file), file.skipped))
    # Without punctuation, nothing shows that a sentence goes on.
    joins = 4 * sum(ends_sentence(turn.lines[-1]) for turn in turns) >= len(turns)
    group: list[_Cue] = []
    for turn in turns:
        if group and group[-1].number != turn.number and not (joins and _goes_on(group, turn)):
            yield _passage(group)
            group = []
        group.append(turn)
    if group:
        yield _passage(group)


def _goes_on(group: list[_Cue], turn: _Cue) -> bool:
    last, text = group[-1], turn.lines[0].lstrip(".… ")
    trails_off = last.lines[-1].endswith(("...", "…")) and text[:1].islower()
    return (
        (trails_off or not ends_sentence(last.lines[-1]))
        and turn.speaker in ("", last.speaker)
        and turn.start - last.end <= _LONGEST_PAUSE_MS
        and turn.number - group[0].number < _MOST_JOINED
    )


def _passage(group: list[_Cue]) -> Passage:
    first, last = group[0], group[-1]
    sent_id = "-".join(map(str, dict.fromkeys((first.number, last.number))))
    speakers = ", ".join(dict.fromkeys(turn.speaker for turn in group if turn.speaker))
    text = " ".join(line for turn in group for line in turn.lines)
    return Passage(first.line, sent_id, text, comments=spoken(speakers, first.start, last.end))


def _milliseconds(time: str) -> int:
    clock, _, fraction = time.replace(",", ".").partition(".")
    seconds = sum(int(part) * 60**place for place, part in enumerate(reversed(clock.split(":"))))
    return 1000 * seconds + int(fraction.ljust(3, "0"))


def _timed_cues(file: OpenFile) -> Iterator[_Cue]:
    is_vtt = bool(file.filled) and file.filled[0].startswith("WEBVTT")
    cue: _Cue | None = None
    block: list[tuple[int, str]] = []  # the lines since the last blank line or time
    follows_time = False

    def close_block() -> None:
        first = block[0][1].split()[0] if block else ""
        if is_vtt and not follows_time and first in ("WEBVTT", "NOTE", "STYLE", "REGION"):
            file.skipped.add(COMMENTS, " ".join(text for _, text in block), block[0][0])
        elif cue:  # players show what follows a stray blank line too
            cue.lines += (text for _, text in block)
        else:
            for number, text in block:
                file.skipped.add(_STRAY, text, number)
        block.clear()

    for number, line in file.lines():
        if timing := _TIMING.fullmatch(name := bare_name(line).strip()):
            has_name = is_vtt and not follows_time and len(block) == 1
            if block and (has_name or bare_name(block[-1][1]).isdecimal()):
                file.skipped.add(METADATA, block.pop()[1], number - 1)
            close_block()
            yield from [cue] if cue else []
            start, end = map(_milliseconds, filter(None, timing.group(1, 2, 4, 5)))
            rest = timing["rest"] or ""
            file.skipped.add(CODES, " ".join(_SETTING.findall(rest)), number)
            cue, follows_time = _Cue(number, start, end, [_SETTING.sub("", rest)]), True
        elif "-->" in name and name[0].isdecimal():
            cause = "expected times as in 00:01:02,500 --> 00:01:04,000"
            raise InputError(cause, file.name, number)
        elif name:
            block.append((number, line.strip()))
        elif block:
            close_block()
            follows_time = False
    close_block()
    yield from [cue] if cue else []


def _ssa_cues(file: OpenFile) -> Iterator[_Cue]:
    columns: list[str] = []
    for number, line in file.lines():
        kind, _, rest = line.strip().partition(":")
        if kind == "Format":
            columns = [name.strip().lower() for name in rest.split(",")]
        if kind != "Dialogue":
            file.skipped.add(METADATA, line, number)
            continue
        row = dict(zip(columns, map(str.strip, rest.split(",", len(columns) - 1)), strict=False))
        times = row.get("start", ""), row.get("end", "")
        if "text" not in row or not all(re.fullmatch(_TIME, time) for time in times):
            raise InputError("expected the fields that the Format line names", file.name, number)
        text, speaker = row.pop("text"), row.pop("name", "")
        file.skipped.add(CODES, " ".join([*row.values(), *re.findall(r"\{[^{}]*\}", text)]), number)
        lines = re.split(r"\\[Nn]", re.sub(r"\{[^{}]*\}", "", text).replace("\\h", " "))
        yield _Cue(number, _milliseconds(times[0]), _milliseconds(times[1]), lines, speaker)


def _turns(cues: Iterable[_Cue], skipped: Skipped) -> Iterator[_Cue]:
    """What each speaker says in each cue, without markup."""
    shown, shown_until = "", -1
    for number, cue in enumerate(cues, 1):
        voices = _VOICE.split("\n".join(cue.lines))
        for speaker, text in zip([cue.speaker, *voices[1::2]], voices[::2], strict=True):
            skipped.add(CODES, " ".join(_MARKUP.findall(text)), cue.line)
            lines = []
            for line in html.unescape(_MARKUP.sub("", text)).split("\n"):
                line = re.sub(r"^(?:[-–—] |-(?=[^\Wa-z]|[¿¡\[])|>> )", "", line.strip())
                # Brackets within a line hold a transcriber's words.
                if not _SOUND.sub("", line).strip():
                    skipped.add(_SOUNDS, line, cue.line)
                else:
                    lines.append(line.strip("♪♫ "))
            # Captions that roll up repeat the last line above the next one.
            is_rolled = len(lines) > 1 or cue.end - cue.start < 100
            if lines and lines[0] == shown and cue.start == shown_until and is_rolled:
                skipped.add(_REPEATED, lines.pop(0), cue.line)
            shown, shown_until = lines[-1] if lines else shown, cue.end
            if lines:
                yield replace(cue, lines=lines, speaker=speaker.strip(), number=number)
            else:
                skipped.add(METADATA, speaker, cue.line)
