"""What the answers for graphs and QUBOs share."""

from dataclasses import dataclass
from fractions import Fraction


@dataclass(frozen=True)
class Solution:
    """The best value found, with proven bounds on the optimum."""

    value: int | Fraction
    lower_bound: int | Fraction
    upper_bound: int | Fraction

    @property
    def is_optimal(self) -> bool:
        """Whether the value is proved to be the optimum. It is, unless a limit was reached."""
        return self.lower_bound == self.upper_bound
