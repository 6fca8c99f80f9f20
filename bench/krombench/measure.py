"""Runs one program and measures it."""

import contextlib
import ctypes
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from typing import IO

PACKAGE_FOLDER = Path(__file__).resolve().parent.parent
PR_SET_CHILD_SUBREAPER = 36
#: Forks, tells the child's id and exits. The child starts the program once standard input is closed.
LAUNCHER = 'exec 3<&0; (read -r _ <&3; exec "$@" 3<&-) 2>{errors} & echo $! >&2'


@dataclass
class Run:
    #: None if the program was killed, by the limit or otherwise.
    exit_code: int | None
    output: str
    cpu_seconds: float
    wall_seconds: float
    peak_megabytes: float


def run(command: list[str | Path], limit: float, keep_output: bool = True, keep_errors: bool = False) -> Run:
    with tempfile.TemporaryFile() as output, open(os.devnull, "wb") as nowhere:
        child = start(command, output if keep_output else nowhere, keep_errors)
        started = time.perf_counter()
        timer = threading.Timer(limit, kill, [child])
        timer.start()
        try:
            _, status, usage = os.wait4(child, 0)
        except KeyboardInterrupt:
            kill(child)
            raise
        finally:
            timer.cancel()
        wall_seconds = time.perf_counter() - started
        output.seek(0)
        return Run(
            exit_code=os.WEXITSTATUS(status) if os.WIFEXITED(status) else None,
            output=output.read().decode(errors="replace"),
            cpu_seconds=usage.ru_utime + usage.ru_stime,
            wall_seconds=wall_seconds,
            peak_megabytes=usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10),
        )


def start(command: list[str | Path], output: IO[bytes], keep_errors: bool) -> int:
    """Returns the id of a child that runs `command`.

    On Linux a program's peak memory starts at that of the process that forked it. So a shell, which is small, does the
    forking, and this process adopts the orphan.
    """
    errors = "&1" if keep_errors else os.devnull
    if sys.platform != "linux":
        words = ["sh", "-c", f'cd "$0" && exec "$@" 2>{errors}', PACKAGE_FOLDER, *command]
        return os.posix_spawnp("sh", words, os.environ, file_actions=[(os.POSIX_SPAWN_DUP2, output.fileno(), 1)])
    ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, ctypes.c_ulong(1))
    words = ["sh", "-c", LAUNCHER.format(errors=errors), "sh", *command]
    pipe = subprocess.PIPE
    with subprocess.Popen(words, stdin=pipe, stdout=output, stderr=pipe, cwd=PACKAGE_FOLDER) as shell:
        assert shell.stderr
        child = int(shell.stderr.readline())
        shell.wait()
    return child


def kill(child: int) -> None:
    with contextlib.suppress(ProcessLookupError):
        os.kill(child, signal.SIGKILL)
