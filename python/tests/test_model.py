"""Models that are written with Python's operators."""

import itertools
import operator
import random
import threading
from decimal import Decimal
from fractions import Fraction

import krom
import numpy as np
import pytest
from pysat.formula import WCNF

RELATIONS = [operator.le, operator.ge, operator.eq, operator.lt, operator.gt, operator.ne]
CONNECTIVES = [operator.and_, operator.or_, operator.xor]


def random_sum(rng, values):
    """It works on variables and on truth values alike."""
    pairs = [(rng.choice(values), rng.choice(values)) for _ in range(rng.randint(1, 5))]
    total = sum(
        Fraction(rng.randint(-9, 9), rng.choice([1, 1, 4])) * (a if rng.random() < 0.8 else a * b) for a, b in pairs
    )
    return rng.choice([total, 3 - total, total / 2, (total + 1) * (rng.choice(values) - 2)])


def random_condition(rng, values):
    condition = rng.choice(RELATIONS)(random_sum(rng, values), rng.choice([rng.randint(-3, 3), rng.choice(values)]))
    return rng.choice(CONNECTIVES)(condition, rng.choice(values)) if rng.random() < 0.3 else condition


def statements(seed, values):
    rng = random.Random(seed)
    return random_sum(rng, values), [random_condition(rng, values) for _ in range(2)], random_condition(rng, values)


@pytest.mark.parametrize("seed", range(40))
def test_against_brute_force(seed):
    m, sign = krom.Model(), (-1) ** seed
    x = [m.variable() for _ in range(6)]
    objective, hard, soft = statements(seed, x)
    for condition in hard:
        m.add(condition)
    m.add(soft, weight=2.5)
    (m.minimize if sign > 0 else m.maximize)(objective)
    worth = {}
    for values in itertools.product([False, True], repeat=6):
        value, holds, is_met = statements(seed, values)
        if all(holds):
            worth[values] = value + sign * Fraction(5, 2) * (not is_met)
    assert (m.count(), m.count(x[:3])) == (len(worth), len({values[:3] for values in worth}))
    assert (m.why_not() is None) == bool(worth)
    solution = m.solve()
    if not worth:
        assert (solution, m.sample(), list(m.optima()), m.count_optima()) == (None, [], [], 0)
        return
    best = min(worth.values(), key=lambda value: sign * value)
    assert (solution.objective, solution.is_optimal) == (best, True)
    assert solution[objective] + sign * Fraction(5, 2) * solution[~soft] == best
    assert all(worth[tuple(it[each] for each in x)] == it.objective for it in [solution, *m.sample(3)])
    optima = sorted({values[:2] for values, value in worth.items() if value == best})
    assert sorted((it[x[0]], it[x[1]]) for it in m.optima(x[:2])) == optima
    assert (m.count_optima(x[:2]), m.count_optima()) == (len(optima), list(worth.values()).count(best))


