"""The parser as programs see it, with all that can be done to one."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from xparse.compact.folder import load_compact, save_compact
from xparse.compact.parser import CompactParser
from xparse.parsing.hub import export_folder
from xparse.parsing.manifest import COMPACT, ONLY_PARSES, read_manifest
from xparse.parsing.parser import BaseParser
from xparse.support.errors import InputError
from xparse.support.installed import needing_framework

if TYPE_CHECKING:
    import torch


class Parser(BaseParser):
    """`Parser.load` opens an export; `xparse.stages.train_parser` makes a parser from trees."""

    def __new__(cls, *fields: Any, **named: Any) -> "Parser":
        """As `Path` gives the kind for its system, this gives the kind that has torch's network."""
        if cls is not Parser:
            return super().__new__(cls)
        from xparse.api_torch import FullParser

        return super().__new__(FullParser)

    @staticmethod
    def load(path: str | Path, device: "str | torch.device" = "auto") -> "Parser":
        """Return the parser in the folder `path`, or at `hf:OWNER/NAME[@REVISION]`, on `device`.

        No code in the export is run. A compact parser needs no torch, and runs on the CPU.
        """
        folder = export_folder(path)
        if COMPACT in (manifest := read_manifest(folder)):
            if str(device) not in ("auto", "cpu"):
                raise InputError(f"is a compact parser, which runs on the CPU, not {device}", path)
            return _Compact(**vars(load_compact(folder, manifest)))
        subject = "is a full export, which `xparse export` can make compact. As it is, it"
        with needing_framework(subject, path):
            from xparse.model.export import load_parser

            return Parser(**vars(load_parser(folder, device)))

    def save(self, path: str | Path) -> None:
        """Write an export to the folder `path`, which must be new, empty or an export."""
        self._save(Path(path))

    def _save(self, path: Path) -> None:
        raise NotImplementedError

    def adapt(
        self,
        trees: Any = (),
        text: Any = (),
        words: str | Path | None = None,
        seed: int = 1,
        word_classes: str | Path | None = None,
    ) -> "Parser":
        """Return a new parser that has learned from corrected trees, plain text and a word list.

        `trees` are files, or `Sentence`, `Supervision` or `conllu.TokenList` objects, and may be
        partial. `text` is as for `parse`, or the names of files. `words` names a word list or a
        dictionary, and `word_classes` a table of its classes. The same `seed` gives the same
        parser.
        """
        if isinstance(self, CompactParser):
            raise InputError(ONLY_PARSES, self.folder)
        # Late, as training is slow to import.
        from xparse.adapt.adapting import Adapting
        from xparse.adapt.data import AdaptationData
        from xparse.api_torch import FullParser

        assert isinstance(self, FullParser)
        lines = text.splitlines() if isinstance(text, str) else text
        data = AdaptationData.gather(self, trees, lines, words, word_classes=word_classes)
        return Parser(**vars(data.adapted(self, Adapting(seed=seed))))


class _Compact(CompactParser, Parser):
    def _save(self, path: Path) -> None:
        save_compact(self, path)
