"""Questions about graphs, answered in the caller's nodes."""

import itertools
from collections.abc import Callable, Hashable, Iterable, Sequence, Set
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Real
from typing import Any, NamedTuple, Protocol, TypeAlias, TypeVar, Unpack

from . import _graph_weights, _inputs, _native
from ._graph_objects import Column, Reading, listing
from ._inputs import File, Number
from ._job import Options, Proof, start
from ._solution import Solution
from ._space import Posed, optimiser
from .errors import ArgumentError, _warn


class _Igraph(Protocol):
    def get_edgelist(self) -> list[tuple[int, int]]: ...


# NetworkX's graphs, DataFrames, arrays and sparse matrices are iterables too.
Graph: TypeAlias = File | Iterable[Any] | _Igraph
Columns: TypeAlias = str | Sequence[Column]


class GraphOptions(Options, total=False):
    """The keyword arguments that every call on a graph takes."""

    delimiter: str | None
    """What separates the cells of a table in a file."""
    min_weight: Number | None
    """Keep only the edges of at least this weight, and every node."""
    no_loops: bool
    """Leave out self-loops, such as the diagonal of a matrix."""


@dataclass(frozen=True, repr=False)
class Cover(Solution):
    """`nodes` touch every edge."""

    nodes: set[Any]


@dataclass(frozen=True, repr=False)
class Selection(Solution):
    """The `nodes` of an independent set or a clique, or those to remove."""

    nodes: set[Any]


_Nodes = TypeVar("_Nodes", Cover, Selection)


@dataclass(frozen=True, repr=False)
class Cut(Solution):
    """Two sides, and the `edges` that make up the value: those that are cut, frustrated or removed."""

    sides: tuple[set[Any], set[Any]]
    edges: list[tuple[Any, Any]]


def count_independent_sets(
    graph: Graph, *, fugacity: Number | None = None, columns: Columns | None = None, **options: Unpack[GraphOptions]
) -> int | Fraction:
    """The number of sets of nodes with no edge inside; with a `fugacity`, the hard-core partition function.

    >>> count_independent_sets([("a", "b"), ("b", "c")])
    5
    """
    job = start(options, kind=GraphOptions)
    return _load(graph, columns, options, job).native.independent_sets(fugacity, job)


@optimiser
def vertex_cover(
    graph: Graph,
    *,
    weight: str | None = None,
    columns: Columns | None = None,
    engine: str | _native.Study = "auto",
    proof: Proof = None,
    **options: Unpack[GraphOptions],
) -> Posed[Cover]:
    """The fewest nodes that touch every edge, or the lightest by the node attribute `weight`.

    >>> vertex_cover([("a", "b"), ("b", "c")]).nodes
    {'b'}
    """
    job = start(options, engine, proof=proof, kind=GraphOptions)
    return _load(graph, columns, options, job, node_weight=weight).subset(
        Cover, "vertex-cover", weight is not None, job
    )


@optimiser
def max_independent_set(
    graph: Graph,
    *,
    weight: str | None = None,
    columns: Columns | None = None,
    proof: Proof = None,
    **options: Unpack[GraphOptions],
) -> Posed[Selection]:
    """The most nodes with no edge among them, or the heaviest by the node attribute `weight`.

    >>> sorted(max_independent_set([("a", "b"), ("b", "c")]).nodes)
    ['a', 'c']
    """
    job = start(options, proof=proof, kind=GraphOptions)
    return _load(graph, columns, options, job, node_weight=weight).subset(
        Selection, "max-independent-set", weight is not None, job
    )


@optimiser
def max_clique(
    graph: Graph,
    *,
    weight: str | None = None,
    columns: Columns | None = None,
    proof: Proof = None,
    **options: Unpack[GraphOptions],
) -> Posed[Selection]:
    """The most nodes of which every two are adjacent, or the heaviest by the node attribute `weight`.

    >>> sorted(max_clique([("a", "b"), ("b", "c"), ("a", "c"), ("c", "d")]).nodes)
    ['a', 'b', 'c']
    """
    job = start(options, proof=proof, kind=GraphOptions)
    return _load(graph, columns, options, job, node_weight=weight).subset(
        Selection, "max-clique", weight is not None, job
    )


