"""Calls written against release 0.1.0 keep working. Its fixture was made by that release, and is never edited."""

import inspect
import json
from importlib import import_module
from pathlib import Path

import pytest

RELEASED = json.loads((Path(__file__).parent / "fixtures/signatures-0.1.0.json").read_text())


def described(parameter):
    return [
        parameter.name,
        parameter.kind.name,
        None if parameter.default is parameter.empty else repr(parameter.default),
    ]


@pytest.mark.parametrize("name", RELEASED)
def test_a_released_name_takes_its_released_arguments(name):
    """A parameter is its name, kind and default; `None` stands for a field or a constant."""
    module, _, path = name.partition(":")
    *owners, last = path.split(".")
    owner = import_module(module)
    for part in owners:
        owner = getattr(owner, part)
    if RELEASED[name] is None:
        assert hasattr(owner, last) or any(last in getattr(base, "__annotations__", ()) for base in owner.__mro__)
        return
    then = RELEASED[name]
    now = [described(parameter) for parameter in inspect.signature(getattr(owner, last)).parameters.values()]
    positional = [parameter for parameter in then if parameter[1].startswith("POSITIONAL")]
    assert now[: len(positional)] == positional
    assert [parameter for parameter in then if parameter not in now] == []
    assert [parameter for parameter in now if parameter not in then and parameter[2] is None] == []
