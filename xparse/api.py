"""The parser as programs see it, with all that can be done to one."""

from pathlib import Path
from typing import Any

import torch

from xparse.model import parser as model
from xparse.model.export import load_parser, save_parser


class Parser(model.Parser):
    """`Parser.load` opens an export; `xparse.stages.train_parser` makes a parser from trees."""

    @staticmethod
    def load(path: str | Path, device: str | torch.device = "auto") -> "Parser":
        """Return the parser in the folder `path`, or at `hf:OWNER/NAME[@REVISION]`, on `device`.

        No code in the export is run.
        """
        return Parser(**vars(load_parser(path, device)))

    def save(self, path: str | Path) -> None:
        """Write an export to the folder `path`, which must be new, empty or an export."""
        save_parser(self, Path(path))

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
        # Late, as training is slow to import.
        from xparse.adapt.adapting import Adapting
        from xparse.adapt.data import AdaptationData

        lines = text.splitlines() if isinstance(text, str) else text
        data = AdaptationData.gather(self, trees, lines, words, word_classes=word_classes)
        return Parser(**vars(data.adapted(self, Adapting(seed=seed))))
