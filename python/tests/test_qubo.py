"""QUBOs and Ising models as other libraries hold and save them."""

import io
import itertools
import json
import random
import subprocess
import sys
from fractions import Fraction

import dimod
import krom
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from dimod.serialization import coo

ROWS = [[-1.5, 4.0, 0.0, 0.1], [0.0, -2.0, -0.25, 0.0], [-3.0, 0.0, 1.0, 2.0], [0.0, 0.5, 0.0, -0.3]]
NAMES = ["cat", "New York", "p", "7"]


def best(rows, levels=(0, 1), choose=min):
    """The best value by brute force, and the indices that are 1."""

    def value(x):
        cells = itertools.product(range(len(rows)), repeat=2)
        return sum(Fraction(str(rows[i][j])) * (x[i] if i == j else x[i] * x[j]) for i, j in cells)

    x = choose(itertools.product(levels, repeat=len(rows)), key=value)
    return value(x), {i for i, level in enumerate(x) if level == 1}


def answer(terms, **keywords):
    found = krom.qubo(terms, threads=1, **keywords)
    assert found.is_optimal
    return found.value, found.ones


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize(
    "convert",
    [
        list,
        np.array,
        np.matrix,
        np.asfortranarray,
        np.ma.array,
        pd.DataFrame,
        scipy.sparse.csr_matrix,
        scipy.sparse.coo_array,
        scipy.sparse.dok_array,
        *(lambda rows, kind=kind: np.array(rows, kind) for kind in ("float16", "float32", ">f8", object, str)),
    ],
)
def test_every_kind_of_matrix_in_each_sense(convert):
    assert answer(convert(ROWS)) == best(ROWS)
    assert answer(convert(ROWS), maximize=True) == best(ROWS, choose=max)
    assert answer(convert(ROWS), ising=True) == best(ROWS, (-1, 1))
    assert answer(convert(ROWS), ising=True, maximize=True) == best(ROWS, (-1, 1), max)


def test_arrays_of_whole_numbers_are_exact():
    for kind, entry in [("int8", 127), ("int64", 2**63 - 1), ("uint64", 2**64 - 1), (bool, 1)]:
        assert answer(np.full((2, 2), entry, kind), maximize=True)[0] == 4 * entry


def test_a_float_in_an_array_is_the_decimal_that_it_prints_as():
    values = np.random.default_rng(1).random(60)
    for array in (values, values.astype("float32"), values.astype("float32").astype(float), 2.0 ** -np.arange(60)):
        assert answer(np.diag(-array))[0] == -sum(Fraction(str(value)) for value in array)


@pytest.mark.parametrize("vartype", ["BINARY", "SPIN"])
def test_a_dimod_model_and_its_forms(vartype):
    bqm = dimod.BQM({"a": 1, ("b", 2): -0.5, 3: 0.25}, {("a", 3): -4, (3, ("b", 2)): 2}, 1.5, vartype)
    least = dimod.ExactSolver().sample(bqm).first
    expected = least.energy, {variable for variable, level in least.sample.items() if level == 1}
    for form in (bqm, dimod.BQM(bqm, dtype=object), dimod.BQM(bqm, dtype="float32"), bqm.to_qubo(), bqm.to_ising()):
        assert answer(form) == expected
    assert answer(bqm.spin) == answer(bqm.binary) == expected
    with pytest.raises(krom.ArgumentError, match="ising is"):
        krom.qubo(bqm, ising=vartype != "SPIN")
    numbered, _ = bqm.relabel_variables_as_integers(inplace=False)
    assert answer(io.StringIO(coo.dumps(numbered, vartype_header=True)))[0] == least.energy - bqm.offset


def test_a_frame_is_paired_by_label():
    frame, (value, ones) = pd.DataFrame(ROWS, NAMES, NAMES), best(ROWS)
    expected = value, {NAMES[i] for i in ones}
    assert answer(frame) == answer(frame.iloc[::-1]) == answer(frame[NAMES[::-1]]) == expected
    assert answer(pd.read_csv(io.StringIO(pd.DataFrame(ROWS).to_csv()), index_col=0)) == best(ROWS)
    with pytest.warns(krom.InputWarning, match="only the columns"):
        assert answer(pd.DataFrame(ROWS, columns=list("abcd"))) == (value, {"abcd"[i] for i in ones})


@pytest.mark.filterwarnings("ignore::krom.InputWarning")
@pytest.mark.parametrize("labels", [NAMES, range(4)])
@pytest.mark.parametrize("separator", ",;\t |")
def test_every_table_that_pandas_saves(labels, separator):
    frame, (value, ones) = pd.DataFrame(ROWS, labels, labels), best(ROWS)
    for index, header, corner in itertools.product([True, False], [True, False], [None, False, "name"]):
        text = frame.to_csv(sep=separator, index=index, header=header, index_label=corner)
        assert answer(io.StringIO(text)) == (value, {str(labels[i]) for i in ones} if index or header else ones), text


