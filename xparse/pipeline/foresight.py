"""Planning a run before its downloads, from their sizes alone."""

import json
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory

from xparse.corpus.named import downloads, is_named
from xparse.corpus.sentence import Sentence
from xparse.parsing.hub import cached_export, is_on_hub
from xparse.pipeline.costs import plan_table
from xparse.pipeline.run import planned
from xparse.pipeline.run_data import RunData, Text
from xparse.pipeline.settings import (
    DEFAULT_ENCODER,
    ROLES,
    DataSettings,
    RunSettings,
    specs,
    with_value,
)
from xparse.pretrained.hub_cache import cached_snapshot
from xparse.pretrained.origin import is_hub_id, split_revision

_FORESEEN_ROLES = ("sources", "treebanks")
_LENGTH = 20  # of a sentence
_TREEBANK_BYTES_A_WORD, _WORDS_A_TESTAMENT = 95, 175_000
# The library's other defaults for this kind are the default encoder's.
_DEFAULT_CONFIG = {"model_type": "xlm-roberta", "vocab_size": 250_002}


def _missing(value: object) -> list[str]:
    names = filter(is_named, specs(value))
    return [name for name in names if not all(each.is_cached for each in downloads(name))]


def _stand_ins(names: list[str]) -> list[Text]:
    raw = Sentence.from_words(["word"] * _LENGTH)
    tree = raw.annotated(["X"] * _LENGTH, range(_LENGTH), ["dep"] * _LENGTH)
    texts = []
    for path, size in ((each.path, each.size) for name in names for each in downloads(name)):
        is_treebank = path.suffix == ".conllu"
        words = size // _TREEBANK_BYTES_A_WORD if is_treebank and size else _WORDS_A_TESTAMENT
        sentences = [tree if is_treebank else raw] * (1 + words // _LENGTH)
        texts.append(Text(path.stem, f"foreseen {path.name}", sentences))
    return texts


class _ForeseenData(RunData):
    """Texts of about their sizes stand in for the sources and treebanks that are not cached."""

    def __init__(self, settings: DataSettings, keeps_tags: bool = False) -> None:
        self._coming = {role: _missing(getattr(settings, role)) for role in _FORESEEN_ROLES}
        for role, names in self._coming.items():
            at_hand = [name for name in specs(getattr(settings, role)) if name not in names]
            settings = with_value(settings, role, at_hand)
        super().__init__(settings, keeps_tags)

    @cached_property
    def has_sources(self) -> bool:
        return bool(self.sources)

    @cached_property
    def sources(self) -> list[Text]:
        return [*super().sources, *_stand_ins(self._coming["sources"])]

    @cached_property
    def treebanks(self) -> list[Text]:
        if not self._coming["treebanks"]:
            return super().treebanks
        return [*self.annotated("treebanks"), *_stand_ins(self._coming["treebanks"])]


def _lacks_config(name: str) -> bool:
    is_encoder = name not in ("same", "none") and is_hub_id(name)
    return is_encoder and not cached_snapshot(*split_revision(name), "config.json")


def foreseen_plan(settings: RunSettings) -> str | None:
    """None where the steps depend on the content of something that is yet to be fetched."""
    data = settings.data
    exports = filter(is_on_hub, [*data.bases, *specs(data.source_parser)])
    if not all(map(cached_export, exports)):
        return None
    if any(_missing(getattr(data, role)) for role in ROLES if role not in _FORESEEN_ROLES):
        return None
    with TemporaryDirectory() as folder:
        if settings.encoder.name == DEFAULT_ENCODER and _lacks_config(DEFAULT_ENCODER):
            Path(folder, "config.json").write_text(json.dumps(_DEFAULT_CONFIG))
            settings = replace(settings, encoder=replace(settings.encoder, name=folder))
        own = [] if data.base else settings.encoder_names
        if any(map(_lacks_config, [*own, *specs(settings.align.encoder)])):
            return None
        return plan_table(*planned(settings, _ForeseenData))
