"""The least weight of soft clauses to give up."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, Unpack

from . import _inputs, _native
from ._inputs import Clauses, Formula, Wcnf
from ._job import Options, start


class Culprit(NamedTuple):
    """A soft clause that the model leaves false. `number` counts from 1: in a file all clauses, else the soft ones."""

    number: int
    line: int | None
    weight: int
    literals: list[int]


@dataclass(frozen=True)
class Repair:
    """A model of the hard clauses, and the weight of the soft clauses that it gives up."""

    cost: int
    lower_bound: int
    model: list[int]
    culprits: list[Culprit]

    @property
    def is_optimal(self) -> bool:
        """Whether it is proved that no model costs less."""
        return self.cost == self.lower_bound


def maxsat(
    formula: Formula | Wcnf,
    *,
    weights: Iterable[int] | None = None,
    hard: Clauses | None = None,
    at_most: int | None = None,
    variables: int | None = None,
    engine: str | _native.Study = "auto",
    **options: Unpack[Options],
) -> Repair | None:
    """The cheapest model; `None` if the hard clauses have no model, or none that costs `at_most` or less.

    Plain clauses are soft, and weigh 1 unless `weights` lists a weight for each. At a limit the answer is the best
    model so far, whose `is_optimal` is false.

    >>> maxsat([[-1], [-2]], weights=[3, 5], hard=[[1, 2]]).cost
    3
    """
    job = start(options, engine)
    limit = None if at_most is None else _inputs.natural("at_most", at_most, bits=128)
    found = _inputs.weighted_formula(formula, job, variables, weights, hard).maxsat(limit, job)
    if found is None:
        return None
    cost, lower_bound, model, culprits = found
    return Repair(cost, lower_bound, model, [Culprit(*culprit) for culprit in culprits])
