"""What has to be downloaded, and saying so beforehand."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

SIZE_UNITS = {"": 1, "k": 10**3, "M": 10**6, "G": 10**9, "T": 10**12}


@dataclass(frozen=True)
class Need:
    name: str  # as the settings have it, which may stand for many of these
    is_cached: bool
    fetch: Callable[[], Path]
    size: int = 0  # 0 if it is not known
    licence: str = ""
    is_on_hub: bool = False


def is_non_commercial(licence: str) -> bool:
    return "-NC" in licence


def readable_size(size: int) -> str:
    unit = max((u for u in SIZE_UNITS if SIZE_UNITS[u] <= max(size, 1)), key=SIZE_UNITS.__getitem__)
    return f"{size / SIZE_UNITS[unit]:.1f} {unit}B" if unit else f"{size} B"


def _size(needs: Sequence[Need]) -> str:
    known = sum(need.size for need in needs)
    if all(need.size for need in needs):
        return readable_size(known)
    return f"over {readable_size(known)}" if known else "size not known"


def announcement(needs: Sequence[Need]) -> str:
    """Empty if all is cached."""
    missing = [need for need in needs if not need.is_cached]
    lines = [f"To download ({_size(missing)}):"] * bool(missing)
    for name, count in Counter(need.name for need in missing).items():
        own = [need for need in missing if need.name == name]
        files = f"{count} file{'s' * (count > 1)}"
        what = "from the Hugging Face hub" if own[0].is_on_hub else files
        bound = sum(is_non_commercial(need.licence) for need in own)
        terms = f"; {bound} for non-commercial use only" * bool(bound)
        lines.append(f"  {name}: {what}, {_size(own)}{terms}")
    return "\n".join(lines)
