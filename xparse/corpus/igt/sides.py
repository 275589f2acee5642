"""The two sides of a glossed example as the sentences of a parallel text."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from xparse.corpus.igt.example import GlossedExample
from xparse.corpus.parallel.origins import join_sentences
from xparse.corpus.sentence import Sentence
from xparse.corpus.tokenize.tokenizer import Tokenizer

_SEGMENTATION = re.compile(r"[-=][∅Ø](?![^-=])|^[∅Ø][-=]|[-=~<>]")


def unsegmented(sentence: Sentence) -> Sentence:
    """Without morpheme boundaries and zero morphemes, like running text. `MSeg` keeps them."""
    forms, misc = list(sentence.forms), list(sentence.misc)
    for index, form in enumerate(sentence.forms):
        if (joined := _SEGMENTATION.sub("", form)) != form and any(map(str.isalnum, joined)):
            forms[index] = joined
            if sentence.misc_value(index, "MSeg") is None and "|" not in form:
                misc[index] = f"{misc[index]}|MSeg={form}".removeprefix("_|")
    return replace(sentence, forms=forms, misc=misc).without_comment("text").with_identity("")


def translation_words(example: GlossedExample, tokenizer: Tokenizer) -> Sentence:
    sentence = example.sentence
    words = tokenizer.passage(example.translation, sentence.sent_id, sentence.path, sentence.line)
    return words.with_identity("")


def parse_translations(
    translations: Sequence[Sentence], parse: Callable[[Iterable[Sentence]], Iterator[Sentence]]
) -> list[Sentence]:
    """One tree for each. A translation's later sentences hang from its first as `parataxis`."""
    parsed = parse(part for translation in translations for part in translation.split())
    trees = []
    for translation in translations:
        forest = join_sentences(list(islice(parsed, len(translation.breaks) + 1)))
        tree = translation.annotated(forest.tags, forest.heads, forest.labels)
        first, *later = (word for word, head in enumerate(tree.heads) if head == 0)
        for word in later:
            tree.heads[word], tree.labels[word] = first + 1, "parataxis"
        trees.append(replace(tree, breaks=()))
    return trees
