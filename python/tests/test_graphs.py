import random
from fractions import Fraction

import krom
import networkx as nx
import pytest
from reference import answer, subsets

NODES = ["a", 7, (0, 1), frozenset([2]), "", 2.5]


def random_graph(seed: int) -> nx.Graph:
    """Of each of NetworkX's kinds in turn, with self-loops, parallel edges and isolated nodes."""
    generator, graph = random.Random(seed), [nx.Graph, nx.MultiGraph, nx.DiGraph, nx.MultiDiGraph][seed % 4]()
    graph.add_nodes_from((node, {"cost": generator.randint(1, 5)}) for node in NODES)
    for _ in range(generator.randint(0, 12)):
        graph.add_edge(*generator.choices(NODES, k=2), weight=Fraction(generator.choice([-3, -2, 1, 2, 5]), 2))
    return graph


@pytest.mark.parametrize("seed", range(24))
def test_sets_and_covers_agree_with_brute_force(seed: int) -> None:
    graph = random_graph(seed)
    covers = [nodes for nodes in subsets(NODES) if all(u in nodes or v in nodes for u, v in graph.edges())]
    assert krom.count_independent_sets(graph) == len(covers)
    weights = [Fraction(-1, 3) ** (len(NODES) - len(cover)) for cover in covers]
    assert krom.count_independent_sets(graph, fugacity="-1/3") == sum(weights)
    for weight, worth in [(None, len), ("cost", lambda nodes: sum(graph.nodes[node]["cost"] for node in nodes))]:
        cover = krom.vertex_cover(graph, weight=weight)
        assert cover.is_optimal and cover.nodes in covers
        assert cover.value == worth(cover.nodes) == min(map(worth, covers))


@pytest.mark.parametrize("seed", range(24))
def test_cuts_agree_with_brute_force(seed: int) -> None:
    graph = random_graph(seed)
    edges = list(graph.edges(data="weight"))
    for cut, best, worth in [
        (krom.max_cut(graph), max, lambda is_cut, weight: is_cut * weight),
        (krom.max_cut(graph, weight=None), max, lambda is_cut, _: is_cut),
        (krom.bipartize(graph), min, lambda is_cut, _: not is_cut),
        (krom.frustration(graph), min, lambda is_cut, weight: is_cut == (weight > 0)),
        (krom.frustration(graph, weighted=True), min, lambda is_cut, weight: (is_cut == (weight > 0)) * abs(weight)),
    ]:
        sides = [cut.sides[0], *subsets(NODES)]
        values = [sum(worth((u in side) != (v in side), weight) for u, v, weight in edges) for side in sides]
        assert cut.value == values[0] == best(values)
        assert cut.sides[1] == set(NODES) - cut.sides[0]
        assert cut.edges == [(u, v) for u, v, weight in edges if worth((u in sides[0]) != (v in sides[0]), weight)]


@pytest.mark.parametrize("seed", range(20))
def test_qubo_agrees_with_brute_force(seed: int) -> None:
    generator = random.Random(seed)
    matrix = [[Fraction(generator.randint(-9, 9), 4) for _ in NODES] for _ in NODES]
    terms = {(u, v): entry for u, row in zip(NODES, matrix, strict=True) for v, entry in zip(NODES, row, strict=True)}
    by_label, by_index = krom.qubo(terms), krom.qubo(matrix)
    vectors = [by_label.ones, {NODES[index] for index in by_index.ones}, *subsets(NODES)]
    values = [sum(terms[u, v] for u in ones for v in ones) for ones in vectors]
    assert by_label.value == by_index.value == values[0] == values[1] == min(values)


def test_files_match_the_command() -> None:
    assert krom.count_independent_sets("examples/radios.csv") == 15
    assert krom.vertex_cover("examples/meetings.col", weight="weight").nodes == set(
        answer("graph", "vertex-cover", "examples/meetings.col", "--weighted")["witness"]
    )
    cut, expected = krom.frustration("examples/council.csv"), answer("graph", "frustration", "examples/council.csv")
    assert (cut.value, cut.edges) == (int(expected["value"]), list(map(tuple, expected["witness"])))
    assert krom.max_cut("examples/council.csv").value == Fraction(
        answer("graph", "max-cut", "examples/council.csv")["value"]
    )
    with pytest.warns(krom.InputWarning, match="weights and signs are not used"):
        assert (
            krom.max_cut("examples/council.csv", weight=None).value == 11 - krom.bipartize("examples/council.csv").value
        )
    minimum, expected = krom.qubo("examples/projects.qubo"), answer("qubo", "examples/projects.qubo")
    assert (minimum.value, minimum.ones) == (Fraction(expected["value"]), set(expected["witness"]))


def test_edge_lists_and_views() -> None:
    graph = nx.Graph([(1, 2, {"weight": 0.1}), (2, 3, {"weight": 0.2}), (3, 4, {})])
    assert krom.max_cut(graph.edges(data=True)).value == Fraction(13, 10)
    assert krom.max_cut(graph.edges).value == 3
    assert krom.count_independent_sets([]) == 1
