"""What all routes share: the parser, and the one thread that runs it."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, TypeVar

from xparse.corpus.sentence import MAX_WORDS

if TYPE_CHECKING:
    from xparse.parsing.parser import BaseParser
    from xparse.server.correcting.session import AnnotationSession

Result = TypeVar("Result")


@dataclass
class Service:
    name: str
    first: "BaseParser"
    session: "AnnotationSession | None" = None
    max_words: int = MAX_WORDS
    valid: bool = True  # whether the page's trees obey UD's rules
    _thread: ThreadPoolExecutor = field(default_factory=lambda: ThreadPoolExecutor(1))

    @property
    def parser(self) -> "BaseParser":
        return self.session.parser if self.session else self.first

    async def run(self, work: Callable[..., Result], *arguments: Any) -> Result:
        """In order of arrival. A parser's caches are not for two threads, and memory stays flat."""
        return await asyncio.wrap_future(self._thread.submit(work, *arguments))
