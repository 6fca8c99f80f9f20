"""What the parts have established so far."""

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from .. import _native
from .._maxsat import Culprit, Repair
from ..errors import ArgumentError
from ._part import Command, Cube, Outcome, Whole


class Open(NamedTuple):
    cuts: int
    lower_bound: int


class Tally:
    """The settled cubes and the `open` ones always exclude each other and cover every model."""

    def __init__(self, command: Command, whole: Whole) -> None:
        self.command, self.whole = command, whole
        self.open: dict[Cube, Open] = {(): Open(cuts=0, lower_bound=0)}
        self.settled = 0
        self.total: int | Fraction = 0
        self.best: Repair | None = None
        self._least_settled_bound: int | None = None

    def add(self, outcome: Outcome) -> Outcome | None:
        """Returns as much of `outcome` as was news. A cube that is not open adds nothing, so none is added twice."""
        if outcome.cube not in self.open:
            return None
        if any(part[: len(outcome.cube)] != outcome.cube for part in outcome.parts):
            raise ArgumentError("its parts lie outside its cube")
        if (outcome.count is not None) != (self.command == "count" and not outcome.parts):
            raise ArgumentError("a settled part of a count has a count, and no other part has")
        if outcome.model is not None and not self._is_better(outcome.model):
            outcome = replace(outcome, model=None)
        cuts, inherited = self.open.pop(outcome.cube)
        bound = max(inherited, outcome.lower_bound or 0)
        self.open.update(dict.fromkeys(outcome.parts, Open(cuts + 1, bound)))
        if not outcome.parts:
            self.settled += 1
            self.total += 0 if outcome.count is None else outcome.count
            if outcome.lower_bound is not None:
                least = self._least_settled_bound
                self._least_settled_bound = bound if least is None else min(least, bound)
        return outcome

    def _is_better(self, model: list[int]) -> bool:
        """Evaluates a model on the whole formula, and keeps it if it is the best."""
        culprits = [Culprit(*culprit) for culprit in _native.culprits(self.whole, model)]
        cost = sum(culprit.weight for culprit in culprits)
        if self.best is not None and self.best.cost <= cost:
            return False
        self.best = Repair(cost, 0, model, culprits)
        return True

    def lower_bound(self) -> int | None:
        """No model costs less; `None` if there is no model."""
        bounds = [self._least_settled_bound, *(part.lower_bound for part in self.open.values())]
        return min((bound for bound in bounds if bound is not None), default=None)

    def repair(self) -> Repair | None:
        if self.best is None:
            return None
        return replace(self.best, lower_bound=min(self.best.cost, self.lower_bound() or 0))

    def is_done(self) -> bool:
        best = self.best
        return not self.open or (best is not None and all(part.lower_bound >= best.cost for part in self.open.values()))
