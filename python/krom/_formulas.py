"""Solving and counting."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, Unpack, overload

from . import _inputs, _native
from ._estimate import USUAL_DIGITS, Estimate, checked, parsed
from ._inputs import Formula, Literal, Number
from ._job import Options, Proof, start
from .errors import ArgumentError


def solve(
    formula: Formula,
    *,
    assume: Iterable[Literal] = (),
    variables: int | None = None,
    engine: str | _native.Study = "auto",
    **options: Unpack[Options],
) -> list[int] | None:
    """A model in which the literals of `assume` hold, as one literal for each variable; `None` if there is none.

    >>> solve([[1, 2], [-1]])
    [-1, 2]
    """
    job = start(options, engine)
    built = _assuming(_inputs.formula(formula, job, variables), assume)
    return _inputs.callers_literals(built, built.solve(job))


def core(
    formula: Formula, assume: Iterable[Literal], *, variables: int | None = None, **options: Unpack[Options]
) -> list[int] | None:
    """Literals of `assume` that no model holds together, though fewer may do; `None` if a model holds them all.

    >>> core([[-1, 2], [2, 3]], [1, 3, -2])
    [1, -2]
    """
    job = start(options)
    built = _inputs.formula(formula, job, variables)
    return built.core(_inputs.literals(assume, built.variables, built), job)


@overload
def count(
    formula: Formula,
    *,
    assume: Iterable[Literal] = (),
    weights: Mapping[Any, Number] | None = None,
    show: Iterable[Literal] | None = None,
    variables: int | None = None,
    task: str | None = None,
    engine: str | _native.Study = "auto",
    proof: Proof = None,
    digits: None = None,
    **options: Unpack[Options],
) -> int | Fraction: ...
@overload
def count(
    formula: Formula,
    *,
    assume: Iterable[Literal] = (),
    weights: Mapping[Any, Number] | None = None,
    show: Iterable[Literal] | None = None,
    variables: int | None = None,
    task: str | None = None,
    engine: str | _native.Study = "auto",
    proof: Proof = None,
    digits: int,
    **options: Unpack[Options],
) -> Estimate: ...
def count(
    formula: Formula,
    *,
    assume: Iterable[Literal] = (),
    weights: Mapping[Any, Number] | None = None,
    show: Iterable[Literal] | None = None,
    variables: int | None = None,
    task: str | None = None,
    engine: str | _native.Study = "auto",
    proof: Proof = None,
    digits: int | None = None,
    **options: Unpack[Options],
) -> int | Fraction | Estimate:
    """The number of models as an `int`, or their total weight as a `Fraction`.

    `weights` maps literals to numbers, and `show` lists the variables to project on. The count is over the variables
    up to the largest in a clause, or up to `variables`. `task` ("mc", "wmc", "pmc" or "pwmc") overrides a file's own.

    >>> count([[1, 2]], weights={1: 0.5, 2: "1/3"})
    Fraction(2, 3)

    With `digits` the answer is an `Estimate`, which is far quicker where the exact one is long.

    >>> count([[1, 2]], variables=100, digits=4).decimal
    Decimal('9.507E+29')

    A fault tree gives the probability of its top event, and a network that of its evidence. A tree with a law of
    failure has no exact one, so it gives an `Estimate` to nine digits unless others are asked for.
    """
    if digits is not None and proof is not None:
        raise ArgumentError("a proof is of the exact count, so it cannot go with digits")
    job = start(options, engine, proof=proof)
    built = _inputs.formula(formula, job, variables, task)
    _inputs.add_terms(built, weights, show)
    if digits is None and proof is None and built.is_irrational:
        digits = USUAL_DIGITS
    if digits is not None:
        return parsed(_native.estimate(_assuming(built, assume), checked(digits), job))
    return _assuming(built, assume).count(job)


def _assuming(formula: _native.Formula, assume: Iterable[Literal]) -> _native.Formula:
    for literal in _inputs.literals(assume, formula.variables, formula):
        formula.add_clause([literal])
    return formula
