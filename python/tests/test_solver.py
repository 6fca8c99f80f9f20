import io
import random
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import krom
import pytest
from reference import VARIABLES, holds, models, pigeonhole, random_clauses


@pytest.mark.parametrize("seed", range(12))
def test_any_sequence_of_calls_agrees_with_brute_force(seed):
    generator, solver, hard, soft = random.Random(seed), krom.Solver(variables=VARIABLES), [], []
    for clause in random_clauses(generator, 16):
        if generator.random() < 0.4:
            hard.append(clause)
            solver.add_hard(clause)
        else:
            soft.append((generator.randrange(4), clause))
            solver.add_soft(*soft[-1])
        assumed = [generator.choice([-1, 1]) * generator.randint(1, VARIABLES) for _ in range(generator.randrange(3))]
        allowed = models(hard + [[literal] for literal in assumed])
        model, core, repair = solver.solve(assumed), solver.core(assumed), solver.maxsat(assumed)
        if not allowed:
            assert (model, repair) == (None, None)
            assert set(core) <= set(assumed) and not models(hard + [[literal] for literal in core])
            continue
        costs = [sum(weight for weight, clause in soft if not holds(clause, model)) for model in allowed]
        assert model in allowed and core is None and repair.is_optimal
        assert repair.cost == min(costs) == costs[allowed.index(repair.model)]
        assert sum(culprit.weight for culprit in repair.culprits) == repair.cost


def test_a_file_gives_its_names():
    solver = krom.Solver("examples/bicycle.cnf")
    assert solver.solve(["ChildSeat"]) is not None
    assert {solver.names[x] for x in solver.core(["ChildSeat", "CarbonFrame"])} == {"ChildSeat", "CarbonFrame"}


def test_added_weights_are_in_the_units_of_the_file():
    with pytest.warns(krom.InputWarning):
        solver = krom.Solver.weighted(io.StringIO("h 1 2 0\n0.5 -1 0\n1.5 -2 0\n"))
    assert solver.maxsat().culprits == [krom.Culprit(2, 2, Fraction(1, 2), [-1])]
    solver.add_soft(2, [-1])
    assert (solver.maxsat().cost, solver.maxsat([1]).cost, solver.maxsat(at_most=1)) == (1.5, 2.5, None)
    with pytest.raises(krom.ArgumentError, match="whole units"):
        solver.add_soft("1/3", [1])


def test_a_refused_call_changes_nothing():
    solver = krom.Solver([[1]])
    for error, call in [
        (krom.ArgumentError, lambda: solver.add_hard([5, 0])),
        (krom.ArgumentError, lambda: solver.add_hard([2**30])),
        (krom.ArgumentError, lambda: solver.add_soft(-1, [5])),
        (krom.ArgumentError, lambda: solver.add_soft(None, [-1])),
        (krom.ArgumentError, lambda: solver.solve([2])),
        (TypeError, lambda: solver.add_hard(5)),
    ]:
        with pytest.raises(error):
            call()
    assert (solver.variable_count, solver.solve()) == (1, [1])


def test_it_outlives_a_limit_and_an_interrupt():
    def interrupt(_):
        raise KeyboardInterrupt

    solver = krom.Solver([[*clause, 1000] for clause in pigeonhole()])
    with pytest.raises(krom.TimeLimitError):
        solver.solve([-1000], time_limit=0.1)
    with pytest.raises(KeyboardInterrupt):
        solver.solve([-1000], progress=interrupt, time_limit=60)
    assert 1000 in solver.solve([1000])


def test_threads_may_share_it():
    solver = krom.Solver([[1, 2], [-1, -2]])
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(solver.solve, [[1], [2]] * 10)) == [[1, -2], [-1, 2]] * 10