def test_what_numpy_and_scipy_save(tmp_path):
    general = np.array(ROWS)
    for matrix in (general, general + general.T):
        np.savetxt(tmp_path / "q.txt", matrix, "%s", header="a b c d")
        assert answer(tmp_path / "q.txt") == best(matrix)
        for stored in (matrix, scipy.sparse.coo_array(matrix)):
            scipy.io.mmwrite(tmp_path / "q.mtx", stored)
            assert answer(tmp_path / "q.mtx") == (best(matrix)[0], {i + 1 for i in best(matrix)[1]})


def test_doubles_of_any_size_are_solved_exactly():
    noisy = [[-7000.0, 0.7 + 0.1 - 0.8], [90000.0, -2000.0]]
    assert answer(noisy) == (-7000, {0})
    rng = random.Random(1)
    rows = [[rng.gauss() * 10.0 ** rng.randint(-300, 300) for _ in range(6)] for _ in range(6)]
    assert answer(np.array(rows)) == best(rows)
    cut = krom.max_cut([("x", "y", 0.7408182206817179), ("y", "z", 1.9287498479639178e-27), ("x", "z", 0.25)])
    assert cut.is_optimal
    assert cut.sides == ({"x"}, {"y", "z"})


def test_a_large_array_gives_a_vector_at_the_time_limit():
    matrix = np.random.default_rng(1).normal(size=(150, 150))
    found = krom.qubo(matrix, time_limit=2)
    ones = sorted(found.ones)
    assert found.lower_bound <= found.value
    assert float(found.value) == pytest.approx(matrix[np.ix_(ones, ones)].sum())


@pytest.mark.parametrize(
    ("terms", "error", "message"),
    [
        (np.array([[np.nan]]), krom.ArgumentError, "finite"),
        (scipy.sparse.csr_array([[-np.inf]]), krom.ArgumentError, "finite"),
        ([[float("inf")]], krom.ArgumentError, "inf"),
        (np.array([[None]]), krom.ArgumentError, "None"),
        (np.array([[1j]]), krom.ArgumentError, "1j"),
        (np.ma.masked_equal([[1]], 1), krom.ArgumentError, "masked"),
        (np.ones((2, 3)), krom.ArgumentError, "square"),
        (pd.DataFrame([[1, 2], [3, 4]], ["a", "b"], ["a", "z"]), krom.ArgumentError, "same labels"),
        (pd.DataFrame([[1, 2], [3, 4]], ["a", "a"], ["a", "a"]), krom.ArgumentError, "two rows"),
        (({}, {("a", "a"): 1}), krom.ArgumentError, "itself"),
        (["12", "34"], TypeError, "a row of numbers"),
        ([{0: 5, 1: 6}, {0: 7, 1: 8}], TypeError, "a row of numbers"),
        (nx.grid_2d_graph(1, 2), TypeError, "found Graph"),
        (dimod.Integer("i"), TypeError, "found QuadraticModel"),
    ],
)
def test_what_is_no_qubo_is_refused(terms, error, message):
    with pytest.raises(error, match=message):
        krom.qubo(terms)


def test_a_keyword_is_honoured_or_refused():
    with pytest.raises(krom.ArgumentError, match="format"):
        krom.qubo(ROWS, format="matrix")
    with pytest.raises(krom.ArgumentError, match="spins"):
        krom.qubo(io.StringIO("# vartype=SPIN\n0 1 1\n"), ising=False)
    assert answer(io.StringIO("0 0 1\n0 1 -2\n1 1 3\n"), format="coo", ising=True) == (-6, set())


def test_only_a_large_answer_is_abridged():
    assert repr(krom.qubo([[-1]])) == "Minimum(value=-1, lower_bound=-1, upper_bound=-1, ones={0})"
    small = "Cut(value=1, lower_bound=1, upper_bound=1, sides=({1}, {2}), edges=[(1, 2)])"
    assert repr(krom.max_cut([(1, 2)])) == small
    path = nx.path_graph(800)
    for found in (krom.max_cut(path), krom.vertex_cover(path), krom.qubo(-np.eye(400))):
        assert len(repr(found)) < 400
        assert "... 392 more" in repr(found)


def test_the_command_answers_in_labels_and_in_each_sense():
    def run(*flags):
        command = [sys.executable, "-m", "krom", "qubo", "-", *flags]
        return subprocess.run(command, input=",a,b c\na,5,-9\nb c,0,6\n", text=True, capture_output=True, check=True)

    assert run("--maximize").stdout == 'maximum: 6\nvariables that are 1: "b c"\n'
    assert run("--ising").stdout == "minimum: -20\nspins that are +1:\n"
    assert json.loads(run("--maximize", "--json").stdout)["witness"] == ["b c"]
