import krom
import pytest

TRIANGLE = [(1, 2), (2, 3), (1, 3)]


@pytest.mark.parametrize(
    ("optimise", "problem", "cost"),
    [
        (krom.maxsat, [[1], [-1], [-1]], 1),
        (krom.vertex_cover, TRIANGLE, 2),
        (krom.max_independent_set, TRIANGLE, 2),
        (krom.max_clique, TRIANGLE, 0),
        (krom.max_cut, TRIANGLE, 1),
        (krom.bipartize, TRIANGLE, 1),
        (krom.frustration, [(1, 2, 1), (2, 3, 1), (1, 3, -1)], 1),
        (krom.qubo, [[-2, 4], [0, -1]], 1),
    ],
)
def test_an_optimiser_writes_its_proof_and_formula(tmp_path, optimise, problem, cost):
    assert optimise(problem, proof=tmp_path / "out").is_optimal
    assert f"conclusion BOUNDS {cost} {cost};" in (tmp_path / "out").read_text()
    assert krom.maxsat(tmp_path / "out.wcnf").cost == cost


def test_a_count_writes_its_proof_and_formula(tmp_path):
    assert krom.count([[1, 2], [-1, 3]], assume=[2], proof=tmp_path / "out") == 3
    assert krom.count(tmp_path / "out.cnf") == 3 and (tmp_path / "out").stat().st_size > 0


def test_a_proof_is_of_one_answer_by_the_default_engine(tmp_path):
    with pytest.raises(krom.ArgumentError, match="writes no proof"):
        krom.maxsat([[1]], engine="trie", proof=tmp_path / "out")
    with pytest.raises(krom.ArgumentError, match="one optimum"):
        krom.count_optima(krom.max_cut, TRIANGLE, proof=tmp_path / "out")
    assert not list(tmp_path.iterdir())
