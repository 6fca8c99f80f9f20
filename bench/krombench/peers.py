"""Runs one peer in the benchmark's own environment: `python -m krombench.peers NAME FILE SECONDS`.

The last line printed is JSON with the answer and the CPU seconds of the solving call alone. The process is killed
once that call has used SECONDS.
"""

import json
import signal
import sys
import time
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

from .families import Cnf
from .files import read

Call = Callable[[], object]


def ganak(cnf: Cnf) -> Call:
    counter = import_module("pyganak").Counter()
    counter.new_vars(cnf.variables)
    counter.add_clauses([list(clause) for clause in cnf.clauses])
    return lambda: counter.count()


def d4(cnf: Cnf) -> Call:
    solver = import_module("py_d4").Solver([list(clause) for clause in cnf.clauses], cnf.variables)
    return lambda: solver.count().getResult()


def tididi(cnf: Cnf) -> Call:
    module, text = import_module("tididi_cnf"), cnf.dimacs()
    return lambda: module.count(text).count


def report(call: Call, limit: float) -> None:
    signal.setitimer(signal.ITIMER_PROF, limit)
    started = time.process_time()
    answer = call()
    seconds = time.process_time() - started
    signal.setitimer(signal.ITIMER_PROF, 0)
    print("\n" + json.dumps({"value": str(answer), "seconds": seconds}), flush=True)


COUNTERS = {"ganak": ganak, "d4": d4, "tididi": tididi}

if __name__ == "__main__":
    sys.set_int_max_str_digits(0)
    report(COUNTERS[sys.argv[1]](read(Path(sys.argv[2]))), float(sys.argv[3]))
