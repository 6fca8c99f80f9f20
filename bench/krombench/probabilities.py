"""The suites of fault trees, Bayesian networks and most probable states."""

import json
import math
import re
import shutil
from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import partial
from pathlib import Path
from random import Random

from . import files, risks, solvers
from .bench import Bench
from .measure import run
from .race import Heat, race
from .solvers import Result

TREES = ["plant 10 8", "plant 14 10", "plant 16 12", "plant 18 12", "plant 20 14"]
NETWORKS = ["causes 2000 3 6", "causes 500 4 12", "causes 200 8 8", "causes 150 2 36", "causes 100 12 6"]
EXPLANATIONS = ["causes 500 4 12", "causes 150 2 36", "causes 100 8 8", "potts 20 2", "potts 10 4", "potts 30 2"]
SCRAM = "scram"
#: Of a decimal logarithm. SCRAM prints six digits, and pyAgrum reads single precision.
TOLERANCE = 1e-4


def programs() -> list[str]:
    return [SCRAM] if shutil.which(SCRAM) else []


def heat(bench: Bench, name: str, words: list[str | Path], peer: str, ask: Callable[[float], Result | None]) -> Heat:
    """All answers are decimal logarithms."""
    measured, ours = run([bench.binary, *words, "--threads", "1", "--json"], bench.limit), None
    if measured.exit_code == 0:
        ours = Result(str(Decimal(json.loads(measured.output)["decimal"]).log10()), measured.cpu_seconds, measured)

    def rounded(_: str, seconds: float) -> Result | None:
        theirs = ask(seconds)
        if ours and theirs and abs(float(ours.answer) - float(theirs.answer)) < TOLERANCE:
            theirs.answer = ours.answer
        return theirs

    return Heat(name, ours, [peer], rounded)


def scram(path: Path, seconds: float) -> Result | None:
    """With products of one event only, so that its time is that of the probability."""
    measured = run([SCRAM, "--bdd", "--probability", "1", "-l", "1", path], seconds)
    found = re.search(r'sum-of-products.*probability="(.*?)"', measured.output) if measured.exit_code == 0 else None
    return Result(str(math.log10(float(found[1]))), measured.cpu_seconds, measured) if found else None


def trees(bench: Bench, paths: list[Path] | None = None) -> None:
    def heats() -> Iterator[Heat]:
        path = bench.scratch / "tree.xml"
        generated = ((name, risks.plant(Random(bench.seed), *map(int, name.split()[1:]))) for name in TREES)
        for name, text in ((it.name, files.read_text(it)) for it in paths) if paths else generated:
            path.write_text(text)
            yield heat(bench, name, ["count", path], SCRAM, partial(scram, path))

    if not programs():
        raise SystemExit(f"fault trees need {SCRAM} on PATH; Debian has it")
    race(bench, [SCRAM], heats())


def generated(bench: Bench, name: str) -> risks.Network:
    family, *sizes = name.split()
    return risks.NETWORKS[family](Random(bench.seed), *map(int, sizes))


def networks(bench: Bench, paths: list[Path] | None = None) -> None:
    """A file's evidence is beside it, with `.evid` added. In a generated network every tenth variable is observed."""

    def instances() -> Iterator[tuple[str, str, str]]:
        for it in paths or []:
            yield it.name, files.read_text(it), Path(f"{it}.evid").read_text()
        for name in [] if paths else NETWORKS:
            network = generated(bench, name)
            yield name, network.bif(), "".join(f"v{it}=s0\n" for it in range(9, len(network.sizes), 10))

    def heats() -> Iterator[Heat]:
        path, evidence = bench.scratch / "network.bif", bench.scratch / "network.bif.evid"
        for name, text, observed in instances():
            path.write_text(text)
            evidence.write_text(observed)
            ask = partial(solvers.library, bench.python, "probability_peers", "agrum", path)
            yield heat(bench, name, ["count", path, "--evidence", evidence], "agrum", ask)

    race(bench, ["agrum"], heats())


def explanations(bench: Bench) -> None:
    def toulbar2(network: risks.Network, path: Path, seconds: float) -> Result | None:
        if (found := solvers.library(bench.python, "probability_peers", "toulbar2", path, seconds)) is None:
            return None
        states, logarithm = json.loads(found.answer), 0.0
        for scope, entries in network.tables:
            index = 0
            for variable in scope:
                index = index * network.sizes[variable] + states[variable]
            logarithm += math.log10(entries[index])
        return Result(str(logarithm), found.seconds, found.run)

    def heats() -> Iterator[Heat]:
        path = bench.scratch / "network.uai"
        for name in EXPLANATIONS:
            path.write_text((network := generated(bench, name)).uai())
            yield heat(bench, name, ["query", path, "most-probable"], "toulbar2", partial(toulbar2, network, path))

    race(bench, ["toulbar2"], heats())
