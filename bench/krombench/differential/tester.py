"""Puts one case to every method, and turns a disagreement into a small saved finding."""

import itertools
import time
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from random import Random

from .generate import generate
from .instance import COUNTS, GRAPHS, SETS, Instance
from .outcome import Outcome
from .routes import routes
from .runner import COUNTING_KERNELS, OPTIMISING_KERNELS, Runner, Trial
from .shrink import shrink

DISAGREEMENT = "the answers disagree"
#: After the planner's own run, the others get this many times its time, and at least this share of the limit.
PATIENCE, LEAST_SHARE = 5, 0.1
#: A run that settles a dispute gets this many times the limit.
DISPUTE_FACTOR = 10
REFERENCE = Trial("reference", is_peer=True)
NOT_ON_OFFER = {
    "max-cut": ("cliques", "folding", "learning", "linear", "lookahead"),
    "qubo": ("cliques", "folding", "learning", "linear", "lookahead"),
    **dict.fromkeys(("vertex-cover", *SETS), ("cycles", "forcing", "learning", "lookahead", "semidefinite")),
}
COLUMNS = ("runs", "reached", "unfinished", "overruled", "seconds")


def methods(instance: Instance) -> list[str]:
    """Those that may apply, besides the planner's first run."""
    if instance.job in COUNTS:
        compiles = instance.shown is None and instance.question is None
        return ["auto", *COUNTING_KERNELS, *["compile"] * compiles, *routes(instance)]
    others = [*["encoded"] * (instance.job in GRAPHS or instance.question == "assume"), *routes(instance)]
    if any(len(set(clause)) > 2 for _, clause in instance.rows):
        return ["auto", "cores", "learning", "linear", "lookahead", "narrow", *others]
    kernels = [kernel for kernel in OPTIMISING_KERNELS if kernel not in NOT_ON_OFFER.get(instance.job, ())]
    return ["auto", *kernels, *others]


def fault_of(outcomes: list[Outcome]) -> str | None:
    return outcomes[0].fault if len(outcomes) == 1 else DISAGREEMENT if outcomes[0].contradicts(outcomes[1]) else None


