"""Answers to some significant digits."""

from decimal import Decimal
from typing import NamedTuple

from ._inputs import natural
from .errors import ArgumentError

_MOST_DIGITS = 10_000
USUAL_DIGITS = 9


class Estimate(NamedTuple):
    """A number to `n` digits. The bounds hold the true value, and are within a part in 10**n of each other."""

    decimal: Decimal
    lower_bound: Decimal
    upper_bound: Decimal

    def __float__(self) -> float:
        return float(self.decimal)


def parsed(texts: tuple[str, str, str]) -> Estimate:
    return Estimate(*map(Decimal, texts))


def checked(digits: int) -> int:
    if not 1 <= (number := natural("digits", digits)) <= _MOST_DIGITS:
        raise ArgumentError(f"digits: expected from 1 to {_MOST_DIGITS:,}, found {digits!r}")
    return number
