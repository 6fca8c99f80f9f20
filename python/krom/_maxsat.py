"""The least weight of soft clauses to give up."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple, Unpack, cast

from . import _inputs, _native
from ._inputs import Clauses, Formula, Literal, Number, Wcnf
from ._job import Options, Proof, start
from ._space import Posed, optimiser
from .errors import ArgumentError


class Culprit(NamedTuple):
    """A soft clause that the model leaves false. `number` counts from 1: in a file all clauses, else the soft ones."""

    number: int
    line: int | None
    weight: Any
    """An `int`, or a `Fraction` if it is not whole."""
    literals: list[int]


@dataclass(frozen=True)
class Repair:
    """A model of the hard clauses, and the weight of the soft clauses that it gives up.

    The cost and its bound are of type `int`, or `Fraction` where decimal weights leave them not whole. For an
    OPB file they are values of its objective, so if it maximises, `lower_bound` is the bound from above.
    """

    cost: Any
    lower_bound: Any
    model: list[int]
    culprits: list[Culprit]
    selected: list[str] | None = None
    """With `minimize` or `maximize`, the features of the product."""

    @property
    def is_optimal(self) -> bool:
        """Whether it is proved that no model costs less."""
        return bool(self.cost == self.lower_bound)


@optimiser
def maxsat(
    formula: Formula | Wcnf,
    *,
    weights: Iterable[Number] | None = None,
    hard: Clauses | None = None,
    assume: Iterable[Literal] = (),
    at_most: Number | None = None,
    minimize: str | None = None,
    maximize: str | None = None,
    variables: int | None = None,
    engine: str | _native.Study = "auto",
    proof: Proof = None,
    **options: Unpack[Options],
) -> Posed[Repair | None]:
    """The cheapest model; `None` if the hard clauses have no model, or none that costs `at_most` or less.

    Plain clauses are soft, and weigh 1 unless `weights` lists a weight for each. The literals of `assume` must hold.
    At a limit the answer is the best model so far, whose `is_optimal` is false.

    For a feature model, `minimize` or `maximize` names an attribute, and the cost is its sum over the product.

    >>> maxsat([[-1], [-2]], weights=[3, 5], hard=[[1, 2]]).cost
    3
    """
    job = start(options, engine, proof=proof)
    if (attribute := maximize if minimize is None else minimize) is None:
        built = _inputs.weighted_formula(formula, job, variables, weights, hard)
    elif weights is not None or hard is not None or None not in (minimize, maximize):
        raise ArgumentError("give one of minimize and maximize, without weights or hard")
    else:
        built = _native.with_objective(
            _inputs.formula(cast(Formula, formula), job, variables), attribute, maximize is not None
        )
    names = None if attribute is None else built.names
    units = _inputs.literals(assume, built.variables, built)
    narrowed, is_file = built.with_units(units) if units else built, _inputs.is_file(formula)

    def explore() -> _native.Space:
        if at_most is not None:
            raise ArgumentError("at_most asks for one model, and does not go with counting or listing them")
        return narrowed.space(job)

    def shape(found: "_native._Repair | None") -> Repair | None:
        if found is None:
            return None
        cost, lower_bound, model, culprits = found
        listed = [Culprit(number, line if is_file else None, weight, it) for number, line, weight, it in culprits]
        return Repair(
            cost, lower_bound, model, listed, None if names is None else [names[it] for it in model if it > 0]
        )

    return Posed(job, lambda: narrowed.maxsat(at_most, job), explore, shape)
