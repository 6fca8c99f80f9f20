"""Questions to a formula or feature model that need no circuit. Answers name each variable that has a name."""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple, Unpack, overload

from . import _expressions, _inputs, _native
from ._estimate import Estimate, checked, parsed
from ._formulas import _assuming
from ._inputs import Formula, Literal, Number, Wcnf
from ._job import Options, start
from ._solver import Solver


class Backbone(NamedTuple):
    """The variables that are true in every model, and those that are true in none."""

    core: list[Literal]
    dead: list[Literal]


class Reason(NamedTuple):
    """A statement of a feature model, or a clause or other constraint of a formula."""

    text: str
    file: str | None
    """For a feature model, where it may be an imported one."""
    line: int | None
    clause: int | None
    """For a clause, its number from 1."""


class Refusal(NamedTuple):
    """Assumptions and statements that have no model together, but have one if any is left out."""

    assumptions: list[Literal]
    reasons: list[Reason]


def backbone(
    formula: Formula,
    *,
    assume: Iterable[Literal] = (),
    show: Iterable[Literal] | None = None,
    variables: int | None = None,
    task: str | None = None,
    **options: Unpack[Options],
) -> Backbone | None:
    """The core and the dead variables; `None` if there is no model. The arguments are those of `count`.

    >>> backbone([[1, 2], [1, -2], [-1, -3]])
    Backbone(core=[1], dead=[3])
    """
    built, job, name = _question(formula, assume, show, variables, task, options)
    return core_and_dead(_native.backbone(built, job), name)


def core_and_dead(literals: list[int] | None, name: Callable[[int], Literal]) -> Backbone | None:
    if literals is None:
        return None
    return Backbone([name(it) for it in literals if it > 0], [name(-it) for it in literals if it < 0])


def atomic_sets(
    formula: Formula,
    *,
    assume: Iterable[Literal] = (),
    show: Iterable[Literal] | None = None,
    variables: int | None = None,
    task: str | None = None,
    **options: Unpack[Options],
) -> list[list[Literal]] | None:
    """The classes of two or more variables that are equal in every model; `None` if there is no model.

    >>> atomic_sets([[1, -3], [-1, 3], [1, 2]])
    [[1, 3]]
    """
    built, job, name = _question(formula, assume, show, variables, task, options)
    classes = _native.atomic_sets(built, job)
    return None if classes is None else [list(map(name, members)) for members in classes]


def false_optional(
    model: _inputs.File,
    *,
    assume: Iterable[Literal] = (),
    show: Iterable[Literal] | None = None,
    **options: Unpack[Options],
) -> list[Literal] | None:
    """The features of a UVL or FeatureIDE model that are not mandatory, yet are chosen whenever their parent is.

    Dead features are left out. The answer is `None` if there is no product.
    """
    built, job, name = _question(model, assume, show, None, None, options)
    features = _native.false_optional(built, job)
    return None if features is None else list(map(name, features))


@overload
def marginals(
    formula: Formula,
    *,
    assume: Iterable[Literal] = (),
    weights: Mapping[Any, Number] | None = None,
    show: Iterable[Literal] | None = None,
    variables: int | None = None,
    task: str | None = None,
    digits: None = None,
    **options: Unpack[Options],
) -> dict[Literal, int | Fraction]: ...
@overload
def marginals(
    formula: Formula,
    *,
    assume: Iterable[Literal] = (),
    weights: Mapping[Any, Number] | None = None,
    show: Iterable[Literal] | None = None,
    variables: int | None = None,
    task: str | None = None,
    digits: int,
    **options: Unpack[Options],
) -> dict[Literal, Estimate]: ...
def marginals(
    formula: Formula,
    *,
    assume: Iterable[Literal] = (),
    weights: Mapping[Any, Number] | None = None,
    show: Iterable[Literal] | None = None,
    variables: int | None = None,
    task: str | None = None,
    digits: int | None = None,
    **options: Unpack[Options],
) -> dict[Literal, int | Fraction] | dict[Literal, Estimate]:
    """For each shown variable, the number or weight of the models in which it is true.

    >>> marginals([[1, -2]])
    {1: 2, 2: 1}

    With `digits` each is an `Estimate`, as for `count`.
    """
    built, job, name = _question(formula, assume, show, variables, task, options, weights)
    if digits is not None:
        return {name(variable): parsed(it) for variable, it in _native.estimate_marginals(built, checked(digits), job)}
    return {name(variable): value for variable, value in _native.marginals(built, job)}


