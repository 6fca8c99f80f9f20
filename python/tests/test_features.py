"""Configuring, pricing, comparing and converting feature models."""

import io
from fractions import Fraction
from pathlib import Path

import krom
import pytest

EXAMPLES = Path(__file__).parents[2] / "examples"
BIKE, CAMERA = EXAMPLES / "bike.uvl", EXAMPLES / "camera.uvl"


def test_a_configurator_outlives_typos_and_limits():
    configurator = krom.Configurator(CAMERA)
    with pytest.raises(krom.ArgumentError, match="did you mean 'Video'"):
        configurator.forced(["Vidoe"])
    with pytest.raises(krom.TimeLimitError):
        configurator.forced(["Video"], time_limit=1e-9)
    assert configurator.forced(["Video"]) == krom.backbone(CAMERA, assume=["Video"])
    assert configurator.forced(["Video", "Sealed"]) is None
    why = configurator.why("Cooling", ["Flash", "Video"])
    assert (why.assumptions, [reason.line for reason in why.reasons]) == (["Video"], [25])
    assert configurator.why("Flash", ["Video"]) is None


def test_attributes_are_exact_and_can_be_optimised():
    assert krom.attributes(BIKE)["Bell"] == {"price": Fraction(11, 2), "weight": Fraction(1, 10)}
    cheapest = krom.maxsat(BIKE, minimize="price")
    assert (cheapest.cost, cheapest.selected) == (Fraction(471, 2), ["Bike", "Frame", "Steel", "Bell"])
    assert krom.maxsat(BIKE, maximize="price").cost == Fraction(2311, 2)
    with pytest.raises(krom.ArgumentError, match="one of minimize and maximize"):
        krom.maxsat(BIKE, minimize="price", maximize="weight")


def test_a_converted_model_is_a_refactoring(tmp_path):
    krom.convert(CAMERA, tmp_path / "camera.cnf")
    assert krom.diff(CAMERA, tmp_path / "camera.cnf") == krom.Difference("refactoring", 60, 0, 0, None, None, None)


def test_redundant_constraints_and_abstract_features():
    text = "features\n R\n  optional\n   A {abstract}\nconstraints\n A => R\n"
    assert [reason.line for reason in krom.redundant(io.StringIO(text))] == [6]
    assert krom.report(io.StringIO(text)).redundant == krom.redundant(io.StringIO(text))
    assert krom.count(io.StringIO(text), no_abstract=True) == 1


def test_a_capped_sample_can_be_extended():
    first = krom.t_wise_sample(CAMERA, count=2)
    assert len(first.models) == 2 and 0 < first.coverage < 1 and not first.is_sampled
    whole = krom.t_wise_sample(CAMERA, extend=first.models)
    assert whole.models[:2] == first.models and whole.is_complete and whole.coverage == 1