@optimiser
def max_cut(
    graph: Graph,
    *,
    weight: str | None = "weight",
    columns: Columns | None = None,
    proof: Proof = None,
    **options: Unpack[GraphOptions],
) -> Posed[Cut]:
    """Two sides with the greatest weight of edges between them. With `weight=None` every edge weighs 1.

    >>> max_cut([(1, 2, 5), (2, 3, 1), (1, 3, 2)]).value
    7
    """
    job = start(options, proof=proof, kind=GraphOptions)
    if weight is None and len(_columns(columns) or ()) > 2:
        raise ArgumentError("weight=None makes every edge weigh 1, but columns chooses a column of weights")
    usual = _ones if weight is None else _graph_weights.unsigned
    loaded = _load(graph, columns, options, job, edge_weight=weight, usual_weights=usual)
    if weight is None and loaded.given_nodes is None:
        nodes = loaded.nodes()
        loaded = _Loaded(_native.Graph(len(nodes), ((u, v, 1) for u, v in loaded.native.edges), []), nodes)
    return loaded.cut("max-cut", True, job)


@optimiser
def frustration(
    graph: Graph,
    *,
    sign: str = "weight",
    weighted: bool = False,
    columns: Columns | None = None,
    proof: Proof = None,
    **options: Unpack[GraphOptions],
) -> Posed[Cut]:
    """The fewest edges whose removal leaves a signed graph balanced.

    An edge has the sign of the attribute that `sign` names, and with `weighted` it costs that number's size. By
    default, as in a file, an attribute "sign" gives its sign to the attribute "weight".

    >>> frustration([(1, 2, 1), (2, 3, 1), (1, 3, -1)]).value
    1
    """
    job = start(options, proof=proof, kind=GraphOptions)
    loaded = _load(graph, columns, options, job, edge_weight=sign, usual_weights=_graph_weights.signed)
    return loaded.cut("frustration", weighted, job)


@optimiser
def bipartize(
    graph: Graph, *, columns: Columns | None = None, proof: Proof = None, **options: Unpack[GraphOptions]
) -> Posed[Cut]:
    """The fewest edges whose removal leaves the graph bipartite.

    >>> bipartize([(1, 2), (2, 3), (1, 3)]).value
    1
    """
    job = start(options, proof=proof, kind=GraphOptions)
    return _load(graph, columns, options, job, usual_weights=_unused_weights).cut("bipartize", False, job)


def konig_deletion(
    graph: Graph,
    *,
    columns: Columns | None = None,
    engine: str | _native.Study = "auto",
    **options: Unpack[GraphOptions],
) -> Selection:
    """The fewest nodes whose removal leaves a vertex cover as small as a largest matching.

    >>> konig_deletion([(1, 2), (2, 3), (1, 3)], engine="compression").value
    1
    """
    job = start(options, engine, kind=GraphOptions)
    loaded = _load(graph, columns, options, job)
    (value, lower, upper), chosen, _ = loaded.native.konig_deletion(job)
    return Selection(value, lower, upper, set(itertools.compress(loaded.nodes(), chosen)))


