from pathlib import Path

import krom
import pytest
from reference import answer


def test_engines_are_selectable() -> None:
    clauses = [[1, 2], [-1, 3], [-2, -3]]
    for engine in ["auto", "fgpra", "gspra"]:
        assert krom.count(clauses, engine=engine) == krom.compile(clauses, engine=engine).count() == 2
        assert krom.count(clauses, assume=[1], engine=engine) == 1
    assert krom.solve([[1, 2, 3], [-1], [-2]], engine="sequences") == [-1, -2, 3]
    for engine in ["compression", "trie"]:
        assert krom.maxsat([[1, 2], [-1, 2], [1, -2], [-1, -2]], engine=engine).cost == 1
    with pytest.raises(krom.ArgumentError, match="does not count"):
        krom.count(clauses, engine="trie")


def test_a_cover_above_a_matching() -> None:
    study, triangle = krom.Study("compression"), [("a", "b"), ("b", "c"), ("c", "a")]
    assert len(krom.vertex_cover(triangle, engine=study).nodes) == 2
    assert study.statistics["matching"] == 1
    with pytest.raises(krom.ArgumentError, match="does not find vertex covers"):
        krom.vertex_cover(triangle, engine="trie")


def test_a_dnf_costs_its_false_conjunctions() -> None:
    for engine in ["auto", "trie"]:
        assert krom.maxsat("examples/papers/chen-formula-2.dnf", engine=engine).cost == 3


def test_a_study_keeps_its_last_run() -> None:
    study = krom.Study("fgpra", trace=True, picture=True)
    assert krom.count("examples/bicycle.cnf", engine=study) == 35
    steps, expected = study.trace, answer("count", "examples/bicycle.cnf", "--engine", "fgpra")
    assert study.statistics["nodes"] == expected["statistics"]["nodes"]
    assert "<svg" in study.picture._repr_svg_()
    krom.count("examples/bicycle.cnf", engine=study)
    assert steps and study.trace == steps
    with pytest.raises(krom.ArgumentError, match="know the reading `none`"):
        krom.Study("fgpra", readings=["none"])


def test_an_audit_that_is_cut_short_still_lists_every_claim(tmp_path: Path) -> None:
    audit = krom.audit("trie", time_limit=0)
    expected = answer("audit", "chen", "--time-limit", "0", "--witnesses", str(tmp_path))["claims"]
    assert [(it.id, it.paper, it.claim) for it in audit.findings.values()] == [
        (it["id"], "chen", it["claim"]) for it in expected
    ]
    assert all(name in audit.html for name in audit.findings)
