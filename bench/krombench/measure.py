"""Runs one program and measures it."""

import os
import subprocess
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path

PACKAGE_FOLDER = Path(__file__).resolve().parent.parent


@dataclass
class Run:
    #: None if the program was killed, by the limit or otherwise.
    exit_code: int | None
    output: str
    cpu_seconds: float
    wall_seconds: float
    peak_megabytes: float


def run(command: list[str | Path], limit: float, keep_output: bool = True, keep_errors: bool = False) -> Run:
    with tempfile.TemporaryFile() as output:
        started = time.perf_counter()
        process = subprocess.Popen(
            command,
            stdout=output if keep_output else subprocess.DEVNULL,
            stderr=subprocess.STDOUT if keep_errors else subprocess.DEVNULL,
            cwd=PACKAGE_FOLDER,
        )
        timer = threading.Timer(limit, process.kill)
        timer.start()
        try:
            _, status, usage = os.wait4(process.pid, 0)
        finally:
            timer.cancel()
        wall_seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        return Run(
            exit_code=process.returncode if process.returncode >= 0 else None,
            output=output.read().decode(errors="replace"),
            cpu_seconds=usage.ru_utime + usage.ru_stime,
            wall_seconds=wall_seconds,
            peak_megabytes=usage.ru_maxrss / (2**20 if os.uname().sysname == "Darwin" else 2**10),
        )
