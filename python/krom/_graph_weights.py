"""The weights and signs of a graph that is held in an object, by the rules for files."""

from collections.abc import Mapping
from typing import Any

from . import _native
from ._graph_objects import Foreign, Guess
from ._inputs import Number
from .errors import ArgumentError, _warn

_SIGNS = {
    **dict.fromkeys(["+", "positive", "pos", "activates", "activation"], 1),
    **dict.fromkeys(["-", "negative", "neg", "inhibits", "inhibition"], -1),
}


def column(items: list[Any], attribute: str) -> list[Any]:
    """Each item's value or `None`. An item is its attributes, or a bare value, which only the usual names select."""
    is_usual = attribute in ("weight", "sign")
    values = [item.get(attribute) if isinstance(item, Mapping) else item if is_usual else None for item in items]
    return [None if type(value).__name__ == "NAType" else value for value in values]


def is_given(values: list[Any]) -> bool:
    return any(value is not None for value in values)


def named(kind: str, items: list[Any], attribute: str) -> list[Number]:
    """The default is 1, but not for a misspelt attribute."""
    values = column(items, attribute)
    if items and not is_given(values):
        raise ArgumentError(f"no {kind} has the attribute {attribute!r}")
    return numbers(values)


def signed(items: list[Any]) -> list[Number]:
    """The sizes of `weight` with the signs of `sign`, or whichever of them an edge has."""
    weights, signs = column(items, "weight"), _signs(items)
    if not is_given(weights) and not is_given(signs) and any(isinstance(item, Mapping) and item for item in items):
        raise ArgumentError("no edge has the attribute 'weight' or 'sign'")
    values = []
    for weight, sign in zip(weights, signs, strict=True):
        if weight is None or sign is None:
            values.append(sign if weight is None else weight)
        else:
            size, direction = _native.exact(_number(weight)), _native.exact(_number(sign))
            values.append(0 if direction == 0 else size if (size < 0) == (direction < 0) else -size)
    return numbers(values)


def unsigned(items: list[Any]) -> list[Number]:
    """The attribute `weight` alone, where there is one."""
    if is_given(_signs(items)):
        _warn("the attribute 'sign' is not used; the weights are the attribute 'weight', or else 1")
    return numbers(column(items, "weight"))


def at_least(least: Number, items: list[Any], attribute: str | None) -> list[bool]:
    """Whether each edge weighs so much, by the `attribute` or else as in a file."""
    if items and attribute is None and not is_given(column(items, "weight") + _signs(items)):
        raise ArgumentError("min_weight needs weights, and the edges have none")
    weights, bound = signed(items) if attribute is None else named("edge", items, attribute), _native.exact(least)
    return [_native.exact(weight) >= bound for weight in weights]


def numbers(values: list[Any]) -> list[Number]:
    if values and isinstance(values[0], Guess):
        _warn(f"taking the column {values[0].heading!r} as the weights")
    if is_given(values) and any(value is None for value in values):
        _warn("some weights are missing; taking each as 1")
    return [1 if value is None else _number(value) for value in values]


def _signs(items: list[Any]) -> list[Any]:
    return column([item if isinstance(item, Mapping) else {} for item in items], "sign")


def _number(value: Foreign) -> Foreign:
    value = value.value if isinstance(value, Guess) else value
    return _SIGNS.get(value.strip().lower(), value) if isinstance(value, str) else value
