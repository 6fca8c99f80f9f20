"""Quadratic functions of variables that are 0 or 1, or of spins. Other libraries' types are never imported."""

import itertools
import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeAlias, Unpack, cast

from . import _inputs, _native
from ._inputs import File, Number
from ._job import Options, Proof, start
from ._solution import Solution
from ._space import Posed, optimiser
from .errors import ArgumentError, _warn


class Bqm(Protocol):
    """dimod's `BinaryQuadraticModel`."""

    def to_qubo(self) -> object: ...


# Arrays, sparse matrices, DataFrames and dimod's tuples are iterables too.
Terms: TypeAlias = File | Mapping[Any, Number] | Iterable[Any] | Bqm
# An object of a library that is not imported here.
_Foreign: TypeAlias = Any
_ACCEPTED = "a file, a matrix, a mapping from pairs to numbers, (h, J) or a dimod BQM"


@dataclass(frozen=True, repr=False)
class Minimum(Solution):
    """The variables in `ones` are 1, and the others 0, or -1 if they are spins. With `maximize` it is the maximum."""

    ones: set[Any]


@optimiser
def qubo(
    terms: Terms,
    *,
    maximize: bool = False,
    ising: bool | None = None,
    delimiter: str | None = None,
    proof: Proof = None,
    **options: Unpack[Options],
) -> Posed[Minimum]:
    """The minimum of x'Qx, for a file, a square matrix, a dimod model, or a mapping from pairs of labels to numbers.

    With `ising` the variables are spins of -1 and 1, and the diagonal holds their fields. By default they are spins
    only if the file or the model says so.

    >>> qubo({("a", "a"): -2, ("b", "b"): -1, ("a", "b"): 4}).ones
    {'a'}
    """
    job = start(options, proof=proof)
    labels: Iterable[Hashable]
    if (file := _inputs.source(terms)) is not None:
        problem = _native.Qubo.read(file, bool(ising), delimiter, job)
        labels = problem.labels or range(problem.first_number, sys.maxsize)
    elif job.file_option or delimiter is not None:
        option = job.file_option or "delimiter"
        raise ArgumentError(f"{option} says how to read a file, and a {type(terms).__name__} is none")
    else:
        model = _model(terms)
        labels, is_ising = model.labels, bool(ising if model.is_ising is None else model.is_ising)
        problem = _native.Qubo(len(model.labels), model.terms, model.arrays, model.offset, is_ising, job)
    if ising is not None and bool(ising) != problem.is_ising:
        raise ArgumentError(f"ising is {ising}, but the variables are {'spins' if problem.is_ising else '0 or 1'}")

    def shape(found: "_native._Found") -> Minimum:
        (value, lower, upper), chosen, _ = found
        return Minimum(value, lower, upper, set(itertools.compress(labels, chosen)))

    return Posed(job, lambda: problem.optimise(bool(maximize), job), lambda: problem.space(bool(maximize), job), shape)


@dataclass
class _Model:
    labels: Sequence[Hashable]
    offset: Number = 0
    # None if the object does not say.
    is_ising: bool | None = None
    terms: list[tuple[int, int, Number]] = field(default_factory=list)
    arrays: list[tuple[bytes, bytes, str, bytes]] = field(default_factory=list)

    def add(self, rows: _Foreign, columns: _Foreign, values: _Foreign) -> None:
        """Takes terms from three NumPy vectors, in bulk where a native type holds the values as they print."""
        kind = values.dtype.name
        if values.dtype.kind in "biu" and kind != "uint64":
            kind = "int64"
        if kind not in ("int64", "float32", "float64"):
            self.terms.extend(zip(rows.tolist(), columns.tolist(), values, strict=True))
            return
        kept = values != 0
        ends = rows[kept].astype("uint32").tobytes(), columns[kept].astype("uint32").tobytes()
        self.arrays.append((*ends, kind, values[kept].astype(kind).tobytes()))


def _is(given: object, module: str, name: str) -> bool:
    """An object's library has been imported already, if it is of that library."""
    return isinstance(given, getattr(sys.modules.get(module), name, ()))


def _model(given: _Foreign) -> _Model:
    if _is(given, "dimod", "BinaryQuadraticModel"):
        return _from_bqm(given)
    if _is(given, "pandas", "DataFrame"):
        return _from_frame(given)
    # One kind of sparse matrix is a mapping too.
    if _is(given, "scipy.sparse", "spmatrix") or _is(given, "scipy.sparse", "sparray"):
        model, entries = _Model(range(_side(given.shape))), given.tocoo()
        model.add(entries.row, entries.col, entries.data)
        return model
    if _is(given, "numpy", "ndarray"):
        return _from_array(given)
    if _is(given, "dimod", "BinaryPolynomial"):
        raise TypeError(f"expected {_ACCEPTED}, found a BinaryPolynomial; dimod.make_quadratic makes a BQM of it")
    if isinstance(given, Mapping):
        return _from_pairs(given.items())
    if isinstance(given, tuple) and any(isinstance(part, Mapping) for part in given[:2]):
        return _from_tuple(given)
    return _from_rows(given)


