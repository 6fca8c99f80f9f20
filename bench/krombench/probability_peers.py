"""Runs one peer for probabilities: `python -m krombench.probability_peers NAME FILE SECONDS`, as `peers` does."""

import math
import sys
from importlib import import_module
from pathlib import Path

from .peers import Call, report


def agrum(path: Path) -> Call:
    module = import_module("pyagrum")
    module.setNumberOfThreads(1)
    network = module.loadBN(str(path))
    evidence = dict(line.split("=", 1) for line in Path(f"{path}.evid").read_text().splitlines())

    def run() -> float:
        engine = module.LazyPropagation(network)
        engine.setEvidence(evidence)
        return math.log10(engine.evidenceProbability())

    return run


def toulbar2(path: Path) -> Call:
    """Its answer is the states, which the benchmark weighs."""
    model = import_module("pytoulbar2").CFN(resolution=7)
    model.Read(str(path))
    return lambda: model.Solve()[0]


PEERS = {"agrum": agrum, "toulbar2": toulbar2}

if __name__ == "__main__":
    report(PEERS[sys.argv[1]](Path(sys.argv[2])), float(sys.argv[3]))
