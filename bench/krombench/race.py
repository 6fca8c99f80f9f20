"""Races krom against its peers on some instances, and prints the table."""

import math
import statistics
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from . import cactus
from .bench import Bench, header, row
from .solvers import Result

#: Shorter times are mostly the starting of a process.
FLOOR_SECONDS = 0.01
#: All peers get each of these times in turn, and then the whole limit, until one of them answers.
ROUND_SECONDS = (2.0, 5.0)
#: A peer is stopped at this many times the best peer's time so far, but not before PATIENCE_SECONDS.
PATIENCE = 3
PATIENCE_SECONDS = 1.0


@dataclass
class Heat:
    """One instance."""

    name: str
    ours: Result | None
    #: The peers that take it.
    peers: list[str]
    #: Runs a peer for at most so many seconds.
    ask: Callable[[str, float], Result | None]
    #: Whether a peer's answer is one of its known faults, and so no disagreement.
    is_excused: Callable[[str, Result], bool] = lambda _peer, _result: False


def race(bench: Bench, peers: list[str], heats: Iterable[Heat]) -> None:
    header("instance", "krom s", *(f"{peer} s" for peer in peers), "speed-up", "krom MB", "memory ratio")
    standings = Standings(["krom", *peers], bench.limit)
    for heat in heats:
        # The peer that was fastest last time goes first, so that the others can be stopped early.
        heat.peers.sort(key=lambda peer: peer != standings.last_winner)
        theirs, cells = ask_all(heat, bench.limit)
        bench.agree(heat.name, {"krom": heat.ours, **theirs})
        own = f"{heat.ours.seconds:.3f}" if heat.ours else "-"
        row(heat.name, own, *(cells.get(peer, "n/a") for peer in peers), *standings.add(heat, theirs))
    standings.summarise()
    bench.plot = cactus.plot(standings.times, standings.instances, FLOOR_SECONDS)


def ask_all(heat: Heat, limit: float) -> tuple[dict[str, Result], dict[str, str]]:
    """The peers' answers, and a cell of the table for each peer."""
    answers: dict[str, Result] = {}
    cells: dict[str, str] = {}
    waiting = list(heat.peers)
    for allowance in [*(seconds for seconds in ROUND_SECONDS if seconds < limit and len(waiting) > 1), limit]:
        for peer in list(waiting):
            fastest = min((result.seconds for result in answers.values()), default=math.inf)
            seconds = min(allowance, max(PATIENCE * fastest, PATIENCE_SECONDS))
            result = heat.ask(peer, seconds)
            if result is None:
                cells[peer] = f"- ({seconds:.1f})"
            elif heat.is_excused(peer, result):
                cells[peer] = f"wrong: {result.answer}"
                waiting.remove(peer)
            else:
                answers[peer], cells[peer] = result, f"{result.seconds:.3f}"
        if answers:
            break
    return answers, cells


class Standings:
    """The results of one race."""

    def __init__(self, names: list[str], limit: float) -> None:
        self.times: dict[str, list[float]] = {name: [] for name in names}
        self.limit = limit
        self.instances = 0
        self.speedups: list[float] = []
        self.losses: list[str] = []
        self.last_winner = names[-1]

    def add(self, heat: Heat, theirs: dict[str, Result]) -> tuple[str, str, str]:
        """Returns the cells for the speed-up, krom's memory, and its ratio to the fastest peer's."""
        ours = heat.ours
        self.instances += 1
        for solver, result in {"krom": ours, **theirs}.items():
            self.times[solver] += [result.seconds] if result else []
        megabytes = f"{ours.run.peak_megabytes:.0f}" if ours else "-"
        if not theirs:
            return "-", megabytes, "-"
        self.last_winner, best = min(theirs.items(), key=lambda entry: entry[1].seconds)
        speedup = max(best.seconds, FLOOR_SECONDS) / max(ours.seconds if ours else self.limit, FLOOR_SECONDS)
        self.speedups.append(speedup)
        if speedup < 1 or not ours:
            self.losses.append(f"`{heat.name}` to {self.last_winner}")
        cell = f"{speedup:.{1 if speedup >= 1 else 2}f}x"
        if not ours:
            return f"under {cell}", "-", "-"
        return cell, megabytes, f"{ours.run.peak_megabytes / best.run.peak_megabytes:.2f}"

    def summarise(self) -> None:
        print()
        if self.speedups:
            mean = statistics.geometric_mean(self.speedups)
            print(f"Geometric mean speed-up on {len(self.speedups)} instances: {mean:.1f}x.", end=" ")
        print(f"krom loses {', '.join(self.losses) or 'none'}.")
