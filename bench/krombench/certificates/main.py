"""The command line of the certificates' tester."""

import argparse
import shutil
import subprocess
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from . import counts, optima

Case = Callable[[int, Path, Path, Path], str | None]

#: For each kind of problem, its checker and one case.
KINDS: dict[str, tuple[str, Case]] = {
    **{kind: ("veripb", partial(optima.run_maxsat, kind=kind)) for kind in ("optimum", "no-model", "at-most")},
    **{kind: ("veripb", partial(optima.run_restated, kind=kind)) for kind in ("graph", "qubo")},
    "count": ("cpog-check", partial(counts.run_case, is_weighted=False)),
    "weighted": ("cpog-check", partial(counts.run_case, is_weighted=True)),
}


def main() -> int:
    parser = argparse.ArgumentParser(description="Has veripb and cpog-check, from PATH, judge krom's certificates.")
    parser.add_argument("--krom", type=Path, default=Path("target/release/krom"))
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=list(KINDS))
    parser.add_argument("--cases", type=int, default=1000, help="of each kind")
    parser.add_argument("--seed", type=int, default=0, help="the first case's")
    arguments, faults = parser.parse_args(), 0
    for kind in arguments.kinds:
        name, case = KINDS[kind]
        if (checker := shutil.which(name)) is None:
            parser.error(f"{name} is not on PATH; --kinds chooses what to run without it")
        seeds = range(arguments.seed, arguments.seed + arguments.cases)
        passed = sum(_passes(kind, seed, partial(case, seed, arguments.krom, Path(checker))) for seed in seeds)
        print(f"{kind}: {passed} of {len(seeds)} accepted, and rejected once changed", flush=True)
        faults += len(seeds) - passed
    return int(faults > 0)


def _passes(kind: str, seed: int, case: Callable[[Path], str | None]) -> bool:
    """A case that fails keeps its files."""
    folder = Path(tempfile.mkdtemp(prefix="krom-certify-"))
    try:
        fault = case(folder)
    except subprocess.TimeoutExpired as timeout:
        fault = str(timeout)
    if fault is None:
        shutil.rmtree(folder)
    else:
        print(f"{kind}, seed {seed}: {fault}; see {folder}", flush=True)
    return fault is None
