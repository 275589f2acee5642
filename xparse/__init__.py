"""Train a Universal Dependencies parser for a language with no treebank."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from xparse.api import Parser
    from xparse.corpus.sentence import Sentence
    from xparse.support.errors import InputError

__version__ = "0.1.0"
__all__ = ["InputError", "Parser", "Sentence"]

# Imported on first use, so that the command line starts without torch.
_HOMES = {
    "InputError": "xparse.support.errors",
    "Parser": "xparse.api",
    "Sentence": "xparse.corpus.sentence",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'xparse' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
