"""Runs d4 and then ddnnife on a formula: `python -m krombench.question_peers QUESTION FILE SECONDS`."""

import sys
import tempfile
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Any

from .files import read
from .peers import Call, report
from .questions import SAMPLES, digest


def compiled(clauses: Sequence[Sequence[int]], variables: int) -> Any:
    """d4's circuit, as ddnnife has read it."""
    text = import_module("py_d4").Solver(list(map(list, clauses)), variables).compile().getNNFString()
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "circuit.nnf"
        file.write_text(text)
        return import_module("ddnnife").Ddnnf.from_file(str(file), variables)


def ddnnife(path: Path, question: str) -> Call:
    cnf = read(path)
    for module in ("py_d4", "ddnnife"):
        import_module(module)

    def answer() -> object:
        circuit = compiled(cnf.clauses, cnf.variables).as_mut()
        if question == "marginals":
            return digest(circuit.count_multiple([], list(range(1, cnf.variables + 1))))
        return len(circuit.random([], SAMPLES, 1))

    return answer


if __name__ == "__main__":
    sys.set_int_max_str_digits(0)
    report(ddnnife(Path(sys.argv[2]), sys.argv[1]), float(sys.argv[3]))
