"""`xparse parse`: tag and parse with an exported parser."""

from xparse.cli import options
from xparse.corpus.conll import write_conllu
from xparse.corpus.reader import read_sentences


def main(arguments: list[str]) -> None:
    parser = options.command_parser("parse")
    parser.add_argument("model", metavar="MODEL", help="an exported folder, such as RUN/model")
    parser.add_argument("input", metavar="INPUT", nargs="?", default="-", help="default: stdin")
    parser.add_argument("--scores", action="store_true", help="add probabilities in MISC")
    options.add_device(parser)
    options.add_output(parser)
    options.add_reading(parser)
    chosen = parser.parse_args(arguments)

    from xparse.corpus.supervision_file import write_supervision
    from xparse.model.parser import Parser

    model = Parser.load(chosen.model, chosen.device)
    passages = read_sentences(chosen.input, options.read_options(chosen), False, model.tokenizer)
    words = (sentence for passage in passages for sentence in passage.split() if len(sentence))
    sentences = (sentence.with_identity(str(number)) for number, sentence in enumerate(words, 1))
    if chosen.scores:
        write_supervision(model.analyse(sentences), chosen.output)
    else:
        write_conllu(model.parse_stream(sentences), chosen.output)
