"""A page about a feature model or a fault tree."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Unpack

from . import _inputs, _native
from ._inputs import Formula, Literal
from ._job import Options, start
from ._query import Reason, _namer, reasons


@dataclass(frozen=True)
class Report:
    """What is known of a model. A feature is given by its name, or by its number if it has none to itself.

    `None` stands for what a limit left unknown, and `stopped` then says which limit that was. `html` is one
    self-contained page, which also has the explanations, and the tree with each feature's share of the products.
    """

    is_void: bool | None
    count: int | None
    core: list[Literal] | None
    dead: list[Literal] | None
    false_optional: list[Literal] | None
    atomic_sets: list[list[Literal]] | None
    stopped: str | None
    html: str = field(repr=False)
    redundant: list[Reason] | None = None

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the page, whole or not at all."""
        _native.save(path, self.html.encode())


def report(
    formula: Formula,
    *,
    title: str | None = None,
    show: Iterable[Literal] | None = None,
    variables: int | None = None,
    task: str | None = None,
    **options: Unpack[Options],
) -> Report:
    """The count and the anomalies of a feature model or a formula, and a page of them. It writes no file.

    For a fault tree only the page is filled: with its probability, importance measures and cut sets.

    A limit that comes after the file is read leaves gaps in the report. The default `title` is the file's name.

    >>> report([[1, 2], [-1]]).dead
    [1]
    """
    job = start(options)
    built = _inputs.statements(formula, job, variables, task)
    _inputs.add_terms(built, None, show)
    if title is None:
        title = os.path.basename(formula) if isinstance(formula, str | os.PathLike) else "formula"
    found, name = _native.report(built, title, job), _namer(built)
    for key in "core", "dead", "false_optional":
        found[key] = found[key] and list(map(name, found[key]))
    found["atomic_sets"] = found["atomic_sets"] and [list(map(name, members)) for members in found["atomic_sets"]]
    found["redundant"] = found["redundant"] and reasons(found["redundant"], _inputs.is_file(formula))
    return Report(**found)
