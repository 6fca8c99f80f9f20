"""A page about a feature model."""

import os
from dataclasses import dataclass, field
from typing import Unpack

from . import _inputs, _native
from ._inputs import Formula
from ._job import Options, start


@dataclass(frozen=True)
class Report:
    """What is known of a model. Features are numbers, and `names` has their names.

    `None` stands for what a limit left unknown, and `stopped` then says which limit that was. `html` is one
    self-contained page, which also has the explanations, and the tree with each feature's share of the products.
    """

    is_void: bool | None
    count: int | None
    core: list[int] | None
    dead: list[int] | None
    false_optional: list[int] | None
    atomic_sets: list[list[int]] | None
    stopped: str | None
    names: dict[int, str] = field(repr=False)
    html: str = field(repr=False)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the page, whole or not at all."""
        _native.save(path, self.html.encode())


def report(
    formula: Formula,
    *,
    title: str | None = None,
    variables: int | None = None,
    task: str | None = None,
    **options: Unpack[Options],
) -> Report:
    """The count and the anomalies of a feature model or a formula, and a page of them. It writes no file.

    A limit that comes after the file is read leaves gaps in the report. The default `title` is the file's name.

    >>> report([[1, 2], [-1]]).dead
    [1]
    """
    job = start(options)
    built = _inputs.formula(formula, job, variables, task)
    if built.atoms is not None:
        raise TypeError("expected clauses, found a PySAT formula that is a tree, whose gates a report would show")
    if title is None:
        title = os.path.basename(formula) if isinstance(formula, str | os.PathLike) else "formula"
    return Report(names=built.names, **_native.report(built, title, job))
