import math
import random
from collections import Counter
from fractions import Fraction

import krom
import networkx as nx
import pytest
from pysat.formula import And, Atom, Or
from reference import VARIABLES, hard_edges, models, random_clauses


@pytest.mark.parametrize("seed", range(30))
def test_sizes_agree_with_brute_force(seed):
    generator = random.Random(seed)
    clauses, shown = random_clauses(generator), generator.sample(range(1, VARIABLES + 1), 4)
    for show in (None, shown):
        true = {frozenset(x for x in model if x in (show or range(VARIABLES + 1))) for model in models([*clauses, [2]])}
        sizes = Counter(map(len, true))
        expected = [sizes[size] for size in range(max(sizes, default=-1) + 1)]
        assert krom.count_by_size(clauses, variables=VARIABLES, show=show, assume=[2]) == expected


def test_weights_give_the_distribution_of_the_size():
    by_size = krom.count_by_size([], variables=3, weights=dict.fromkeys([1, 2, 3], 0.5))
    assert by_size == [Fraction(math.comb(3, size), 8) for size in range(4)]


def test_the_gates_of_a_tree_have_no_size():
    a, b, c = map(Atom, "abc")
    assert krom.count_by_size(Or(And(a, b), And(b, c))) == [0, 0, 2, 1]


def test_a_path_has_binomial_coefficients():
    assert krom.independent_sets_by_size(nx.path_graph(300)) == [math.comb(301 - size, size) for size in range(151)]


def test_a_limit_leaves_bounds_on_the_total():
    with pytest.raises(krom.TimeLimitError) as caught:
        krom.independent_sets_by_size(hard_edges(), time_limit=0.6)
    assert 0 <= caught.value.lower_bound < caught.value.upper_bound
