"""Counting, solving and optimising on a Dask cluster. Needs `pip install "krom[dask]"`.

Each function answers as its namesake in `krom` does, and takes the keywords of `Options` too.
"""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from importlib.util import find_spec
from typing import Any, Unpack

if find_spec("distributed") is None:
    raise ModuleNotFoundError('krom.distributed needs Dask: pip install "krom[dask]"', name="distributed")

from .. import _inputs
from .._formulas import _assuming
from .._inputs import Clauses, Formula, Literal, Number, Wcnf
from .._maxsat import Repair
from .._native import clauses_only
from ._run import Options, Run

__all__ = ["Options", "count", "maxsat", "solve"]


def count(
    formula: Formula,
    *,
    assume: Iterable[Literal] = (),
    weights: Mapping[Any, Number] | None = None,
    show: Iterable[Literal] | None = None,
    variables: int | None = None,
    task: str | None = None,
    **options: Unpack[Options],
) -> int | Fraction:
    """As `krom.count`."""
    run = Run(options)
    built = _inputs.formula(formula, run.job, variables, task)
    _inputs.add_terms(built, weights, show)
    return run.finish("count", _assuming(built, assume)).total


def solve(
    formula: Formula, *, assume: Iterable[Literal] = (), variables: int | None = None, **options: Unpack[Options]
) -> list[int] | None:
    """As `krom.solve`. The first model stops the other parts."""
    run = Run(options)
    built = _assuming(_inputs.formula(formula, run.job, variables), assume)
    best = run.finish("solve", clauses_only(built)).best
    return None if best is None else _inputs.callers_literals(built, best.model)


def maxsat(
    formula: Formula | Wcnf,
    *,
    weights: Iterable[int] | None = None,
    hard: Clauses | None = None,
    variables: int | None = None,
    **options: Unpack[Options],
) -> Repair | None:
    """As `krom.maxsat`. A part stops once it cannot beat the best model of any other."""
    run = Run(options)
    return run.finish("maxsat", _inputs.weighted_formula(formula, run.job, variables, weights, hard)).repair()
