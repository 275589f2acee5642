"""A compact parser's transformer, with its own tokenizer."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from tokenizers import Tokenizer

from xparse.compact.session import Session
from xparse.corpus.supervision import Floats
from xparse.pretrained.pieces import PieceCutter
from xparse.pretrained.probes import require_same_pieces
from xparse.pretrained.windows import Pieces, Windows

GRAPH, TOKENIZER = "encoder.onnx", "tokenizer.json"


class PlainTokenizer:
    """One of `tokenizers`, with what `PieceCutter` asks of one of `transformers`."""

    def __init__(self, saved: str, unknown: int | None) -> None:
        self._tokenizer, self.unk_token_id = Tokenizer.from_str(saved), unknown
        self._tokenizer.no_padding()
        self._tokenizer.no_truncation()
        self._tokenizer.encode_special_tokens = True  # a word that looks like one is only a word

    def __reduce__(self) -> tuple[type, tuple[str, int | None]]:
        return PlainTokenizer, (self._tokenizer.to_str(), self.unk_token_id)

    def __call__(self, texts: Sequence[str], **_: object) -> dict[str, list[list[int]]]:
        encode = self._tokenizer.encode
        return {"input_ids": [encode(text, add_special_tokens=False).ids for text in texts]}

    def convert_tokens_to_ids(self, piece: str) -> int | None:
        found = self._tokenizer.token_to_id(piece)
        return self.unk_token_id if found is None else found

    def convert_ids_to_tokens(self, number: int) -> str:
        return self._tokenizer.id_to_token(number) or ""


class CompactTransformer:
    def __init__(self, folder: Path, stored: dict[str, Any]) -> None:
        saved = (folder / TOKENIZER).read_text(encoding="utf-8")
        self.cutter = PieceCutter(PlainTokenizer(saved, stored["unknown"]), stored["mends"])
        require_same_pieces(self.cutter, stored["probes"], "tokenizers", folder)
        self.windows, self._graph = Windows(**stored["windows"]), Session(folder / GRAPH)

    def split(self, words: Sequence[str]) -> Pieces:
        return self.windows.split(words, self.cutter)

    def features(self, sentences: Sequence[Pieces], longest: int) -> Floats:
        """[sentences, longest, width]. The graph has mixed the layers, as pooling is linear."""
        batch = self.windows.collate(sentences, longest)
        # The windows of a long sentence go one by one, which bounds the memory.
        step = 1 if len(batch.ids) > len(sentences) else len(sentences)
        parts = (slice(start, start + step) for start in range(0, len(batch.ids), step))
        outputs = [self._graph.run(ids=batch.ids[p], mask=batch.mask[p])["features"] for p in parts]
        width = outputs[0].shape[2]
        pieces = np.concatenate(outputs).reshape(-1, width)[batch.places] * batch.shares[:, None]
        words, starts = np.unique(batch.words, return_index=True)
        pooled = np.zeros((len(sentences) * longest, width), np.float32)
        pooled[words] = np.add.reduceat(pieces, starts)
        return pooled.reshape(len(sentences), longest, width)
