"""The regimes: what each trains the exported parser on."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from xparse.corpus.sentence import Sentence
from xparse.corpus.supervision import Distribution, Supervision
from xparse.model.parser import Parser
from xparse.model.settings import EncoderSettings
from xparse.support.errors import InputError
from xparse.support.spool import Computed, Spool
from xparse.training.config import RunSettings
from xparse.training.corrected import with_corrected, with_features
from xparse.training.fit import TrainingSet, fit, with_frozen_encoder
from xparse.training.held_out import split_indices
from xparse.training.helper_parsers import treebank_sets
from xparse.training.module import Curves
from xparse.training.projecting import Projection
from xparse.training.run_data import RunData
from xparse.training.runtime import Runtime
from xparse.training.settings import ParserSettings
from xparse.training.transfer import Transfer, selected

_REHEARSED_TARGET_SHARE = 0.3


@dataclass
class Trained:
    parser: Parser
    held_out: Sequence[Supervision]  # what decided when to stop, unless data.dev did
    # The target's trees, one for each projected sentence, where the regime makes any.
    trees: Sequence[Supervision] | None = None
    notes: dict[str, object] = field(default_factory=dict)


class Regimes:
    def __init__(self, settings: RunSettings, data: RunData, runtime: Runtime) -> None:
        self.settings, self.data, self.runtime = settings, data, runtime
        self.projecting = Projection(settings, data, runtime)
        self.transfer = Transfer(self.projecting)
        self.curves: dict[str, Curves] = {}
        # The mean vector of the language to be parsed, as far as it is known.
        self._centre: np.ndarray | None = None

    def train(self) -> Trained:
        regime: Callable[[], Trained] = getattr(self, self.settings.regime)
        trained = regime()
        parser, frozen = trained.parser, self.projecting.frozen
        if frozen and parser.encoder.is_frozen:
            with_frozen_encoder(parser, frozen, self._centre)
        parser.tokenizer = self.data.tokenizer
        return trained

    def supervised(self) -> Trained:
        trees = self.data.supervision("target")
        if self.settings.model.projected_features and self.data.has_sources:
            trees = with_features(trees, self.projecting)
        return replace(self._on_target(trees), trees=None)

    def projection(self) -> Trained:
        return self._on_target(self.projecting.trees)

    def both(self) -> Trained:
        fused = self.transfer.fused
        if self.projecting.frozen and self.settings.transfer.rehearse:
            return self._on_target(fused, rehearse=True)
        return self._on_target(fused)

    def delex(self) -> Trained:
        settings, data = self.settings, self.data
        if not data.treebanks:
            raise InputError("regime=delex needs data.treebanks, or data.sources with trees")
        selection, reads_tags = settings.selection, settings.encoder.kind == "tags"
        needs_tags = bool(selection.candidates) or selection.method == "importance"
        needs_tags |= selection.method == "perplexity" and selection.keep < 1
        tagged = (
            self._tagged_target() if needs_tags or (reads_tags and data.paths["target"]) else []
        )
        frozen = self.projecting.frozen if settings.encoder.is_frozen else None
        most_words = (
            settings.optim.max_steps * settings.optim.batch_words * settings.optim.accumulate
        )
        sources = TrainingSet.join(treebank_sets(data.treebanks, frozen, most_words))
        if reads_tags and not any(any(example.sentence.tags) for example in sources.examples):
            raise InputError(
                "the treebanks have no UPOS tags; if they have others, give data.tag_map"
            )
        if frozen and data.paths["target"]:
            self._centre = frozen.vectors(self.projecting.sentences).mean
        train, held_out = map(sources.subset, split_indices(_sentences(sources.examples)))
        dev, tags = self._dev or held_out, [example.sentence.tags for example in tagged]

        def trained_on(keep: float, stage: str) -> Parser:
            chosen = selected(train, tags, replace(selection, keep=keep), settings.seed)
            return self._fit(stage, chosen, dev, settings.parser)

        notes: dict[str, object] = {}
        if selection.candidates:
            parsers = {keep: trained_on(keep, f"keep-{keep}") for keep in selection.candidates}
            scores = {
                keep: max(v for _, v in self.curves[f"keep-{keep}"]["dev_UAS"]) for keep in parsers
            }
            best = max(scores, key=lambda keep: (scores[keep], keep))
            parser, notes = parsers[best], {"kept_fraction": best}
        else:
            parser = trained_on(selection.keep, "parser")
        if reads_tags and tagged:
            optim = replace(settings.optim, epochs=max(1, settings.optim.epochs // 3), loss="head")
            network = replace(settings.model, layers=1, projected_features=False)
            tagger = ParserSettings(EncoderSettings(), network, optim, settings.seed)
            parser.tagger = self._fit("tagger", TrainingSet(tagged), TrainingSet([]), tagger)
        return Trained(parser, held_out.examples, notes=notes)

    def _tagged_target(self) -> Sequence[Supervision]:
        """The target's own tags, or else projected ones."""
        sentences = self.projecting.sentences if self.data.paths["target"] else []
        if any(any(sentence.tags) for sentence in sentences):
            return Spool(map(Supervision.from_tree, sentences))
        if not self.data.has_sources:
            raise InputError(
                "regime=delex needs the target's tags, and there is no way to get them: give a"
                " data.target with UPOS tags, or data.sources to project tags from"
            )
        return Spool(map(_tags_alone, self.projecting.trees.sentences, self.transfer.tags))

    @cached_property
    def _dev(self) -> TrainingSet | None:
        if not self.data.paths["dev"]:
            return None
        trees = self.data.supervision("dev")
        if self.settings.model.projected_features and self.data.has_sources:
            trees = with_features(trees, self.projecting)
        return self._with_vectors(trees, self._centre)

    def _with_vectors(
        self, trees: Sequence[Supervision], centre: np.ndarray | None = None
    ) -> TrainingSet:
        frozen = self.projecting.frozen
        if frozen is None or not self.settings.encoder.is_frozen or not trees:
            return TrainingSet(trees)
        vectors = frozen.vectors(_sentences(trees))
        if centre is None:
            self._centre = vectors.mean
            return TrainingSet(trees, vectors)
        return TrainingSet(
            trees, Computed(len(trees), lambda i: vectors[i] + (vectors.mean - centre))
        )

    def _on_target(self, trees: Sequence[Supervision], rehearse: bool = False) -> Trained:
        settings, gold = self.settings.parser, self.data.supervision("gold")
        if settings.network.projected_features and self.settings.regime != "supervised":
            # Trained on projected trees, it would only learn to copy its features.
            train = self._with_vectors(with_features(gold, self.projecting))
            return Trained(
                self._fit("parser", train, self._dev or TrainingSet([]), settings), [], trees
            )
        target, sentences = self._with_vectors(trees), _sentences(trees)
        size = (
            len(trees) if self.settings.regime == "supervised" else len(self.projecting.sentences)
        )
        train, held_out = map(target.subset, split_indices(sentences, size))
        if self._dev:
            train, held_out = target, TrainingSet([])
        if gold:
            train = with_corrected(train, self._with_vectors(gold, self._centre))
        words = [word for example in train.examples for word in example.sentence.words]
        start = None
        if rehearse:
            start = self.transfer.parser
            self.curves["transfer"] = start.card["curves"]
            sources = self.transfer.source_trees(trees)
            train, settings = _rehearsal(train, len(words), sources, settings)
        parser = self._fit("parser", train, self._dev or held_out, settings, words, start)
        return Trained(parser, held_out.examples, trees)

    def _fit(
        self,
        stage: str,
        train: TrainingSet,
        dev: TrainingSet,
        settings: ParserSettings,
        words: Sequence[str] | None = None,
        start: Parser | None = None,
    ) -> Parser:
        parser, self.curves[stage] = fit(train, dev, settings, self.runtime, stage, words, start)
        return parser


def _sentences(trees: Sequence[Supervision]) -> Sequence[Sentence]:
    return getattr(trees, "sentences", None) or Computed(len(trees), lambda i: trees[i].sentence)


def _tags_alone(sentence: Sentence, tags: Distribution) -> Supervision:
    bare = Supervision.from_tree(replace(sentence.unannotated(), tags=tags.best()))
    return replace(bare, tags=tags)


def _rehearsal(
    target: TrainingSet, words: int, sources: TrainingSet, settings: ParserSettings
) -> tuple[TrainingSet, ParserSettings]:
    """Gold source trees among the target's keep the parser from settling on their mistakes."""
    source_words = sum(map(len, sources.examples))
    share = _REHEARSED_TARGET_SHARE
    copies = max(1, round(source_words / words * share / (1 - share)))
    optim = settings.optim
    steps = 2 * optim.epochs * words // (optim.batch_words * optim.accumulate)
    optim = replace(optim, max_steps=min(optim.max_steps, max(optim.min_steps, steps, 1)))
    return TrainingSet.join([sources, *[target] * copies]), replace(settings, optim=optim)
