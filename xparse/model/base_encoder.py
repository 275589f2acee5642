"""A base parser's transformer, as the frozen encoder of a run."""

from functools import cached_property
from pathlib import Path

import numpy as np

from xparse.model.export import encoder_of, load_parser
from xparse.model.parser import Parser
from xparse.pretrained.encoder import WordEncoder
from xparse.pretrained.vectors import FrozenEncoder
from xparse.support.cache import StageCache
from xparse.support.stored_files import file_digest


class BaseEncoder(FrozenEncoder):
    """Its cached vectors are those that its own parser reads."""

    def __init__(self, folder: Path, device: str, cache: StageCache, precision: str) -> None:
        super().__init__(encoder_of(folder), device, cache, precision=precision)
        self.folder, self.name = folder, str(folder)

    @cached_property
    def key(self) -> str:
        return file_digest(self.folder / "model.json")  # which has a checksum of every file

    @cached_property
    def parser(self) -> Parser:
        return load_parser(self.folder, self.device)

    @cached_property
    def encoder(self) -> WordEncoder:
        assert self.parser.transformer is not None
        return self.parser.transformer

    @property
    def centre(self) -> np.ndarray | None:
        features = self.parser.network.encoder.pretrained
        return features.centre.cpu().numpy() if features else None

    @property
    def _aligning(self) -> int:
        """The layer below the top, which tuning has turned from meaning to syntax."""
        return max(0, len(self.layers) - 2)
