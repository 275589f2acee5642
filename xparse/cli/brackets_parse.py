"""`xparse brackets parse`: checks the flags, and gives each sentence to its method."""

import argparse
import logging
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from itertools import repeat
from typing import TYPE_CHECKING

from xparse.bilingual.brackets.baselines import left_branching, right_branching, transduce
from xparse.bilingual.brackets.grammar import Grammar
from xparse.bilingual.brackets.joint import parse_jointly
from xparse.bilingual.brackets.penn import format_penn, read_either, read_trees
from xparse.cli import options
from xparse.cli.parse import check_bilingual
from xparse.corpus.files.lines import display_name
from xparse.corpus.inputs.paths import expand_paths
from xparse.corpus.parallel.origins import numbered
from xparse.corpus.parallel.pharaoh import format_links
from xparse.corpus.sentence import Sentence
from xparse.support.atomic import open_output
from xparse.support.errors import InputError
from xparse.support.progress import track
from xparse.support.spool import Spool
from xparse.trees.phrases import PhraseTree

if TYPE_CHECKING:
    from xparse.cli.brackets_translation import Translation

log = logging.getLogger(__name__)

# The charts of longer ones would take many gigabytes.
_MOST_WORDS, _MOST_PAIR_WORDS = 200, 60
# For each flag, the methods that read it.
_READERS = {
    "train": ("pcfg", "joint"),
    "translation": ("joint", "sitg"),
    "head_spans": ("joint",),
    "symmetrize": ("joint",),
    "translation_weight": ("joint",),
    "translation_output": ("joint",),
    "flatten": ("sitg",),
    "bound": ("sitg",),
}

Matching = list[tuple[int, int]]


def parse(chosen: argparse.Namespace) -> None:
    _check(chosen)
    given = read_either(chosen.input, chosen.encoding, trees=False)
    sentences = Spool(numbered(s.sentence if isinstance(s, PhraseTree) else s for s in given))
    parser = _Parser(chosen, _grammar(chosen, sentences) if chosen.train else None)
    translations: Iterable[Translation | None] = repeat(None)
    if chosen.translation:
        from xparse.cli.brackets_translation import read_translations

        translations = read_translations(chosen, sentences)
    with ExitStack() as stack:
        output = stack.enter_context(open_output(chosen.output))
        source_trees, matchings = (
            path and stack.enter_context(open_output(path))
            for path in (chosen.translation_output, chosen.alignment_output)
        )
        for sentence, translation in zip(track(sentences, "Parsing"), translations, strict=False):
            tree, heads, matching = parser.parse(sentence, translation)
            output.write(f"{format_penn(tree)}\n")
            if source_trees and translation:
                source_trees.write(translation.as_conllu(heads))
            if matchings:
                matchings.write(f"{format_links(matching)}\n")
    for cause, count in parser.fallbacks.items():
        log.warning("%d of %d sentences %s", count, len(sentences), cause)


def _check(chosen: argparse.Namespace) -> None:
    check_bilingual(chosen)
    method = chosen.method = chosen.method or ("joint" if chosen.translation else "pcfg")
    for name, methods in _READERS.items():
        value, flag = getattr(chosen, name), f"--{name.replace('_', '-')}"
        is_given = value is not None and value is not False
        if is_given and method not in methods:
            raise InputError(f"{flag} belongs to --method {' or '.join(methods)}, not to {method}")
        if not is_given and method in methods and name in ("train", "translation"):
            raise InputError(f"the method {method} needs {flag}")
    if not 2 <= chosen.max_pair_words <= _MOST_PAIR_WORDS:
        raise InputError(f"--max-pair-words must be from 2 to {_MOST_PAIR_WORDS}")
    files = [chosen.input, chosen.translation, *(chosen.train or ()), *(chosen.alignment or ())]
    if files.count("-") > 1:
        raise InputError("only one of the files can be stdin")
    others = [chosen.translation_model, chosen.encoder, chosen.morphemes, *(chosen.parallel or ())]
    for output in (chosen.output, chosen.translation_output, chosen.alignment_output):
        options.protect(output, *files, *others)


def _grammar(chosen: argparse.Namespace, sentences: Sequence[Sentence]) -> Grammar:
    paths = expand_paths(chosen.train, treebanks=True)
    grammar = Grammar(tree for path in paths for tree in read_trees(path, chosen.encoding))
    tags = Counter(tag for sentence in sentences for tag in sentence.tags)
    unknown = Counter({tag or "_": n for tag, n in tags.items() if not grammar.knows(tag)})
    examples = ", ".join(tag for tag, _ in unknown.most_common(5))
    if unknown.total() == tags.total():
        cause = (
            f"has no tag that the trees of --train have (found {examples}); the grammar reads"
            " tags alone, so tag it alike, as with `xparse parse`"
        )
        raise InputError(cause, display_name(chosen.input))
    if unknown:
        log.warning("%d words have a tag that --train lacks: %s", unknown.total(), examples)
    return grammar


class _Parser:
    def __init__(self, chosen: argparse.Namespace, grammar: Grammar | None) -> None:
        self.chosen, self.grammar, self.fallbacks = chosen, grammar, Counter[str]()

    def parse(
        self, sentence: Sentence, translation: "Translation | None"
    ) -> tuple[PhraseTree, list[int] | None, Matching]:
        """The tree, the translation's heads if they were searched for too, and the matching."""
        chosen = self.chosen
        if self.grammar and len(sentence) > _MOST_WORDS:
            self.fallbacks[f"have over {_MOST_WORDS} words, and got no phrases"] += 1
            return PhraseTree.of(sentence), None, []
        if translation is None:
            return self._alone(sentence), None, []
        if obstacle := self._obstacle(sentence, translation):
            instead = "the PCFG's parse" if self.grammar else "no phrases"
            self.fallbacks[f"{obstacle}, and got {instead}"] += 1
            return self._alone(sentence), None, []
        if self.grammar is None:
            bounds = translation.phrases() if chosen.bound else ()
            found = transduce(sentence, translation.links.posteriors, bounds)
            return found.flattened() if chosen.flatten else found.tree, None, found.matching
        weight = 1.0 if chosen.translation_weight is None else chosen.translation_weight
        arcs = translation.opinions[0].scores.arcs
        joint = parse_jointly(self.grammar, sentence, arcs, translation.links, weight)
        tree = joint.head_spans_only() if chosen.head_spans else joint.tree
        return tree, joint.source_heads, joint.matching

    def _obstacle(self, sentence: Sentence, translation: "Translation") -> str | None:
        source_words = len(translation.links.posteriors)
        if not source_words:
            return "have no translation"
        if len(translation.opinions) > 1:
            return "are translated by several sentences"
        if len(sentence) + source_words > self.chosen.max_pair_words:
            return f"have over {self.chosen.max_pair_words} words with their translation"
        return None

    def _alone(self, sentence: Sentence) -> PhraseTree:
        if self.grammar:
            return self.grammar.parse(sentence)
        branching = {"left": left_branching, "right": right_branching}
        return branching.get(self.chosen.method, PhraseTree.of)(sentence)
