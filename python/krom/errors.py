"""What krom raises and warns. Each passes its fields to `Exception`, so that it can be pickled."""

import inspect
import os
import warnings
from fractions import Fraction


class Error(Exception):
    """The base of krom's exceptions. A file that cannot be opened or written raises `OSError` instead."""


class InputError(Error, ValueError):
    """A file is malformed at this place. Lines and columns count from 1."""

    def __init__(self, file: str, line: int, column: int, message: str) -> None:
        super().__init__(file, line, column, message)
        self.file, self.line, self.column, self.message = file, line, column, message

    def __str__(self) -> str:
        return f"{self.file}:{self.line}:{self.column}: {self.message}"


class ArgumentError(Error, ValueError):
    """An argument is out of range, or outside the chosen engine's problem."""


class LimitError(Error):
    """A limit came before any answer. The bounds are what had been proved of the count or the optimum, if anything."""

    def __init__(
        self, message: str, lower_bound: int | Fraction | None = None, upper_bound: int | Fraction | None = None
    ) -> None:
        super().__init__(message, lower_bound, upper_bound)
        self.lower_bound, self.upper_bound = lower_bound, upper_bound

    def __str__(self) -> str:
        return str(self.args[0])


class TimeLimitError(LimitError):
    """`time_limit` has passed."""


class MemoryLimitError(LimitError):
    """The job needs more than `memory_limit`."""


class UnconfirmedError(Error):
    """A paper's procedure ended with a verdict that is not established: see `Study.paper_verdict`."""


class InternalError(Error):
    """An answer failed krom's own check and was withheld."""


class InputWarning(UserWarning):
    """Something odd in a file that did not stop the reading."""


def _system_error(code: int, file: str) -> OSError:
    return OSError(code, os.strerror(code), file)


def _warn(message: str) -> None:
    """Warns at the line that called into the package."""
    frame, level = inspect.currentframe(), 1
    while frame is not None and frame.f_globals.get("__name__", "").partition(".")[0] == "krom":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)
