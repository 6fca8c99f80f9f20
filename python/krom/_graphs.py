"""Questions about graphs, answered in the caller's nodes. NetworkX's graphs are known by their attributes."""

import itertools
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias, Unpack, cast

from . import _inputs, _native
from ._inputs import File, Number
from ._job import Options, start
from ._solution import Solution
from .errors import ArgumentError

# A NetworkX graph is an iterable too.
Graph: TypeAlias = File | Iterable[Any]
_Edge: TypeAlias = tuple[Hashable, Hashable, Any]


@dataclass(frozen=True, repr=False)
class Cover(Solution):
    """`nodes` touch every edge."""

    nodes: set[Any]


@dataclass(frozen=True, repr=False)
class Cut(Solution):
    """Two sides, and the `edges` that make up the value: those that are cut, frustrated or removed."""

    sides: tuple[set[Any], set[Any]]
    edges: list[tuple[Any, Any]]


def count_independent_sets(
    graph: Graph, *, fugacity: Number | None = None, **options: Unpack[Options]
) -> int | Fraction:
    """The number of sets of nodes with no edge inside; with a `fugacity`, the hard-core partition function.

    >>> count_independent_sets([("a", "b"), ("b", "c")])
    5
    """
    job = start(options)
    return _load(graph, job).native.independent_sets(fugacity, job)


def vertex_cover(graph: Graph, *, weight: str | None = None, **options: Unpack[Options]) -> Cover:
    """The fewest nodes that touch every edge, or the lightest by the node attribute `weight`.

    >>> vertex_cover([("a", "b"), ("b", "c")]).nodes
    {'b'}
    """
    job = start(options)
    loaded = _load(graph, job, node_weight=weight)
    (value, lower, upper), chosen, _ = loaded.native.optimise("vertex-cover", weight is not None, job)
    return Cover(value, lower, upper, set(itertools.compress(loaded.nodes(), chosen)))


def max_cut(graph: Graph, *, weight: str | None = "weight", **options: Unpack[Options]) -> Cut:
    """Two sides with the greatest weight of edges between them. With `weight=None` every edge weighs 1.

    >>> max_cut([(1, 2, 5), (2, 3, 1), (1, 3, 2)]).value
    7
    """
    job = start(options)
    loaded = _load(graph, job, edge_weight=weight, is_required=weight != "weight")
    if weight is None and loaded.given_nodes is None:
        nodes = loaded.nodes()
        loaded = _Loaded(_native.Graph(len(nodes), ((u, v, 1) for u, v in loaded.native.edges), []), nodes)
    return loaded.cut("max-cut", True, job)


def frustration(graph: Graph, *, sign: str = "weight", weighted: bool = False, **options: Unpack[Options]) -> Cut:
    """The fewest edges whose removal leaves a signed graph balanced.

    An edge has the sign of its attribute `sign`, and with `weighted` it costs that number's size.

    >>> frustration([(1, 2, 1), (2, 3, 1), (1, 3, -1)]).value
    1
    """
    job = start(options)
    return _load(graph, job, edge_weight=sign).cut("frustration", weighted, job)


def bipartize(graph: Graph, **options: Unpack[Options]) -> Cut:
    """The fewest edges whose removal leaves the graph bipartite.

    >>> bipartize([(1, 2), (2, 3), (1, 3)]).value
    1
    """
    job = start(options)
    return _load(graph, job).cut("bipartize", False, job)


class _Loaded(NamedTuple):
    native: _native.Graph
    given_nodes: Sequence[Hashable] | None

    def nodes(self) -> Sequence[Hashable]:
        return self.native.names if self.given_nodes is None else self.given_nodes

    def cut(self, problem: str, is_weighted: bool, job: _native.Job) -> Cut:
        (value, lower, upper), chosen, edges = self.native.optimise(problem, is_weighted, job)
        nodes, ends = self.nodes(), self.native.edges
        far_side = set(itertools.compress(nodes, chosen))
        pairs = [(nodes[ends[edge][0]], nodes[ends[edge][1]]) for edge in edges]
        return Cut(value, lower, upper, (set(nodes) - far_side, far_side), pairs)


def _load(
    graph: Graph,
    job: _native.Job,
    edge_weight: str | None = None,
    node_weight: str | None = None,
    is_required: bool = True,
) -> _Loaded:
    if (file := _inputs.source(graph)) is not None:
        return _Loaded(_native.Graph.read(file, job), None)
    nodes: dict[Hashable, Any] = {}
    if hasattr(graph, "nodes") and hasattr(graph, "edges"):
        nodes, edges = dict(graph.nodes(data=True)), list(graph.edges(data=True))
    else:
        edges = _listed_edges(cast(Iterable[Any], graph))
        nodes = {end: {} for edge in edges for end in edge[:2]}
    numbers = {node: number for number, node in enumerate(nodes)}
    weights = _weights("edge", [data for _, _, data in edges], edge_weight, is_required)
    triples = ((numbers[u], numbers[v], weight) for (u, v, _), weight in zip(edges, weights, strict=True))
    node_weights = [] if node_weight is None else _weights("node", list(nodes.values()), node_weight, True)
    return _Loaded(_native.Graph(len(nodes), triples, node_weights), list(nodes))


def _listed_edges(graph: Iterable[Any]) -> list[_Edge]:
    shape: Sequence[int] = getattr(graph, "shape", ())
    if isinstance(graph, dict) or (len(shape) == 2 and shape[0] == shape[1]):
        raise TypeError("expected a list of edges; for an adjacency table or matrix, pass networkx.Graph(it)")
    edges = []
    for index, edge in enumerate(graph):
        if isinstance(edge, str) or not hasattr(edge, "__len__") or len(edge) not in (2, 3):
            raise TypeError(f"the edge at index {index}: expected two nodes and perhaps a weight, found {edge!r}")
        first, second, *rest = edge
        edges.append((first, second, rest[0] if rest else {}))
    return edges


def _weights(kind: str, items: list[Any], attribute: str | None, is_required: bool) -> list[Number]:
    """An item is a weight, or attributes that may have one. The default is 1, but not for a misspelt attribute."""
    if attribute is None:
        return [1] * len(items)
    if is_required and items and all(isinstance(item, Mapping) and attribute not in item for item in items):
        raise ArgumentError(f"no {kind} has the attribute {attribute!r}")
    return [item.get(attribute, 1) if isinstance(item, Mapping) else item for item in items]
