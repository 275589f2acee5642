"""`tasks.py TASK ARGUMENTS` prints one JSON value. UDPipe's tasks run without xparse."""

import gc
import json
import sys
import time
from pathlib import Path


def parse(model: str, source: str, output: str) -> float:
    """CPU seconds from file to file, once the model is loaded."""
    from xparse import Parser
    from xparse.corpus.formats.conll import write_conllu
    from xparse.corpus.reader import read_sentences

    gc.set_threshold(100_000)  # as the command does
    parser = Parser.load(model, "cpu")
    parser.parse([["a", "b"]])
    start = time.process_time()
    write_conllu(parser.parse_stream(read_sentences(source, trees=False)), output)
    return time.process_time() - start


def udpipe_parse(model: str, source: str, output: str) -> float:
    """As `parse`, with no beam."""
    from ufal import udpipe

    loaded = udpipe.Model.load(model)
    pipeline = udpipe.Pipeline(loaded, "conllu", udpipe.Pipeline.DEFAULT, "beam_search=1", "conllu")
    start = time.process_time()
    parsed = pipeline.process(Path(source).read_text(encoding="utf-8"))
    Path(output).write_text(parsed, encoding="utf-8")
    return time.process_time() - start


def udpipe_train(train: str, model: str, options: str, *unused: str) -> None:
    """The tagger neither reads nor writes the `unused` columns."""
    from ufal import udpipe

    reader, sentences = udpipe.InputFormat.newConlluInputFormat(), udpipe.Sentences()
    reader.setText(Path(train).read_text(encoding="utf-8"))
    while reader.nextSentence(sentence := udpipe.Sentence()):
        sentences.push_back(sentence)
    off = [f"{use}_{column}=0" for use in ("use", "provide") for column in unused]
    settings = "none", ";".join(filter(None, [options, *off])), options
    trained = udpipe.Trainer.train("morphodita_parsito", sentences, udpipe.Sentences(), *settings)
    Path(model).write_bytes(trained)


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]](*sys.argv[2:])))
