"""A few words that an export stores with their pieces, to notice a library that cuts otherwise."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from xparse.pretrained.pieces import PieceCutter
from xparse.support.errors import InputError

# Several scripts, and what tokenizers normalize: case, accents, ligatures, widths and joiners.
_PROBES = (
    "Parsing", "l'été", "ŋɔ́mbɛ", "İstanbul", "слово", "كلمة", "می\u200cرود", "शब्द", "சொல்", "คำ",
    "词语", "낱말", "ﬁn", "Ａ１", "m²", "nº", "…", "，", ")", "3.14", "a\u00a0b", "<s>",
)  # fmt: skip


def probed(cutter: PieceCutter) -> dict[str, list[int]]:
    return dict(zip(_PROBES, cutter.encoded(_PROBES), strict=True))


def require_same_pieces(
    cutter: PieceCutter, probes: Mapping[str, Sequence[int]], library: str, folder: Path
) -> None:
    for (word, stored), found in zip(probes.items(), cutter.encoded(list(probes)), strict=True):
        if list(stored) != found:
            raise InputError(
                f"was made with a tokenizer that cuts {word!r} into the pieces {list(stored)}, but"
                f" here it gives {found}, so the parser would misread its input;"
                f" install another version of {library}, usually a newer one",
                folder,
            )
