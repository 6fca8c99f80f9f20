import io
import random
import warnings
from fractions import Fraction

import igraph
import krom
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from reference import answer, subsets

pytestmark = pytest.mark.filterwarnings("ignore::krom.InputWarning")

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


ROADS = pd.DataFrame({"year": [1990] * 3, "from": [*"abc"], "to": [*"bca"], "weight": [1, 1, 1], "km": [5, 7, 9]})


def roads_in_every_form():
    graph = nx.from_pandas_edgelist(ROADS, "from", "to", ["weight", "km"])
    texts = ["\n".join(lines(graph)) for lines in (nx.generate_gml, nx.generate_graphml, nx.generate_edgelist)]
    return [ROADS, graph, igraph.Graph.from_networkx(graph), *map(io.StringIO, [ROADS.to_csv(), *texts])]


def test_a_named_weight_is_honoured_or_refused():
    assert {krom.max_cut(roads).value for roads in roads_in_every_form()} == {2}
    assert {krom.max_cut(roads, weight="km").value for roads in roads_in_every_form()} == {16}
    for roads in [*roads_in_every_form(), [(1, 2, 3)], io.StringIO("2 1\n1 2 5\n"), io.StringIO("a b 5\n")]:
        with pytest.raises(krom.Error, match="kms"):
            krom.max_cut(roads, weight="kms")


def test_a_named_node_weight_is_honoured_or_refused():
    star = nx.star_graph(2)
    nx.set_node_attributes(star, {0: 9, 1: 2, 2: 3}, "price")
    for lines in (nx.generate_gml, nx.generate_graphml):
        assert krom.vertex_cover(io.StringIO("\n".join(lines(star))), weight="price").value == 5
        with pytest.raises(krom.InputError, match="no vertex has the attribute `prize`"):
            krom.vertex_cover(io.StringIO("\n".join(lines(star))), weight="prize")


def test_columns_are_honoured_or_refused():
    table = ROADS.rename(columns={"from": "buyer", "to": "seller"})
    for columns, value in [("buyer,seller", 2), (["buyer", "seller", "km"], 16), ((2, 3, 5), 16)]:
        for roads in (table, io.StringIO(table.to_csv(index=False))):
            assert krom.max_cut(roads, columns=columns).value == value
    for graph, keywords in [
        (table, {}),
        (table, {"columns": "buyer,seler"}),
        (table, {"columns": "buyer,seller,km", "weight": "year"}),
        (table, {"columns": "buyer,seller,km", "weight": None}),
        (nx.path_graph(3), {"columns": (1, 2)}),
        (nx.path_graph(3), {"format": "gml"}),
    ]:
        with pytest.raises(krom.ArgumentError):
            krom.max_cut(graph, **keywords)


@pytest.mark.parametrize("problem", [krom.frustration, krom.bipartize, krom.vertex_cover])
@pytest.mark.parametrize(
    "rows",
    [
        [("a", "b", 1, 2), ("b", "c", 1, 3), ("c", "a", -1, 4)],
        [("a", "b", "negative", 2), ("b", "c", "-", 3), ("c", "a", -1, 4), ("a", "a", "+", 2)],
        [("a", "b", 1, 2), ("b", "a", 1, 2)],
    ],
)
def test_an_object_gets_the_answer_and_the_warnings_of_its_file(problem, rows):
    def outcome(graph):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            value = problem(graph).value
        return value, sorted(str(warning.message).split("; `")[0][-30:] for warning in caught)

    table = pd.DataFrame(rows, columns=["source", "target", "sign", "weight"])
    graph = nx.from_pandas_edgelist(table, edge_attr=True, create_using=nx.MultiGraph)
    assert outcome(graph) == outcome(table) == outcome(io.StringIO(table.to_csv()))


def test_a_multigraphs_keys_are_not_weights():
    graph = nx.MultiGraph([(1, 2, {"weight": 5}), (1, 2, {"weight": 6}), (2, 3, {"weight": 7})])
    assert krom.max_cut(graph.edges).value == krom.max_cut(graph.edges([1, 2], keys=True)).value == 3
    for data in (True, "weight"):
        assert krom.max_cut(graph.edges(data=data, keys=True)).value == 18


def test_a_symmetric_matrix_gives_each_edge_once():
    graph = nx.cycle_graph(5)
    graph.add_node(5)
    array = nx.to_numpy_array(graph)
    shuffled = nx.to_pandas_adjacency(graph).iloc[::-1]
    for matrix in (array, array > 0, np.triu(array), shuffled, nx.to_scipy_sparse_array(graph, format="dok")):
        assert (krom.max_cut(matrix).value, krom.count_independent_sets(matrix)) == (4, 22)


def test_what_is_no_graph_is_refused():
    path = nx.path_graph(3)
    square, records = [[0, 1, 1], [1, 0, 0], [1, 0, 0]], [{"source": 1, "target": 2}]
    for other in (path.degree, path.adj, path.nodes, path.edges.items(), square, np.eye(2), records, [{1, 2, 3}], 7):
        with pytest.raises(TypeError):
            krom.max_cut(other)


@pytest.mark.parametrize(
    "headings",
    [
        "a,b,km",
        "year,left,right",
        "id,u,v",
        "from,to,Weight,weight",
        "Source,Target,Type",
        "FID1,ID1,FID2,ID2",
        "p,q,r,s",
    ],
)
def test_a_dataframe_is_read_as_its_file_is(headings):
    def outcome(graph):
        try:
            return krom.max_cut(graph).value
        except krom.Error as error:
            assert "nothing says which of the columns" in str(error)
            return None

    rows = [[7, 8, 3, 4], [8, 9, 2, 7], [9, 7, 5, 1], [7, 6, 4, 3], [6, 8, 9, 2]]
    table = pd.DataFrame(rows).iloc[:, : headings.count(",") + 1].set_axis(headings.split(","), axis=1)
    table = table.assign(Type="Directed") if "Type" in table else table
    assert outcome(table) == outcome(io.StringIO(table.to_csv(index=False)))
    assert (outcome(table) is None) == (headings[0] in "Fp")


def test_light_edges_and_loops_are_left_out_of_any_graph():
    square = pd.DataFrame([[1, 0.5, 0.1], [0.5, 1, -0.9], [0.1, -0.9, 1]], index=[*"abc"], columns=[*"abc"])
    graph = nx.from_pandas_adjacency(square)
    for form in (square, square.to_numpy(), graph, nx.to_pandas_edgelist(graph), io.StringIO(square.to_csv())):
        assert krom.count_independent_sets(form, min_weight=0.5, no_loops=True) == 6
    assert krom.max_cut(io.StringIO("f(a,b);f(b,c)\n"), delimiter=";").value == 1
    for keywords in ({"min_weight": 1}, {"delimiter": ";"}):
        with pytest.raises(krom.ArgumentError):
            krom.vertex_cover(nx.path_graph(3), **keywords)


def test_an_infinite_entry_is_refused_and_lists_of_neighbours_get_a_warning():
    with pytest.raises(krom.ArgumentError, match="inf for 0 and 2"):
        krom.vertex_cover(np.where(nx.to_numpy_array(nx.path_graph(4)) + np.eye(4), 1, np.inf))
    with pytest.warns(krom.InputWarning, match="neighbours"):
        krom.max_independent_set(igraph.Graph.Famous("Petersen").get_adjlist())
