"""Small catalogs in place of the real ones, and a mirror that has their made-up repositories."""

import hashlib
from dataclasses import replace

from xparse.corpus import named
from xparse.corpus.bibles import catalog as bibles
from xparse.corpus.bibles import download
from xparse.corpus.bibles.verses import book_paths
from xparse.corpus.reader import read_sentences
from xparse.corpus.treebanks import catalog as treebanks
from xparse.corpus.treebanks.sample import sample as draw

COMMIT, VERSES = "c" * 40, 30


def sha256(text):
    return hashlib.sha256(text.encode()).hexdigest()


def git_id(text):
    return hashlib.sha1(f"blob {len(text.encode())}\0{text}".encode()).hexdigest()


def verses(path):
    return [" ".join(sentence.forms) for sentence in read_sentences(path)][:VERSES]


def lines(texts):
    return "".join(f"MAR.1.{number}\t{text}\n" for number, text in enumerate(texts, 1))


def usfm(texts):
    return "\\id MRK\n\\c 1\n\\p\n" + "".join(f"\\v {n} {t}\n" for n, t in enumerate(texts, 1))


def write_mirror(sample, folder, monkeypatch):
    """`bible:default` is French and English, `bible:porx` of eBible, and `ud:world` en and fr."""

    def write(repository, commit, path, text):
        (file := folder / repository / commit / path).parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(text.encode())

    files, testaments = [], []
    for code, licence in (("en", "CC BY-SA 4.0"), ("fr", "CC BY-NC-SA 4.0")):
        path, name = sample / "sources" / f"{code}.conllu", f"{code}_toy-ud-test.conllu"
        trees, texts = path.read_text("utf-8"), verses(path)
        write(repository := f"o/UD_{code}-Toy", COMMIT, name, trees)
        world = "whole" if code == "en" else sha256(draw(trees))
        facts = licence, len(trees.encode()), sha256(trees), world
        files.append(treebanks.TreebankFile(name, repository, COMMIT, *facts))
        pattern = code + "/{code}.usfm"
        books = {book: f"\\id {book[3:6]}\n" for book in book_paths(pattern)}
        books[f"{code}/MRK.usfm"] = usfm(texts)
        for book, text in books.items():
            write("o/bibles", COMMIT, book, text)
        whole = "".join(books.values())
        place = f"{code}_toy", "o/bibles", COMMIT, pattern, "usfm", "public domain", "Toy"
        checksums = sha256(whole), sha256(lines(texts))
        testaments.append(bibles.Testament(*place, len(whole.encode()), *checksums))

    text = "\n" + "".join(f"{verse}\n" for verse in verses(sample / "sources" / "pt.conllu"))
    vref = "GEN 1:1\n" + "".join(f"MRK 1:{number + 1}\n" for number in range(VERSES))
    ebible = bibles.EBible("porx", "por", "CC BY-ND 4.0", "Toy", len(text.encode()), git_id(text))
    listed = replace(bibles.VREF_FILE, checksum=git_id(vref))
    for remote, content in ((ebible.remote, text), (listed, vref)):
        write(remote.repository, remote.commit, remote.path, content)

    monkeypatch.setattr(treebanks, "catalog", lambda: files)
    monkeypatch.setattr(bibles, "testaments", lambda: testaments)
    monkeypatch.setattr(bibles, "ebibles", lambda: [ebible])
    monkeypatch.setattr(bibles, "DEFAULT", ("fr_toy", "en_toy"))
    monkeypatch.setattr(download, "VREF_FILE", listed)
    monkeypatch.setattr(named, "_languages", named._languages.__wrapped__)
    monkeypatch.setenv("XPARSE_DATA", str(folder))
    return folder
