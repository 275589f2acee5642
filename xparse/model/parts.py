"""What a trained parser consists of. `Parser` adds the parsing, and `export` the folder."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Self

from xparse.corpus.tables.word_list import WordList
from xparse.corpus.tokenize.tokenizer import Tokenizer
from xparse.model.biaffine import BiaffineNetwork
from xparse.model.encoders.base import VectorShape
from xparse.model.encoders.table import EncoderSettings
from xparse.model.vocabulary import Vocabulary

if TYPE_CHECKING:
    from xparse.pretrained.encoder import WordEncoder


@dataclass(repr=False, eq=False)
class ParserParts:
    network: BiaffineNetwork
    vocabulary: Vocabulary
    encoder: EncoderSettings
    tokenizer: Tokenizer = field(default_factory=Tokenizer)
    # Supplies the tags that a delexicalized parser reads, where the input has none.
    tagger: Self | None = None
    card: dict[str, Any] = field(default_factory=dict)
    words: WordList = field(default_factory=WordList)  # it overrules the network

    @property
    def needs_tags(self) -> bool:
        """Whether its input must have tags."""
        return self.encoder.reads_tags and self.tagger is None

    @property
    def vector_shape(self) -> VectorShape:
        features = self.network.encoder.pretrained
        return (features.centre.shape[0], features.centre.shape[1]) if features else None

    @property
    def transformer(self) -> "WordEncoder | None":
        features = self.network.encoder.pretrained
        return features.encoder if features else None
