"""What one run establishes."""

import math
from dataclasses import dataclass
from fractions import Fraction

Number = Fraction | float


@dataclass(frozen=True)
class Outcome:
    """A range that holds the count or the least score. The score of a cut is minus its size; with no model, infinity.

    A run that a limit stops leaves a wide range, and a floating-point peer a narrow one.
    """

    low: Number = -math.inf
    high: Number = math.inf
    is_finished: bool = False
    is_satisfiable: bool | None = None
    #: What is wrong with the run, whatever the others say.
    fault: str | None = None
    reached_kernel: bool = False
    transcript: str = ""

    def contradicts(self, other: "Outcome") -> bool:
        verdicts = {self.is_satisfiable, other.is_satisfiable}
        return self.low > other.high or other.low > self.high or verdicts == {True, False}


def exactly(value: Number) -> Outcome:
    return Outcome(value, value, is_finished=True, transcript=str(value))
