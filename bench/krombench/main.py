"""The benchmark's command line."""

import argparse
import shutil
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from . import clusters, files, general, optimising, page, solvers, suites, weighted

SUITES: dict[str, Callable[[suites.Bench], None]] = {
    "count": lambda bench: bench.race("count", bench.generated(suites.COUNTS)),
    "general": lambda bench: bench.race("count", bench.generated(general.COUNTS, "general")),
    "solve": lambda bench: bench.race("solve", bench.generated(suites.DECISIONS)),
    "almost": lambda bench: optimising.suite(bench, optimising.ALMOST),
    "dense": lambda bench: optimising.suite(bench, optimising.DENSE),
    "maxsat": lambda bench: optimising.suite(bench, optimising.MAXSAT),
    "growth": optimising.growth,
    "threads": suites.Bench.threads,
    "parts": clusters.parts,
    "workers": clusters.workers,
}


def main() -> int:
    parser = argparse.ArgumentParser(description="Race krom against other solvers, and check that the answers agree.")
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=f"any of {', '.join(SUITES)} (default: all)")
    parser.add_argument("--files", type=Path, metavar="FOLDER", help="count its CNF and graph files, optimise its WCNF")
    parser.add_argument("--page", type=Path, help="rewrite the suites' sections of this page, with cactus plots")
    parser.add_argument("--limit", type=float, default=15, metavar="SECONDS", help="for each run (default: 15)")
    parser.add_argument("--seed", type=int, default=1, help="of the generated instances (default: 1)")
    parser.add_argument("--krom", type=Path, metavar="BINARY", help="measure this instead of a fresh release build")
    parser.add_argument("--python", type=Path, metavar="BINARY", help="of an environment that already has the peers")
    arguments = parser.parse_args()
    if arguments.python and not shutil.which(arguments.python.absolute()):
        parser.error(f"{arguments.python} is not a program")
    if arguments.page and not arguments.page.is_file():
        parser.error(f"{arguments.page} is not a file")
    if unknown := [name for name in arguments.suites if name not in SUITES]:
        parser.error(f"no suite is called {unknown[0]}")
    found = sorted(arguments.files.resolve().rglob("*")) if arguments.files else []
    own = [(path.name, path) for path in found if files.extension(path) in files.FORMULAS | files.GRAPHS]
    own_weighted = [path for path in found if files.extension(path) == weighted.EXTENSION]
    if arguments.files and not own and not own_weighted:
        endings = sorted(files.FORMULAS | files.GRAPHS | {weighted.EXTENSION})
        parser.error(f"{arguments.files} has no file ending in {', '.join(endings)}")

    binary = arguments.krom.resolve() if arguments.krom else solvers.build_krom()
    chosen = arguments.suites or ([] if arguments.files else list(SUITES))
    # `workers` installs krom, so it keeps to the benchmark's own environment.
    if not arguments.python or "workers" in chosen:
        solvers.install_peers()
    python = (arguments.python or solvers.PYTHON).absolute()
    with page.section(arguments.page, "machine"):
        page.describe_machine(solvers.peer_versions(python))
    with tempfile.TemporaryDirectory() as scratch:
        bench = suites.Bench(binary, python, Path(scratch), arguments.seed, arguments.limit)
        for name in chosen:
            print(f"\n## {name}")
            bench.plot = arguments.page and arguments.page.with_suffix("") / f"{name}.svg"
            with page.section(arguments.page, name):
                SUITES[name](bench)
        bench.plot = None
        if own:
            print("\n## files")
            bench.race("count", own)
        if own_weighted:
            print("\n## weighted files")
            optimising.own_files(bench, own_weighted)
    for fault in bench.faults:
        print("The answers disagree on", fault, file=sys.stderr)
    if not bench.faults:
        print("\nAll answers agree.")
    return 1 if bench.faults else 0
