"""The projection stage of a run: sources parsed, aligned and projected, each once."""

import json
from collections.abc import Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from xparse.align.corpus import cached_alignment
from xparse.corpus.aligned import AlignedSentence
from xparse.corpus.parallel.matching import match_side
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision
from xparse.corpus.supervision_store import SupervisionStore
from xparse.model.encoders.table import EncoderSettings
from xparse.pipeline.run_data import RunData
from xparse.pipeline.settings import FILE_KEYS, RunSettings
from xparse.pipeline.steps.projected_pieces import COUNTS, projected_pieces
from xparse.pipeline.steps.source_parsing import SourceParsing
from xparse.project.sources import LinkedSource, aligned_sentences, link_source, linked_source
from xparse.support.cache import Pieces, digest
from xparse.support.errors import InputError
from xparse.support.spool import Spool
from xparse.training.building import frozen_encoder
from xparse.training.runtime import Runtime
from xparse.training.settings import ParserSettings
from xparse.transfer.listed import with_list

if TYPE_CHECKING:
    from xparse.pretrained.vectors import FrozenEncoder

# Raise this when the same files come to be read or matched otherwise.
_MATCHING_VERSION = 2


class Projection:
    def __init__(self, settings: RunSettings, data: RunData, runtime: Runtime) -> None:
        self.settings, self.data, self.runtime = settings, data, runtime
        self.keeps_tags = settings.data.target_tags or settings.regime == "delex"

    @cached_property
    def passages(self) -> Sequence[Sentence]:
        return self.data.read_target(self.keeps_tags)

    @cached_property
    def sentences(self) -> Sequence[Sentence]:
        return Spool(part for passage in self.passages if len(passage) for part in passage.split())

    @cached_property
    def has_own_tags(self) -> bool:
        is_read = self.keeps_tags and bool(self.data.paths["target"])
        return is_read and any(any(sentence.tags) for sentence in self.sentences)

    @cached_property
    def _own_encoder(self) -> EncoderSettings | None:
        chosen = self.settings.encoder
        if not chosen.name:
            return None
        return EncoderSettings(
            "transformer", chosen.name, chosen.layers, chosen.pooling, chars=False
        )

    @cached_property
    def _named_encoder(self) -> EncoderSettings | None:
        name = self.settings.align.encoder
        if name in (None, "none", "same"):
            return None
        return EncoderSettings("transformer", name, chars=False)

    @property
    def multilingual(self) -> EncoderSettings | None:
        """The run's transformer as the earlier stages use it: frozen, and without spelling."""
        return self._own_encoder or self._named_encoder

    @cached_property
    def frozen(self) -> "FrozenEncoder | None":
        encoder = self.multilingual
        return frozen_encoder(ParserSettings(encoder), self.runtime) if encoder else None

    @cached_property
    def _aligning_encoder(self) -> "FrozenEncoder | None":
        if self._named_encoder and self._own_encoder:
            return frozen_encoder(ParserSettings(self._named_encoder), self.runtime)
        return self.frozen if self.settings.align.encoder not in (None, "none") else None

    @property
    def _aligns_with_frozen(self) -> bool:
        is_own = self.frozen is not None and self._aligning_encoder is self.frozen
        return is_own and not self.data.paths["alignments"]

    @cached_property
    def source_parsing(self) -> SourceParsing:
        # An encoder that is of no use for the target may still know the sources well.
        encoder = self.multilingual or EncoderSettings()
        parts = self.settings, self.data, self.runtime
        return SourceParsing(*parts, encoder, self.frozen, self._aligns_with_frozen)

    @property
    def _sharpness(self) -> float:
        is_fused = (self.settings.regime, self.settings.projection.method) == ("both", "soft")
        return self.settings.transfer.sharpness if is_fused else 1

    @cached_property
    def key(self) -> str:
        """Stands for everything that the projected trees depend on."""
        settings = self.settings
        return digest(
            [
                self.data.key("target", "treebanks", "alignments"),
                [source.key for source in self.data.sources],
                (settings.data.side, _MATCHING_VERSION),
                self.source_parsing.key,
                [encoder and encoder.key for encoder in (self.frozen, self._aligning_encoder)],
                settings.file_contents([key for key in FILE_KEYS if key != "data.words"]),
                (
                    settings.projection,
                    settings.align.morphemes,
                    self.data.tokenizer,
                    self._sharpness,
                    self.keeps_tags,
                ),
            ]
        )

    @cached_property
    def analyses(self) -> list[Sequence[Supervision]]:
        """Each source's trees. Finding them may train parsers."""
        if not self.data.has_sources:
            raise InputError(
                f"regime={self.settings.regime} needs data.sources, the translations of the target;"
                " with treebanks alone, use regime=delex"
            )
        return self.source_parsing.analyses()

    def _expect_vectors(self, frozen: "FrozenEncoder") -> None:
        """Aligning keeps one layer, but not of the texts that a parser will learn from too."""
        frozen.expect(self.passages)
        parsing, treebanks = self.source_parsing, {text.key for text in self.data.treebanks}
        both = [source for source in self.data.sources if source.key in treebanks]
        for source in both if both and parsing.sample.words <= parsing.encoded_words else ():
            frozen.expect(source.sentences)

    @cached_property
    def linked(self) -> list[LinkedSource]:
        analyses, files, cache = self.analyses, self.data.paths["alignments"], self.runtime.cache
        if files and len(files) != len(analyses):
            raise InputError(f"data.alignments has {len(files)} files for {len(analyses)} sources")
        sources = self.data.sources
        if files:
            return [
                link_source(source.name, self.passages, trees, file, passages=source.sentences)
                for source, trees, file in zip(sources, analyses, files, strict=True)
            ]
        stems, encoder = None, self._aligning_encoder
        if morphemes := self.settings.align.morphemes:
            from xparse.align.morphemes import head_morphemes

            stems = head_morphemes(self.passages, morphemes, cache, self.settings.data.encoding)
        if self.frozen and self._aligns_with_frozen:
            self._expect_vectors(self.frozen)
        sides = [match_side(self.passages, source.sentences) for source in sources]
        align = partial(cached_alignment, target=self.passages, encoder=encoder, cache=cache)
        tasks = [partial(align, side, stems=stems) for side in sides]
        links = cache.divided("links", self.key, tasks, runs_network=encoder is not None)
        names = (source.name for source in sources)
        return list(map(linked_source, names, sides, analyses, links))

    @cached_property
    def aligned(self) -> Sequence[AlignedSentence]:
        return aligned_sentences(self.passages, self.linked, self.keeps_tags)

    @cached_property
    def _entry(self) -> Path:
        def plan(key: str) -> Pieces:
            return projected_pieces(key, self.aligned, self._sharpness, self.settings.projection)

        return self.runtime.cached_in_pieces("projections", {self.key: plan}, "Projecting")[
            self.key
        ]

    @cached_property
    def trees(self) -> SupervisionStore:
        """The projections that passed the filters."""
        return SupervisionStore(self._entry)

    @cached_property
    def listed_trees(self) -> Sequence[Supervision]:
        """The same under the word list."""
        words = self.data.words
        return Spool(with_list(tree, words) for tree in self.trees) if words else self.trees

    @cached_property
    def counts(self) -> dict[str, Any]:
        """`kept`: for each tree, the index of its sentence; `dropped`: sentences by filter."""
        return json.loads((self._entry / COUNTS).read_text())
