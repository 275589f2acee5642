"""The leave-one-out split of Parallel UD: whole documents are held out, in every language."""

from collections.abc import Iterable
from functools import partial
from pathlib import Path

from scripts.benchmarks.results.cache import Cache
from xparse.corpus.formats.conll import write_conllu
from xparse.corpus.reader import read_sentences
from xparse.corpus.sentence import Sentence
from xparse.support.errors import InputError

TARGETS = ("es", "de", "fi", "hi", "zh", "ko")
_SUFFIX = "_pud-ud-test.conllu"
_DOCUMENT_ID_LENGTH = 6  # n01001011 is a sentence of the document n01001
_TEST_EVERY = 5
_KEPT_COMMENTS = ("sent_id", "text")
_NO_SPACE = "SpaceAfter=No"


def train_and_test(treebank: Path) -> tuple[list[Sentence], list[Sentence]]:
    """Both in the order of their ids, which makes the languages parallel."""
    documents: dict[str, list[Sentence]] = {}
    for sentence in sorted(read_sentences(treebank), key=_id_of):
        documents.setdefault(_id_of(sentence)[:_DOCUMENT_ID_LENGTH], []).append(sentence)
    train: list[Sentence] = []
    test: list[Sentence] = []
    for number, sentences in enumerate(documents.values(), 1):
        (train if number % _TEST_EVERY else test).extend(sentences)
    return train, test


def _id_of(sentence: Sentence) -> str:
    if sentence.sent_id is None:
        raise sentence.error("the sentence has no sent_id, so its document is not known")
    return sentence.sent_id


def bare(gold: Sentence) -> Sentence:
    """What a tokenizer would give. Lemmas, features and other comments could leak the answer."""

    def spacing(misc: str) -> str:
        return _NO_SPACE if _NO_SPACE in misc.split("|") else "_"

    sentence = Sentence.from_words(gold.forms)
    sentence.comments = [c for c in gold.comments if c[1:].split("=")[0].strip() in _KEPT_COMMENTS]
    sentence.misc = list(map(spacing, gold.misc))
    for before, line in gold.range_lines():
        span, form, *unused, misc = line.split("\t")
        columns = [span, form, *["_"] * len(unused), spacing(misc)]
        sentence.extra_lines.append((before, "\t".join(columns)))
    return sentence


def write_split(root: Path, target: str, folder: Path) -> Path:
    """Complete the folder, and return it. docs/reproducing.md describes its files."""
    pud = root / "data" / "pud"
    treebanks = {path.name.removesuffix(_SUFFIX): path for path in sorted(pud.glob(f"*{_SUFFIX}"))}
    if target not in treebanks:
        raise InputError(f"has no {target}{_SUFFIX}; it has {', '.join(treebanks) or 'none'}", pud)
    train, test = train_and_test(treebanks.pop(target))
    parts: dict[str, Iterable[Sentence]] = {
        "target": map(bare, train),
        "oracle": train,
        "input": map(bare, test),
        "test": test,
    }
    for name, sentences in parts.items():
        if not (path := folder / f"{name}.conllu").exists():
            write_conllu(sentences, path)
    for language, treebank in treebanks.items():
        if not (path := folder / "sources" / f"{language}.conllu").exists():
            write_conllu(train_and_test(treebank)[0], path)
    return folder


def kept_split(cache: Cache, root: Path, target: str) -> Path:
    results = cache.results(__name__, root / "data" / "pud")
    return results.folder(f"split {target}", partial(write_split, root, target))
