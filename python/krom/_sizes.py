"""Counts for each size."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, Unpack

from . import _inputs, _native
from ._formulas import _assuming
from ._graphs import Columns, Graph, GraphOptions, _load
from ._inputs import Formula, Literal, Number
from ._job import Options, start


def count_by_size(
    formula: Formula,
    *,
    assume: Iterable[Literal] = (),
    weights: Mapping[Any, Number] | None = None,
    show: Iterable[Literal] | None = None,
    variables: int | None = None,
    task: str | None = None,
    **options: Unpack[Options],
) -> list[int | Fraction]:
    """As `count`, for each number of shown variables that are true: from 0 to the last whose count is not zero.

    >>> count_by_size([[1, 2]], variables=3)
    [0, 2, 3, 1]
    """
    job = start(options)
    built = _inputs.formula(formula, job, variables, task)
    if show is None and built.atoms is not None:
        # The gates of a formula that was a tree must not add to the size.
        show = list(built.atoms)
    _inputs.add_terms(built, weights, show)
    return _native.count_by_size(_assuming(built, assume), job)


def independent_sets_by_size(
    graph: Graph, *, columns: Columns | None = None, **options: Unpack[GraphOptions]
) -> list[int]:
    """The number of independent sets of each size, from 0 to the largest: the independence polynomial.

    >>> independent_sets_by_size([("a", "b"), ("b", "c")])
    [1, 3, 1]
    """
    job = start(options, kind=GraphOptions)
    return _native.independent_sets_by_size(_load(graph, columns, options, job).native, job)
