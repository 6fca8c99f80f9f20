"""The nodes and edges of the objects that callers hold graphs in. Each library is known by its attributes."""

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from typing import Any, NamedTuple, TypeAlias

from .errors import ArgumentError, _warn

# An object of a library that is never imported.
Foreign: TypeAlias = Any
Column: TypeAlias = str | int
# Two nodes, then the edge's attributes or its bare weight.
Edge: TypeAlias = tuple[Hashable, Hashable, Any]

_END_HEADINGS = [
    ("source", "target"),
    ("from", "to"),
    ("src", "dst"),
    ("src", "dest"),
    ("origin", "destination"),
    ("node1", "node2"),
    ("u", "v"),
]
_WEIGHT_HEADINGS = ["weight", "weights", "w", "value", "cost", "strength", "capacity", "rating", "score", "coupling"]
_SIGN_HEADINGS = ["sign", "signs", "polarity"]
# A square of at most this many rows can be a list of edges too.
_MAX_EDGE_FIELDS = 3
_SQUARE_IN_DOUBT = (
    "this square could be an adjacency matrix or a list of edges; pass networkx.Graph(it), or the edges as tuples"
)


class Listing(NamedTuple):
    nodes: dict[Hashable, Any]
    """Each with its attributes."""
    edges: list[Edge]


def listing(graph: Foreign, columns: Sequence[Column] | None, weight: str | None) -> Listing:
    """`weight` is the attribute that the caller chose, if any."""
    if hasattr(graph, "itertuples") and hasattr(graph, "columns"):
        return _frame(graph, columns, weight)
    if columns is not None:
        raise ArgumentError("columns goes with an edge list in a file or a DataFrame")
    if hasattr(graph, "nodes") and callable(getattr(graph, "edges", None)):
        return Listing(dict(graph.nodes(data=True)), list(graph.edges(data=True)))
    if hasattr(graph, "get_edgelist") and hasattr(graph, "vs"):
        return _igraph(graph)
    if hasattr(graph, "tocoo"):
        return _sparse(graph)
    if type(graph).__module__.startswith("networkx."):
        return _listed(_view_edges(graph))
    if hasattr(graph, "nonzero") and getattr(graph, "ndim", None) == 2:
        return _array(getattr(graph, "A", graph))
    if isinstance(graph, Mapping):
        raise TypeError("expected a list of edges; for an adjacency table, pass networkx.Graph(it)")
    if hasattr(graph, "columns") or not isinstance(graph, Iterable):
        raise TypeError(f"expected a graph, a list of edges or a file, found {type(graph).__name__}")
    rows = list(graph)
    if len(rows) > 1 and all(isinstance(row, list) and len(row) == len(rows) for row in rows) and _is_plain(rows):
        raise TypeError(_SQUARE_IN_DOUBT)
    return _listed(rows)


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


def _array(array: Foreign) -> Listing:
    if array.shape[0] != array.shape[1]:
        return _listed(array)
    _check_small_square(array)
    return _dense(array, range(len(array)))


def _dense(array: Foreign, nodes: Sequence[Hashable]) -> Listing:
    rows, columns = array.nonzero()
    return _matrix(nodes, rows.tolist(), columns.tolist(), array[rows, columns])


def _sparse(matrix: Foreign) -> Listing:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ArgumentError(f"expected a square adjacency matrix, found the shape {matrix.shape}")
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    if not entries.data.all():
        _warn("the matrix stores zeros; taking each as an edge of weight 0")
    return _matrix(range(matrix.shape[0]), entries.row.tolist(), entries.col.tolist(), entries.data)


