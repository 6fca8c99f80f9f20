"""What the suites share: the programs, the instances, the disagreements found, and Markdown tables."""

import subprocess
import sys
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from .measure import PACKAGE_FOLDER
from .solvers import Result


@dataclass
class Bench:
    binary: Path
    #: Of the environment that has the peers.
    python: Path
    scratch: Path
    seed: int
    limit: float
    faults: list[str] = field(default_factory=list)
    #: The last race's cactus plot, as SVG.
    plot: str | None = None

    def generated(self, names: list[str], module: str = "families") -> Iterator[tuple[str, Path]]:
        path = self.scratch / "instance.cnf"
        for name in names:
            with path.open("w") as file:
                command = [sys.executable, "-m", f"krombench.{module}", str(self.seed), *name.split()]
                subprocess.run(command, stdout=file, cwd=PACKAGE_FOLDER, check=True)
            yield name, path

    def agree(self, name: str, results: Mapping[str, Result | None]) -> None:
        answers = {solver: result.answer for solver, result in results.items() if result}
        if len(set(answers.values())) > 1:
            self.faults.append(f"{name}: {answers}")


def row(*cells: str) -> None:
    print("| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |", flush=True)


def header(*titles: str) -> None:
    print()
    row(*titles)
    row("---", *("--:" for _ in titles[1:]))
