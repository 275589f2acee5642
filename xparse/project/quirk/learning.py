"""Learning corrections by comparing projected trees with corrected ones (Georgi et al. 2013)."""

import logging
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace

from xparse.corpus.aligned import AlignedSentence, AlignedSource
from xparse.corpus.sentence import Sentence
from xparse.project.quirk.corrections import ATTACHMENTS, MERGES, Corrections, WordRule, word_key
from xparse.project.quirk.projection import best_linked
from xparse.project.quirk.tree import (
    AttachmentSites,
    default_attachment,
    is_final_mark,
    is_punctuation,
    replace_words,
    source_tags,
    swap_arcs,
)

log = logging.getLogger(__name__)

SWAP_FREQUENCY, SWAP_RATE = 0.1, 0.7
Pairs = Sequence[tuple[Sentence, AlignedSource]]


def pair_corrected(
    trees: Sequence[Sentence], examples: Iterable[AlignedSentence]
) -> list[tuple[Sentence, AlignedSentence]]:
    """Each tree with the example that has its words, and its id too if there are several."""
    found: dict[tuple[str, ...], list[AlignedSentence]] = {tuple(t.words): [] for t in trees}
    for example in examples:
        found.get(tuple(example.target.words), []).append(example)
    pairs = []
    for tree in trees:
        if same := found[tuple(tree.words)]:
            pairs.append((tree, max(same, key=lambda e: e.target.sent_id == tree.sent_id)))
        else:
            log.warning("%s; skipped", tree.error("no target sentence has these words"))
    return pairs


def learn_corrections(corrected: Iterable[tuple[Sentence, AlignedSentence]]) -> Corrections:
    """From corrected trees, each with its linked translations. Unknown heads are passed over."""
    pairs = [(gold, source) for gold, example in corrected if (source := best_linked(example))]
    rules = learn_merges(pairs, Corrections())
    return learn_spontaneous(pairs, learn_swaps(pairs, rules))


def _best(votes: Counter[str], choices: Sequence[str], fallback: str) -> str:
    return max((fallback, *choices), key=votes.__getitem__)


def learn_merges(pairs: Pairs, rules: Corrections, choices: Sequence[str] = MERGES) -> Corrections:
    """For each source tag, the choice that gives the merged words the most corrected heads."""
    by_tag: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for gold, source in pairs:
        tags = source_tags(source.analysis.sentence)
        for choice in choices:
            tree = replace_words(gold, source, Corrections(merge_default=choice))
            for word in tree.events:
                if gold.heads[word] == tree.heads[word] + 1:
                    by_tag[tags[tree.origins[word]]][choice] += 1
    default = _best(sum(by_tag.values(), Counter()), choices, rules.merge_default)
    sides = {tag: _best(votes, choices, default) for tag, votes in by_tag.items()}
    return replace(rules, merge_default=default, merge=sides)


def learn_swaps(pairs: Pairs, rules: Corrections) -> Corrections:
    """Tag pairs that are found in enough sentences, and reversed in enough of their arcs."""
    sentences: Counter[tuple[str, str]] = Counter()
    arcs: Counter[tuple[str, str]] = Counter()
    reversals: Counter[tuple[str, str]] = Counter()
    for gold, source in pairs:
        tags, tree = source_tags(source.analysis.sentence), replace_words(gold, source, rules)
        found = set()
        for child, parent in tree.linked_arcs():
            if gold.heads[child] is not None and gold.heads[parent] is not None:
                found.add(pair := (tags[tree.origins[child]], tags[tree.origins[parent]]))
                arcs[pair] += 1
                reversals[pair] += gold.heads[parent] == child + 1
        sentences.update(found)
    swaps = frozenset(
        pair
        for pair, count in sentences.items()
        if count / len(pairs) >= SWAP_FREQUENCY and reversals[pair] / arcs[pair] >= SWAP_RATE
    )
    return replace(rules, swaps=swaps)


def learn_spontaneous(
    pairs: Pairs, rules: Corrections, choices: Sequence[str] = ATTACHMENTS
) -> Corrections:
    """For each unlinked word, the attachment that most often finds its corrected head."""
    hits: defaultdict[str, Counter[str]] = defaultdict(Counter)
    tags: defaultdict[str, Counter[str]] = defaultdict(Counter)
    labels: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for gold, source in pairs:
        tree = replace_words(gold, source, rules)
        if not tree.heads:
            continue
        given_tags = source_tags(source.analysis.sentence)
        swap_arcs(tree, given_tags, rules.swaps)
        sites = AttachmentSites(gold, tree, given_tags)
        for word, head in enumerate(gold.heads):
            if word not in tree.origins and head is not None and not is_final_mark(gold, word):
                key = word_key(gold.forms[word])
                hits[key].update(way for way in choices if sites.head(word, way) + 1 == head)
                tags[key].update(filter(None, [gold.tags[word]]))
                labels[key].update(filter(None, [gold.labels[word] if head else None]))
    overall = sum((votes for key, votes in hits.items() if not is_punctuation(key)), Counter[str]())
    ranked = sorted(choices, key=lambda way: -overall[way])
    rules = replace(rules, spontaneous_default=_best(overall, ranked, rules.spontaneous_default))
    words = {
        key: WordRule(
            _best(votes, ranked, default_attachment(key, rules)),
            _commonest(tags[key]),
            _commonest(labels[key]),
        )
        for key, votes in hits.items()
    }
    return replace(rules, spontaneous=words)


def _commonest(counts: Counter[str]) -> str | None:
    return min(counts, key=lambda name: (-counts[name], name), default=None)