@dataclass
class Tester:
    runner: Runner
    scratch: Path
    folder: Path
    limit: float
    shrink_seconds: float
    cases: Counter[str] = field(default_factory=Counter)
    #: By job and method, then by column.
    totals: dict[tuple[str, str], dict[str, float]] = field(
        default_factory=lambda: defaultdict(lambda: defaultdict(float))
    )
    findings: list[Path] = field(default_factory=list)

    def run(self, instance: Instance, trial: Trial, limit: float) -> Outcome:
        return self.runner.run(instance, trial, self.scratch / "case", limit)

    def tallied(self, instance: Instance, trial: Trial, limit: float) -> Outcome:
        started, totals = time.monotonic(), self.totals[instance.name, trial.method]
        outcome = self.run(instance, trial, limit)
        totals["runs"] += 1
        totals["reached"] += outcome.reached_kernel
        totals["unfinished"] += not outcome.is_finished
        totals["seconds"] += time.monotonic() - started
        return outcome

    def test(self, name: str, jobs: list[str]) -> None:
        """The name seeds every choice."""
        rng = Random(name)
        family, instance = generate(rng, rng.choice(jobs))
        name = f"{name}-{instance.name}-{family}"
        self.cases[instance.name] += 1
        started = time.monotonic()
        outcomes = {Trial("auto"): self.tallied(instance, Trial("auto"), self.limit)}
        limit = min(self.limit, max(PATIENCE * (time.monotonic() - started), LEAST_SHARE * self.limit))
        for method in methods(instance) if outcomes[Trial("auto")].is_finished else []:
            trial = Trial(method, rng.randrange(1, 2**32), rng.randrange(2**32), rng.choice((1, 1, 2, 4)))
            outcomes[trial] = self.tallied(instance, trial, limit)
        for trials in (*itertools.combinations(outcomes, 1), *itertools.combinations(outcomes, 2)):
            if fault_of([outcomes[trial] for trial in trials]):
                return self.report(name, instance, {trial: outcomes[trial] for trial in trials})
        ours = outcomes[Trial("auto")]
        if not ours.is_finished:
            return None
        peers = [Trial(peer, is_peer=True) for peer in self.runner.peers(instance)]
        rng.shuffle(peers)
        for peer in peers + [REFERENCE] * (instance.name in COUNTS):
            theirs = self.tallied(instance, peer, self.limit / 2)
            if theirs.contradicts(ours):
                return self.report(name, instance, {Trial("auto"): ours, peer: theirs})
            if theirs.is_finished:
                break
        return None

    def overrules(self, instance: Instance, outcomes: dict[Trial, Outcome]) -> bool:
        """Whether one of two is a peer that krom's evaluated model, the reference or another peer shows to be wrong."""
        peer = list(outcomes)[-1]
        if not peer.is_peer or peer == REFERENCE:
            return False
        ours, theirs = outcomes.values()
        is_wrong = instance.job not in COUNTS and theirs.low > ours.high
        others = [Trial(name, is_peer=True) for name in self.runner.peers(instance) if name != peer.method]
        for judge in [] if is_wrong else [REFERENCE] * (instance.job in COUNTS) + others:
            if (verdict := self.run(instance, judge, DISPUTE_FACTOR * self.limit)).is_finished:
                is_wrong = not verdict.contradicts(ours)
                break
        self.totals[instance.name, peer.method]["overruled"] += is_wrong
        return is_wrong

    def report(self, name: str, instance: Instance, outcomes: dict[Trial, Outcome]) -> None:
        if self.overrules(instance, outcomes):
            return
        fault, deadline, latest = fault_of(list(outcomes.values())), time.monotonic() + self.shrink_seconds, outcomes

        def shows_fault(smaller: Instance) -> bool:
            nonlocal latest
            again = {trial: self.run(smaller, trial, self.limit) for trial in outcomes}
            shows = fault_of(list(again.values())) == fault
            latest = again if shows else latest
            return shows

        small = shrink(instance, shows_fault, lambda: time.monotonic() < deadline)
        if small != instance and self.overrules(small, latest):
            print(f"{name}: {list(outcomes)[-1].method} disagrees, and is wrong on the shrunk case", flush=True)
            return
        folder = self.folder / name
        folder.mkdir(parents=True, exist_ok=True)
        lines = [f"{name}: {fault}"]
        for size, saved, seen in (("shrunk", small, latest), ("whole", instance, outcomes)):
            for index, (trial, outcome) in enumerate(seen.items(), 1):
                # This run leaves the file. The transcript is that of the run that failed, which threads may not repeat.
                stem = folder / f"{size}-{index}"
                self.runner.run(saved, trial, stem, LEAST_SHARE * self.limit)
                transcript = outcome.transcript.replace(str(self.scratch / "case"), str(stem))
                lines += [f"\n## {size}, {trial.method}: from {outcome.low} to {outcome.high}", transcript]
        (folder / "finding.txt").write_text("\n".join(lines))
        self.findings.append(folder)
        print(f"FINDING {folder}: {fault}; shrunk from {len(instance.rows)} rows to {len(small.rows)}", flush=True)

    def table(self) -> str:
        rows = [["job", "method", *COLUMNS]]
        rows += [[*key, *(f"{row[column]:.0f}" for column in COLUMNS)] for key, row in sorted(self.totals.items())]
        runs, unfinished = (sum(row[column] for row in self.totals.values()) for column in ("runs", "unfinished"))
        cases = ", ".join(f"{count} {job}" for job, count in sorted(self.cases.items()))
        lines = [f"{job:21}{method:13}" + "".join(f"{cell:>11}" for cell in cells) for job, method, *cells in rows]
        summary = f"{runs:.0f} runs, {unfinished:.0f} unfinished, {len(self.findings)} findings"
        return "\n".join([*lines, f"{self.cases.total()} cases ({cases}), {summary}\n"])
