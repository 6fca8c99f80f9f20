"""Questions straight to a formula or a feature model."""

import io
import itertools
import random
from fractions import Fraction

import krom
import pytest
from pysat.formula import Atom, CNFPlus

CAMERA = "examples/camera.uvl"


def test_answers_agree_with_brute_force() -> None:
    rng = random.Random(1)
    for _ in range(60):
        clauses = [[rng.choice([-1, 1]) * rng.randint(1, 5) for _ in range(rng.randint(2, 3))] for _ in range(9)]
        assume = [rng.choice([-1, 1]) * rng.randint(1, 5)]
        rows = itertools.product(*([variable, -variable] for variable in range(1, 6)))
        models = [row for row in rows if all(set(clause) & set(row) for clause in [*clauses, assume])]
        columns = {variable: [variable in model for model in models] for variable in range(1, 6)}
        classes = {tuple(other for other in columns if columns[other] == column) for column in columns.values()}
        equal = sorted(list(members) for members in classes if len(members) > 1) if models else None
        fixed = [it for it in columns if all(columns[it])], [it for it in columns if not any(columns[it])]
        assert krom.backbone(clauses, assume=assume, variables=5) == (fixed if models else None)
        assert krom.atomic_sets(clauses, assume=assume, variables=5) == equal
        assert krom.compile(clauses, variables=5).atomic_sets(assume) == equal
        assert krom.marginals(clauses, assume=assume, variables=5) == {it: sum(columns[it]) for it in columns}
        assert (krom.why_not(clauses, assume, variables=5) is None) == bool(models)


def test_a_feature_model_is_answered_by_name() -> None:
    assert krom.backbone(CAMERA) == (["Camera", "Sensor", "Battery"], ["SlowMotion"])
    assert krom.false_optional(CAMERA) == ["Cooling"]
    assert krom.atomic_sets(CAMERA, show=["Video", "Cooling", "Flash"]) == [["Video", "Cooling"]]
    reason = krom.Reason("Video => Cooling", CAMERA, 25, None)
    assert krom.why_not(CAMERA, ["Flash", "Video", "-Cooling"]) == (["Video", "-Cooling"], [reason])
    with pytest.raises(krom.ArgumentError, match="feature tree"):
        krom.false_optional("examples/espresso.cnf")


def test_only_a_files_clauses_have_lines() -> None:
    assert krom.why_not(io.StringIO("p cnf 1 2\n1 0\n\n-1 0\n")).reasons[1] == ("not 1", None, 4, 2)
    bounded = CNFPlus()
    bounded.append([[1, 2, 3], 1], is_atmost=True)
    assert krom.why_not(bounded, [1, 2]).reasons == [("1 2 3 <= 1", None, None, None)]


def test_shared_names_weights_and_atoms() -> None:
    assert krom.backbone(io.StringIO("c 1 A\nc 2 A\nc 3 B\np cnf 3 2\n1 0\n3 0\n")).core == [1, "B"]
    assert krom.marginals([[1, 2]], weights={1: 0.5, 2: 0.5}) == {1: Fraction(1, 2), 2: Fraction(1, 2)}
    assert krom.backbone(Atom("rain") & (Atom("hat") | Atom("coat"))) == (["rain"], [])


def test_digits_enclose_the_exact_answers() -> None:
    clauses, weights = [[1, 2, 3], [-1, -2], [3, 4]], {1: "1/3", 2: 0.1, 4: Fraction(1, 10**400)}
    exact = krom.marginals(clauses, weights=weights, assume=[-2])
    rounded = krom.marginals(clauses, weights=weights, assume=[-2], digits=9)
    pairs = [(krom.count(clauses, weights=weights), krom.count(clauses, weights=weights, digits=9))]
    for value, estimate in [*pairs, *((exact[it], rounded[it]) for it in exact)]:
        lower, upper = Fraction(estimate.lower_bound), Fraction(estimate.upper_bound)
        assert lower <= value <= upper <= lower * (1 + Fraction(1, 10**9))
        assert float(estimate) == pytest.approx(float(value), rel=1e-8)
    with pytest.raises(krom.ArgumentError, match="digits"):
        krom.count(clauses, digits=0)


def test_samples_follow_the_weights_and_the_projection() -> None:
    models = krom.sample([[1, 2], [-1, 3]], 4000, weights={1: 0.75}, show=[1, 3], assume=[2], seed=3)
    assert {tuple(model) for model in models} == {(1, 3), (-1, 3), (-1, -3)}
    assert models.count([1, 3]) == pytest.approx(2400, abs=200)
    assert krom.sample([[1], [-1]], 3) == []
    assert len(krom.sample("examples/grid.cnf", 2)[1]) == 324
    with pytest.raises(krom.ArgumentError, match="negative weight"):
        krom.sample([[1, 2]], weights={1: -1, -1: 1})
