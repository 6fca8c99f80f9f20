"""What the answers for graphs and QUBOs share."""

import itertools
from dataclasses import dataclass, fields
from fractions import Fraction

# A collection of more items than the first number is shown by as many as the second.
_MOST_IN_FULL, _SHOWN = 40, 8


@dataclass(frozen=True, repr=False)
class Solution:
    """The best value found, with proven bounds on the optimum."""

    value: int | Fraction
    lower_bound: int | Fraction
    upper_bound: int | Fraction

    @property
    def is_optimal(self) -> bool:
        """Whether the value is proved to be the optimum. An optimiser's is, but for a limit or rounded weights."""
        return self.lower_bound == self.value == self.upper_bound

    def __repr__(self) -> str:
        shown = (f"{field.name}={_abridged(getattr(self, field.name))}" for field in fields(self))
        return f"{type(self).__qualname__}({', '.join(shown)})"


def _abridged(value: object) -> str:
    if isinstance(value, tuple):
        return f"({', '.join(map(_abridged, value))})"
    if not isinstance(value, set | list) or len(value) <= _MOST_IN_FULL:
        return repr(value)
    items = ", ".join([*map(repr, itertools.islice(value, _SHOWN)), f"... {len(value) - _SHOWN} more"])
    return f"{{{items}}}" if isinstance(value, set) else f"[{items}]"
