"""What one run establishes."""

import math
from dataclasses import dataclass, field, replace
from fractions import Fraction

Number = Fraction | float
#: What else is established, by name. Two runs must agree wherever they use the same name.
Facts = dict[str, object]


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
    #: The scores of the first few best solutions, in order; then infinity, if there are no others.
    ranks: tuple[Number, ...] = ()
    facts: Facts = field(default_factory=dict)
    #: The true variables of the model.
    chosen: frozenset[int] = frozenset()

    def shifted(self, shift: int) -> "Outcome":
        """With `shift` added to every score."""
        ranks = tuple(score + shift for score in self.ranks)
        return replace(self, low=self.low + shift, high=self.high + shift, ranks=ranks)

    def contradicts(self, other: "Outcome") -> bool:
        if any(self.facts[name] != other.facts[name] for name in self.facts.keys() & other.facts.keys()):
            return True
        if any(ours != theirs for ours, theirs in zip(self.ranks, other.ranks, strict=False)):
            return True
        verdicts = {self.is_satisfiable, other.is_satisfiable}
        return self.low > other.high or other.low > self.high or verdicts == {True, False}


def exactly(value: Number) -> Outcome:
    return Outcome(value, value, is_finished=True, transcript=str(value))
