# Tags alone: a delexicalized parser.
kind: tags