def _matrix(nodes: Sequence[Hashable], rows: list[int], columns: list[int], values: Foreign) -> Listing:
    """A symmetric matrix gives each edge once; in any other, each entry is an edge."""
    entries = dict(zip(zip(rows, columns, strict=True), values * 1, strict=True))
    if any(value != value for value in entries.values()):
        raise ArgumentError("the adjacency matrix has NaN for an entry; put 0 where there is no edge")
    if all(entries.get((j, i)) == value for (i, j), value in entries.items()):
        entries = {(i, j): value for (i, j), value in entries.items() if i <= j}
    elif any(i != j and (j, i) in entries for i, j in entries):
        _warn("the matrix is not symmetric; taking each entry as an edge, so a pair with two is joined twice")
    return Listing({node: {} for node in nodes}, [(nodes[i], nodes[j], value) for (i, j), value in entries.items()])


def _frame(frame: Foreign, columns: Sequence[Column] | None, weight: str | None) -> Listing:
    headings, labels = list(frame.columns), list(frame.index)
    if len(set(headings)) < len(headings):
        raise ArgumentError("two columns of the DataFrame have the same heading")
    if columns is None and len(labels) == len(headings) and set(labels) == set(headings):
        array = frame.loc[headings].to_numpy()
        if headings == list(range(len(headings))):
            _check_small_square(array)
        return _dense(array, headings)
    chosen = _frame_ends(headings) if columns is None else _chosen_headings(headings, columns)
    others = [heading for heading in headings if heading not in chosen[:2]]
    roles = {"weight": _find(others, _WEIGHT_HEADINGS), "sign": _find(others, _SIGN_HEADINGS)}
    if weight is not None:
        roles = {weight: _chosen_headings(others, [weight])[0]}
        if chosen[2:] not in ([], [roles[weight]]):
            raise ArgumentError(f"the weights are chosen twice: {chosen[2]!r} and {weight!r}")
    elif len(chosen) > 2:
        roles = {"weight": chosen[2]}
    values = {role: list(frame[heading].array) for role, heading in roles.items() if heading is not None}
    following = headings[max(map(headings.index, chosen)) + 1 :]
    if not values and columns is None and following:
        values = {"weight": [Guess(following[0], value) for value in frame[following[0]].array]}
    if frame[chosen[:2]].isna().to_numpy().any():
        raise ArgumentError("a row of the DataFrame lacks one of its two nodes")
    ends = enumerate(zip(frame[chosen[0]], frame[chosen[1]], strict=True))
    return _listed((u, v, {role: column[row] for role, column in values.items()}) for row, (u, v) in ends)


class Guess(NamedTuple):
    """A weight from a column whose heading does not say that it holds weights."""

    heading: Hashable
    value: Any


def _find(headings: list[Any], words: Iterable[str]) -> Foreign:
    plain = {re.sub("[^a-z0-9]", "", str(heading).lower()): heading for heading in reversed(headings)}
    return next((plain[word] for word in words if word in plain), None)


def _frame_ends(headings: list[Any]) -> list[Any]:
    for words in _END_HEADINGS:
        if None not in (ends := [_find(headings, [word]) for word in words]):
            return ends
    ends = [heading for heading in headings if _find([heading], _WEIGHT_HEADINGS + _SIGN_HEADINGS) is None]
    if len(ends) == 2 or headings == [0, 1, 2]:
        return ends[:2]
    raise ArgumentError(
        f"the DataFrame is no adjacency matrix, and its headings {headings[:12]} do not say which are an edge's ends: "
        "pass columns=(A, B)"
    )


def _chosen_headings(headings: list[Any], columns: Sequence[Column]) -> list[Any]:
    """Whole numbers count from 1, unless all that are chosen are headings."""
    chosen = list(columns)
    for place, column in enumerate(columns if not set(columns) <= set(headings) else ()):
        if isinstance(column, str) and column in headings:
            continue
        if not str(column).isdecimal() or not 1 <= int(column) <= len(headings):
            raise ArgumentError(f"no column is headed {column!r}; the DataFrame has {headings[:12]}")
        chosen[place] = headings[int(column) - 1]
    if len(set(chosen)) < len(chosen):
        raise ArgumentError("one column is chosen twice")
    return chosen
