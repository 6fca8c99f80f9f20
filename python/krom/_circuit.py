"""Compiling a formula once, to ask many questions."""

import functools
import io
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any, Unpack

from . import _floating, _inputs, _native
from ._inputs import File, Formula, Literal, Number
from ._job import Options, start
from .errors import ArgumentError

# A larger circuit is not legible in a notebook, and takes long to lay out.
_MOST_NODES_SHOWN = 60
# Models cross from Rust in batches of about this many literals.
_BATCH_LITERALS = 1 << 16
_FORMATS = {"d4": "d4", "c2d": "c2d", "dot": "dot", "gv": "dot", "svg": "svg"}


class Circuit:
    """A decision-DNNF, from `compile` or `Circuit.load`. It can be pickled, and shared between threads.

    Each question is about the models in which the literals of `assume` hold. A literal is a number or a name.

    >>> compile([[1, 2], [-1, 3]]).backbone([1])
    [1, 3]
    """

    def __init__(self, native: _native.Circuit) -> None:
        self._native = native

    @staticmethod
    def load(
        file: File, *, variables: int | None = None, source: Formula | None = None, **options: Unpack[Options]
    ) -> "Circuit":
        """Reads the d4 or c2d format.

        Another tool's d4 file does not state its `variables`. `source` supplies them, with names and weights.
        """
        job = start(options)
        if source is None:
            number = None if variables is None else _inputs.natural("variables", variables)
            return Circuit(_native.Circuit.read(_inputs.required_source(file), number, job))
        formula = _inputs.formula(source, start({**options, "format": None}), variables)
        return Circuit(_native.Circuit.read(_inputs.required_source(file), formula.variables, job).with_source(formula))

    def save(
        self, path: str | os.PathLike[str], *, to: str | None = None, plain: bool = False, **options: Unpack[Options]
    ) -> None:
        """Writes the file whole or not at all: as "d4", unless `to` or the extension is "c2d", "dot" or "svg".

        `plain` leaves out the note of variables, names and weights, for a tool that refuses it.
        """
        format = _FORMATS.get(os.path.splitext(path)[1][1:].lower(), "d4") if to is None else _FORMATS.get(to)
        if format is None:
            raise ArgumentError(f"unknown format {to!r}: expected one of {', '.join(_FORMATS)}")
        if format in ("d4", "c2d"):
            content = self._native.text(format == "c2d", plain, _question(options))
        else:
            picture = self.picture(**options)
            content = (picture.to_dot() if format == "dot" else picture.to_svg()).encode()
        _native.save(path, content)

    @property
    def variable_count(self) -> int:
        """The number of variables, those that no node mentions included."""
        return self._native.sizes[0]

    @property
    def node_count(self) -> int:
        """The number of decisions and conjunctions."""
        return self._native.sizes[1]

    @property
    def edge_count(self) -> int:
        """The number of branches, literals and subcircuits under those nodes."""
        return self._native.sizes[2]

    @property
    def names(self) -> dict[int, str]:
        """The names of the variables that have one."""
        return self._native.names

    @property
    def shown(self) -> list[int]:
        """The variables that answers are about: all of them, unless the formula had a projection."""
        return self._native.shown

    def without_weights(self) -> "Circuit":
        """The circuit with every weight 1, which counts models and samples them uniformly."""
        return Circuit(self._native.without_weights())

    def count(self, assume: Iterable[Literal] = (), **options: Unpack[Options]) -> int | Fraction:
        """The number of models, or their total weight."""
        return self._native.count(self._literals(assume), _question(options))

    def marginals(self, assume: Iterable[Literal] = (), **options: Unpack[Options]) -> dict[int, int | Fraction]:
        """For each shown variable, the number or weight of the models in which it is true."""
        values = self._native.marginals(self._literals(assume), _question(options))
        return {variable: values[variable] for variable in self.shown}

    def probabilities(self, assume: Iterable[Literal] = (), **options: Unpack[Options]) -> dict[int, Fraction] | None:
        """Each marginal over the count; `None` if the count is zero."""
        total, *values = self._native.marginals(self._literals(assume), _question(options))
        return {variable: Fraction(values[variable - 1], total) for variable in self.shown} if total else None

    def evaluate(self, p: object, gradient: bool = False, log: bool = False) -> _floating.Arrays:
        """The weighted count for each row of weights, in floating point: rounded, and with no proven bound.

        `p` has the shape (rows, variables), and a variable then weighs `p` when true and `1 - p` when false; or the
        shape (rows, variables, 2), with those two weights. One vector gives one number. The circuit's own weights are
        ignored. With `log` the result is the count's natural logarithm, which cannot underflow. With `gradient` it is
        a pair: the values, and their derivatives by `p` in its shape. It needs NumPy, and lets other threads run.

        >>> values, slopes = compile([[1, 2]]).evaluate([[0.5, 0.25]], gradient=True)
        >>> values.tolist(), slopes.tolist()
        ([0.625], [[0.75, 0.5]])
        """
        return _floating.evaluate(self._in_doubles, self._native.sizes, p, gradient, log)

    @functools.cached_property
    def _in_doubles(self) -> "_native.FloatCircuit":
        return self._native.in_doubles(start({}))

    def backbone(self, assume: Iterable[Literal] = (), **options: Unpack[Options]) -> list[int] | None:
        """The literals that hold in every model; `None` if there is no model."""
        return self._native.backbone(self._literals(assume), _question(options))

    def atomic_sets(self, assume: Iterable[Literal] = (), **options: Unpack[Options]) -> list[list[int]] | None:
        """The classes of two or more variables that are equal in every model; `None` if there is no model."""
        return self._native.atomic_sets(self._literals(assume), _question(options))

    def sample(self, count: int = 1, assume: Iterable[Literal] = (), **options: Unpack[Options]) -> list[list[int]]:
        """`count` independent models, uniform or in proportion to their weights; none if there is no model.

        The same `seed` gives the same models, and the default is 0.
        """
        job = _question(options)
        return self._native.samples(self._literals(assume), job).take(_inputs.natural("count", count), job)

    def models(self, assume: Iterable[Literal] = (), **options: Unpack[Options]) -> Iterator[list[int]]:
        """Every model once, lazily. The limits go on counting between one model and the next."""
        job = _question(options)
        models = self._native.models(self._literals(assume), job)
        size = 1 + _BATCH_LITERALS // (1 + self.variable_count)
        return (model for batch in iter(lambda: models.take(size, job), []) for model in batch)

    def picture(self, **options: Unpack[Options]) -> _native.Picture:
        """A drawing. A decision is an oval whose dashed edge is for false, and a conjunction is a box."""
        return self._native.picture(_question(options))

    def __repr__(self) -> str:
        return "<krom.Circuit: {} variables, {} nodes, {} edges>".format(*self._native.sizes)

    def _repr_svg_(self) -> str | None:
        return self.picture()._repr_svg_() if self.node_count <= _MOST_NODES_SHOWN else None

    def __reduce__(self) -> tuple[Callable[[bytes], "Circuit"], tuple[bytes]]:
        return _unpickle, (self._native.text(False, False, start({})),)

    def _literals(self, assume: Iterable[Literal]) -> list[int]:
        return _inputs.literals(assume, self.variable_count, self)


def _question(options: Options) -> _native.Job:
    if (job := start(options)).file_option is not None:
        raise ArgumentError(f"{job.file_option} says how to read a file, and this call reads none; `save` takes `to`")
    return job


def _unpickle(text: bytes) -> Circuit:
    return Circuit.load(io.BytesIO(text))


def compile(
    formula: Formula,
    *,
    weights: Mapping[Any, Number] | None = None,
    show: Iterable[Literal] | None = None,
    variables: int | None = None,
    task: str | None = None,
    engine: str | _native.Study = "auto",
    **options: Unpack[Options],
) -> Circuit:
    """A circuit with the formula's models, names and weights. The arguments are those of `count`.

    >>> compile([[1, 2], [-1, 3]]).count([-3])
    1
    """
    job = start(options, engine)
    built = _inputs.formula(formula, job, variables, task)
    if built.atoms is not None:
        raise TypeError("expected clauses, found a PySAT formula that is a tree, whose gates a circuit would show")
    _inputs.add_terms(built, weights, show)
    return Circuit(built.compile(job))
