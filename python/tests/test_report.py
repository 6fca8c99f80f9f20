"""Reports and t-wise samples."""

import itertools
import random

import krom
import pytest


def test_a_report_has_the_anomalies_and_saves_its_page(tmp_path):
    report = krom.report("examples/camera.uvl")
    assert (report.count, report.is_void, report.stopped) == (60, False, None)
    assert (report.dead, report.false_optional) == (["SlowMotion"], ["Cooling"])
    assert report.atomic_sets[1] == ["Video", "Microphone", "Cooling"]
    report.save(tmp_path / "page.html")
    assert "<h1>camera.uvl</h1>" in (tmp_path / "page.html").read_text(encoding="utf-8")


def test_a_formulas_explanations_have_its_lines():
    assert "line " in krom.report("examples/espresso.cnf").html.partition('id="why11"')[2].partition("\n")[0]


def test_a_limit_leaves_gaps():
    rng = random.Random(1)
    clauses = [[-variable for variable in rng.sample(range(1, 601), 2)] for _ in range(3000)]
    report = krom.report([*clauses, [601]], time_limit=2)
    assert (report.count, report.core, report.stopped) == (None, [601], "time limit reached")
    assert "Not known: the count" in report.html


@pytest.mark.parametrize("strength", [1, 2, 3])
def test_a_sample_covers_what_the_models_do(strength):
    def combinations(models):
        return {combination for model in models for combination in itertools.combinations(model, strength)}

    models = list(krom.compile("examples/espresso.cnf").models(["Milk"]))
    sample = krom.t_wise("examples/espresso.cnf", strength, assume=["Milk"])
    assert all(model in models for model in sample) and combinations(sample) == combinations(models)


def test_a_sample_has_only_shown_variables():
    assert sorted(krom.t_wise([[1, 2], [-2, 3]], show=[1, 3])) == [[-1, 3], [1, -3], [1, 3]]
    assert {len(model) for model in krom.t_wise("examples/camera.uvl")} == {15}
    assert krom.t_wise([[1], [-1]]) == []
    with pytest.raises(krom.ArgumentError, match="1, 2 or 3"):
        krom.t_wise([[1]], 4)
