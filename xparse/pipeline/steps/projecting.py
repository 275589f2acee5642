"""The projection stage of a run: sources parsed, aligned and projected, each once."""

import json
import logging
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import repeat
from pathlib import Path
from typing import TYPE_CHECKING, Any

from xparse.corpus.aligned import AlignedSentence
from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Supervision
from xparse.corpus.supervision_store import SupervisionStore
from xparse.model.encoders.table import EncoderSettings
from xparse.pipeline.run_data import RunData
from xparse.pipeline.settings import FILE_KEYS, RunSettings
from xparse.pipeline.steps.source_parsing import SourceParsing, parser_key
from xparse.project.methods import ProjectionCounts, project_corpus
from xparse.project.sources import LinkedSource, aligned_sentences, link_source
from xparse.support.cache import digest
from xparse.support.errors import InputError
from xparse.support.progress import track
from xparse.support.spool import Spool
from xparse.training.building import frozen_encoder
from xparse.training.runtime import Runtime
from xparse.training.settings import ParserSettings
from xparse.transfer.listed import with_list

if TYPE_CHECKING:
    from xparse.pretrained.vectors import FrozenEncoder

log = logging.getLogger(__name__)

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

    @cached_property
    def source_parsing(self) -> SourceParsing:
        # An encoder that is of no use for the target may still know the sources well.
        encoder = self.multilingual or EncoderSettings()
        return SourceParsing(self.data, encoder, self.settings.transfer, self.runtime)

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
                parser_key(settings.data.source_parser),
                [encoder and encoder.key for encoder in (self.frozen, self._aligning_encoder)],
                settings.file_contents([key for key in FILE_KEYS if key != "data.words"]),
                (
                    settings.projection,
                    settings.align.morphemes,
                    self.data.tokenizer,
                    self._sharpness,
                    settings.transfer.source_steps,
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
        return [self.source_parsing.analyses(source) for source in self.data.sources]

    def _link(
        self, encoder: "FrozenEncoder | None", stems: Sequence[Sentence] | None = None
    ) -> list[LinkedSource]:
        analyses, files = self.analyses, self.data.paths["alignments"]
        if files and len(files) != len(analyses):
            raise InputError(f"data.alignments has {len(files)} files for {len(analyses)} sources")
        return [
            link_source(
                source.name,
                self.passages,
                trees,
                file,
                encoder,
                self.runtime.cache,
                source.sentences,
                stems,
            )
            for source, trees, file in zip(
                self.data.sources, analyses, files or repeat(None), strict=False
            )
        ]

    @cached_property
    def linked(self) -> list[LinkedSource]:
        stems = None
        if analyses := self.settings.align.morphemes:
            from xparse.align.morphemes import head_morphemes

            encoding = self.settings.data.encoding
            stems = head_morphemes(self.passages, analyses, self.runtime.cache, encoding)
        return self._link(self._aligning_encoder, stems)

    @cached_property
    def aligned(self) -> Sequence[AlignedSentence]:
        return aligned_sentences(self.passages, self.linked, self.keeps_tags)

    @cached_property
    def plainly_aligned(self) -> Sequence[AlignedSentence]:
        """On whole words, whatever `align.morphemes` is."""
        if not self.settings.align.morphemes:
            return self.aligned
        return aligned_sentences(self.passages, self._link(self._aligning_encoder))

    @cached_property
    def _entry(self) -> Path:
        return self.runtime.cached_with_training(
            "projections", self.key, lambda: self.analyses, self._write
        )

    def _write(self, _: object, folder: Path) -> None:
        counts, kept = ProjectionCounts(), []

        def results() -> Iterator[Supervision]:
            sharpened = (
                each.sharpened(self._sharpness) for each in track(self.aligned, "Projecting")
            )
            projected = project_corpus(sharpened, self.settings.projection, counts)
            for index, result in enumerate(projected):
                if result is not None:
                    kept.append(index)
                    yield result

        SupervisionStore.write(results(), folder)
        log.info("%s", counts.summary())
        summary = {"kept": kept, "dropped": counts.dropped, "solver": counts.solver}
        (folder / "counts.json").write_text(json.dumps(summary))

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
        return json.loads((self._entry / "counts.json").read_text())
