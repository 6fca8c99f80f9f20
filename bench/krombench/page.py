"""Writes what a suite prints into the benchmark's page, between the lines `<!-- SUITE -->` and `<!-- end -->`."""

import io
import os
import platform
import re
import sys
from pathlib import Path


class Copy(io.StringIO):
    """Keeps what is printed, and still shows it."""

    def write(self, text: str) -> int:
        print(text, end="", file=sys.__stdout__, flush=True)
        return super().write(text)


def has_section(page: Path, name: str) -> bool:
    return f"<!-- {name} -->" in page.read_text()


def write_section(page: Path, name: str, text: str, plot: str | None = None) -> None:
    """Leaves a page that has no such section alone."""
    if not has_section(page, name):
        return
    paragraphs = [f"<!-- {name} -->", text.strip()]
    if plot:
        page.with_suffix("").mkdir(exist_ok=True)
        (page.with_suffix("") / f"{name}.svg").write_text(plot)
        paragraphs.append(f"![Cactus plot]({page.stem}/{name}.svg)")
    body = "\n\n".join([*paragraphs, "<!-- end -->"])
    draft = page.with_name(f".{page.name}.draft")
    draft.write_text(re.sub(f"<!-- {name} -->.*?<!-- end -->", lambda _: body, page.read_text(), flags=re.DOTALL))
    draft.replace(page)


def machine(versions: dict[str, str], programs: list[str]) -> str:
    information = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", information.read_text() if information.exists() else "")
    gigabytes = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    peers = (f"{name} {version}" for name, version in versions.items())
    return (
        f"Machine: {os.cpu_count()} cores of {model[1] if model else platform.machine()}, {gigabytes:.0f} GB.\n\n"
        f"Peers from PyPI: {', '.join(peers)}. From `PATH`: {', '.join(programs) or 'none'}."
    )
