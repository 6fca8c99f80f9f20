"""The suites: each runs its instances and prints a Markdown table."""

import os
import statistics
import subprocess
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from . import solvers
from .measure import PACKAGE_FOLDER
from .peers import COUNTERS

Instances = Iterable[tuple[str, Path]]

COUNTS = [
    "grid 16",
    "kings 18",
    "regular 120 3",
    "regular 80 5",
    "graph 100 1200",
    "graph 160 230",
    "order 150 600",
    "monotone 7",
    "random 500 450",
    "grid 22",
    "regular 160 3",
]
DECISIONS = ["random 2000000 1800000", "random 1000000 1300000", "planted 1000000 4000000"]
GROWTH = ["path 1000000", "path 10000000", "tree 1000000", "tree 10000000"]
LONG_COUNTS = ["grid 26", "kings 27", "regular 184 3", "regular 104 5", "graph 140 2600", "order 300 1500"]
#: Shorter times are mostly the starting of a process.
FLOOR_SECONDS = 0.01
REPEATS = 3


@dataclass
class Bench:
    binary: Path
    scratch: Path
    seed: int
    limit: float
    faults: list[str] = field(default_factory=list)

    def generated(self, names: list[str], module: str = "families") -> Iterator[tuple[str, Path]]:
        """Made by another process, since a child's peak memory is never below its parent's."""
        path = self.scratch / "instance.cnf"
        for name in names:
            with path.open("w") as file:
                command = [sys.executable, "-m", f"krombench.{module}", str(self.seed), *name.split()]
                subprocess.run(command, stdout=file, cwd=PACKAGE_FOLDER, check=True)
            yield name, path

    def agree(self, name: str, results: dict[str, solvers.Result | None]) -> None:
        answers = {solver: result.answer for solver, result in results.items() if result}
        if len(set(answers.values())) > 1:
            self.faults.append(f"{name}: {answers}")

    def race(self, job: str, instances: Instances) -> None:
        peers = ["kissat"] if job == "solve" else list(COUNTERS)
        header("instance", "krom s", *(f"{peer} s" for peer in peers), "speed-up", "krom MB", "memory ratio")
        speedups = []
        for name, path in instances:
            ours = solvers.krom(self.binary, job, path, self.limit)
            theirs = {peer: solvers.peer(peer, path, self.limit) for peer in peers}
            self.agree(name, {"krom": ours, **theirs})
            best = min(filter(None, theirs.values()), key=lambda result: result.seconds, default=None)
            speedup = memory = "-"
            if ours and best:
                speedups.append(max(best.seconds, FLOOR_SECONDS) / max(ours.seconds, FLOOR_SECONDS))
                speedup = f"{speedups[-1]:.1f}x"
                memory = f"{ours.run.peak_megabytes / best.run.peak_megabytes:.2f}"
            times = (f"{result.seconds:.3f}" if result else "-" for result in (ours, *theirs.values()))
            row(name, *times, speedup, f"{ours.run.peak_megabytes:.0f}" if ours else "-", memory)
        if speedups:
            print(f"\nGeometric mean speed-up on {len(speedups)} instances: {statistics.geometric_mean(speedups):.1f}x")

    def growth(self) -> None:
        header("instance", "krom s", "krom MB")
        for name, path in self.generated(GROWTH):
            result = solvers.krom(self.binary, "count", path, self.limit)
            row(name, *((f"{result.seconds:.2f}", f"{result.run.peak_megabytes:.0f}") if result else "--"))

    def threads(self) -> None:
        cores = os.cpu_count() or 1
        header("instance", "1 thread s", f"{cores} threads s", "speed-up")
        for name, path in self.generated(LONG_COUNTS):
            runs = [
                solvers.krom(self.binary, "count", path, self.limit, threads)
                for _ in range(REPEATS)
                for threads in (1, cores)
            ]
            self.agree(name, {f"run {index}": result for index, result in enumerate(runs)})
            seconds = [result.run.wall_seconds for result in runs if result]
            if len(seconds) < len(runs):
                row(name, *"---")
                continue
            alone, together = statistics.median(seconds[::2]), statistics.median(seconds[1::2])
            row(name, f"{alone:.2f}", f"{together:.2f}", f"{alone / together:.2f}x")


def row(*cells: str) -> None:
    print("| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |", flush=True)


def header(*titles: str) -> None:
    print()
    row(*titles)
    row("---", *("--:" for _ in titles[1:]))
