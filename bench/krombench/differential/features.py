"""Counts and anomalies of small random UVL models, from krom and from flamapy."""

import argparse
import json
import random
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from .. import solvers
from ..measure import PACKAGE_FOLDER

QUESTIONS = ["count", "core", "dead", "false-optional"]
SECONDS = 60


def tree(rng: random.Random, names: Iterator[str], descendants: int, depth: int = 1) -> Iterator[str]:
    yield "\t" * depth + next(names) + rng.choice(["", "", " {abstract}", " {price 3}"])
    while descendants:
        total = rng.randint(1, descendants)
        descendants -= total
        size = rng.randint(1, min(total, 4))
        # flamapy calls the features of a group that needs them all false-optional, where krom calls them mandatory.
        least = rng.randrange(size)
        bounds = [f"[{least}..{rng.randint(max(least, 1), size)}]", f"[{least}..*]"] if size > 1 else []
        yield "\t" * (depth + 1) + rng.choice(["mandatory", "optional", "optional", "or", "alternative", *bounds])
        owners = rng.choices(range(size), k=total - size)
        for member in range(size):
            yield from tree(rng, names, owners.count(member), depth + 2)


def constraint(rng: random.Random, names: list[str], depth: int) -> str:
    """Brackets are left out at random, so that the two parsers must agree on precedence."""
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(["", "", "!"]) + rng.choice(names)
    left, right = (constraint(rng, names, depth - 1) for _ in range(2))
    return rng.choice(["{}", "{}", "({})", "!({})"]).format(
        f"{left} {rng.choice(['&', '|', '=>', '=>', '<=>'])} {right}"
    )


def model(rng: random.Random) -> str:
    names = [f"F{number}" for number in range(rng.randint(3, 12))]
    constraints = ["\t" + constraint(rng, names, rng.randint(1, 3)) for _ in range(rng.randint(1, 3))]
    return "\n".join(["features", *tree(rng, iter(names), len(names) - 1), "constraints", *constraints, ""])


def answers(binary: Path, path: Path, questions: list[str]) -> dict[str, Any]:
    """A void model has only its count. Feature `F0` is variable 1."""

    def ask(*words: str | Path) -> dict[str, Any]:
        return dict(json.loads(subprocess.check_output([binary, *words, "--json"], timeout=SECONDS)))

    found: dict[str, Any] = {"count": int(ask("count", path)["value"])}
    if found["count"]:
        backbone = ask("query", path, "backbone")["backbone"]
        found["core"] = sorted(f"F{literal - 1}" for literal in backbone if literal > 0)
        found["dead"] = sorted(f"F{-literal - 1}" for literal in backbone if literal < 0)
        if "false-optional" in questions:
            found["false-optional"] = sorted(ask("query", path, "false-optional")["false_optional"])
    return found


def main(words: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description="Compare krom with flamapy on random feature models.")
    add = parser.add_argument
    add("--cases", type=int, default=300, metavar="N", help="how many models (default: 300)")
    add("--seed", type=int, default=1, help="of the models (default: 1)")
    add("--questions", nargs="+", choices=QUESTIONS, default=QUESTIONS, help="default: all")
    add("--krom", type=Path, metavar="BINARY", help="test this instead of a fresh release build")
    add("--python", type=Path, metavar="BINARY", help="of an environment that has flamapy (default: installs one)")
    add("--findings", type=Path, default=Path("krom-findings"), metavar="FOLDER", help="default: krom-findings")
    arguments = parser.parse_args(words)

    binary = arguments.krom.resolve() if arguments.krom else solvers.build_krom()
    python = (arguments.python or solvers.install_feature_peers()).absolute()
    findings, telling = 0, dict.fromkeys(arguments.questions, 0)
    with tempfile.TemporaryDirectory() as scratch:
        paths = [Path(scratch, f"{arguments.seed}-{number}.uvl") for number in range(arguments.cases)]
        for path in paths:
            path.write_text(model(random.Random(path.stem)))
        peer = [python, "-m", "krombench.differential.flamapy_answers"]
        lines = subprocess.check_output(peer, input="\n".join(map(str, paths)), text=True, cwd=PACKAGE_FOLDER)
        for path, line in zip(paths, lines.splitlines(), strict=True):
            both = answers(binary, path, arguments.questions), json.loads(line)
            for question in arguments.questions:
                ours, theirs = (found.get(question) for found in both)
                telling[question] += bool(ours)
                if ours != theirs:
                    findings += 1
                    arguments.findings.mkdir(exist_ok=True)
                    print(f"{shutil.copy(path, arguments.findings)}: {question}: krom {ours}, flamapy {theirs}")
    shares = ", ".join(f"{question} {number}" for question, number in telling.items())
    print(f"{arguments.cases} models, {findings} findings; answers that are not zero or empty: {shares}")
    return 1 if findings else 0
