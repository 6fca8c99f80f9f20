"""Few models that cover the combinations of literals."""

from collections.abc import Iterable
from fractions import Fraction
from typing import NamedTuple, Unpack

from . import _inputs, _native
from ._inputs import Formula, Literal
from ._job import Options
from ._query import _question


class TWiseSample(NamedTuple):
    """Models, and the share of the possible combinations that they cover."""

    models: list[list[int]]
    is_complete: bool
    coverage: Fraction | None
    """`None` if a limit came too soon even for an estimate."""
    is_sampled: bool
    """Whether the coverage is an estimate from random combinations, since there are too many to count."""
    stopped: str | None
    """The limit that left it incomplete."""


def t_wise(
    formula: Formula,
    strength: int = 2,
    *,
    assume: Iterable[Literal] = (),
    show: Iterable[Literal] | None = None,
    variables: int | None = None,
    task: str | None = None,
    **options: Unpack[Options],
) -> list[list[int]]:
    """Few models, such that any `strength` literals that hold together in some model do so in one of these.

    `strength` is 1, 2 or 3. Each model lists the literals of the shown variables. The other arguments are those of
    `count`. Spare time within a `time_limit` goes into shrinking the sample; without one, the same `seed` gives the
    same sample.

    >>> sorted(t_wise([[1, 2]]))
    [[-1, 2], [1, -2], [1, 2]]
    """
    built, job, _ = _question(formula, assume, show, variables, task, options)
    return _native.t_wise(built, _inputs.natural("strength", strength), job)


def t_wise_sample(
    formula: Formula,
    strength: int = 2,
    *,
    count: int | None = None,
    extend: Iterable[Iterable[Literal]] = (),
    assume: Iterable[Literal] = (),
    show: Iterable[Literal] | None = None,
    variables: int | None = None,
    task: str | None = None,
    **options: Unpack[Options],
) -> TWiseSample:
    """As `t_wise`, but at a limit, or at `count` models, it gives those so far with their coverage.

    It starts with the products of `extend`, in each of which the shown variables that are not mentioned are false.

    >>> found = t_wise_sample([[1, 2]], count=1, extend=[[1]])
    >>> found.models, found.coverage
    ([[1, -2]], Fraction(1, 3))
    """
    built, job, _ = _question(formula, assume, show, variables, task, options)
    given = [_inputs.literals(product, built.variables, built) for product in extend]
    most = None if count is None else _inputs.natural("count", count)
    models, is_complete, tally, stopped = _native.t_wise_sample(
        built, _inputs.natural("strength", strength), given, most, job
    )
    if tally is None:
        return TWiseSample(models, is_complete, Fraction(1) if is_complete else None, False, stopped)
    return TWiseSample(models, is_complete, Fraction(tally[0], tally[1]), tally[2], stopped)
