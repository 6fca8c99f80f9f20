import io
import pickle
import warnings
from collections.abc import Callable

import krom
import networkx as nx
import pytest


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: krom.count([[1], [2, 0]]), "clause at index 1: 0 is not a literal"),
        (lambda: krom.count([[2**31 - 1]]), "past the limit"),
        (lambda: krom.count([[-(2**80)]]), "past the limit"),
        (lambda: krom.count([[3]], variables=2), "mentions variable 3"),
        (lambda: krom.count([], variables=-1), "variables: expected a whole number"),
        (lambda: krom.count("examples/bicycle.cnf", variables=9), "a file states its own"),
        (lambda: krom.count([[1]], assume=[2]), "from 1 to 1, found 2"),
        (lambda: krom.count([[1]], assume=["Motor"]), "no variable is called 'Motor'"),
        (lambda: krom.count([[1]], show=[-1]), "negated"),
        (lambda: krom.count([[1]], weights={1: 2}), "-1 needs one too"),
        (lambda: krom.count([[1]], weights={1: float("nan")}), "found nan"),
        (lambda: krom.count([[1]], task="wmc"), "how to read a file"),
        (lambda: krom.count("examples/bicycle.cnf", task="all"), "one of mc, wmc"),
        (lambda: krom.count([[1]], engine="fast"), "one of auto, fgpra"),
        (lambda: krom.count([[1]], format="xml"), "one of cnf"),
        (lambda: krom.count([[1]], threads=0), "threads"),
        (lambda: krom.count([[1]], time_limit=-1), "time_limit"),
        (lambda: krom.count([[1]], time_limit=float("nan")), "time_limit"),
        (lambda: krom.count([[1]], memory_limit=500), "memory_limit"),
        (lambda: krom.maxsat([[1]], weights=[1, 2]), "2 weights for 1 soft"),
        (lambda: krom.maxsat([[1], [2]], weights=[1]), "1 weights for 2 soft"),
        (lambda: krom.maxsat([[1]], weights=[-1]), "whole number"),
        (lambda: krom.count([[1]], format="cnf"), "format goes with a file"),
        (lambda: krom.compile([[1]]).count(format="d4"), "reads none"),
        (lambda: krom.compile([[1]]).save("unwritten.nnf", format="c2d"), "takes `to`"),
        (lambda: krom.qubo([[1, 2]]), "has 2 entries"),
        (lambda: krom.frustration(nx.Graph([(1, 2, {"kind": -1})])), "no edge has the attribute 'weight'"),
        (lambda: krom.vertex_cover(nx.path_graph(2), weight="cost"), "no node has the attribute 'cost'"),
        (lambda: krom.audit("nobody"), "unknown paper"),
    ],
)
def test_bad_values(call: Callable[[], object], message: str) -> None:
    with pytest.raises(krom.ArgumentError, match=message):
        call()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: krom.count([1, 2]), "index 0: expected a list of literals, found 1"),
        (lambda: krom.count([[1], [1.0]]), "index 1: expected an integer, found 1.0"),
        (lambda: krom.count([[True]]), "expected an integer, found True"),
        (lambda: krom.count(["1 2"]), "expected an integer"),
        (lambda: krom.count(None), "expected a file, a list of clauses.*found NoneType"),
        (lambda: krom.count([[1]], assume="1"), "list of literals"),
        (lambda: krom.count([[1]], timeout=1), "unexpected keyword argument 'timeout'"),
        (lambda: krom.maxsat([[1]], weights={1: 5}), "one weight for each"),
        (lambda: krom.max_cut({1: [2]}), "adjacency"),
        (lambda: krom.max_cut(["ab"]), "edge at index 0"),
        (lambda: krom.qubo({"ab": 1}), "pair of variables"),
    ],
)
def test_bad_types(call: Callable[[], object], message: str) -> None:
    with pytest.raises(TypeError, match=message):
        call()


def test_a_malformed_file_is_located() -> None:
    with pytest.raises(krom.InputError, match=r"^<stream>:2:3: ") as caught:
        krom.solve(io.StringIO("p cnf 2 1\n1 x 0\n"))
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (copy.line, copy.column, str(copy)) == (2, 3, str(caught.value))


def test_a_missing_file() -> None:
    with pytest.raises(FileNotFoundError) as caught:
        krom.count("missing.cnf")
    assert caught.value.filename == "missing.cnf"


def test_an_odd_file_warns_at_the_callers_line() -> None:
    text = "p cnf 2 5\n1 2 0\n"
    with pytest.warns(krom.InputWarning, match="<stream>:1") as caught:
        assert krom.count(io.StringIO(text)) == 3
    assert [warning.filename for warning in caught] == [__file__]
    with pytest.raises(krom.InputError):
        krom.count(io.StringIO(text), strict=True)
    with warnings.catch_warnings(action="error"), pytest.raises(krom.InputWarning):
        krom.count(io.StringIO(text))


def test_what_is_no_formula_is_told_what_one_is():
    with pytest.raises(TypeError, match="expected a file, a list of clauses"):
        krom.count(object())
