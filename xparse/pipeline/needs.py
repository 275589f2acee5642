"""All that a run takes from the network: treebanks, translations, encoders and exports."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from xparse.corpus.fetching.needs import Need
from xparse.corpus.fetching.origins import Origin
from xparse.corpus.named import is_named, named_needs
from xparse.parsing.hub import cached_export, export_folder, is_on_hub
from xparse.pipeline.settings import DEFAULT_ENCODER, ROLES, RunSettings, specs
from xparse.pretrained.encoder import WordEncoder
from xparse.pretrained.hub_cache import cached_encoder
from xparse.pretrained.origin import is_hub_id, pinned, split_revision
from xparse.pretrained.settings import TransformerSettings

_ENCODER_BYTES = {DEFAULT_ENCODER: 1_129_734_061}


def _fetch_encoder(name: str) -> Path:
    """Loading it fetches just the files that a run would."""
    if not cached_encoder(*split_revision(name)):
        WordEncoder.load(TransformerSettings(pinned(name)))
    return cached_encoder(*split_revision(name)) or Path(name)


def _on_hub(settings: RunSettings) -> Iterator[Need]:
    data = settings.data
    for name in filter(is_on_hub, dict.fromkeys([*data.bases, *specs(data.source_parser)])):
        yield Need(name, bool(cached_export(name)), partial(export_folder, name), is_on_hub=True)
    aligner = [name for name in specs(settings.align.encoder) if name not in ("same", "none")]
    own = [] if data.base else settings.encoder_names
    for name in filter(is_hub_id, dict.fromkeys([*own, *aligner])):
        place, revision = split_revision(name)
        is_cached, size = bool(cached_encoder(place, revision)), _ENCODER_BYTES.get(place, 0)
        yield Need(name, is_cached, partial(_fetch_encoder, name), size, is_on_hub=True)


def needs_of(settings: RunSettings, origin: Origin = None) -> list[Need]:
    """Nothing is fetched for this but the lists of files of treebanks outside the catalog."""
    names = [name for role in ROLES for name in specs(getattr(settings.data, role))]
    return [*named_needs(list(filter(is_named, names)), origin), *_on_hub(settings)]
