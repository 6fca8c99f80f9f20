"""Turns what callers have into native formulas. PySAT's objects are known by their attributes, and never imported."""

import difflib
import operator
import os
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import IO, Any, Protocol, TypeAlias, cast

from . import _expressions, _native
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


def is_file(given: object) -> bool:
    return isinstance(given, str | bytes | os.PathLike) or hasattr(given, "read")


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


def evidence(given: File | Mapping[Any, object] | None) -> Source | None:
    if isinstance(given, Mapping):
        return "evidence", "".join(f"{name}={state}\n" for name, state in given.items()).encode()
    return None if given is None else required_source(given)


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
    atoms = getattr(owner, "atoms", None) if given else None
    numbers: dict[str, list[int]] = {}
    if any(isinstance(literal, str) for literal in given):
        for variable, name in owner.names.items():
            numbers.setdefault(name, []).append(variable)

    def number(literal: Literal) -> int:
        if isinstance(literal, str):
            found = numbers.get(literal) or [-variable for variable in numbers.get(literal.removeprefix("-"), [])]
            if len(found) > 1:
                raise ArgumentError(f"several variables are called {literal!r}")
            if not found:
                nearest = difflib.get_close_matches(literal.removeprefix("-"), numbers, n=1)
                raise ArgumentError(
                    f"no variable is called {literal!r}" + "".join(f"; did you mean {it!r}?" for it in nearest)
                )
            return found[0]
        if isinstance(literal, bool) or not 1 <= abs(operator.index(literal)) <= variables:
            raise ArgumentError(f"expected a literal of a variable from 1 to {variables}, found {literal!r}")
        if atoms is not None and abs(literal) not in atoms:
            raise ArgumentError(f"no atom of the formula has the number {abs(literal)}")
        return operator.index(literal)

    return [number(literal) for literal in given]


def formula(given: Formula, job: _native.Job, variables: int | None = None, task: str | None = None) -> _native.Formula:
    if (file := source(given)) is not None:
        _refuse_for_file(variables=variables)
        return _native.Formula.read(file, task, job)
    if hasattr(given, "soft"):
        raise TypeError("a WCNF is for maxsat; its hard clauses are its attribute `hard`")
    _refuse_format(job)
    lines = [
        line for comment in getattr(given, "comments", ()) for line in comment.splitlines() if line.startswith("c")
    ]
    if task is not None and not lines:
        raise ArgumentError("task says how to read a file; for clauses give weights or show")
    if _expressions.is_expression(given):
        if variables is not None:
            raise ArgumentError("variables goes with clauses; a formula's variables are its atoms")
        return _expressions.encoded(given)
    built = _native.Formula(_clauses(given), _least_variables(given, variables))
    bounds, largest = _cardinality_lines(getattr(given, "atmosts", ()))
    _check_declared(max(built.variables, largest), variables)
    if not lines and not bounds:
        return built
    # PySAT keeps a file's names, weights and projection only as comments.
    body = [*map(_clause_line, _clauses(given)), *bounds]
    text = "\n".join([*lines, f"p cnf+ {max(built.variables, largest)} {len(body)}", *body])
    return _native.Formula.read(("<CNF.comments>", text.encode()), task, job)


def statements(
    given: Formula, job: _native.Job, variables: int | None = None, task: str | None = None
) -> _native.Formula:
    """As `formula`, for an answer that quotes it: with a file's lines, and with no variables but the caller's."""
    if _expressions.is_expression(given):
        raise TypeError("expected clauses, found a PySAT formula that is a tree, whose gates the answer would show")
    file = source(given) if variables is None else None
    return _native.Formula.read(file, task, job, True) if file else formula(given, job, variables, task)


