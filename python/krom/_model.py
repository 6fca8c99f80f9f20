"""0-1 models with named variables, linear and logical constraints, and an objective."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, Unpack, overload

from . import _algebra, _inputs, _job, _native
from ._algebra import Condition, Constant, Exact, Expression, Variable
from ._job import Options, Progress, keeps_best
from ._query import Refusal, refusal
from ._space import listed
from .errors import ArgumentError


class Assignment:
    """A solution of a `Model`. `solution[x]` is the value of a variable, a condition or an expression."""

    objective: Exact
    """With the weights of the soft constraints that it breaks."""
    bound: Exact
    """No solution has a better objective than this."""
    __iter__ = None

    def __init__(self, model: "Model", objective: Exact, bound: Exact, literals: list[int]) -> None:
        self._model, self._values = model, bytes(literal > 0 for literal in literals)
        self.objective, self.bound = objective, bound

    @property
    def is_optimal(self) -> bool:
        """Whether it is proved that no solution is better."""
        return self.objective == self.bound

    @property
    def chosen(self) -> list[str]:
        """The names of the variables that are true."""
        return [name for name, value in zip(self._model._variables, self._values, strict=False) if value]

    @overload
    def __getitem__(self, key: Condition | str) -> bool: ...
    @overload
    def __getitem__(self, key: Expression | Constant) -> Exact: ...
    def __getitem__(self, key: Expression | Constant | str) -> Exact:
        given = self._model._variables[key] if isinstance(key, str) else _algebra.expression(self._model._problem, key)
        if isinstance(given, Condition):
            return self._holds(given._native)
        terms, constant = _algebra.flattened(given)
        return _native.exact(constant + sum(coefficient for coefficient, native in terms if self._holds(native)))

    def __repr__(self) -> str:
        return f"<Assignment with objective {self.objective} and bound {self.bound}>"

    def _holds(self, condition: _native.Condition) -> bool:
        if (literal := condition.literal) is not None and abs(literal) <= len(self._values):
            return self._values[abs(literal) - 1] == (literal > 0)
        return self._model._problem.holds(condition, self._values)


class Model:
    """Variables that are 0 or 1, constraints on them, and an objective. It may grow between questions.

    `assume` lists variables, or their negations, that must hold for one question.

    >>> m = Model()
    >>> tent, stove, fuel = map(m.variable, ["tent", "stove", "fuel"])
    >>> m.add(5 * tent + 3 * stove + 2 * fuel <= 7)
    >>> m.add(stove.implies(fuel))
    >>> m.maximize(6 * tent + 8 * stove + fuel)
    >>> best = m.solve()
    >>> best.objective, best[tent], best.chosen, m.count()
    (9, False, ['stove', 'fuel'], 5)
    """

    def __init__(self) -> None:
        self._problem = _native.Problem()
        self._variables: dict[str, Variable] = {}

    @property
    def variables(self) -> list[Variable]:
        """In the order in which they were made."""
        return list(self._variables.values())

    def variable(self, name: str | None = None) -> Variable:
        """A new variable. Its name must be new too, and is by default `x` and its number."""
        variable = Variable(self._problem, f"x{len(self._variables) + 1}" if name is None else name)
        self._variables[variable.name] = variable
        return variable

    def add(self, constraint: Condition | bool, weight: Constant | None = None, *, name: str | None = None) -> None:
        """Requires the `constraint`, which `why_not` quotes by its `name`.

        With a `weight` it is soft: a solution that breaks it is worse by so much, whichever way the objective goes.
        """
        native = _algebra.condition(self._problem, constraint)
        if weight is None:
            self._problem.require(native, name)
        else:
            self._problem.prefer(native, weight)

    def minimize(self, objective: Expression | Constant) -> None:
        """Replaces the objective."""
        self._problem.set_objective(*_algebra.flattened(_algebra.expression(self._problem, objective)), False)

    def maximize(self, objective: Expression | Constant) -> None:
        """Replaces the objective."""
        self._problem.set_objective(*_algebra.flattened(_algebra.expression(self._problem, objective)), True)

    @keeps_best
    def solve(
        self,
        *,
        assume: Iterable[Condition] = (),
        start: Assignment | Mapping[Condition, object] | Iterable[Condition] = (),
        gap: Constant = 0,
        on_solution: Callable[[Assignment], object] | None = None,
        **options: Unpack[Options],
    ) -> Assignment | None:
        """A best solution; `None` if there is no solution. At a limit it is the best so far, and not `is_optimal`.

        The search begins at a solution that agrees with `start`, if there is one. It ends once the bound is within
        `gap` times the objective's size. `on_solution` gets each better solution, on the caller's thread, and an
        exception from it stops the search.
        """
        formula, progress = self._formula(assume), options.get("progress")
        guidance = _native.Guidance(self._start(start), gap, on_solution is not None)

        def attend(now: Progress | None = None) -> None:
            if on_solution is not None:
                for found in guidance.take(formula):
                    on_solution(self._assignment(found))
            if progress is not None and now is not None:
                progress(now)

        found = formula.maxsat(None, _job.start({**options, "progress": attend}), guidance)
        attend()
        return None if found is None else self._assignment(found)

    def optima(
        self, on: Iterable[Condition] | None = None, *, assume: Iterable[Condition] = (), **options: Unpack[Options]
    ) -> Iterator[Assignment]:
        """Optimal solutions, one for each way to set the variables `on`, which by default are all.

        Each is found when asked for. The limits go on counting between one and the next, and raise `LimitError`.
        """
        job = _job.start(options)
        solutions = self._formula(assume).space(job, self._shown(on)).solutions(None)
        return (solution for solution, is_proved in listed(solutions, job, self._assignment) if is_proved)

    def count_optima(
        self, on: Iterable[Condition] | None = None, *, assume: Iterable[Condition] = (), **options: Unpack[Options]
    ) -> int:
        """How many solutions `optima` gives."""
        job = _job.start(options)
        return self._formula(assume).space(job, self._shown(on)).count(job)

    def count(
        self, on: Iterable[Condition] | None = None, *, assume: Iterable[Condition] = (), **options: Unpack[Options]
    ) -> int:
        """The number of solutions, or of the ways in which they set the variables `on`. The objective has no part."""
        formula = self._formula(assume).hard_part()
        if (shown := self._shown(on)) is not None:
            formula.set_projection(shown)
        return int(formula.count(_job.start(options)))

    def sample(
        self, count: int = 1, *, assume: Iterable[Condition] = (), **options: Unpack[Options]
    ) -> list[Assignment]:
        """`count` independent solutions, uniform whatever the objective; none if there is no solution."""
        job, formula = _job.start(options), self._formula(assume)
        drawn = _native.samples(formula.hard_part(), _inputs.natural("count", count), job)
        return [self._assignment(formula.evaluated(literals)) for literals in drawn]

    def why_not(self, assume: Iterable[Condition] | Condition = (), **options: Unpack[Options]) -> Refusal | None:
        """A minimal set of hard constraints, and of `assume`, that no solution meets; `None` if one meets all."""
        assumed = _algebra.literals(self._problem, [assume] if isinstance(assume, Condition) else assume)
        return refusal(self._formula(()).hard_part(), assumed, _job.start(options), has_lines=False)

    def _formula(self, assume: Iterable[Condition]) -> _native.WeightedFormula:
        return self._problem.formula().with_units(_algebra.literals(self._problem, assume))

    def _shown(self, on: Iterable[Condition] | None) -> list[int] | None:
        return None if on is None else sorted(set(map(abs, _algebra.literals(self._problem, on))))

    def _assignment(self, found: "_native._Repair") -> Assignment:
        return Assignment(self, *found[:3])

    def _start(self, given: Assignment | Mapping[Condition, Any] | Iterable[Condition]) -> list[int]:
        if isinstance(given, Assignment):
            if given._model is not self:
                raise ArgumentError("start is a solution of another model")
            return [number if value else -number for number, value in enumerate(given._values, 1)]
        if isinstance(given, Mapping):
            signs = [1 if value else -1 for value in given.values()]
            return [sign * it for sign, it in zip(signs, _algebra.literals(self._problem, given), strict=True)]
        return _algebra.literals(self._problem, given)
