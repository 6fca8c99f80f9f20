"""Runs krom or a peer on an instance, and checks whatever can be checked of one answer alone."""

import functools
import itertools
import json
import math
import select
import shlex
import subprocess
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path

from ..cases import true_variables
from ..measure import PACKAGE_FOLDER, run
from ..problems import Problem, table
from .facts import with_sizes, with_space
from .instance import COUNTS, GRAPHS, SETS, SIZES, SPACES, Instance, headerless
from .outcome import Outcome, exactly
from .routes import by_reference, follow, guarded, routes

COUNTING_KERNELS = (
    "tables",
    "slices",
    "bitset",
    "clauses",
    "enumeration",
    "blocked",
    "domains",
    "groups",
    "probing",
    "diagrams",
    "contraction",
)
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
    #: `auto`, a kernel, `compile`, `encoded` (a graph or QUBO as MaxSAT, or assumptions as clauses), one of the
    #: routes, or a peer.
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
    chosen = true_variables(problem.command, document)
    cost = problem.formula.cost(chosen)
    if cost is None or problem.offset + problem.sign * cost != Fraction(answer["value"]):
        return Outcome(fault="the model is not worth its value")
    score = Fraction(problem.sign * problem.offset + cost)
    if answer["status"] == "optimum":
        return replace(exactly(score), chosen=frozenset(chosen))
    low = problem.sign * Fraction(answer["lower_bound" if problem.sign > 0 else "upper_bound"])
    return Outcome(low, score, fault="the bounds cross" if low > score else None)


def counted(document: str) -> Outcome:
    answer = json.loads(document)
    if answer["status"] == "unknown":
        return Outcome()
    return replace(exactly(Fraction(answer["value"])), is_satisfiable=answer["status"] == "satisfiable")


def read(instance: Instance, problem: Problem | None, document: str) -> Outcome:
    if problem is None:
        outcome = counted(document)
        return with_sizes(outcome, json.loads(document), instance) if instance.question in SIZES else outcome
    outcome = judged(problem, document)
    return with_space(outcome, json.loads(document), instance, problem) if instance.question in SPACES else outcome


def written(instance: Instance, is_encoded: bool) -> tuple[str, str, list[str], Problem | None]:
    """The file's suffix and text, krom's command, and what its models are evaluated on."""
    if instance.question == "independent-sets":
        text = table(instance.variables, [(-clause[0], -clause[-1], 1) for _, clause in instance.rows])
        return ".rudy", text, ["graph", "independent-sets", "--format", "rudy", "--by-size"], None
    flags = [] if instance.question in (None, "assume") else [f"--{instance.question}"]
    flags += [str(instance.most)] * (instance.question == "best")
    if instance.job in COUNTS:
        return ".cnf", instance.cnf(), ["count", *flags], None
    if instance.job in GRAPHS and not is_encoded:
        problem, form = instance.problem(), "biqmac" if instance.job == "qubo" else "rudy"
        suffix, choice = (".col", []) if instance.job in SETS else (f".{form}", ["--format", form])
        return suffix, problem.text or "", [*problem.command.split(), *choice, *flags], problem
    stated = formula = instance.encoding()
    if instance.question is not None:
        units = [] if is_encoded else [clause for clause in formula.hard if len(clause) == 1]
        flags += [f"--assume={literal}" for (literal,) in units]
        # The file has no header, so a tautology tells it the number of variables.
        last = [(variable, -variable) for variable in range(1, instance.variables + 1)[-1:]]
        stated = replace(formula, hard=[clause for clause in formula.hard if clause not in units] + last)
    return ".wcnf", headerless(stated), ["maxsat", *flags], Problem(formula)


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
        instance, stems = instance.disguised(trial.disguise), (f"{stem}{'+' * runs}" for runs in itertools.count())
        if trial.method == "reference":
            return by_reference(instance, round(limit * REFERENCE_RATE))
        if trial.is_peer:
            return self.pose(replace(instance, question=None), trial, stem, limit)

        def ask(posed: Instance) -> Outcome:
            return self.pose(posed, trial, Path(next(stems)), limit)

        return follow(trial.method, instance, ask) if trial.method in routes(instance) else guarded(instance, ask)

    def pose(self, instance: Instance, trial: Trial, stem: Path, limit: float) -> Outcome:
        suffix, text, words, problem = written(instance, is_encoded=trial.method == "encoded" or trial.is_peer)
        path = stem.with_suffix(suffix)
        path.write_text(text)
        if trial.is_peer:
            outcome = self.ask(trial.method, instance, path, limit)
        else:
            outcome = self.krom(words, path, trial, functools.partial(read, instance, problem), limit)
        if suffix != ".wcnf":
            return outcome
        original = instance.problem()
        return outcome.shifted(original.sign * original.offset)

    def krom(self, words: list[str], path: Path, trial: Trial, read: Callable[[str], Outcome], limit: float) -> Outcome:
        options = ["--json", "--seed", str(trial.seed), "--threads", str(trial.threads), "--memory-limit", "1G"]
        if trial.method in COUNTING_KERNELS + OPTIMISING_KERNELS:
            options += ["--kernel", trial.method]
        commands, circuit = [[*words, str(path)]], str(path.with_suffix(".nnf"))
        if trial.method == "compile":
            commands = [["compile", str(path), "-o", circuit], ["query", circuit, "count"]]
        transcript = ""
        for command in commands:
            line = [str(self.binary), *command, *options]
            # A log would come between the lines of a list.
            log = ["--verbose"] * {"--all-optima", "--best"}.isdisjoint(command)
            ran = run([*line, *log, "--time-limit", f"{limit:.3f}"], limit + GRACE, keep_errors=True)
            transcript += f"$ {shlex.join(line)}\n{ran.output}exit code {ran.exit_code}\n"
            if ran.exit_code not in EXIT_CODES.get(command[0], (0, 3)) or "panicked" in ran.output:
                ending = "a signal or a hang" if ran.exit_code is None else f"exit code {ran.exit_code}"
                return Outcome(fault=f"failed with {ending}", transcript=transcript)
            if ran.exit_code == 3:
                break
        try:
            rest = ran.output[f"\n{ran.output}".index("\n{") :]
            outcome = read(rest[: json.JSONDecoder().raw_decode(rest)[1]])
        except (LookupError, ValueError):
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
