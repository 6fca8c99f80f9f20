"""Few models that cover the combinations of literals."""

from collections.abc import Iterable
from typing import Unpack

from . import _inputs, _native
from ._formulas import _assuming
from ._inputs import Formula, Literal
from ._job import Options, start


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
    job = start(options)
    built = _inputs.formula(formula, job, variables, task)
    _inputs.add_terms(built, None, built.atoms if show is None else show)
    return _native.t_wise(_assuming(built, assume), _inputs.natural("strength", strength), job)
