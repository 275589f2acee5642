"""Precision, recall and F1 from running counts."""

from dataclasses import dataclass


@dataclass(slots=True)
class Matches:
    """How many items the gold has, the system has, and both have."""

    gold: int = 0
    system: int = 0
    correct: int = 0

    def add(self, gold: int, system: int, correct: int) -> None:
        self.gold += gold
        self.system += system
        self.correct += correct

    @property
    def recall(self) -> float | None:
        return _percent(self.correct, self.gold)

    @property
    def f1(self) -> float | None:
        return _percent(2 * self.correct, self.gold + self.system)

    def scores(self) -> dict[str, float | None]:
        return {
            "precision": _percent(self.correct, self.system),
            "recall": self.recall,
            "f1": self.f1,
            "gold": self.gold,
            "system": self.system,
        }


def _percent(part: int, whole: int) -> float | None:
    return 100 * part / whole if whole else None