def _side(shape: tuple[int, ...]) -> int:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise ArgumentError(f"expected a square matrix, found the shape {shape}")
    return shape[0]


def _from_bqm(bqm: _Foreign) -> _Model:
    model = _Model(list(bqm.variables), bqm.offset, bqm.vartype.name == "SPIN")
    linear, quadratic, _ = bqm.to_numpy_vectors(variable_order=model.labels)
    diagonal = sys.modules["numpy"].arange(len(linear))
    model.add(diagonal, diagonal, linear)
    model.add(*quadratic)
    return model


def _from_array(array: _Foreign) -> _Model:
    # An array of objects may hold the rows.
    if array.ndim == 1 and (array.dtype.kind == "O" or not array.size):
        return _from_rows(array)
    if _is(array, "numpy.ma", "MaskedArray") and array.mask.any():
        raise ArgumentError("the matrix has masked entries; give them a value with its method `filled`")
    numpy, model = sys.modules["numpy"], _Model(range(_side(array.shape)))
    rows, columns = numpy.indices(array.shape, "uint32")
    model.add(rows.ravel(), columns.ravel(), numpy.asarray(array).ravel())
    return model


def _from_frame(frame: _Foreign) -> _Model:
    """Rows are paired with columns by label. After `read_csv`, a row's label may be a number and its column's text."""
    numpy, size = sys.modules["numpy"], _side(frame.shape)
    rows, columns, order = list(frame.index), list(frame.columns), range(size)
    if len(set(rows)) < size or len(set(columns)) < size:
        raise ArgumentError("the DataFrame has the same label for two rows or two columns")
    model, numbers = _Model(rows), {key: number for number, row in enumerate(rows) for key in (str(row), row)}
    paired = [numbers.get(column, numbers.get(str(column), -1)) for column in columns]
    if sorted(paired) != list(order):
        names = columns if rows == list(order) else rows if columns == list(order) else None
        if names is None or max(paired) >= 0 or not all(isinstance(name, str) and not name.isdigit() for name in names):
            raise ArgumentError("the DataFrame's rows and columns must have the same labels")
        _warn(f"only the {'rows' if names is rows else 'columns'} have names; pairing rows with columns in order")
        model.labels, paired = names, list(order)
    # Each column has a type of its own.
    for number, (_, column) in zip(paired, frame.items(), strict=True):
        model.add(numpy.arange(size), numpy.full(size, number), column.to_numpy())
    return model


def _from_tuple(given: tuple[Any, ...]) -> _Model:
    match given:
        case (fields, Mapping() as couplings, *offsets) if len(offsets) <= 1:
            if any(isinstance(pair, tuple) and len(pair) == 2 and pair[0] == pair[1] for pair in couplings):
                raise ArgumentError("J couples a spin with itself; a field belongs in h")
            biases = fields.items() if isinstance(fields, Mapping) else enumerate(_listed(fields, "the fields h"))
            model = _from_pairs([*(((spin, spin), bias) for spin, bias in biases), *couplings.items()])
            model.offset, model.is_ising = offsets[0] if offsets else 0, True
        case (pairs, offset):
            model = _from_pairs(pairs.items())
            model.offset, model.is_ising = offset, False
        case _:
            raise TypeError("expected (Q, offset), (h, J) or (h, J, offset)")
    return model


def _from_pairs(terms: Iterable[tuple[Any, Number]]) -> _Model:
    numbers: dict[Hashable, int] = {}
    triples = []
    for pair, coefficient in terms:
        if not isinstance(pair, tuple) or len(pair) != 2:
            raise TypeError(f"expected a pair of variables, found {pair!r}; a linear term is (x, x)")
        first, second = (numbers.setdefault(label, len(numbers)) for label in pair)
        triples.append((first, second, coefficient))
    return _Model(list(numbers), terms=triples)


def _from_rows(matrix: object) -> _Model:
    rows = [_listed(row, "a row of numbers") for row in _listed(matrix, _ACCEPTED)]
    for index, row in enumerate(rows):
        if len(row) != len(rows):
            raise ArgumentError(f"the matrix has {len(rows)} rows, but the row at index {index} has {len(row)} entries")
    entries = [(i, j, entry) for i, row in enumerate(rows) for j, entry in enumerate(row) if entry != 0]
    return _Model(range(len(rows)), terms=entries)


def _listed(given: object, what: str) -> list[Any]:
    """Text, mappings, sets and graphs can be iterated too, but not as entries in order."""
    is_other = isinstance(given, str | bytes | Mapping | Set) or _is(given, "networkx", "Graph")
    if is_other or not (isinstance(given, Iterable) or hasattr(given, "__getitem__")):
        raise TypeError(f"expected {what}, found {type(given).__name__}")
    return list(cast(Iterable[Any], given))
