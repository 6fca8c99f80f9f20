"""Confirming any solver's answer from its evidence."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Unpack

from . import _inputs, _native
from ._inputs import File
from ._job import Options, start
from .errors import ArgumentError


@dataclass(frozen=True)
class Checked:
    """True if the evidence is verified; else `reason` says why not. `value` is a model's cost or a circuit's count."""

    reason: str | None
    value: int | Fraction | None

    def __bool__(self) -> bool:
        return self.reason is None


def check(
    formula: File, answer: File | None = None, *, proof: File | None = None, **options: Unpack[Options]
) -> Checked:
    """Checks a solver's output or a circuit, or an LRAT `proof`, against a CNF or WCNF file."""
    if answer is None and proof is None:
        raise ArgumentError("give an answer or a proof")
    job = start(options)
    answer_file, proof_file = (None if file is None else _inputs.required_source(file) for file in (answer, proof))
    return Checked(*_native.check(_inputs.required_source(formula), answer_file, proof_file, job))
