"""The package as installed: its command, its stub and the examples in the docs."""

import doctest
import os
import pkgutil
import re
import shutil
import signal
import subprocess
import sys
import sysconfig
from importlib import import_module, metadata
from pathlib import Path

import krom
import pytest
from reference import COMMAND, command, dimacs, pigeonhole

TOP = Path(__file__).parents[2]
PAGES = [page for page in [TOP / "README.md", *sorted(TOP.glob("docs/**/*.md"))] if "```py" in page.read_text()]


def test_the_script_is_the_command() -> None:
    script = Path(sysconfig.get_path("scripts"), "krom")
    run = subprocess.run([script, "solve"], input="p cnf 1 1\n-1 0\n", capture_output=True, text=True, check=False)
    assert (run.returncode, run.stdout) == (10, "s SATISFIABLE\nv -1 0\n")
    assert command("--version").stdout == f"krom {krom.__version__}\n" == f"krom {metadata.version('krom')}\n"
    assert "Usage: krom count" in command("count", "--help").stdout
    assert [command(*words).returncode for words in [["count", "missing.cnf"], ["recount"]]] == [1, 2]


def test_the_command_answers_ctrl_c_without_a_traceback(tmp_path: Path) -> None:
    os.mkfifo(tmp_path / "pipe")
    with subprocess.Popen([*COMMAND, "solve", tmp_path / "pipe"], stdout=-1, stderr=-1, text=True) as process:
        # The pipe opens once the job has started, which is after the handlers are in place.
        (tmp_path / "pipe").write_text(dimacs(pigeonhole()))
        process.send_signal(signal.SIGINT)
        assert process.communicate() == ("c interrupted\ns UNKNOWN\n", "")
    assert process.returncode == 0


def test_nothing_else_is_imported() -> None:
    code = "import krom, sys; print(sorted({'pysat', 'networkx', 'numpy', 'distributed'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "[]\n"


def test_the_stub_matches_the_native_module() -> None:
    stubtest = [sys.executable, "-m", "mypy.stubtest", "krom._native"]
    run = subprocess.run(stubtest, capture_output=True, text=True, check=False)
    assert run.returncode == 0, run.stdout


@pytest.mark.parametrize("name", ["krom", *(module.name for module in pkgutil.iter_modules(krom.__path__, "krom."))])
def test_the_docstrings(name: str) -> None:
    assert doctest.testmod(import_module(name)).failed == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(TOP)))
def test_the_docs(page: Path, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    """A page's `python` blocks are run and its `pycon` blocks checked, in order and in one namespace."""
    shutil.copytree("examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    text, names = page.read_text(), {"__name__": "__main__"}
    for block in re.finditer(r"^```py\w*\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        line = text.count("\n", 0, block.start(1))
        if not block[1].startswith(">>>"):
            exec(compile("\n" * line + block[1], page, "exec"), names)
            continue
        test = doctest.DocTestParser().get_doctest(block[1], names, page.name, str(page), line)
        assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test, clear_globs=False).failed == 0
        names = test.globs
