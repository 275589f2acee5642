"""Universal part-of-speech tags."""

from xparse.corpus.supervision import Distribution, Supervision
from xparse.parsing.heads.base import Head


class TagHead(Head):
    name, layer = "tags", "tagger"

    def target(self, example: Supervision) -> Distribution:
        return example.tags

    def classes(self, seen: set[str]) -> set[str]:
        return seen or {"X"}