def callers_literals(formula: _native.Formula, model: list[int] | None) -> list[int] | None:
    """A model without the variables that only encode the caller's formula."""
    atoms = formula.atoms
    return model if model is None or atoms is None else [literal for literal in model if abs(literal) in atoms]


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
    weights: Iterable[Number] | None = None,
    hard: Clauses | None = None,
) -> _native.WeightedFormula:
    if (file := source(given)) is not None:
        _refuse_for_file(variables=variables, weights=weights, hard=hard)
        return _native.WeightedFormula.read(file, job)
    if isinstance(weights, Mapping):
        raise TypeError("weights: expected a list with one weight for each soft clause")
    _refuse_format(job)
    if _expressions.is_expression(hard) or getattr(hard, "atmosts", None):
        raise TypeError("hard: expected clauses alone")
    soft, hard = _clauses(given), () if hard is None else _clauses(hard)
    if getattr(given, "atmosts", None):
        raise ArgumentError("a cardinality constraint cannot be soft: give a WCNFPlus")
    if hasattr(given, "soft") and hasattr(given, "hard") and hasattr(given, "wght"):
        soft, hard, weights = given.soft, [*given.hard, *hard], given.wght if weights is None else weights
    exact = None if weights is None else [_weight(weight) for weight in weights]
    bounds, largest = _cardinality_lines(getattr(given, "atms", ()))
    least = max(_least_variables(given, variables), largest)
    if not bounds and all(isinstance(weight, int) for weight in exact or ()):
        built = _native.WeightedFormula(soft, cast(list[int] | None, exact), hard, least)
    else:
        soft, hard = [list(clause) for clause in soft], [list(clause) for clause in hard]
        checked = _native.WeightedFormula(soft, None if exact is None else [1] * len(exact), hard, least)
        body = [
            f"{weight} {_clause_line(clause)}" for weight, clause in zip(exact or [1] * len(soft), soft, strict=True)
        ]
        body += [f"h {line}" for line in [*map(_clause_line, hard), *bounds]]
        built = _native.WeightedFormula.parse("\n".join([f"p wcnf+ {checked.variables} {len(body)}", *body]), job)
    _check_declared(built.variables, variables)
    return built


def _weight(value: Number) -> int | Fraction:
    number = _native.exact(value)
    return number if isinstance(number, Fraction) and number > 0 else natural("weights", value)


def _clauses(given: object) -> Clauses:
    if _expressions.is_expression(given):
        raise TypeError("expected clauses, found a PySAT formula that is a tree, which only solve, core and count take")
    if isinstance(given, Mapping) or (hasattr(given, "nodes") and hasattr(given, "edges")):
        raise TypeError(f"expected clauses, found a {type(given).__name__}")
    clauses = getattr(given, "clauses", given)
    if not (isinstance(clauses, Iterable) or hasattr(clauses, "__getitem__") or hasattr(given, "soft")):
        kind = f"{type(given).__module__.partition('.')[0]}'s {type(given).__name__}".removeprefix("builtins's ")
        raise TypeError(f"expected a file, a list of clauses of whole numbers or a PySAT formula, found {kind}")
    return cast(Clauses, clauses)


def _clause_line(clause: Iterable[int]) -> str:
    return " ".join([*map(str, clause), "0"])


def _cardinality_lines(constraints: Iterable[Any]) -> tuple[list[str], int]:
    """PySAT's `[literals, bound]` and `[literals, bound, weights]` as in its files, and their largest variable."""
    lines, largest = [], 0
    for members, bound, *rest in constraints:
        largest = max(largest, _native.Formula([members], 0).variables)
        weights = [natural("a cardinality weight", weight) for weight in rest[0]] if rest else [1] * len(members)
        terms = (f"{weight}*{literal}" for weight, literal in zip(weights, members, strict=True))
        lines.append(" ".join(["w", *terms, "<=", str(operator.index(bound))]))
    return lines, largest


def _refuse_format(job: _native.Job) -> None:
    if job.file_option is not None:
        raise ArgumentError(f"{job.file_option} goes with a file")


def _least_variables(given: object, variables: int | None) -> int:
    return natural("variables", getattr(given, "nv", 0) if variables is None else variables)


def _check_declared(found: int, variables: int | None) -> None:
    if variables is not None and found > variables:
        raise ArgumentError(f"variables is {variables}, but a clause mentions variable {found}")


def _refuse_for_file(**arguments: object) -> None:
    for name, value in arguments.items():
        if value is not None:
            raise ArgumentError(f"{name} goes with clauses; a file states its own")