class _Loaded(NamedTuple):
    native: _native.Graph
    given_nodes: Sequence[Hashable] | None
    """`None` for a file, which has names of its own and places for its warnings."""

    def nodes(self) -> Sequence[Hashable]:
        return self.native.names if self.given_nodes is None else self.given_nodes

    def posed(
        self, problem: str, is_weighted: bool, job: _native.Job, shape: Callable[["_native._Found"], Any]
    ) -> Posed[Any]:
        if self.given_nodes is not None:
            for message in self.native.surprises(problem, is_weighted, job):
                _warn(message)
        asked = problem, is_weighted, job
        return Posed(job, lambda: self.native.optimise(*asked), lambda: self.native.space(*asked), shape)

    def subset(self, kind: type[_Nodes], problem: str, is_weighted: bool, job: _native.Job) -> Posed[_Nodes]:
        nodes = self.nodes()

        def shape(found: "_native._Found") -> _Nodes:
            (value, lower, upper), chosen, _ = found
            return kind(value, lower, upper, set(itertools.compress(nodes, chosen)))

        return self.posed(problem, is_weighted, job, shape)

    def cut(self, problem: str, is_weighted: bool, job: _native.Job) -> Posed[Cut]:
        nodes, ends = self.nodes(), self.native.edges

        def shape(found: "_native._Found") -> Cut:
            (value, lower, upper), chosen, edges = found
            far_side = set(itertools.compress(nodes, chosen))
            pairs = [(nodes[ends[edge][0]], nodes[ends[edge][1]]) for edge in edges]
            return Cut(value, lower, upper, (set(nodes) - far_side, far_side), pairs)

        return self.posed(problem, is_weighted, job, shape)


def _ones(items: list[Any]) -> list[Number]:
    return [1] * len(items)


def _load(
    graph: Graph,
    columns: Columns | None,
    options: GraphOptions,
    job: _native.Job,
    *,
    edge_weight: str | None = None,
    node_weight: str | None = None,
    usual_weights: Callable[[list[Any]], list[Number]] = _ones,
) -> _Loaded:
    """`usual_weights` weighs an object's edges when `edge_weight` names no attribute but the default."""
    for name in (edge_weight, node_weight):
        if not isinstance(name, str | None):
            raise TypeError(f"expected the name of an attribute, found {name!r}")
    chosen, edge_weight = _columns(columns), None if edge_weight == "weight" else edge_weight
    headings, least = None if chosen is None else list(map(str, chosen)), options.get("min_weight")
    reading = Reading(
        headings, edge_weight, node_weight, options.get("delimiter"), least, bool(options.get("no_loops"))
    )
    if (file := _inputs.source(graph)) is not None:
        return _Loaded(_native.Graph.read(file, reading, job), None)
    if job.file_option or reading.delimiter is not None:
        raise ArgumentError(f"{job.file_option or 'delimiter'} says how to read a file, and this graph is not one")
    nodes, edges = listing(graph, chosen, reading)
    edges = [edge for edge in edges if not (reading.no_loops and edge[0] == edge[1])]
    if least is not None:
        is_kept = _graph_weights.at_least(least, [data for _, _, data in edges], edge_weight)
        edges = list(itertools.compress(edges, is_kept))
    numbers, items = {node: number for number, node in enumerate(nodes)}, [data for _, _, data in edges]
    weights = usual_weights(items) if edge_weight is None else _graph_weights.named("edge", items, edge_weight)
    triples = ((numbers[u], numbers[v], weight) for (u, v, _), weight in zip(edges, weights, strict=True))
    node_weights = [] if node_weight is None else _graph_weights.named("node", list(nodes.values()), node_weight)
    native, names = _native.Graph(len(nodes), triples, node_weights), list(nodes)
    if (loops := native.self_loops) is not None:
        _warn(f"vertex {names[loops[0]]!r} {loops[1]}; `no_loops=True` leaves loops out")
    return _Loaded(native, names)


def _columns(columns: Columns | None) -> list[Column] | None:
    if columns is None:
        return None
    chosen: list[Column] = [*map(str.strip, columns.split(","))] if isinstance(columns, str) else list(columns)
    if len(chosen) not in (2, 3) or isinstance(columns, Set):
        raise ArgumentError(f"columns: expected those of two ends and perhaps a weight, in order, found {columns!r}")
    return chosen


def _unused_weights(items: list[Any]) -> list[Number]:
    values = (value for name in ("weight", "sign") for value in _graph_weights.column(items, name))
    if any(isinstance(value, Real | Decimal) and value != 1 for value in values):
        _warn("weights and signs are not used: `bipartize` counts edges")
    return _ones(items)
