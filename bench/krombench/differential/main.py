"""The differential tester's command line."""

import argparse
import contextlib
import itertools
import math
import sys
import tempfile
import time
from pathlib import Path

from .. import solvers
from .instance import JOBS
from .runner import Runner
from .tester import Tester

#: Plain and weighted counts and MaxSAT come up more often than the rest.
MIX = [*JOBS, "mc", "wmc", "maxsat", "maxsat"]
TABLE_SECONDS = 300
MAX_FINDINGS = 20


def main(words: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(description="Compare krom's kernels with one another and with other solvers.")
    add = parser.add_argument
    add("--seconds", type=float, metavar="N", help="start no case after this long (default: 60, unless --cases)")
    add("--cases", type=int, metavar="N", help="stop after this many")
    add("--seed", type=int, default=1, help="of the cases (default: 1)")
    add("--first", type=int, default=0, metavar="N", help="the number of the first case (default: 0)")
    add("--jobs", nargs="+", choices=JOBS, default=MIX, metavar="JOB", help=f"any of {', '.join(JOBS)} (default: all)")
    add("--limit", type=float, default=2, metavar="SECONDS", help="for one run (default: 2)")
    add("--shrink", type=float, default=60, metavar="SECONDS", help="for shrinking one finding (default: 60)")
    add("--krom", type=Path, metavar="BINARY", help="test this instead of a fresh release build")
    add("--python", type=Path, metavar="BINARY", help="of an environment that has the peers (default: the benchmark's)")
    add("--no-peers", action="store_true", help="install nothing, and use the standard library alone")
    add("--findings", type=Path, default=Path("krom-findings"), metavar="FOLDER", help="default: krom-findings")
    arguments = parser.parse_args(words)
    sys.set_int_max_str_digits(0)

    binary = arguments.krom.resolve() if arguments.krom else solvers.build_krom()
    if not (arguments.no_peers or arguments.python):
        solvers.install_peers()
    runner = Runner(binary, None if arguments.no_peers else (arguments.python or solvers.PYTHON).absolute())
    printed = time.monotonic()
    deadline = printed + (arguments.seconds or (math.inf if arguments.cases else 60))
    with tempfile.TemporaryDirectory() as scratch:
        tester = Tester(runner, Path(scratch), arguments.findings.resolve(), arguments.limit, arguments.shrink)
        with contextlib.suppress(KeyboardInterrupt):
            for number in itertools.islice(itertools.count(arguments.first), arguments.cases):
                tester.test(f"{arguments.seed}-{number}", arguments.jobs)
                if time.monotonic() > deadline or len(tester.findings) == MAX_FINDINGS:
                    break
                if time.monotonic() > printed + TABLE_SECONDS:
                    printed = time.monotonic()
                    print(tester.table(), flush=True)
    for name in list(runner.servers):
        runner.stop(name)
    print(tester.table(), *tester.findings, sep="\n")
    return 1 if tester.findings else 0
