"""krom and its peers behind one interface."""

import json
import shutil
import subprocess
import sys
import venv
from dataclasses import dataclass
from pathlib import Path

from .files import GRAPHS, extension
from .measure import PACKAGE_FOLDER, Run, run

ENVIRONMENT = PACKAGE_FOLDER / ".venv"
REQUIREMENTS = PACKAGE_FOLDER / "requirements.txt"
PYTHON = ENVIRONMENT / "bin" / "python"
#: What a library gets for starting and for reading its input.
LOADING_SECONDS = 30
VERDICTS: dict[int | None, str] = {10: "satisfiable", 20: "unsatisfiable"}


@dataclass
class Result:
    answer: str
    #: CPU seconds: of the whole process for a program, of the solving call for a library.
    seconds: float
    run: Run


def install_peers(environment: Path = ENVIRONMENT, requirements: Path = REQUIREMENTS) -> None:
    installed = environment / requirements.name
    if installed.exists() and installed.read_text() == requirements.read_text():
        return
    print("Installing the peers into", environment, file=sys.stderr)
    venv.create(environment, with_pip=True, clear=True)
    subprocess.run([environment / "bin" / "python", "-m", "pip", "install", "--quiet", "-r", requirements], check=True)
    shutil.copy(requirements, installed)


def install_krom() -> None:
    """A release build of this checkout's package, into the benchmark's own environment."""
    subprocess.run([PYTHON, "-m", "pip", "install", "--quiet", f"{PACKAGE_FOLDER.parent}[dask]"], check=True)


def install_feature_peers() -> Path:
    """Their Python. flamapy needs an older PySAT than the other peers, and so an environment of its own."""
    install_peers(ENVIRONMENT / "flamapy", PACKAGE_FOLDER / "requirements-flamapy.txt")
    return ENVIRONMENT / "flamapy" / "bin" / "python"


def peer_versions(python: Path) -> dict[str, str]:
    """As installed, which in a user's environment need not be as pinned."""
    names = [line.split("==")[0] for line in REQUIREMENTS.read_text().splitlines() if "==" in line]
    script = "import importlib.metadata, sys; print(*map(importlib.metadata.version, sys.argv[1:]))"
    asked = subprocess.run([python, "-c", script, *names], capture_output=True, text=True, check=False)
    if asked.returncode != 0:
        reason = asked.stderr.strip().rpartition("\n")[2]
        sys.exit(f"{python} needs the packages of {REQUIREMENTS}: {reason}")
    return dict(zip(names, asked.stdout.split(), strict=True))


def build_krom() -> Path:
    command = ["cargo", "build", "--release", "--locked", "--message-format=json-render-diagnostics"]
    messages = subprocess.run(command, cwd=PACKAGE_FOLDER.parent, check=True, stdout=subprocess.PIPE).stdout
    return Path(next(filter(None, (json.loads(line).get("executable") for line in messages.splitlines()))))


def decide(command: list[str | Path], limit: float) -> Result | None:
    measured = run(command, limit, keep_output=False)
    verdict = VERDICTS.get(measured.exit_code)
    return Result(verdict, measured.cpu_seconds, measured) if verdict else None


def krom(binary: Path, job: str, path: Path, limit: float, threads: int = 1) -> Result | None:
    options: list[str | Path] = [path, "--threads", str(threads)]
    if job == "solve":
        return decide([binary, job, *options], limit)
    words = ["graph", "independent-sets"] if extension(path) in GRAPHS else [job]
    measured = run([binary, *words, *options, "--json"], limit)
    if measured.exit_code != 0:
        return None
    return Result(json.loads(measured.output)["value"], measured.cpu_seconds, measured)


def library(python: Path, module: str, peer: str, path: Path, seconds: float) -> Result | None:
    """`seconds` is for the solving call alone."""
    measured = run([python, "-m", f"krombench.{module}", peer, path, str(seconds)], seconds + LOADING_SECONDS)
    if measured.exit_code != 0:
        return None
    report = json.loads(measured.output.splitlines()[-1])
    return Result(report["value"], report["seconds"], measured)
