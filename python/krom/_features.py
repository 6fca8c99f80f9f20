"""Feature models: a live configurator, attributes, redundant constraints, edits, and DIMACS for other tools."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Unpack

from . import _inputs, _native
from ._inputs import Formula, Literal
from ._job import Options, start
from ._query import Backbone, Reason, Refusal, _namer, core_and_dead, reasons, refusal


class Configurator:
    """Gives the forced features of one selection after another, from a solver that it keeps.

    A selection is a list of literals, by name or number. A call that fails or is stopped leaves it fit for the next.

    >>> configurator = Configurator([[-1, 2], [-2, -3]])
    >>> configurator.forced([1])
    Backbone(core=[1, 2], dead=[3])
    >>> [reason.text for reason in configurator.why(-3, [1]).reasons]
    ['not 1 or 2', 'not 2 or not 3']
    """

    names: dict[int, str]
    """The names of the variables."""

    def __init__(self, model: Formula, **options: Unpack[Options]) -> None:
        job = start(options)
        self._formula, self._has_lines = _inputs.statements(model, job), _inputs.is_file(model)
        self._native, self._name = _native.Configurator(self._formula), _namer(self._formula)
        self.names = self._formula.names
        self._native.forced([], job)

    def forced(self, selection: Iterable[Literal] = (), **options: Unpack[Options]) -> Backbone | None:
        """The features that every product with `selection` has, and those that none has; `None` if none has it."""
        return core_and_dead(self._native.forced(self._literals(selection), start(options)), self._name)

    def why_not(self, selection: Iterable[Literal], **options: Unpack[Options]) -> Refusal | None:
        """As the function `why_not`."""
        return refusal(self._formula, self._literals(selection), start(options), self._has_lines)

    def why(self, literal: Literal, selection: Iterable[Literal] = (), **options: Unpack[Options]) -> Refusal | None:
        """The part of `selection` and the statements that force `literal`; `None` if it is not forced."""
        (forced,) = self._literals([literal])
        found = self.why_not([*selection, -forced], **options)
        return found and found._replace(assumptions=[it for it in found.assumptions if it != self._name(-forced)])

    def _literals(self, given: Iterable[Literal]) -> list[int]:
        return _inputs.literals(given, self._formula.variables, self)


@dataclass(frozen=True)
class Difference:
    """What an edit did to the products. A count is `None` if the limit in `stopped` left it unknown."""

    kind: str
    """`refactoring`, `generalisation`, `specialisation` or `arbitrary`."""
    common: int | None
    added: int | None
    removed: int | None
    added_example: list[str] | None
    """The features of a product that is gained, if there is one."""
    removed_example: list[str] | None
    stopped: str | None


def diff(old: Formula, new: Formula, **options: Unpack[Options]) -> Difference:
    """Compares two versions over the features of both. One that a version lacks is false in it.

    >>> diff([[1, 2]], [[1], [2, -2]]).kind
    'specialisation'
    """
    job = start(options)
    return Difference(**_native.diff(_inputs.statements(old, job), _inputs.statements(new, job), job))


def attributes(model: _inputs.File, **options: Unpack[Options]) -> dict[str, dict[str, int | Fraction | bool | str]]:
    """By feature and then by name. A list or a record is given as its text."""
    built = _inputs.formula(model, start(options))
    found: dict[str, dict[str, int | Fraction | bool | str]] = {}
    names = built.names
    for feature, attribute, value in _native.attributes(built):
        found.setdefault(names[feature], {})[attribute] = value
    return found


def redundant(formula: Formula, **options: Unpack[Options]) -> list[Reason] | None:
    """Constraints that can all go together without changing the models; `None` if there is no model.

    >>> [reason.clause for reason in redundant([[-1, 2], [-1, 3], [-2, 3]])]
    [2]
    """
    job = start(options)
    found = _native.redundant(_inputs.statements(formula, job), job)
    return None if found is None else reasons(found, _inputs.is_file(formula))


def convert(formula: Formula, path: str | os.PathLike[str], **options: Unpack[Options]) -> None:
    """Writes DIMACS with the same names, weights, projection and count, whole or not at all."""
    job = start(options)
    _native.convert(_inputs.statements(formula, job), path, job)
