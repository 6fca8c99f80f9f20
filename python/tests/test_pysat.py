"""PySAT's objects beyond plain clauses, and numbers that Python finds hard to print or reduce."""

import io
import itertools
import random
from decimal import Decimal
from fractions import Fraction

import krom
import networkx as nx
import pytest
from pysat.formula import CNF, ITE, PYSAT_FALSE, WCNF, And, Atom, CNFPlus, Equals, Implies, Neg, Or, WCNFPlus, XOr

NAMES = ["rain", "wind", "sun", "fog"]


def tree(rng, depth):
    """A formula, and the function that evaluates it."""
    if depth == 0:
        name = rng.choice(NAMES)
        return Atom(name), lambda values: values[name]
    kind, arity, meaning = rng.choice(
        [
            (And, 3, all),
            (Or, 2, any),
            (Neg, 1, lambda x: not x[0]),
            (Implies, 2, lambda x: x[1] or not x[0]),
            (Equals, 3, lambda x: len(set(x)) == 1),
            (XOr, 3, lambda x: sum(x) % 2 == 1),
            (ITE, 3, lambda x: x[1] if x[0] else x[2]),
        ]
    )
    parts, functions = zip(*(tree(rng, rng.randrange(depth)) for _ in range(arity)), strict=True)
    return kind(*parts), lambda values: meaning([function(values) for function in functions])


def test_a_tree_is_counted_and_solved_over_its_atoms():
    rng = random.Random(1)
    for _ in range(60):
        formula, holds = tree(rng, 3)
        names = sorted({atom.object for atom in formula.atoms()})
        rows = [dict(zip(names, row, strict=True)) for row in itertools.product([False, True], repeat=len(names))]
        assert krom.count(formula) == sum(map(holds, rows))
        assert krom.count(formula, assume=[f"-{names[0]}"]) == sum(holds(row) for row in rows if not row[names[0]])
        model = krom.solve(formula)
        if model is None:
            assert not any(map(holds, rows))
        else:
            assert len(model) == len(names) and holds({name: Atom(name).name in model for name in names})


def test_constants_clauses_and_depth_in_a_tree():
    rain, wind = Atom("rain"), Atom("wind")
    assert krom.solve((rain | wind) & ~rain & ~wind) is None
    assert krom.count(Or(rain, PYSAT_FALSE)) == 1
    assert krom.count(Neg(CNF(from_clauses=[[901, 902]]))) == 1
    chain = rain
    for _ in range(150):
        chain = XOr(chain, wind)
    assert krom.count(chain) == 2
    for job in (krom.compile, krom.maxsat):
        with pytest.raises(TypeError, match="a tree"):
            job(rain | wind)


def test_cardinality_constraints_are_honoured():
    formula = CNFPlus()
    formula.append([1, 2, 3])
    formula.append([[1, 2, 3], 1], is_atmost=True)
    assert (krom.count(formula), krom.compile(formula).count([-1])) == (3, 2)
    formula.append([[1, 2], 2, [3, 2]], is_atmost=True)
    assert krom.solve(formula, assume=[-3]) == [-1, 2, -3]

    weighted = WCNFPlus()
    for variable in (1, 2, 3):
        weighted.append([variable], weight=variable)
    weighted.append([[1, 2, 3], 1], is_atmost=True)
    repair = krom.maxsat(weighted)
    assert (repair.cost, repair.model, repair.culprits[0]) == (3, [-1, -2, 3], (1, None, 1, [1]))
    assert krom.maxsat(weighted, assume=[-3]).cost == 4


def test_decimal_weights():
    formula = WCNF()
    formula.append([-1], weight=Decimal("0.75"))
    formula.append([-2], weight=Decimal("1.5"))
    formula.append([1, 2])
    assert krom.maxsat(formula).cost == Fraction(3, 4)
    assert (krom.maxsat(formula, at_most=0.7), krom.maxsat(formula, at_most=0.8).culprits[0].weight) == (None, 0.75)
    with pytest.warns(krom.InputWarning, match="not whole"):
        assert krom.maxsat(io.StringIO("0.1 1 0\n0.3 -1 0\n")).cost == Fraction(1, 10)


@pytest.mark.parametrize("given", [{(1, 2): 5}, nx.grid_graph([range(1, 3)] * 2), [{1: True}], [b"\x01"]])
def test_what_only_iterates_like_clauses_is_refused(given):
    with pytest.raises(TypeError, match="expected"):
        krom.count(given)


def test_numbers_of_many_digits():
    assert krom.count([[1]], weights={1: "1e-5000"}) == Fraction(1, 10**5000)
    assert krom.count([[1]], weights={1: -(10**5000), -1: 1}) == -(10**5000)


def test_a_weighted_count_is_not_reduced_again(monkeypatch):
    expected = Fraction(1, 3)
    circuit = krom.compile([[1]], weights={1: expected})
    monkeypatch.setattr("math.gcd", None)
    assert circuit.count() == expected
