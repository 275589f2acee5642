"""The two sides of a glossed example as the sentences of a parallel text."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from xparse.corpus.igt.example import GlossedExample
from xparse.corpus.igt.words import without_boundaries
from xparse.corpus.parallel.origins import join_sentences
from xparse.corpus.sentence import Sentence
from xparse.corpus.tokenize.tokenizer import Tokenizer


def unsegmented(sentence: Sentence) -> Sentence:
    """Without morpheme boundaries and zero morphemes, like running text. `MSeg` keeps them."""
    forms, misc = list(sentence.forms), list(sentence.misc)
    for index, form in enumerate(sentence.forms):
        if (joined := without_boundaries(form)) != form:
            forms[index] = joined
            if sentence.misc_value(index, "MSeg") is None and "|" not in form:
                misc[index] = f"{misc[index]}|MSeg={form}".removeprefix("_|")
    extra_lines = []
    for before, line in sentence.extra_lines:
        number, form, rest = line.split("\t", 2)
        extra_lines.append((before, "\t".join([number, without_boundaries(form), rest])))
    joined_up = replace(sentence, forms=forms, misc=misc, extra_lines=extra_lines)
    return joined_up.without_comment("text").with_identity("")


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
