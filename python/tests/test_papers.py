import io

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


def test_the_audits_witnesses_can_be_rerun() -> None:
    audit = krom.audit("chen")
    refuted = [finding for finding in audit.findings.values() if finding.verdict == "refuted"]
    smallest = min(refuted, key=lambda finding: len(finding.witness))
    again = krom.rerun(io.StringIO(smallest.witness))
    assert (again.id, again.paper, again.verdict) == (smallest.id, "chen", "refuted")
    assert all(name in audit.html for name in audit.findings)
