"""A spaCy component: `nlp.add_pipe("xparse", config={"model": FOLDER})`."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any

from spacy.language import Language
from spacy.tokens import Doc, Token
from spacy.util import minibatch

if TYPE_CHECKING:  # spaCy imports this module for every pipeline, and torch is slow to load
    from xparse.api import Parser
    from xparse.corpus.sentence import Sentence


@Language.factory(
    "xparse",
    default_config={"model": None, "device": "auto"},
    assigns=[
        "token.pos",
        "token.head",
        "token.dep",
        "token.lemma",
        "token.morph",
        "token.is_sent_start",
        "doc.sents",
    ],
)
def make_component(nlp: Language, name: str, model: str | None, device: str) -> "Component":
    return Component(model, device)


class Component:
    """It keeps spaCy's tokens, and any sentence boundaries, lemmas and features that it has."""

    def __init__(self, model: str | None, device: str) -> None:
        self._model, self._device = model, device
        self._parser: Parser | None = None

    @property
    def parser(self) -> "Parser":
        """Loaded late: a saved pipeline brings its own copy, and the first folder may be gone."""
        from xparse import InputError, Parser

        if self._parser is None:
            if self._model is None:
                raise InputError('the xparse component needs config={"model": FOLDER}')
            self._parser = Parser.load(self._model, self._device)
        return self._parser

    def to_disk(self, path: str | Path, **_: Any) -> None:
        self.parser.save(path)

    def from_disk(self, path: str | Path, **_: Any) -> "Component":
        self._model, self._parser = str(path), None
        return self

    def __call__(self, doc: Doc) -> Doc:
        return next(self.pipe([doc]))

    def pipe(self, docs: Iterable[Doc], batch_size: int = 128) -> Iterator[Doc]:
        for batch in minibatch(docs, batch_size):
            sentences = [tokens for doc in batch for tokens in self._sentences(doc)]
            splits = [[self._words(token) for token in tokens] for tokens in sentences]
            trees = self.parser.parse([word for words in each for word in words] for each in splits)
            for doc in batch:
                for token in doc:
                    token.head = token
            for tokens, each, tree in zip(sentences, splits, trees, strict=True):
                owners = [token for token, words in zip(tokens, each, strict=True) for _ in words]
                _annotate(owners, tree)
            for doc in batch:
                _attach_spaces(doc)
            yield from batch

    def _words(self, token: Token) -> list[str]:
        multiwords = self.parser.tokenizer.multiwords
        return list(multiwords.split(token.text)) if multiwords else [token.text]

    def _sentences(self, doc: Doc) -> list[list[Token]]:
        from xparse.corpus.tokenize.sentence_breaks import find_breaks

        if doc.has_annotation("SENT_START"):
            groups = [[token for token in span if not token.is_space] for span in doc.sents]
        else:
            tokens = [token for token in doc if not token.is_space]
            spaced = [a.idx + len(a) < b.idx for a, b in pairwise(tokens)] + [True]
            ends = [0, *find_breaks([token.text for token in tokens], spaced), len(tokens)]
            groups = [tokens[start:end] for start, end in pairwise(ends)]
        return [group for group in groups if group]


def _annotate(owners: list[Token], tree: "Sentence") -> None:
    """A token of several words takes the analysis of the one nearest the root."""
    from xparse.corpus.ud import UPOS

    heads, done = [head or 0 for head in tree.heads], set()
    downwards = [word for word, head in enumerate(heads) if head == 0]
    for word in downwards:
        downwards += [below for below, head in enumerate(heads) if head == word + 1]
        if (token := owners[word]).i not in done:
            done.add(token.i)
            token.pos_ = tree.tags[word] if tree.tags[word] in UPOS else "X"
            token.dep_ = tree.labels[word] if heads[word] else "ROOT"
            token.head = owners[heads[word] - 1] if heads[word] else token
            if tree.lemmas[word] != "_" and not token.lemma:
                token.lemma_ = tree.lemmas[word]
            if tree.feats[word] != "_" and not token.has_morph():
                token.set_morph(tree.feats[word])


def _attach_spaces(doc: Doc) -> None:
    """As spaCy's own parser has them: under the word before, or else the first."""
    last = next((token for token in doc if not token.is_space), None)
    for token in doc:
        if token.is_space:
            token.pos_, token.dep_ = "SPACE", "ROOT" if last is None else "dep"
            token.head = token if last is None else last
        else:
            last = token
