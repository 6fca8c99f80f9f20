"""Fault trees, networks, and circuits in floating point."""

import io
import itertools
import math
import random
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import krom
import numpy as np
import pytest

COOLING, LAWN = "examples/cooling.xml", "examples/lawn.bif"


def test_a_tree() -> None:
    assert krom.count(COOLING, top="no-power") == Fraction(3, 5000)
    tank = krom.importance(COOLING, digits=4)["tank"]
    assert (tank.birnbaum.decimal, tank.raw.decimal) == (Decimal("0.9985"), Decimal("628.4"))
    assert krom.cut_sets(COOLING, count=1) == (5, [0, 1, 4], [(["grid", "diesel"], Fraction(3, 5000))])
    assert krom.most_probable(COOLING).names == ["grid", "diesel"]
    assert "Leading cut sets" in krom.report(COOLING).html


def test_a_law_of_failure_gives_an_estimate() -> None:
    law = "<exponential><float value='0.001'/><system-mission-time/></exponential>"
    text = Path(COOLING).read_text().replace('<float value="0.02"/>', law)
    found = krom.count(io.StringIO(text), top="no-power", mission_time=0.5)
    assert float(found) == pytest.approx(-0.03 * math.expm1(-0.0005), rel=1e-8)


def test_a_network() -> None:
    wet = Fraction(11857, 25000)
    assert krom.count(LAWN, evidence={"Grass": "wet"}) == krom.count(LAWN, assume=["Grass=wet"]) == wet
    assert krom.count(LAWN, weights={"Grass=wet": 3, "-Grass=wet": 1}) == 1 + 2 * wet
    clear = krom.posteriors(LAWN, evidence=io.StringIO("Grass=wet"))["Sky=clear"]
    assert clear.lower_bound <= Fraction(9, 40) / wet <= clear.upper_bound
    best = krom.most_probable(LAWN, evidence={"Rain": "yes"})
    assert best.names == ["Sky=cloudy", "Sprinkler=off", "Rain=yes", "Grass=wet"]
    assert best.weight == best.upper_bound == Fraction(64, 625)


def test_what_does_not_fit_is_refused() -> None:
    with pytest.raises(krom.ArgumentError, match="probability 0"):
        krom.posteriors(LAWN, evidence={"Sky": "clear", "Rain": "yes"})
    with pytest.raises(krom.InputError, match="has no state `damp`"):
        krom.count(LAWN, evidence={"Grass": "damp"})
    with pytest.raises(krom.ArgumentError, match="evidence goes with a file"):
        krom.count([[1]], evidence={"a": "b"})
    with pytest.raises(krom.ArgumentError, match="for a fault tree"):
        krom.cut_sets(LAWN)


@pytest.mark.parametrize("seed", range(30))
def test_values_and_gradients_agree_with_brute_force(seed: int) -> None:
    rng, variables = random.Random(seed), 6
    clauses = [[rng.choice([-1, 1]) * rng.randint(1, 5) for _ in range(rng.randint(1, 4))] for _ in range(seed % 9)]
    shown = list(range(1 + seed % 3, variables + 1))
    circuit = krom.compile(clauses, variables=variables, show=shown, weights={6: 0.3})
    every = itertools.product(*([it, -it] for it in range(1, variables + 1)))
    models = {model[-len(shown) :] for model in every if all(set(model) & set(clause) for clause in clauses)}
    pairs = np.random.default_rng(seed).choice([0, 0.25, 1, 3.5, -2], (rng.choice([1, 3, 20, 37]), variables, 2))
    expected, slopes = np.zeros(len(pairs)), np.zeros(pairs.shape)
    for model in models:
        places = [(slice(None), abs(literal) - 1, int(literal < 0)) for literal in model]
        expected += math.prod(pairs[place] for place in places)
        for place in places:
            slopes[place] += math.prod(pairs[other] for other in places if other != place)
    values, gradient = circuit.evaluate(pairs, gradient=True)
    assert np.allclose([values, circuit.evaluate(pairs)], expected) and np.allclose(gradient, slopes)
    logs, gradient = circuit.evaluate(pairs[expected > 0], gradient=True, log=True)
    assert np.allclose(np.exp(logs), expected[expected > 0])
    assert np.allclose(gradient * np.exp(logs)[:, None, None], slopes[expected > 0])
    p = pairs[..., 0]
    values, gradient = circuit.evaluate(np.stack([p, 1 - p], axis=-1), gradient=True)
    assert np.allclose(circuit.evaluate(p), values)
    assert np.allclose(circuit.evaluate(p, gradient=True)[1], gradient[..., 0] - gradient[..., 1])


def test_a_logarithm_does_not_underflow() -> None:
    circuit = krom.compile([[variable] for variable in range(1, 2001)])
    value, gradient = circuit.evaluate(np.full(2000, 1e-200), gradient=True, log=True)
    assert value == pytest.approx(2000 * math.log(1e-200)) and np.allclose(gradient, 1e200)
    assert circuit.evaluate(np.zeros((9, 2000)), log=True).tolist() == [-math.inf] * 9


def test_weights_of_the_wrong_shape_or_not_finite_are_refused() -> None:
    circuit = krom.compile([[1, 2, 3]])
    for weights, fault in [([0.5, 0.5], "shape"), (np.ones((2, 3, 3)), "shape"), ([0.5, math.nan, 1], "finite")]:
        with pytest.raises(krom.ArgumentError, match=fault):
            circuit.evaluate(weights)
    assert circuit.evaluate(np.empty((0, 3))).shape == (0,)
    assert circuit.evaluate(np.asfortranarray([[1, 0, 0], [0, 0, 0]], dtype=np.float32)).tolist() == [1, 0]
