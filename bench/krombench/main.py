"""The benchmark's command line."""

import argparse
import contextlib
import shutil
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from . import (
    clusters,
    configuring,
    counting,
    covers,
    evaluation,
    features,
    files,
    general,
    growth,
    linear,
    optimising,
    page,
    probabilities,
    proofs,
    questions,
    scaling,
    solvers,
    weighted,
)
from .bench import Bench

SUITES: dict[str, Callable[[Bench], None]] = {
    "count": lambda bench: counting.suite(bench, "count", bench.generated(counting.COUNTS)),
    "general": lambda bench: counting.suite(bench, "count", bench.generated(general.COUNTS, "general")),
    "questions": lambda bench: questions.suite(bench, bench.generated(questions.INSTANCES)),
    "solve": lambda bench: counting.suite(bench, "solve", bench.generated(counting.DECISIONS)),
    "almost": lambda bench: optimising.suite(bench, optimising.ALMOST),
    "dense": lambda bench: optimising.suite(bench, optimising.DENSE),
    "maxsat": lambda bench: optimising.suite(bench, optimising.MAXSAT),
    "linear": linear.suite,
    "trees": probabilities.trees,
    "networks": probabilities.networks,
    "explanations": probabilities.explanations,
    "evaluate": evaluation.suite,
    "proofs": proofs.generated,
    "growth": growth.suite,
    "threads": scaling.threads,
    "bandwidth": scaling.bandwidth,
    "parts": clusters.parts,
    "workers": clusters.workers,
}


def main() -> int:
    parser = argparse.ArgumentParser(description="Race krom against other solvers, and check that the answers agree.")
    suites_help = f"any of {', '.join(SUITES)} (default: all, or all that are on the --page)"
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=suites_help)
    parser.add_argument(
        "--files", type=Path, metavar="FOLDER", help="race on its CNF, graph, UVL, WCNF, Open-PSA and BIF files"
    )
    parser.add_argument(
        "--questions", type=Path, metavar="FOLDER", help="race for marginals and samples of its CNF files"
    )
    parser.add_argument(
        "--configure", type=Path, metavar="FOLDER", help="time clicks and pairwise samples of its UVL files"
    )
    parser.add_argument("--covers", type=Path, metavar="FOLDER", help="race for the vertex covers of its PACE graphs")
    parser.add_argument(
        "--certify", type=Path, metavar="FOLDER", help="prove the answers to its CNF, UVL and WCNF files"
    )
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

    def inputs(folder: Path | None, endings: set[str]) -> list[Path]:
        found = sorted(folder.resolve().rglob("*")) if folder else []
        found = [path for path in found if files.extension(path) in endings]
        if folder and not found:
            parser.error(f"{folder} has no file ending in {', '.join(sorted(endings))}")
        return found

    plain = files.FORMULAS | files.GRAPHS
    found = inputs(arguments.files, plain | {weighted.EXTENSION, features.EXTENSION, ".xml", ".bif"})
    own = [(path.name, path) for path in found if files.extension(path) in plain]
    own_weighted = [path for path in found if files.extension(path) == weighted.EXTENSION]
    own_models = [path for path in found if files.extension(path) == features.EXTENSION]
    own_trees = [path for path in found if files.extension(path) == ".xml" and "<opsa-mef" in files.read_text(path)]
    own_networks = [path for path in found if files.extension(path) == ".bif"]
    if found and not (own or own_weighted or own_models or own_trees or own_networks):
        parser.error(f"{arguments.files} has only XML files, and none is a fault tree")
    asked, models = inputs(arguments.questions, files.FORMULAS), inputs(arguments.configure, {features.EXTENSION})
    graphs = inputs(arguments.covers, {covers.EXTENSION})
    if graphs and not shutil.which(covers.PEER):
        parser.error(f"--covers needs {covers.PEER} on PATH")

    binary = arguments.krom.resolve() if arguments.krom else solvers.build_krom()
    usual = [name for name in SUITES if not arguments.page or page.has_section(arguments.page, name)]
    chosen = arguments.suites or ([] if found or asked or models or graphs or arguments.certify else usual)
    # `workers` installs krom, so it keeps to the benchmark's own environment.
    if not arguments.python or "workers" in chosen:
        solvers.install_peers()
    python = (arguments.python or solvers.PYTHON).absolute()
    if "evaluate" in chosen and not arguments.python:
        solvers.install_krom()
    programs = [*counting.programs(), *optimising.programs(), *probabilities.programs()]
    machine = page.machine(solvers.peer_versions(python), programs)
    print(machine)
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(binary, python, Path(scratch), arguments.seed, arguments.limit)
        suites = {name: SUITES[name] for name in chosen}
        if own:
            suites["files"] = lambda bench: counting.suite(bench, "count", own)
        if own_models:
            suites["features"] = lambda bench: features.suite(bench, own_models)
        if own_weighted:
            suites["weighted"] = lambda bench: optimising.own_files(bench, own_weighted)
        if own_trees:
            suites["public-trees"] = lambda bench: probabilities.trees(bench, own_trees)
        if own_networks:
            suites["public-networks"] = lambda bench: probabilities.networks(bench, own_networks)
        if asked:
            suites["asked"] = lambda bench: questions.suite(bench, [(path.name, path) for path in asked])
        if models:
            suites["clicks"] = lambda bench: configuring.clicks(bench, models)
            suites["t-wise"] = lambda bench: configuring.samples(bench, models)
        if graphs:
            suites["covers"] = lambda bench: covers.suite(bench, graphs)
        if arguments.certify:
            suites["certified"] = lambda bench: proofs.own_files(bench, sorted(arguments.certify.resolve().rglob("*")))
        for name, suite in suites.items():
            print(f"\n## {name}")
            bench.plot = None
            with contextlib.redirect_stdout(page.Copy()) as printed:
                suite(bench)
            if arguments.page and not bench.faults:
                page.write_section(arguments.page, "machine", machine)
                page.write_section(arguments.page, name, printed.getvalue(), bench.plot)
    for fault in bench.faults:
        print("The answers disagree on", fault, file=sys.stderr)
    if not bench.faults:
        print("\nAll answers agree.")
    return 1 if bench.faults else 0
