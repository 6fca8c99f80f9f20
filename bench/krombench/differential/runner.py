"""Runs krom or a peer on an instance, and checks whatever can be checked of one answer alone."""

import json
import math
import select
import shlex
import subprocess
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path

from ..cases import true_variables
from ..measure import PACKAGE_FOLDER, run
from ..problems import Problem
from . import reference
from .instance import COUNTS, GRAPHS, Instance, headerless
from .outcome import Outcome, exactly

COUNTING_KERNELS = ("tables", "slices", "bitset", "clauses", "enumeration", "blocked", "domains", "contraction")
OPTIMISING_KERNELS = (
    "cliques",
    "cores",
    "cycles",
    "folding",
    "forcing",
    "learning",
    "linear",
    "lookahead",
    "narrow",
    "semidefinite",
)
#: A run that outlasts its time limit by this many seconds has hung.
GRACE = 20
#: The clauses that the reference may look at for each second of its limit.
REFERENCE_RATE = 30_000
EXIT_CODES = {"maxsat": (0, 10, 20, 30)}


@dataclass(frozen=True)
class Trial:
    #: `auto`, a kernel, `compile`, `encoded` (a graph or QUBO as MaxSAT), `reference` or a peer.
    method: str
    disguise: int = 0
    seed: int = 0
    threads: int = 1
    is_peer: bool = False


def judged(problem: Problem, document: str) -> Outcome:
    """Evaluates the model apart from krom."""
    answer = json.loads(document)
    if answer["status"] in ("unknown", "unsatisfiable"):
        return Outcome() if answer["status"] == "unknown" else exactly(math.inf)
    cost = problem.formula.cost(true_variables(problem.command, document))
    if cost is None or problem.offset + problem.sign * cost != Fraction(answer["value"]):
        return Outcome(fault="the model is not worth its value")
    score = Fraction(problem.sign * problem.offset + cost)
    if answer["status"] == "optimum":
        return exactly(score)
    low = problem.sign * Fraction(answer["lower_bound" if problem.sign > 0 else "upper_bound"])
    return Outcome(low, score, fault="the bounds cross" if low > score else None)


def counted(document: str) -> Outcome:
    answer = json.loads(document)
    if answer["status"] == "unknown":
        return Outcome()
    return replace(exactly(Fraction(answer["value"])), is_satisfiable=answer["status"] == "satisfiable")


@dataclass
class Runner:
    binary: Path
    #: Of the peers' environment.
    python: Path | None
    servers: dict[str, subprocess.Popen[str]] = field(default_factory=dict)

    def peers(self, instance: Instance) -> list[str]:
        if self.python is None:
            return []
        if instance.job in COUNTS:
            return ["ganak", "d4", "tididi"] if instance.job == "mc" else ["ganak"]
        # Two of them pass costs through doubles.
        is_small = sum(abs(weight or 0) for weight, _ in instance.rows) < 2**45
        return ["rc2", "toulbar2", "cpsat"] if is_small else ["rc2"]

    def run(self, instance: Instance, trial: Trial, stem: Path, limit: float) -> Outcome:
        """The input is left in a file called `stem`, with a suffix."""
        instance = instance.disguised(trial.disguise)
        if trial.method == "reference":
            return reference.count(instance, round(limit * REFERENCE_RATE))
        problem = None if instance.job in COUNTS else instance.problem()
        if problem is None:
            suffix, text, words = ".cnf", instance.cnf(), ["count"]
        elif instance.job in GRAPHS and trial.method != "encoded" and not trial.is_peer:
            form = "biqmac" if instance.job == "qubo" else "rudy"
            suffix, text, words = f".{form}", problem.text or "", [*problem.command.split(), "--format", form]
        else:
            suffix, text, words = ".wcnf", headerless(problem.formula), ["maxsat"]
        path = stem.with_suffix(suffix)
        path.write_text(text)
        shift = problem.sign * problem.offset if problem and suffix == ".wcnf" else 0
        if trial.is_peer:
            outcome = self.ask(trial.method, instance, path, limit)
        else:
            encoded = Problem(problem.formula) if problem and suffix == ".wcnf" else problem
            outcome = self.krom(words, path, trial, encoded, limit)
        return replace(outcome, low=outcome.low + shift, high=outcome.high + shift)

    def krom(self, words: list[str], path: Path, trial: Trial, problem: Problem | None, limit: float) -> Outcome:
        options = ["--json", "--seed", str(trial.seed), "--threads", str(trial.threads), "--memory-limit", "1G"]
        if trial.method in COUNTING_KERNELS + OPTIMISING_KERNELS:
            options += ["--kernel", trial.method]
        commands, circuit = [[*words, str(path)]], str(path.with_suffix(".nnf"))
        if trial.method == "compile":
            commands = [["compile", str(path), "-o", circuit], ["query", circuit, "count"]]
        transcript = ""
        for command in commands:
            line = [str(self.binary), *command, *options]
            ran = run([*line, "--verbose", "--time-limit", f"{limit:.3f}"], limit + GRACE, keep_errors=True)
            transcript += f"$ {shlex.join(line)}\n{ran.output}exit code {ran.exit_code}\n"
            if ran.exit_code not in EXIT_CODES.get(command[0], (0, 3)) or "panicked" in ran.output:
                ending = "a signal or a hang" if ran.exit_code is None else f"exit code {ran.exit_code}"
                return Outcome(fault=f"failed with {ending}", transcript=transcript)
            if ran.exit_code == 3:
                break
        try:
            document = next(line for line in ran.output.splitlines() if line.startswith("{"))
            outcome = judged(problem, document) if problem else counted(document)
        except (StopIteration, LookupError, ValueError):
            outcome = Outcome(fault="the answer is unreadable")
        if trial.method == "compile":
            outcome = replace(outcome, is_satisfiable=None)
        return replace(outcome, transcript=transcript, reached_kernel="forced kernel" in ran.output)

    def ask(self, name: str, instance: Instance, path: Path, limit: float) -> Outcome:
        if name not in self.servers:
            self.servers[name] = subprocess.Popen(
                [str(self.python), "-m", "krombench.differential.server", name],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                cwd=PACKAGE_FOLDER,
                text=True,
            )
        server, weights = self.servers[name], [(x, float(weight)) for x, weight in instance.weights.items()]
        assert server.stdin and server.stdout
        try:
            print(json.dumps([str(path), weights, instance.shown, limit]), file=server.stdin, flush=True)
            reply = server.stdout.readline() if select.select([server.stdout], [], [], limit + GRACE)[0] else ""
        except BrokenPipeError:
            reply = ""
        if not reply:
            self.stop(name)
        try:
            low, high = (math.inf if word == "inf" else Fraction(word) for word in reply.split())
        except ValueError:
            return Outcome()
        return Outcome(low, high, is_finished=True, transcript=f"{name} on {path}: from {low} to {high}\n")

    def stop(self, name: str) -> None:
        server = self.servers.pop(name)
        server.kill()
        server.wait()
