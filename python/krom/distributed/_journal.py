"""A file of JSON lines from which an interrupted run resumes: a header, then one outcome a line."""

import json
import os
from fractions import Fraction
from typing import IO, Any

from ..errors import InputError
from ._part import Cube, Outcome
from ._tally import Tally

#: Every later release must read this version too: `python/tests/fixtures` holds it.
VERSION = 1


class Journal:
    def __init__(self, file: IO[bytes], job: str, tally: Tally) -> None:
        """Adds to `tally` what `file` holds. It is open to append, and is changed only if it is this job's."""
        self._file = file
        header = {"krom_journal": VERSION, "job": job, "command": tally.command}
        file.seek(0)
        first = file.readline()
        if _line(header).startswith(first) and not first.endswith(b"\n"):
            file.truncate(0)
            self._append(header)
            return
        self._check_header(first, header)
        length = len(first)
        for number, line in enumerate(file, 2):
            # A line counts only with its end, which is written last.
            if not line.endswith(b"\n"):
                break
            try:
                tally.add(_outcome(json.loads(line)))
            except (ValueError, TypeError, KeyError, ArithmeticError) as error:
                raise InputError(str(file.name), number, 1, f"expected a part's outcome: {error}") from None
            length += len(line)
        file.truncate(length)

    def _check_header(self, line: bytes, expected: dict[str, Any]) -> None:
        try:
            header = json.loads(line if line.endswith(b"\n") else b"")
            version = header["krom_journal"]
        except (ValueError, TypeError, KeyError):
            fault = "expected a journal of krom.distributed, or a new file"
        else:
            if header == expected:
                return
            fault = "this is the journal of another job"
            if version != VERSION:
                fault = f"this krom reads journals of version {VERSION}, not {version!r}"
        raise InputError(str(self._file.name), 1, 1, fault)

    def record(self, outcome: Outcome) -> None:
        fields: dict[str, Any] = {"cube": outcome.cube, "parts": outcome.parts, "model": outcome.model}
        # In hexadecimal, since Python limits the decimal digits that it converts.
        count = outcome.count
        if isinstance(count, Fraction):
            fields["count"] = f"{count.numerator:#x}/{count.denominator:#x}"
        else:
            fields["count"] = None if count is None else f"{count:#x}"
        fields["lower_bound"] = None if outcome.lower_bound is None else str(outcome.lower_bound)
        self._append(fields)

    def _append(self, fields: dict[str, Any]) -> None:
        self._file.write(_line(fields))
        self._file.flush()
        os.fsync(self._file.fileno())


def _line(fields: dict[str, Any]) -> bytes:
    return json.dumps(fields, separators=(",", ":")).encode() + b"\n"


def _outcome(fields: dict[str, Any]) -> Outcome:
    count, bound = fields["count"], fields["lower_bound"]
    if count is not None:
        numerator, is_weighted, denominator = str(count).partition("/")
        count = Fraction(int(numerator, 16), int(denominator, 16)) if is_weighted else int(numerator, 16)
    parts = tuple(map(_cube, fields["parts"]))
    return Outcome(_cube(fields["cube"]), parts, count, fields["model"], None if bound is None else int(bound))


def _cube(literals: list[Any]) -> Cube:
    if not all(type(literal) is int and literal != 0 for literal in literals):
        raise ValueError(f"{literals!r} is not a list of literals")
    return tuple(literals)
