"""Turns what callers have into native formulas. PySAT's objects are known by their attributes, and never imported."""

import operator
import os
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import IO, Any, Protocol, TypeAlias, cast

from . import _native
from .errors import ArgumentError


class Cnf(Protocol):
    """PySAT's `CNF`."""

    nv: int
    clauses: list[list[int]]


class Wcnf(Protocol):
    """PySAT's `WCNF`."""

    nv: int
    hard: list[list[int]]
    soft: list[list[int]]
    wght: list[Any]


class Named(Protocol):
    @property
    def names(self) -> dict[int, str]: ...


File: TypeAlias = str | os.PathLike[str] | IO[str] | IO[bytes]
Clauses: TypeAlias = Iterable[Iterable[int]]
Formula: TypeAlias = File | Clauses | Cnf
Number: TypeAlias = int | float | Fraction | Decimal | str
Literal: TypeAlias = int | str
# A path, or a name for messages and the content.
Source: TypeAlias = str | tuple[str, bytes]


def source(given: object) -> Source | None:
    """What to read, if `given` is a path or an open file."""
    if isinstance(given, str | bytes | os.PathLike):
        return os.fsdecode(given)
    if not hasattr(given, "read"):
        return None
    content, name = given.read(), getattr(given, "name", None)
    return name if isinstance(name, str) else "<stream>", content.encode() if isinstance(content, str) else content


def required_source(given: File) -> Source:
    file = source(given)
    if file is None:
        raise TypeError(f"expected a path or an open file, found {type(given).__name__}")
    return file


def natural(what: str, value: Number, bits: int = 64) -> int:
    number = _native.exact(value)
    if not isinstance(number, int) or not 0 <= number < 1 << bits:
        raise ArgumentError(f"{what}: expected a whole number from 0 to 2**{bits} - 1, found {value!r}")
    return number


def literals(given: Iterable[Literal], variables: int, owner: Named) -> list[int]:
    """Signed numbers for literals that are numbers or names, such as "-Motor"."""
    if isinstance(given, str | Mapping):
        raise TypeError(f"expected a list of literals, found {given!r}")
    given = list(given)
    numbers: dict[str, list[int]] = {}
    if any(isinstance(literal, str) for literal in given):
        for variable, name in owner.names.items():
            numbers.setdefault(name, []).append(variable)

    def number(literal: Literal) -> int:
        if isinstance(literal, str):
            found = numbers.get(literal) or [-variable for variable in numbers.get(literal.removeprefix("-"), [])]
            if len(found) != 1:
                raise ArgumentError(f"{'several variables are' if found else 'no variable is'} called {literal!r}")
            return found[0]
        if isinstance(literal, bool) or not 1 <= abs(operator.index(literal)) <= variables:
            raise ArgumentError(f"expected a literal of a variable from 1 to {variables}, found {literal!r}")
        return operator.index(literal)

    return [number(literal) for literal in given]


def formula(given: Formula, job: _native.Job, variables: int | None = None, task: str | None = None) -> _native.Formula:
    if (file := source(given)) is not None:
        _refuse_for_file(variables=variables)
        return _native.Formula.read(file, task, job)
    if hasattr(given, "soft"):
        raise TypeError("a WCNF is for maxsat; its hard clauses are its attribute `hard`")
    built = _native.Formula(_clauses(given), _least_variables(given, variables))
    _check_declared(built.variables, variables)
    if comments := getattr(given, "comments", None):
        # PySAT keeps a file's names, weights and projection only as comments.
        clauses = [" ".join([*map(str, clause), "0"]) for clause in _clauses(given)]
        lines = [line for comment in comments for line in comment.splitlines() if line.startswith("c")]
        text = "\n".join([*lines, f"p cnf {built.variables} {len(clauses)}", *clauses])
        return _native.Formula.read(("<CNF.comments>", text.encode()), task, job)
    if task is not None:
        raise ArgumentError("task says how to read a file; for clauses give weights or show")
    return built


def add_terms(formula: _native.Formula, weights: Mapping[Any, Number] | None, show: Iterable[Literal] | None) -> None:
    """Gives a formula weights and a projection, by the rules of `c p weight` and `c p show` lines."""
    if show is not None:
        shown = literals(show, formula.variables, formula)
        if min(shown, default=1) < 0:
            raise ArgumentError(f"show takes variables, and {min(shown)} is negated")
        formula.set_projection(shown)
    if weights is None:
        return
    weighed = literals(weights.keys(), formula.variables, formula)
    exact = dict(zip(weighed, map(_native.exact, weights.values()), strict=True))
    if len(exact) < len(weighed):
        raise ArgumentError("a literal has a weight both by its number and by its name")
    for literal, weight in exact.items():
        if -literal not in exact and not 0 <= weight <= 1:
            raise ArgumentError(f"the weight of {literal} is not between 0 and 1, so {-literal} needs one too")
        pair = weight, exact.get(-literal, 1 - weight)
        formula.set_weights(abs(literal), *(pair if literal > 0 else pair[::-1]))


def weighted_formula(
    given: Formula | Wcnf,
    job: _native.Job,
    variables: int | None = None,
    weights: Iterable[int] | None = None,
    hard: Clauses | None = None,
) -> _native.WeightedFormula:
    if (file := source(given)) is not None:
        _refuse_for_file(variables=variables, weights=weights, hard=hard)
        return _native.WeightedFormula.read(file, job)
    if isinstance(weights, Mapping):
        raise TypeError("weights: expected a list with one weight for each soft clause")
    soft, hard = _clauses(given), () if hard is None else hard
    if hasattr(given, "soft") and hasattr(given, "hard") and hasattr(given, "wght"):
        soft, hard, weights = given.soft, [*given.hard, *hard], given.wght if weights is None else weights
    whole = None if weights is None else [natural("weights", weight) for weight in weights]
    built = _native.WeightedFormula(soft, whole, hard, _least_variables(given, variables))
    _check_declared(built.variables, variables)
    return built


def _clauses(given: object) -> Clauses:
    if getattr(given, "atmosts", None) or getattr(given, "atms", None):
        raise ArgumentError("cardinality constraints are not clauses: encode them with pysat.card first")
    return cast(Clauses, getattr(given, "clauses", given))


def _least_variables(given: object, variables: int | None) -> int:
    return natural("variables", getattr(given, "nv", 0) if variables is None else variables)


def _check_declared(found: int, variables: int | None) -> None:
    if variables is not None and found > variables:
        raise ArgumentError(f"variables is {variables}, but a clause mentions variable {found}")


def _refuse_for_file(**arguments: object) -> None:
    for name, value in arguments.items():
        if value is not None:
            raise ArgumentError(f"{name} goes with clauses; a file states its own")
