import io
import itertools
import pickle
import random
from fractions import Fraction
from pathlib import Path
from xml.etree import ElementTree

import krom
import pytest
from reference import VARIABLES, answer, command, models, random_clauses


@pytest.mark.parametrize("seed", range(30))
def test_questions_agree_with_brute_force(seed: int) -> None:
    generator = random.Random(seed)
    clauses, assume = random_clauses(generator), generator.sample([1, -2, 5], generator.randint(0, 2))
    circuit, expected = krom.compile(clauses, variables=VARIABLES), models(clauses + [[it] for it in assume])
    marginals = {variable: sum(variable in model for model in expected) for variable in range(1, VARIABLES + 1)}
    assert circuit.count(assume) == len(expected)
    assert circuit.marginals(assume) == marginals
    assert sorted(circuit.models(assume)) == expected
    samples = circuit.sample(5, assume, seed=seed)
    if not expected:
        assert (circuit.backbone(assume), circuit.probabilities(assume), samples) == (None, None, [])
        return
    assert circuit.backbone(assume) == [it for it in expected[0] if all(it in model for model in expected)]
    assert circuit.probabilities(assume) == {it: Fraction(value, len(expected)) for it, value in marginals.items()}
    assert [sample in expected for sample in samples] == [True] * 5


def test_models_are_lazy_and_cross_batches() -> None:
    first = itertools.islice(krom.compile([[1, 2]], variables=200).models(), 1000)
    assert len(set(map(tuple, first))) == 1000


@pytest.mark.parametrize("name", ["circuit.nnf", "circuit.c2d"])
def test_a_saved_circuit_is_the_commands(name: str, tmp_path: Path) -> None:
    ours, theirs = tmp_path / name, tmp_path / f"command-{name}"
    krom.compile("examples/sprinkler.cnf").save(ours)
    command("compile", "examples/sprinkler.cnf", "-o", str(theirs))
    assert ours.read_text() == theirs.read_text()
    circuit = krom.Circuit.load(ours)
    assert circuit.count(["Wet"]) == Fraction(7, 15)
    assert circuit.sample(9, seed=3) == answer("query", str(ours), "sample", "-n", "9", "--seed", "3")["models"]


def test_a_plain_file_takes_names_and_weights_from_its_source(tmp_path: Path) -> None:
    krom.compile("examples/sprinkler.cnf").save(tmp_path / "plain", plain=True)
    assert krom.Circuit.load(tmp_path / "plain", variables=4).count() == 8
    assert krom.Circuit.load(tmp_path / "plain", source="examples/sprinkler.cnf").count(["Wet"]) == Fraction(7, 15)


def test_pickling_keeps_names_and_weights() -> None:
    circuit = pickle.loads(pickle.dumps(krom.compile("examples/sprinkler.cnf")))
    assert (circuit.names[3], circuit.count(), type(circuit.count())) == ("Wet", 1, Fraction)
    assert (circuit.without_weights().count(), type(circuit.without_weights().count())) == (4, int)


def test_only_small_circuits_draw_themselves(tmp_path: Path) -> None:
    small = krom.compile(io.StringIO("c 1 <b>&\np cnf 3 2\n1 2 0\n-1 3 0\n"))
    assert "<b>&" in "".join(ElementTree.fromstring(small._repr_svg_()).itertext())
    small.save(tmp_path / "small.dot")
    assert (tmp_path / "small.dot").read_text().startswith("digraph")
    large = krom.compile([[variable, variable + 1] for variable in range(1, 300)])
    assert large._repr_svg_() is None
    assert repr(large).startswith("<krom.Circuit: 300 variables")


def test_a_failed_save_is_an_os_error(tmp_path: Path) -> None:
    with pytest.raises(OSError, match="cannot write"):
        krom.compile([[1]]).save(tmp_path / "missing" / "circuit.nnf")


def test_a_projected_circuit_speaks_of_its_shown_variables() -> None:
    circuit = pickle.loads(pickle.dumps(krom.compile([[1, 2], [-2, 3]], show=[1, 3])))
    assert circuit.shown == [1, 3]
    assert sorted(circuit.models()) == [[-1, 3], [1, -3], [1, 3]]
    assert circuit.marginals() == {1: 2, 3: 2}
    with pytest.raises(krom.ArgumentError, match="hides variable 2"):
        circuit.count([2])
