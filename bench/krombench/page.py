"""Writes what a suite prints into the benchmark's page, between the lines `<!-- SUITE -->` and `<!-- end -->`."""

import contextlib
import io
import os
import platform
import re
import sys
from collections.abc import Iterator
from pathlib import Path


class Copy(io.StringIO):
    """Keeps what is printed, and still shows it."""

    def write(self, text: str) -> int:
        print(text, end="", file=sys.__stdout__, flush=True)
        return super().write(text)


@contextlib.contextmanager
def section(page: Path | None, name: str) -> Iterator[None]:
    """Replaces the section only once the suite has ended, and leaves a page that has none alone."""
    with contextlib.redirect_stdout(Copy()) as printed:
        yield
    if page:
        body = f"<!-- {name} -->\n\n{printed.getvalue().strip()}\n\n<!-- end -->"
        draft = page.with_name(f".{page.name}.draft")
        draft.write_text(re.sub(f"<!-- {name} -->.*?<!-- end -->", lambda _: body, page.read_text(), flags=re.DOTALL))
        draft.replace(page)


def describe_machine(versions: dict[str, str]) -> None:
    information = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", information.read_text() if information.exists() else "")
    gigabytes = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    print(f"Machine: {os.cpu_count()} cores of {model[1] if model else platform.machine()}, {gigabytes:.0f} GB.\n")
    peers = (f"{name} {version}" for name, version in versions.items())
    print(f"Peers from PyPI: {', '.join(peers)}.")
