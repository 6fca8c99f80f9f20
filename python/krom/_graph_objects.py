"""The nodes and edges of the objects that callers hold graphs in. Each library is known by its attributes."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from typing import Any, NamedTuple, TypeAlias

from . import _native
from ._inputs import Number
from .errors import ArgumentError, _warn

# An object of a library that is never imported.
Foreign: TypeAlias = Any
Column: TypeAlias = str | int
# Two nodes, then the edge's attributes or its bare weight.
Edge: TypeAlias = tuple[Hashable, Hashable, Any]

# So many rows of a DataFrame say which columns it has, as they do of a file.
_SAMPLE_ROWS = 1000
# A square of at most this many rows can be a list of edges too.
_MAX_EDGE_FIELDS = 3
_SQUARE_IN_DOUBT = (
    "this square could be an adjacency matrix or a list of edges; pass networkx.Graph(it), or the edges as tuples"
)


class Listing(NamedTuple):
    nodes: dict[Hashable, Any]
    """Each with its attributes."""
    edges: list[Edge]


class Reading(NamedTuple):
    """What the caller chose."""

    columns: list[str] | None
    edge_weight: str | None
    node_weight: str | None
    delimiter: str | None
    min_weight: Number | None
    no_loops: bool


def listing(graph: Foreign, columns: Sequence[Column] | None, reading: Reading) -> Listing:
    if hasattr(graph, "itertuples") and hasattr(graph, "columns"):
        return _frame(graph, columns, reading)
    if columns is not None:
        raise ArgumentError("columns goes with an edge list in a file or a DataFrame")
    if hasattr(graph, "nodes") and callable(getattr(graph, "edges", None)):
        return Listing(dict(graph.nodes(data=True)), list(graph.edges(data=True)))
    if hasattr(graph, "get_edgelist") and hasattr(graph, "vs"):
        return _igraph(graph)
    if hasattr(graph, "tocoo"):
        return _sparse(graph, reading)
    if type(graph).__module__.startswith("networkx."):
        return _listed(_view_edges(graph))
    if hasattr(graph, "nonzero") and getattr(graph, "ndim", None) == 2:
        return _array(getattr(graph, "A", graph), reading)
    if isinstance(graph, Mapping):
        raise TypeError("expected a list of edges; for an adjacency table, pass networkx.Graph(it)")
    if hasattr(graph, "columns") or not isinstance(graph, Iterable):
        raise TypeError(f"expected a graph, a list of edges or a file, found {type(graph).__name__}")
    rows = list(graph)
    if len(rows) > 1 and all(isinstance(row, list) and len(row) == len(rows) for row in rows) and _is_plain(rows):
        raise TypeError(_SQUARE_IN_DOUBT)
    if _may_list_neighbours(rows):
        _warn(
            "taking each list as an edge; if they list each node's neighbours, pass networkx.Graph(dict(enumerate(it)))"
        )
    return _listed(rows)


def _may_list_neighbours(rows: list[Any]) -> bool:
    """Whether list `i` has `j` just when list `j` has `i`, as in the adjacency lists of a regular graph."""
    if not all(isinstance(row, list) and len(row) <= 3 and all(isinstance(end, int) for end in row) for row in rows):
        return False
    return len(rows) > 2 and all(
        0 <= j < len(rows) and j != i and i in rows[j] for i, row in enumerate(rows) for j in row
    )


def _listed(rows: Iterable[Any]) -> Listing:
    edges = []
    for index, edge in enumerate(rows):
        is_row = isinstance(edge, Sequence) or (hasattr(edge, "dtype") and hasattr(edge, "__len__"))
        sizes = (2,) if isinstance(edge, Set) else (2, 3) if is_row and not isinstance(edge, str | bytes) else ()
        if not sizes or len(edge) not in sizes or not all(isinstance(end, Hashable) for end in list(edge)[:2]):
            raise TypeError(f"the edge at index {index}: expected two nodes and perhaps a weight, found {edge!r}")
        first, second, *rest = edge
        edges.append((first, second, rest[0] if rest else {}))
    return Listing({end: {} for edge in edges for end in edge[:2]}, edges)


def _view_edges(view: Foreign) -> Iterable[Any]:
    """The edges that a NetworkX view shows, without a multigraph's keys."""
    kind = type(view).__name__
    if kind.endswith("EdgeView"):
        return list(view())
    if not kind.endswith("EdgeDataView"):
        raise TypeError(f"expected a graph or a view of its edges, found {kind}")
    edges = [(*edge[:2], *edge[3:]) for edge in view] if getattr(view, "keys", False) else list(view)
    name = getattr(view, "_data", None)
    return [(u, v, {name: data, "weight": data}) for u, v, data in edges] if isinstance(name, str) else edges