def knapsack(items):
    rng, m = random.Random(1), krom.Model()
    x = [m.variable() for _ in range(items)]
    rows = [[rng.randint(1, 1000) for _ in x] for _ in range(10)]
    for row in rows:
        m.add(sum(map(operator.mul, row, x)) <= sum(row) // 2)
    m.maximize(sum((sum(column) + rng.randint(0, 5000)) * each for each, *column in zip(x, *rows, strict=True)))
    return m, x


def test_a_start_a_callback_and_a_gap():
    m, x = knapsack(200)
    heard = []
    near = m.solve(gap=0.02, start={x[0]: True}, on_solution=lambda it: heard.append((it, threading.get_ident())))
    objectives = [it.objective for it, _ in heard]
    assert objectives == sorted(set(objectives)) and objectives[-1] == near.objective and heard[0][0][x[0]]
    assert {thread for _, thread in heard} == {threading.get_ident()}
    assert near.objective < near.bound <= Fraction(102, 100) * near.objective and not near.is_optimal
    assert m.solve(start=near, gap=100).objective >= near.objective
    with pytest.raises(ZeroDivisionError):
        m.solve(on_solution=lambda _: 1 / 0)
    with pytest.raises(krom.TimeLimitError):
        next(m.optima(time_limit=0.2))


def test_numbers_of_every_kind_and_long_sums():
    m = krom.Model()
    x = [m.variable(f"x{index}") for index in range(20_000)]
    m.add(np.int64(2) >= sum(x))
    m.add(0.1 * x[0] + Decimal("0.2") * x[1] == np.float64(0.3))
    m.add(sum([]) <= 1)
    doubled = x[0]
    for _ in range(100):
        doubled += doubled
    m.maximize(np.dot(np.arange(3), x[:3]) + 10**30)
    solution = m.solve()
    assert (solution.objective, solution.chosen, solution["x1"]) == (10**30 + 1, ["x0", "x1"], True)
    assert solution[doubled] == 2**100
    assert m.solve(assume=[x[2]]) is None


def test_misuse_is_named():
    m = krom.Model()
    x, y, stranger = m.variable("x"), m.variable("y"), krom.Model().variable("z")
    solution, late = m.solve(), m.variable("late")
    for misuse, error, message in [
        (lambda: 0 <= x + y <= 1, TypeError, "no truth value"),
        (lambda: x or y, TypeError, "no truth value"),
        (lambda: m.add(x + y), TypeError, "expected a variable or a condition"),
        (lambda: x / y, TypeError, "unsupported operand"),
        (lambda: x + stranger, krom.ArgumentError, "another model"),
        (lambda: x | stranger, krom.ArgumentError, "another model"),
        (lambda: m.add(stranger), krom.ArgumentError, "another model"),
        (lambda: m.minimize(stranger), krom.ArgumentError, "another model"),
        (lambda: solution[stranger], krom.ArgumentError, "another model"),
        (lambda: solution[late], krom.ArgumentError, "added after"),
        (lambda: float("nan") * x, krom.ArgumentError, "nan"),
        (lambda: x <= float("inf"), krom.ArgumentError, "inf"),
        (lambda: m.add(x, weight=-1), krom.ArgumentError, "not negative"),
        (lambda: m.solve(gap=-1), krom.ArgumentError, "not negative"),
        (lambda: m.variable("x"), krom.ArgumentError, "already"),
        (lambda: m.count(assume=[x | y]), krom.ArgumentError, "variables or their negations"),
    ]:
        with pytest.raises(error, match=message):
            misuse()


def test_why_not_takes_a_model_a_wcnf_and_a_solver(tmp_path):
    m = krom.Model()
    x, y, z = map(m.variable, "xyz")
    m.add(2 * x + 3 * y <= 4, name="budget")
    m.add(z.implies(y))
    m.add(~z, weight=1)
    refusal = m.why_not([x, z])
    assert (refusal.assumptions, [it.text for it in refusal.reasons]) == (["x", "z"], ["budget", "~z | y"])

    wcnf, solver = WCNF(), krom.Solver([[-1, 2]])
    wcnf.extend([[-1, 2], [-2]])
    wcnf.append([1], weight=3)
    wcnf.to_file(tmp_path / "in.wcnf")
    solver.add_hard([-2])
    for formula in [wcnf, solver, tmp_path / "in.wcnf"]:
        assert [it.text for it in krom.why_not(formula, [1]).reasons] == ["not 1 or 2", "not 2"]
        assert krom.why_not(formula) is None


def test_a_pseudo_boolean_file(tmp_path):
    path = tmp_path / "in.opb"
    path.write_text("min: -3 x1 -4 x2 ;\n2 x1 3 x2 <= 4 ;\n")
    assert [krom.maxsat(path).cost, krom.maxsat(path, at_most=-5), krom.maxsat(path, at_most=-99)] == [-4, None, None]
    solver = krom.Solver.weighted(path)
    solver.add_soft(2, [-2])
    assert solver.maxsat().cost == -3
    path.write_text("min: 3 x1 4 x2 ;\n2 x1 3 x2 <= 4 ;\n")
    assert krom.maxsat(path, at_most=-1) is None


def test_at_most_is_refused_where_the_objective_is_maximised(tmp_path):
    path = tmp_path / "in.opb"
    path.write_text("max: 3 x1 5 x2 ;\n1 x1 1 x2 <= 1 ;\n")
    for ask in (lambda: krom.maxsat(path, at_most=2), lambda: krom.Solver.weighted(path).maxsat(at_most=2)):
        with pytest.raises(krom.ArgumentError, match="an objective to minimise"):
            ask()
