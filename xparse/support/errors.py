"""The one error that stands for a fault in what the user supplied."""

from os import PathLike


class InputError(ValueError):
    """Bad input: its `cause` and, where they are known, the `path` and `line` at fault.

    The command line prints it as `path:line: cause` and exits with status 2.
    """

    def __init__(
        self, cause: str, path: str | PathLike[str] | None = None, line: int | None = None
    ) -> None:
        super().__init__(cause, path, line)
        self.cause, self.path, self.line = cause, path, line

    def __str__(self) -> str:
        if not self.path:
            return self.cause
        place = f"{self.path}:{self.line}" if self.line else self.path
        return f"{place}: {self.cause}"
