"""krom as an exact sampler for dimod. Needs the extra `krom[dimod]`."""

from typing import Any, Unpack

import dimod
import numpy as np
from dimod.core.sampler import Sampler as _Base

from ._inputs import natural
from ._job import Options
from ._qubo import qubo
from ._space import Ranking, best
from .errors import ArgumentError, LimitError

__all__ = ["Sampler"]


class Sampler(_Base):
    """Gives the states of least energy, each once.

    >>> Sampler().sample_qubo({("a", "a"): -2, ("b", "b"): -1, ("a", "b"): 4}, num_reads=2).record.energy.tolist()
    [-2.0, -1.0]
    """

    @property
    def parameters(self) -> dict[str, list[str]]:
        return {name: [] for name in ("num_reads", "time_limit", "memory_limit", "threads", "seed", "progress")}

    @property
    def properties(self) -> dict[str, Any]:
        return {}

    def sample(
        self, bqm: dimod.BinaryQuadraticModel, num_reads: int = 1, **parameters: Unpack[Options]
    ) -> dimod.SampleSet:
        """The `num_reads` best states in order, or all if there are fewer. At a limit, the best that are known.

        `info` has `is_optimal` for the first state, `is_proved` for the whole set, `proved` for how many are proved to
        be in their place, and a `lower_bound` on the energy.
        """
        if not isinstance(bqm, dimod.BinaryQuadraticModel):
            raise TypeError(f"expected a BinaryQuadraticModel, found {type(bqm).__name__}")
        if (most := natural("num_reads", num_reads)) == 0:
            raise ArgumentError("num_reads: expected at least 1")
        ranking = _ranking(bqm, most, **self.remove_unknown_kwargs(**parameters))
        if not ranking.solutions:
            raise LimitError("a limit came before any state was found")
        labels, first, low = list(bqm.variables), ranking.solutions[0], min(bqm.vartype.value)
        states = np.array([[1 if it in found.ones else low for it in labels] for found in ranking.solutions], np.int8)
        info = {
            "is_optimal": first.is_optimal,
            "is_proved": ranking.is_complete and ranking.proved == len(ranking.solutions),
            "proved": ranking.proved,
            "lower_bound": float(first.lower_bound),
        }
        samples: dimod.SampleSet = dimod.SampleSet.from_samples_bqm((states, labels), bqm, info=info)
        return samples


def _ranking(bqm: dimod.BinaryQuadraticModel, most: int, **options: Unpack[Options]) -> Ranking[Any]:
    if most > 1:
        return best(most, qubo, bqm, **options)
    # One optimum needs no list, and its weights may be of any sizes.
    found = qubo(bqm, **options)
    return Ranking([found], int(found.is_optimal), found.is_optimal)
