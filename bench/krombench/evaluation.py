"""The suite of `Circuit.evaluate` beside PySDD. Both run in one process: `python -m krombench.evaluation FILE`."""

import json
import math
import sys
import time
from collections.abc import Callable
from importlib import import_module
from pathlib import Path

from .bench import Bench, header, row
from .measure import run

INSTANCES = ["grid 6", "grid 8", "grid 10", "regular 40 3", "regular 60 3"]
ROWS = 1000
#: PySDD compiles slowly, and that is not what is measured.
COMPILING_SECONDS = 120


def microseconds(call: Callable[[], object], repeats: int) -> float:
    """The least of five means."""
    means = []
    for _ in range(5):
        started = time.process_time()
        for _ in range(repeats):
            call()
        means.append(1e6 * (time.process_time() - started) / repeats)
    return min(means)


def measure(path: Path) -> dict[str, float]:
    numpy, krom, sdd = map(import_module, ["numpy", "krom", "pysdd.sdd"])
    circuit = krom.compile(path)
    manager = sdd.SddManager(var_count=circuit.variable_count, auto_gc_and_minimize=True)
    root = manager.read_cnf_file(bytes(path))
    root.ref()
    manager.minimize()
    counter, batch = root.wmc(log_mode=False), numpy.random.default_rng(1).random((ROWS, circuit.variable_count))
    first, weights = batch[0], numpy.concatenate([1 - batch[0][::-1], batch[0]])

    def peer() -> float:
        counter.set_literal_weights_from_array(weights)
        return float(counter.propagate())

    return {
        "agree": math.isclose(peer(), circuit.evaluate(first), rel_tol=1e-9),
        "edges": circuit.edge_count,
        "elements": root.size(),
        "peer": microseconds(peer, 100),
        "one": microseconds(lambda: circuit.evaluate(first), 100),
        "gradient": microseconds(lambda: circuit.evaluate(first, gradient=True), 100),
        "batch": microseconds(lambda: circuit.evaluate(batch), 2) / ROWS,
        "gradients": microseconds(lambda: circuit.evaluate(batch, gradient=True), 2) / ROWS,
    }


def suite(bench: Bench) -> None:
    times = {"one": "one", "gradient": "with gradient", "batch": "in a batch", "gradients": "batch with gradient"}
    header("instance", "edges", "SDD elements", "PySDD µs", *(f"{title} µs" for title in times.values()))
    for name, path in bench.generated(INSTANCES):
        measured = run([bench.python, "-m", "krombench.evaluation", path], COMPILING_SECONDS)
        if measured.exit_code != 0:
            sys.exit(f"{name}: no answer; {bench.python} needs krom's package as well as the peers")
        found = json.loads(measured.output.splitlines()[-1])
        bench.faults += [] if found["agree"] else [f"{name}: the values of krom and PySDD"]
        cells = (f"{found[key]:.2f} ({found['peer'] / found[key]:.1f}x)" for key in times)
        row(name, str(found["edges"]), str(found["elements"]), f"{found['peer']:.1f}", *cells)


if __name__ == "__main__":
    print("\n" + json.dumps(measure(Path(sys.argv[1]))))
