"""Counts and lists of optima, cliques and independent sets."""

import itertools
import random

import krom
import networkx as nx
import pytest


@pytest.mark.parametrize("density", [0.15, 0.7])
def test_cliques_and_independent_sets_agree_with_networkx(density):
    graph = nx.gnp_random_graph(24, density, seed=1)
    cliques = list(map(frozenset, nx.find_cliques(graph)))
    largest = {clique for clique in cliques if len(clique) == max(map(len, cliques))}
    for problem, given in [(krom.max_clique, graph), (krom.max_independent_set, nx.complement(graph))]:
        assert problem(given).nodes in largest
        assert krom.count_optima(problem, given) == len(largest)
        assert {frozenset(found.nodes) for found in krom.all_optima(problem, given)} == largest
    nx.set_node_attributes(graph, {node: 1 + node % 7 for node in graph}, "size")
    assert krom.max_clique(graph, weight="size").value == nx.max_weight_clique(graph, "size")[1]


def test_the_best_of_a_qubo_agree_with_brute_force():
    rng = random.Random(1)
    terms = {(i, j): rng.randint(-3, 3) for i in range(7) for j in range(i, 7)}
    values = [sum(q * x[i] * x[j] for (i, j), q in terms.items()) for x in itertools.product([0, 1], repeat=7)]
    ranking = krom.best(30, krom.qubo, terms, maximize=True)
    assert [found.value for found in ranking.solutions] == sorted(values, reverse=True)[:30]
    assert (ranking.proved, ranking.is_complete, ranking.solutions[-1].is_optimal) == (30, True, False)


def test_optima_are_lazy_and_counted_at_any_size():
    assert krom.count_optima(krom.maxsat, [[1, 2]], variables=200, assume=[-1]) == 2**198
    assert len(list(itertools.islice(krom.all_optima(krom.maxsat, [[1, 2]], variables=200), 50))) == 50
    assert krom.count_optima(krom.maxsat, [], hard=[[1], [-1]]) == 0


def test_a_limit_leaves_no_count_and_an_unproved_list():
    graph = nx.gnp_random_graph(300, 0.1, seed=1)
    with pytest.raises(krom.TimeLimitError):
        krom.count_optima(krom.max_cut, graph, time_limit=0.3)
    ranking = krom.best(3, krom.max_cut, graph, time_limit=0.5)
    assert ranking.solutions
    assert (ranking.proved, ranking.is_complete) == (0, False)


def test_what_has_no_optima_is_refused():
    with pytest.raises(TypeError, match="optimisers"):
        krom.count_optima(krom.count, [[1]])
    with pytest.raises(krom.ArgumentError):
        krom.count_optima(krom.maxsat, [[1]], at_most=1)
