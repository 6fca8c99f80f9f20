"""Many questions about one growing formula."""

from collections.abc import Iterable
from typing import Self, Unpack

from . import _inputs, _native
from ._inputs import Clauses, Formula, Literal, Number, Wcnf
from ._job import Options, keeps_best, start
from ._maxsat import Culprit, Repair


class Solver:
    """Takes clauses between calls, and keeps what it has learnt. Assumptions and options hold for one call only.

    It starts with the clauses of `formula`, all of them hard. A call that fails or is stopped leaves it fit for the
    next. Calls from several threads are taken in turn.

    >>> solver = Solver([[1, 2]])
    >>> solver.add_hard([-1])
    >>> solver.solve(), solver.solve([-2])
    ([-1, 2], None)
    """

    names: dict[int, str]
    """The names that the first formula gives its variables."""

    def __init__(self, formula: Formula = (), *, variables: int | None = None, **options: Unpack[Options]) -> None:
        built = _inputs.formula(formula, start(options), variables)
        if built.atoms is not None:
            raise TypeError("expected clauses, found a PySAT formula that is a tree")
        self._begin(built, has_lines=False)

    @classmethod
    def weighted(
        cls,
        formula: Formula | Wcnf,
        *,
        weights: Iterable[Number] | None = None,
        hard: Clauses | None = None,
        variables: int | None = None,
        **options: Unpack[Options],
    ) -> Self:
        """Starts with hard and soft clauses, given as for `maxsat`."""
        solver = cls.__new__(cls)
        built = _inputs.weighted_formula(formula, start(options), variables, weights, hard)
        solver._begin(built, has_lines=_inputs.is_file(formula))
        return solver

    def _begin(self, formula: _native.Formula | _native.WeightedFormula, has_lines: bool) -> None:
        self._native, self._has_lines, self.names = _native.Solver(formula), has_lines, formula.names

    @property
    def variable_count(self) -> int:
        """The variables run from 1 to this."""
        return self._native.variables

    def add_hard(self, clause: Iterable[int]) -> None:
        """Adds a clause that must hold from now on, and any variables up to the largest that it mentions."""
        self._native.add(clause, None)

    add_clause = add_hard

    def add_soft(self, weight: Number, clause: Iterable[int]) -> None:
        """Adds a clause that costs `weight` when false. Only `maxsat` heeds it."""
        self._native.add(clause, _native.exact(weight))

    def solve(self, assume: Iterable[Literal] = (), **options: Unpack[Options]) -> list[int] | None:
        """A model of the hard clauses in which the literals of `assume` hold; `None` if there is none."""
        has_model, literals = self._native.solve(self._literals(assume), start(options))
        return literals if has_model else None

    def core(self, assume: Iterable[Literal], **options: Unpack[Options]) -> list[int] | None:
        """Literals of `assume` that no model holds together, though fewer may do; `None` if a model holds them all."""
        has_model, literals = self._native.solve(self._literals(assume), start(options))
        return None if has_model else literals

    @keeps_best
    def maxsat(
        self, assume: Iterable[Literal] = (), *, at_most: Number | None = None, **options: Unpack[Options]
    ) -> Repair | None:
        """As the function `maxsat`. The search starts from the last model that this method gave."""
        found = self._native.maxsat(self._literals(assume), at_most, start(options))
        if found is None:
            return None
        cost, lower_bound, model, culprits = found
        listed = [Culprit(*culprit) for culprit in culprits]
        if not self._has_lines:
            listed = [culprit._replace(line=None) for culprit in listed]
        return Repair(cost, lower_bound, model, listed)

    def _literals(self, given: Iterable[Literal]) -> list[int]:
        return _inputs.literals(given, self.variable_count, self)
