"""Runs d4 and then ddnnife on a formula: `python -m krombench.question_peers QUESTION FILE SECONDS`."""

import sys
import tempfile
from collections.abc import Callable, Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

from .files import read
from .peers import Call, report
from .questions import SAMPLES, digest


def compiling(clauses: Sequence[Sequence[int]], variables: int, ask: Callable[[Any], object]) -> Call:
    """Compiles with d4, has ddnnife read the circuit, and gives that to `ask`."""
    d4, circuits = import_module("py_d4"), import_module("ddnnife").Ddnnf

    def answer() -> object:
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder) / "circuit.nnf"
            file.write_text(d4.Solver(list(map(list, clauses)), variables).compile().getNNFString())
            return ask(circuits.from_file(str(file), variables))

    return answer


def ddnnife(path: Path, question: str) -> Call:
    cnf = read(path)
    every = list(range(1, cnf.variables + 1))
    if question == "marginals":
        return compiling(cnf.clauses, cnf.variables, lambda it: digest(it.as_mut().count_multiple([], every)))
    return compiling(cnf.clauses, cnf.variables, lambda it: len(it.as_mut().random([], SAMPLES, 1)))


if __name__ == "__main__":
    sys.set_int_max_str_digits(0)
    report(ddnnife(Path(sys.argv[2]), sys.argv[1]), float(sys.argv[3]))
