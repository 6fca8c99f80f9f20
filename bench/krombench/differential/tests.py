"""Tests the tester on a krom that is wrong on purpose. The variable KROM names the real one."""

import contextlib
import io
import os
import shlex
import tempfile
import unittest
from pathlib import Path

from .main import main

#: With `{victim}` among its arguments and a clause of two literals in its file, it spoils the output.
WRAPPER = """#!/bin/sh
for word; do [ -f "$word" ] && file=$word; done
case "$*" in *"{victim}"*)
    if grep -Eq '^{weight}-?[0-9]+ -?[0-9]+ 0$' "$file"; then {krom} "$@" | {spoiler}; exit; fi
esac
exec {krom} "$@"
"""


class WrongOnPurpose(unittest.TestCase):
    def check(self, job: str, victim: str, spoiler: str, fault: str, seed: int = 2) -> None:
        with tempfile.TemporaryDirectory() as scratch, contextlib.redirect_stdout(io.StringIO()):
            wrapper, krom = Path(scratch, "krom"), shlex.quote(str(Path(os.environ["KROM"]).resolve()))
            weight = "[h0-9]+ " if job in ("maxsat", "count-optima") else ""
            wrapper.write_text(WRAPPER.format(victim=victim, weight=weight, krom=krom, spoiler=spoiler))
            wrapper.chmod(0o755)
            words = ["--krom", str(wrapper), "--findings", scratch, "--jobs", job, "--limit", "20"]
            self.assertEqual(main([*words, "--no-peers", "--cases", "1", "--seed", str(seed)]), 1)
            (finding,) = Path(scratch).glob("*/finding.txt")
            self.assertIn(fault, finding.read_text())
            self.assertIn(victim, finding.read_text())
            lines = next(finding.parent.glob("shrunk-1.*")).read_text().splitlines()
            self.assertEqual(len([line for line in lines if line[0] not in "cp"]), 1)

    def test_a_wrong_kernel(self) -> None:
        self.check("wmc", "--kernel tables", """sed 's/"value":"-*/&1/'""", "disagree")

    def test_a_count_that_every_kernel_gets_wrong(self) -> None:
        self.check("mc", "--json", """sed 's/"value":"/&1/'""", "reference")

    def test_a_cost_that_the_model_lacks(self) -> None:
        self.check("maxsat", "--kernel cores", """sed 's/"value":"/&1/'""", "not worth")

    def test_a_crash(self) -> None:
        self.check("pmc", "--kernel clauses", "(cat; exit 101)", "exit code 101")

    def test_sizes_that_are_shifted(self) -> None:
        self.check("by-size", "--kernel tables", """sed 's/"by_size":./&"0",/'""", "disagree")

    def test_a_number_of_optima_that_every_kernel_gets_wrong(self) -> None:
        self.check("count-optima", "--count-optima", """sed 's/"optima":"/&1/'""", "disagree", seed=4)
