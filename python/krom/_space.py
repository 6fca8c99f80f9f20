"""Questions about all of an optimiser's solutions: how many are optimal, which they are, and which come next."""

import functools
import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Generic, ParamSpec, TypeVar

from . import _inputs, _native
from ._job import keeps_best
from .errors import LimitError

_Arguments = ParamSpec("_Arguments")
_Answer = TypeVar("_Answer")

# Batches double up to this size, so that the first solutions come at once.
_MAX_BATCH = 4096


@dataclass(frozen=True)
class Posed(Generic[_Answer]):
    """A problem that has been read. `shape` puts a native answer in the caller's terms."""

    job: _native.Job
    optimise: Callable[[], Any]
    explore: Callable[[], _native.Space]
    shape: Callable[[Any], _Answer]


_POSERS: dict[object, Callable[..., Posed[Any]]] = {}


def optimiser(pose: Callable[_Arguments, Posed[_Answer]]) -> Callable[_Arguments, _Answer]:
    """The function that solves what `pose` poses. The questions below take it, and pose the same."""

    @keeps_best
    @functools.wraps(pose)
    def optimise(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Answer:
        posed = pose(*arguments, **keywords)
        return posed.shape(posed.optimise())

    signature = inspect.signature(pose)
    (answer,) = signature.return_annotation.__args__
    vars(optimise)["__signature__"] = signature.replace(return_annotation=answer)
    _POSERS[optimise] = pose
    return optimise


@dataclass(frozen=True)
class Ranking(Generic[_Answer]):
    """Distinct `solutions`, best first. The first `proved` are proved to be in their place."""

    solutions: list[_Answer]
    proved: int
    is_complete: bool
    """False if a limit cut the list short."""


def count_optima(
    problem: Callable[_Arguments, object], /, *arguments: _Arguments.args, **keywords: _Arguments.kwargs
) -> int:
    """The number of optimal solutions of `problem(*arguments, **keywords)`. A cut and its mirror image are one.

    >>> import krom
    >>> count_optima(krom.max_cut, [(1, 2), (2, 3), (1, 3)])
    3
    """
    posed = _poser(problem)(*arguments, **keywords)
    return posed.explore().count(posed.job)


def all_optima(
    problem: Callable[_Arguments, _Answer | None], /, *arguments: _Arguments.args, **keywords: _Arguments.kwargs
) -> Iterator[_Answer]:
    """Every optimal solution once, lazily. The limits go on counting between one and the next, and raise `LimitError`.

    >>> import krom
    >>> sorted(repair.model for repair in all_optima(krom.maxsat, [[-1], [-2]], hard=[[1, 2]]))
    [[-1, 2], [1, -2]]
    """
    posed = _poser(problem)(*arguments, **keywords)
    return (
        solution for solution, is_proved in listed(posed.explore().solutions(None), posed.job, posed.shape) if is_proved
    )


def best(
    most: int,
    problem: Callable[_Arguments, _Answer | None],
    /,
    *arguments: _Arguments.args,
    **keywords: _Arguments.kwargs,
) -> Ranking[_Answer]:
    """The `most` best solutions, or all if there are fewer. At a limit, those that are known.

    >>> import krom
    >>> [it.value for it in best(3, krom.qubo, [[-2, 4], [0, -1]]).solutions]
    [-2, -1, 0]
    """
    most, posed = _inputs.natural("most", most), _poser(problem)(*arguments, **keywords)
    found = listed(posed.explore().solutions(most), posed.job, posed.shape)
    solutions, proved = [], 0
    try:
        for solution, is_proved in found:
            solutions.append(solution)
            proved += is_proved
    except LimitError:
        return Ranking(solutions, proved, False)
    return Ranking(solutions, proved, True)


def _poser(problem: object) -> Callable[..., Posed[Any]]:
    if not callable(problem) or problem not in _POSERS:
        raise TypeError(f"expected one of krom's optimisers, such as krom.max_cut, found {type(problem).__name__}")
    return _POSERS[problem]


def listed(solutions: _native.Solutions, job: _native.Job, shape: Callable[[Any], Any]) -> Iterator[tuple[Any, bool]]:
    size = 1
    while batch := solutions.take(size, job):
        yield from ((shape(found), is_proved) for found, is_proved in batch)
        size = min(2 * size, _MAX_BATCH)