def _igraph(graph: Foreign) -> Listing:
    names = graph.vs["name"] if "name" in graph.vs.attributes() else range(graph.vcount())
    if len(set(names)) < graph.vcount():
        _warn("two vertices have the same name, so all are called by their numbers")
        names = range(graph.vcount())
    nodes = {name: vertex.attributes() for name, vertex in zip(names, graph.vs, strict=True)}
    return Listing(nodes, [(names[edge.source], names[edge.target], edge.attributes()) for edge in graph.es])


def _is_plain(square: Sequence[Sequence[Any]]) -> bool:
    """Whether it is symmetric with zeros on its diagonal, as the matrix of a simple graph is."""
    places = range(len(square))
    return all(square[i][i] == 0 and all(square[i][j] == square[j][i] for j in places) for i in places)


def _check_small_square(square: Foreign) -> None:
    if 1 < len(square) <= _MAX_EDGE_FIELDS and not (len(square) == _MAX_EDGE_FIELDS and _is_plain(square)):
        raise TypeError(_SQUARE_IN_DOUBT)


def _array(array: Foreign, reading: Reading) -> Listing:
    if array.shape[0] != array.shape[1]:
        return _listed(array)
    if not reading.no_loops:
        _check_small_square(array)
    return _dense(array, range(len(array)), reading)


def _dense(array: Foreign, nodes: Sequence[Hashable], reading: Reading) -> Listing:
    rows, columns = array.nonzero()
    return _matrix(nodes, rows.tolist(), columns.tolist(), array[rows, columns], reading)


def _sparse(matrix: Foreign, reading: Reading) -> Listing:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ArgumentError(f"expected a square adjacency matrix, found the shape {matrix.shape}")
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    if not entries.data.all():
        _warn("the matrix stores zeros; taking each as an edge of weight 0")
    return _matrix(range(matrix.shape[0]), entries.row.tolist(), entries.col.tolist(), entries.data, reading)


def _matrix(
    nodes: Sequence[Hashable], rows: list[int], columns: list[int], values: Foreign, reading: Reading
) -> Listing:
    """A symmetric matrix gives each edge once; in any other, each entry is an edge."""
    cells = zip(rows, columns, values * 1, strict=True)
    entries = {(i, j): value for i, j, value in cells if i != j or not reading.no_loops}
    for (i, j), value in entries.items():
        if value != value or value in (math.inf, -math.inf):
            place = f"{value} for {nodes[i]!r} and {nodes[j]!r}"
            raise ArgumentError(f"the adjacency matrix has {place}; put 0, not NaN or inf, where there is no edge")
    if all(entries.get((j, i)) == value for (i, j), value in entries.items()):
        entries = {(i, j): value for (i, j), value in entries.items() if i <= j}
    elif any(i != j and (j, i) in entries for i, j in entries):
        _warn("the matrix is not symmetric; taking each entry as an edge, so a pair with two is joined twice")
    return Listing({node: {} for node in nodes}, [(nodes[i], nodes[j], value) for (i, j), value in entries.items()])


def _frame(frame: Foreign, columns: Sequence[Column] | None, reading: Reading) -> Listing:
    headings, labels = list(frame.columns), list(frame.index)
    if len(set(headings)) < len(headings):
        raise ArgumentError("two columns of the DataFrame have the same heading")
    if columns is None and len(labels) == len(headings) and set(labels) == set(headings):
        array = frame.loc[headings].to_numpy()
        if headings == list(range(len(headings))) and not reading.no_loops:
            _check_small_square(array)
        return _dense(array, headings, reading)
    # Whole numbers count from 1, unless all that are chosen are headings.
    if columns is not None and set(columns) <= set(headings):
        names = [it if isinstance(it, str) and not it.isdecimal() else str(headings.index(it) + 1) for it in columns]
        reading = reading._replace(columns=names)
    sample = frame.head(_SAMPLE_ROWS).astype(object)
    cells = [list(map(str, row)) for row in [headings, *sample.where(sample.notna(), "").to_numpy().tolist()]]
    try:
        ends, (weight, sign), is_guess = _native.Graph.columns(cells, reading)
    except ArgumentError as error:
        raise ArgumentError(str(error).replace("`--columns A,B[,WEIGHT]`", "columns=(A, B)")) from None
    if max(ends) >= len(headings) or frame.iloc[:, ends].isna().to_numpy().any():
        raise ArgumentError("a row of the DataFrame lacks one of its two nodes")
    roles = {"sign": sign, reading.edge_weight or "weight": weight}
    values = {
        role: list(frame.iloc[:, it].array) for role, it in roles.items() if it is not None and it < len(headings)
    }
    if is_guess and weight is not None:
        values["weight"] = [Guess(headings[weight], value) for value in values["weight"]]
    pairs = enumerate(zip(frame.iloc[:, ends[0]], frame.iloc[:, ends[1]], strict=True))
    return _listed((u, v, {role: column[row] for role, column in values.items()}) for row, (u, v) in pairs)


class Guess(NamedTuple):
    """A weight from a column whose heading does not say that it holds weights."""

    heading: Hashable
    value: Any