def sample(
    formula: Formula,
    count: int = 1,
    *,
    assume: Iterable[Literal] = (),
    weights: Mapping[Any, Number] | None = None,
    show: Iterable[Literal] | None = None,
    variables: int | None = None,
    task: str | None = None,
    **options: Unpack[Options],
) -> list[list[int]]:
    """`count` independent models, uniform or in exact proportion to their weights; none if there is no model.

    Each has the literals of the shown variables. The same `count` and `seed` give the same models.

    >>> sample([[1, 2], [-1]], 2)
    [[-1, 2], [-1, 2]]
    """
    built, job, _ = _question(formula, assume, show, variables, task, options, weights)
    return _native.samples(built, _inputs.natural("count", count), job)


def why_not(
    formula: Formula | Wcnf | Solver,
    assume: Iterable[Literal] = (),
    *,
    variables: int | None = None,
    **options: Unpack[Options],
) -> Refusal | None:
    """A minimal set of statements and of the literals of `assume` that have no model; `None` if a model holds them all.

    Assume a feature to learn why it is dead, or its parent and its negation to learn why it is false-optional. Of a
    WCNF or a `Solver` only the hard clauses count.

    >>> why_not([[2, 3], [-1, 2]], [1, -2])
    Refusal(assumptions=[1, -2], reasons=[Reason(text='not 1 or 2', file=None, line=None, clause=2)])
    """
    job, file = start(options), _inputs.source(formula) if variables is None else None
    if _expressions.is_expression(formula):
        raise TypeError(
            "expected clauses, found a PySAT formula that is a tree, which has no statements to choose from"
        )
    if isinstance(formula, Solver):
        built = formula._native.hard_part(job)
    elif file is not None:
        built = _native.Formula.read_hard(file, job)
    elif hasattr(formula, "soft"):
        built = _inputs.weighted_formula(formula, job, variables).hard_part()
    else:
        built = _inputs.formula(formula, job, variables)
    # Clauses in memory have no lines, even if they reached the reader as text.
    return refusal(built, _inputs.literals(assume, built.variables, built), job, has_lines=file is not None)


def refusal(formula: _native.Formula, assumed: list[int], job: _native.Job, has_lines: bool) -> Refusal | None:
    if (found := _native.why_not(formula, assumed, job)) is None:
        return None
    return Refusal(list(map(_namer(formula), found[0])), reasons(found[1], has_lines))


def reasons(found: "list[_native._Reason]", has_lines: bool) -> list[Reason]:
    return [Reason(text, path, line if has_lines else None, clause) for text, path, line, clause in found]


def _question(
    formula: Formula,
    assume: Iterable[Literal],
    show: Iterable[Literal] | None,
    variables: int | None,
    task: str | None,
    options: Options,
    weights: Mapping[Any, Number] | None = None,
) -> tuple[_native.Formula, _native.Job, Callable[[int], Literal]]:
    job = start(options)
    built = _inputs.formula(formula, job, variables, task)
    _inputs.add_terms(built, weights, show if show is not None or built.atoms is None else list(built.atoms))
    return _assuming(built, assume), job, _namer(built)


def _namer(formula: _native.Formula) -> Callable[[int], Literal]:
    """Spells a literal as `assume` takes it: by name, unless its variable has none or shares it."""
    uses = Counter(formula.names.values())
    names = {variable: name for variable, name in formula.names.items() if uses[name] == 1}
    return lambda literal: "-" * (literal < 0) + names[abs(literal)] if abs(literal) in names else literal
