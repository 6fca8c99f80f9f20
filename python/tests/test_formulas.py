import gzip
import io
import math
import random
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import krom
import pytest
from pysat.formula import CNF, WCNF
from reference import VARIABLES, answer, holds, models, random_clauses


@pytest.mark.parametrize("seed", range(40))
def test_solve_and_count_agree_with_brute_force(seed: int) -> None:
    generator = random.Random(seed)
    clauses, assume = random_clauses(generator), generator.sample([1, -1, -2, 5], generator.randint(0, 2))
    expected = models(clauses + [[literal] for literal in assume])
    assert krom.solve(clauses, assume=assume, variables=VARIABLES) in (expected or [None])
    core = krom.core(clauses, assume, variables=VARIABLES)
    assert core is None if expected else set(core) <= set(assume) and not models(clauses + [[it] for it in core])

    count = krom.count(clauses, assume=assume, variables=VARIABLES)
    assert (count, type(count)) == (len(expected), int)

    weights = {sign * variable: Fraction(generator.randint(-4, 4), 3) for variable in (1, 3, 4) for sign in (-1, 1)}
    total = krom.count(clauses, assume=assume, weights=weights, variables=VARIABLES)
    assert total == sum(math.prod(weights.get(literal, 1) for literal in model) for model in expected)
    assert type(total) is Fraction

    shown = krom.count(clauses, assume=assume, show=[2, 3], variables=VARIABLES)
    assert shown == len({(model[1], model[2]) for model in expected})


@pytest.mark.parametrize("seed", range(40))
def test_maxsat_agrees_with_brute_force(seed: int) -> None:
    generator = random.Random(seed)
    hard, soft = random_clauses(generator, 5), random_clauses(generator, 20)
    weights = [generator.choice([0, 1, 2, 7, 2**58]) for _ in soft]

    def cost(model: list[int]) -> int:
        return sum(weight for clause, weight in zip(soft, weights, strict=True) if not holds(clause, model))

    repair = krom.maxsat(soft, weights=weights, hard=hard, variables=VARIABLES)
    if not models(hard):
        assert repair is None
        return
    assert repair.is_optimal
    assert repair.model in models(hard)
    assert repair.cost == cost(repair.model) == min(map(cost, models(hard)))
    assert repair.cost == sum(weights[culprit.number - 1] for culprit in repair.culprits)
    assert all(culprit.literals == soft[culprit.number - 1] for culprit in repair.culprits)
    assert krom.maxsat(soft, weights=weights, hard=hard, at_most=repair.cost).cost == repair.cost
    assert repair.cost == 0 or krom.maxsat(soft, weights=weights, hard=hard, at_most=repair.cost - 1) is None


def test_empty_formulas() -> None:
    assert (krom.solve([]), krom.count([]), krom.maxsat([]).cost) == ([], 1, 0)
    assert (krom.solve([[]]), krom.count([[]]), krom.maxsat([[]]).cost) == (None, 0, 1)


def test_a_count_may_pass_pythons_limit_on_digits() -> None:
    assert krom.count([[1, 2]], variables=100_000) == 3 << 99_998


def test_clauses_may_be_any_iterables() -> None:
    assert krom.count(iter([(1, 2), {-1, 3}, range(1, 3)])) == 4


@pytest.mark.parametrize("tenth", [0.1, "0.1", "1/10", Decimal("0.1"), Fraction(1, 10)])
def test_a_weight_is_the_number_that_it_prints_as(tenth: object) -> None:
    assert krom.count([[1]], weights={1: tenth}) == Fraction(1, 10)
    assert krom.count([[1]], weights={-1: tenth}) == Fraction(9, 10)


def test_files_match_the_command() -> None:
    assert krom.solve("examples/bicycle.cnf") == answer("solve", "examples/bicycle.cnf")["model"]
    assert krom.count(Path("examples/bicycle.cnf")) == int(answer("count", "examples/bicycle.cnf")["value"])
    wet = answer("count", "examples/sprinkler.cnf", "--assume", "Wet -Rain")["value"]
    assert krom.count("examples/sprinkler.cnf", assume=["Wet", "-Rain"]) == Fraction(wet) == Fraction(4, 15)
    with pytest.warns(krom.InputWarning, match="drops literal weights"):
        assert krom.count("examples/sprinkler.cnf", task="mc") == 4
    repair, expected = krom.maxsat("examples/seating.wcnf"), answer("maxsat", "examples/seating.wcnf", "--culprits")
    assert (repair.cost, repair.model) == (int(expected["value"]), expected["model"])
    assert [(it.number, it.line) for it in repair.culprits] == [
        (it["clause"], it["line"]) for it in expected["culprits"]
    ]


def test_open_files() -> None:
    text = "p cnf 3 1\n1 2 0\n"
    assert krom.count(io.StringIO(text)) == krom.count(io.BytesIO(gzip.compress(text.encode()))) == 6


def test_pysat_formulas() -> None:
    cnf = CNF(from_clauses=[[1, 2], [-1, 3]])
    assert (krom.count(cnf), krom.compile(cnf).count(), krom.maxsat(cnf).cost) == (4, 4, 0)
    cnf.nv = 5
    assert (krom.count(cnf), len(krom.solve(cnf))) == (16, 5)
    wcnf = WCNF(from_file="examples/seating.wcnf")
    assert krom.maxsat(wcnf).cost == 3
    assert krom.maxsat(wcnf, hard=[[4], [3], [-2]]).cost == 4
    with pytest.raises(TypeError, match="WCNF is for maxsat"):
        krom.count(wcnf)


def test_pysat_comments_keep_names_weights_and_projections() -> None:
    assert krom.count(CNF(from_file="examples/sprinkler.cnf"), assume=["Wet"]) == Fraction(7, 15)
    assert krom.count(CNF(from_string="p cnf 2 1\nc p show 1 0\n1 2 0\n")) == 2


def test_check(tmp_path: Path) -> None:
    assert krom.check("examples/seating.wcnf", io.StringIO("o 3\nv 1010\n")) == krom.Checked(None, 3)
    wrong = krom.check("examples/seating.wcnf", io.StringIO("o 2\nv 1010\n"))
    assert not wrong and "3" in wrong.reason
    krom.compile("examples/bicycle.cnf").save(tmp_path / "circuit")
    assert krom.check("examples/bicycle.cnf", tmp_path / "circuit").value == 35
    assert krom.check(io.StringIO("p cnf 1 2\n1 0\n-1 0\n"), proof=io.StringIO("3 0 1 2 0\n"))
