"""Quadratic functions of variables that are 0 or 1."""

import itertools
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Unpack, cast

from . import _inputs, _native
from ._inputs import File, Number
from ._job import Options, start
from ._solution import Solution
from .errors import ArgumentError


@dataclass(frozen=True)
class Minimum(Solution):
    """The variables in `ones` are 1, and the others 0."""

    ones: set[Any]


def qubo(terms: File | Mapping[Any, Number] | Iterable[Iterable[Number]], **options: Unpack[Options]) -> Minimum:
    """The minimum of x'Qx, for a file, a square matrix, or a mapping from pairs of any labels to coefficients.

    >>> qubo({("a", "a"): -2, ("b", "b"): -1, ("a", "b"): 4}).ones
    {'a'}
    """
    job = start(options)
    labels: Iterable[Hashable]
    if (file := _inputs.source(terms)) is not None:
        problem = _native.Qubo.read(file, job)
        labels = itertools.count(problem.first_number)
    elif isinstance(terms, Mapping):
        problem, labels = _from_pairs(terms)
    else:
        problem, labels = _from_matrix(cast(Iterable[Iterable[Number]], terms)), itertools.count()
    (value, lower, upper), chosen, _ = problem.minimise(job)
    return Minimum(value, lower, upper, set(itertools.compress(labels, chosen)))


def _from_pairs(terms: Mapping[Any, Number]) -> tuple[_native.Qubo, Iterable[Hashable]]:
    numbers: dict[Hashable, int] = {}
    triples = []
    for pair, coefficient in terms.items():
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise TypeError(f"expected a pair of variables, found {pair!r}; a linear term is (x, x)")
        first, second = (numbers.setdefault(label, len(numbers)) for label in pair)
        triples.append((first, second, coefficient))
    return _native.Qubo(len(numbers), triples), numbers


def _from_matrix(matrix: Iterable[Iterable[Number]]) -> _native.Qubo:
    rows = [list(row) for row in matrix]
    for index, row in enumerate(rows):
        if len(row) != len(rows):
            raise ArgumentError(f"the matrix has {len(rows)} rows, but the row at index {index} has {len(row)} entries")
    entries = ((i, j, entry) for i, row in enumerate(rows) for j, entry in enumerate(row) if entry != 0)
    return _native.Qubo(len(rows), entries)
