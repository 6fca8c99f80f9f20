"""Every test runs at the top of the checkout, so that it can name the files in examples/."""

from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def at_the_top(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.chdir(Path(__file__).parents[2])
