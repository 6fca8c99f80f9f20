"""The latency of a configurator's click beside a kept CaDiCaL, and the sizes of pairwise samples.

The peer runs as `python -m krombench.configuring CNF FEATURES CLICKS`.
"""

import json
import random
import statistics
import subprocess
import sys
import time
from importlib import import_module
from pathlib import Path

from .bench import Bench, header, row
from .files import read
from .measure import run
from .questions import digest

CLICKS = 50
#: The peer takes only the first so many, since it may need seconds for each.
PEER_CLICKS = 5
PEER_SECONDS = 120
SHRINKING_SECONDS = 60


def clicks(bench: Bench, paths: list[Path]) -> None:
    header("model", "features", "first answer ms", "median ms", "worst ms", "CaDiCaL median ms", "speed-up")
    for path in paths:
        features = feature_count(bench, path)
        chosen, backbones, seconds = session(bench, path, features)
        clauses = bench.scratch / "model.cnf"
        subprocess.run([bench.binary, "convert", path, "-o", clauses], check=True, capture_output=True)
        selection = json.dumps(chosen[:PEER_CLICKS])
        peer = run([bench.python, "-m", "krombench.configuring", clauses, str(features), selection], PEER_SECONDS)
        compared = ["-", "-"]
        if peer.exit_code == 0:
            answers, times = zip(*json.loads(peer.output), strict=True)
            bench.faults += [] if list(answers) == backbones[: len(answers)] else [f"{path.name}: forced features"]
            theirs = statistics.median(times)
            compared = [f"{1e3 * theirs:.1f}", f"{theirs / statistics.median(seconds[1 : 1 + len(times)]):.0f}x"]
        ours = (seconds[0], statistics.median(seconds[1:]), max(seconds[1:]))
        row(path.name, str(features), *(f"{1e3 * each:.1f}" for each in ours), *compared)


def feature_count(bench: Bench, path: Path) -> int:
    solved = subprocess.run([bench.binary, "solve", path, "--json"], capture_output=True, check=False)
    return int(json.loads(solved.stdout)["statistics"]["variables"])


def session(bench: Bench, path: Path, features: int) -> tuple[list[int], list[str], list[float]]:
    """Decides one open feature after another. Gives the clicks, their backbones, and the seconds of every answer."""
    rng, started = random.Random(bench.seed), time.perf_counter()
    command: list[str | Path] = [bench.binary, "query", path, "backbone", "--queries", "-", "--json", "--threads", "1"]
    chosen: list[int] = []
    backbones, seconds = [], []
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as krom:
        assert krom.stdin and krom.stdout
        while True:
            print(*chosen, 0, file=krom.stdin, flush=True)
            line = krom.stdout.readline()
            seconds.append(time.perf_counter() - started)
            backbone = json.loads(line.removeprefix('{"backbones":[').removeprefix(","))["backbone"]
            backbones.append(digest(backbone))
            undecided = sorted(set(range(1, features + 1)) - set(map(abs, backbone)))
            if not undecided or len(chosen) == CLICKS:
                krom.communicate()
                return chosen, backbones[1:], seconds
            chosen.append(rng.choice(undecided) * rng.choice([1, 1, -1]))
            started = time.perf_counter()


def peer_backbones(clauses: Path, features: int, chosen: list[int]) -> list[tuple[str, float]]:
    """Each candidate literal is tested with the others' opposites as phases, and every model strikes some out."""
    solver = import_module("pysat.solvers").Cadical195(bootstrap_with=read(clauses).clauses)
    solver.configure({"lucky": 0})
    found = []
    for length in range(1, len(chosen) + 1):
        started, forced = time.perf_counter(), []
        solver.solve(chosen[:length])
        candidates = set(solver.get_model()[:features])
        while candidates:
            literal = candidates.pop()
            if solver.solve([*chosen[:length], -literal]):
                candidates.intersection_update(solver.get_model())
                solver.set_phases([-each for each in candidates])
            else:
                forced.append(literal)
        found.append((digest(sorted(forced, key=abs)), time.perf_counter() - started))
    return found


def samples(bench: Bench, paths: list[Path]) -> None:
    header("model", "products", "seconds", f"products within {SHRINKING_SECONDS} s", "seconds")
    for path in paths:
        timed = sample(bench, path, ["--time-limit", str(SHRINKING_SECONDS)])
        row(path.name, *sample(bench, path, []), *timed)


def sample(bench: Bench, path: Path, limit: list[str]) -> list[str]:
    measured = run([bench.binary, "query", path, "t-wise", "--json", "--threads", "1", *limit], SHRINKING_SECONDS + 10)
    if measured.exit_code not in (0, 3):
        return ["-", "-"]
    found = json.loads(measured.output)
    covered = "" if found["complete"] else f", covering about {float(found['coverage']):.1%}"
    return [f"{len(found['models'])}{covered}", f"{measured.cpu_seconds:.1f}"]


if __name__ == "__main__":
    print(json.dumps(peer_backbones(Path(sys.argv[1]), int(sys.argv[2]), json.loads(sys.argv[3]))))
