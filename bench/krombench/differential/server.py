"""Keeps one peer loaded in the benchmark's environment: `python -m krombench.differential.server NAME`.

Each line of input is a request, and is answered by one line: the ends of a range, or nothing if the peer failed.
A forked child does the work, so that no crash, time-out or global state outlives its case.
"""

import json
import math
import os
import signal
import sys
from fractions import Fraction
from importlib import import_module
from pathlib import Path

from .. import files, optimisers, peers, weighted
from ..families import Cnf

MODULES = {
    "ganak": "pyganak",
    "d4": "py_d4",
    "tididi": "tididi_cnf",
    "rc2": "pysat.examples.rc2",
    "toulbar2": "pytoulbar2",
    "cpsat": "ortools.sat.python.cp_model",
}
#: Of a floating-point sum, relative to the sum of its terms' sizes.
TOLERANCE = Fraction(1, 10**9)


def ganak(cnf: Cnf, weights: dict[int, float], shown: list[int] | None) -> Fraction:
    module = import_module("pyganak")
    counter = module.WeightedCounter() if weights else module.Counter()
    counter.new_vars(cnf.variables)
    counter.add_clauses([list(clause) for clause in cnf.clauses])
    if shown is not None:
        counter.set_sampling_set(shown)
    for literal, weight in weights.items():
        counter.set_lit_weight(literal, weight)
    return Fraction(counter.count())


def answer(name: str, path: Path, weights: dict[int, float], shown: list[int] | None) -> tuple[object, object]:
    if name == "ganak":
        cnf, sizes = files.read(path), {literal: abs(weight) for literal, weight in weights.items()}
        total = ganak(cnf, weights, shown)
        error = TOLERANCE * abs(total if sizes == weights else ganak(cnf, sizes, shown)) if weights else 0
        return total - error, total + error
    if name in peers.COUNTERS:
        value = peers.COUNTERS[name](files.read(path))()
    else:
        path.write_text(weighted.read(path).dimacs())
        value = optimisers.LIBRARIES[name](path)()
    return (math.inf, math.inf) if value == optimisers.NO_MODEL else (value, value)


def serve(name: str) -> None:
    replies = os.dup(1)
    os.dup2(2, 1)
    import_module(MODULES[name])
    for line in sys.stdin:
        path, weights, shown, seconds = json.loads(line)
        if (child := os.fork()) == 0:
            try:
                signal.signal(signal.SIGALRM, signal.SIG_DFL)
                signal.setitimer(signal.ITIMER_REAL, seconds)
                low, high = answer(name, Path(path), dict(weights), shown)
                os.write(replies, f"{low} {high}".encode())
            finally:
                os._exit(0)
        os.waitpid(child, 0)
        os.write(replies, b"\n")


if __name__ == "__main__":
    serve(sys.argv[1])
