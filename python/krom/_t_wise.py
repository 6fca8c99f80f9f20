"""Few models that cover the combinations of literals."""

from collections.abc import Iterable
from typing import Unpack

from . import _inputs, _native
from ._inputs import Formula, Literal
from ._job import Options
from ._query import _question


def t_wise(
    formula: Formula,
    strength: int = 2,
    *,
    assume: Iterable[Literal] = (),
    show: Iterable[Literal] | None = None,
    variables: int | None = None,
    task: str | None = None,
    **options: Unpack[Options],
) -> list[list[int]]:
    """Few models, such that any `strength` literals that hold together in some model do so in one of these.

    `strength` is 1, 2 or 3. Each model lists the literals of the shown variables. The other arguments are those of
    `count`, and the same `seed` gives the same sample.

    >>> sorted(t_wise([[1, 2]]))
    [[-1, 2], [1, -2], [1, 2]]
    """
    built, job, _ = _question(formula, assume, show, variables, task, options)
    return _native.t_wise(built, _inputs.natural("strength", strength), job)
