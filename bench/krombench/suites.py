"""The suites: each runs its instances and prints a Markdown table."""

import math
import os
import statistics
import subprocess
import sys
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from . import cactus, solvers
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
]
DECISIONS = ["random 2000000 1800000", "random 1000000 1300000", "planted 1000000 4000000"]
GROWTH = ["path 1000000", "path 10000000", "tree 1000000", "tree 10000000"]
LONG_COUNTS = ["grid 26", "kings 27", "regular 184 3", "regular 104 5", "graph 140 2600"]
#: Shorter times are mostly the starting of a process.
FLOOR_SECONDS = 0.01
REPEATS = 2
#: A peer is stopped at this many times the best peer's time so far, but not before PATIENCE_SECONDS.
PATIENCE = 3
PATIENCE_SECONDS = 1.0


@dataclass
class Bench:
    binary: Path
    #: Of the environment that has the peers.
    python: Path
    scratch: Path
    seed: int
    limit: float
    faults: list[str] = field(default_factory=list)
    #: Where the running suite's cactus plot goes, if anywhere.
    plot: Path | None = None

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
        standings = Standings(["krom", *peers])
        for name, path in instances:
            ours = solvers.krom(self.binary, job, path, self.limit)
            theirs: dict[str, solvers.Result] = {}
            cells = {}
            # The peer that was fastest last time goes first, so that the others can be stopped early.
            for peer in sorted(peers, key=lambda peer: peer != standings.last_winner):
                seconds = min(self.limit, patience(theirs.values()))
                if result := solvers.peer(self.python, peer, path, seconds):
                    theirs[peer] = result
                cells[peer] = f"{result.seconds:.3f}" if result else f"- ({seconds:.1f})"
            self.agree(name, {"krom": ours, **theirs})
            own = f"{ours.seconds:.3f}" if ours else "-"
            row(name, own, *(cells[peer] for peer in peers), *standings.add(name, ours, theirs))
        standings.summarise(self.plot)

    def growth(self) -> None:
        header("instance", "krom s", "krom MB")
        for name, path in self.generated(GROWTH):
            growth_row(name, solvers.krom(self.binary, "count", path, self.limit))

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


class Standings:
    """The results of one race."""

    def __init__(self, names: list[str]) -> None:
        self.times: dict[str, list[float]] = {name: [] for name in names}
        self.instances = 0
        self.speedups: list[float] = []
        self.losses: list[str] = []
        self.last_winner = names[-1]

    def add(self, name: str, ours: solvers.Result | None, theirs: dict[str, solvers.Result]) -> tuple[str, str, str]:
        """Returns the cells for the speed-up, krom's memory, and its ratio to the fastest peer's."""
        self.instances += 1
        for solver, result in {"krom": ours, **theirs}.items():
            self.times[solver] += [result.seconds] if result else []
        megabytes = f"{ours.run.peak_megabytes:.0f}" if ours else "-"
        if not theirs:
            return "-", megabytes, "-"
        self.last_winner, best = min(theirs.items(), key=lambda entry: entry[1].seconds)
        speedup = max(best.seconds, FLOOR_SECONDS) / max(ours.seconds, FLOOR_SECONDS) if ours else 0
        if speedup < 1:
            self.losses.append(f"`{name}` to {self.last_winner}")
        if not ours:
            return "-", "-", "-"
        self.speedups.append(speedup)
        return f"{speedup:.1f}x", megabytes, f"{ours.run.peak_megabytes / best.run.peak_megabytes:.2f}"

    def summarise(self, plot: Path | None) -> None:
        if self.speedups:
            mean = statistics.geometric_mean(self.speedups)
            print(f"\nGeometric mean speed-up on {len(self.speedups)} instances: {mean:.1f}x.", end=" ")
        print(f"krom loses {', '.join(self.losses) or 'none'}.")
        if plot:
            plot.parent.mkdir(exist_ok=True)
            plot.write_text(cactus.plot(self.times, self.instances, FLOOR_SECONDS))
            print(f"\n![Cactus plot]({plot.parent.name}/{plot.name})")


def patience(finished: Iterable[solvers.Result]) -> float:
    """The seconds that another peer gets."""
    return min((max(PATIENCE * each.seconds, PATIENCE_SECONDS) for each in finished), default=math.inf)


def growth_row(name: str, result: solvers.Result | None) -> None:
    row(name, *((f"{result.seconds:.3f}", f"{result.run.peak_megabytes:.0f}") if result else "--"))


def row(*cells: str) -> None:
    print("| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |", flush=True)


def header(*titles: str) -> None:
    print()
    row(*titles)
    row("---", *("--:" for _ in titles[1:]))
