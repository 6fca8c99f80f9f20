"""Posteriors, the most probable model, and a fault tree's importance measures and cut sets."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any, NamedTuple, Unpack

from . import _inputs, _native
from ._estimate import USUAL_DIGITS, Estimate, checked, parsed
from ._inputs import File, Formula, Literal, Number
from ._job import Options, start
from ._query import _question
from .errors import ArgumentError


class Heaviest(NamedTuple):
    """A model and its weight. No model weighs more than `upper_bound`."""

    model: list[int]
    names: list[str]
    """Of its true variables: a network's states as "NAME=STATE", or the events of a fault tree that occur."""
    weight: Fraction
    upper_bound: Fraction


class Importance(NamedTuple):
    """What a basic event means for the top event. A ratio is `None` where it would divide by zero."""

    probability: Estimate
    birnbaum: Estimate
    criticality: Estimate | None
    diagnosis: Estimate | None
    raw: Estimate | None
    rrw: Estimate | None


class CutSet(NamedTuple):
    """Basic events, and the product of their probabilities if all the tree's events have one."""

    events: list[str]
    probability: Fraction | None


class CutSets(NamedTuple):
    """How many minimal cut sets there are, in all and of each size, and the most probable."""

    total: int
    by_size: list[int]
    likeliest: list[CutSet]


def posteriors(
    formula: Formula,
    *,
    assume: Iterable[Literal] = (),
    weights: Mapping[Any, Number] | None = None,
    digits: int = USUAL_DIGITS,
    **options: Unpack[Options],
) -> dict[Literal, Estimate]:
    """The probability of each state of a network, or of each variable of any formula, given the evidence.

    >>> posteriors([[1, 2]], digits=3)[1].decimal
    Decimal('0.667')
    """
    built, job, name = _question(formula, assume, None, None, None, options, weights)
    if (shares := _native.posteriors(built, checked(digits), job)) is None:
        raise ArgumentError("the evidence has probability 0, so there are no posteriors")
    return {name(variable): parsed(share) for variable, share in shares}


def most_probable(
    formula: Formula,
    *,
    assume: Iterable[Literal] = (),
    weights: Mapping[Any, Number] | None = None,
    digits: int | None = USUAL_DIGITS,
    **options: Unpack[Options],
) -> Heaviest | None:
    """A model that none outweighs by more than a part in 10**`digits`, or at all if that is `None`.

    It is `None` if there is no model. At a limit it is the best so far, with a wider `upper_bound`.

    >>> most_probable([[1, 2]], weights={1: 0.1, 2: 0.2}).model
    [-1, 2]
    """
    built, job, _ = _question(formula, assume, None, None, None, options, weights)
    if (found := _native.most_probable(built, None if digits is None else checked(digits), job)) is None:
        return None
    model, weight, upper_bound = found
    names = built.names
    return Heaviest(model, [names[literal] for literal in model if literal in names], weight, upper_bound)


def importance(tree: File, *, digits: int = USUAL_DIGITS, **options: Unpack[Options]) -> dict[str, Importance]:
    """The importance measures of each basic event of a fault tree."""
    job = start(options)
    built = _inputs.formula(tree, job)
    rows = _native.importance(built, checked(digits), job)
    measures = (Importance._make(None if it is None else parsed(it) for it in row) for row in rows)
    return dict(zip(built.names.values(), measures, strict=True))


def cut_sets(tree: File, *, max_order: int | None = None, count: int = 100, **options: Unpack[Options]) -> CutSets:
    """The minimal cut sets of a fault tree, of up to `max_order` events, with the `count` most probable."""
    job = start(options)
    built = _inputs.formula(tree, job)
    most = None if max_order is None else _inputs.natural("max_order", max_order)
    (by_size, listed), names = _native.cut_sets(built, most, _inputs.natural("count", count), job), built.names
    return CutSets(sum(by_size), by_size, [CutSet([names[it] for it in events], share) for events, share in listed])
