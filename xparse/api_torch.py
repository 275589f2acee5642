"""The public parser of a full export. It stands apart, so that `api` needs no torch."""

from pathlib import Path

from xparse import api
from xparse.model import parser as model
from xparse.model.export import save_parser


class FullParser(model.Parser, api.Parser):
    def _save(self, path: Path) -> None:
        save_parser(self, path)
