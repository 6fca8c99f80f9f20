"""What a list or a count of solutions says, in terms that any other route to it can be compared with."""

import json
import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from ..cases import true_variables
from ..problems import Problem
from .instance import Instance
from .outcome import Facts, Number, Outcome

#: Where a polynomial is compared with a weighted count. It is no power of two, unlike the points that krom uses.
POINT = 3
AT_POINT, LARGEST, OPTIMA = f"the sum at {POINT}", "the largest size", "optima"
#: No case asks for more of the best solutions.
RANKS = 40


def ranked(outcome: Outcome, scores: Sequence[Number], is_complete: bool) -> Outcome:
    """With the best scores in order, which are all that there are if `is_complete`."""
    ranks = (*scores, *[math.inf] * is_complete)
    has_every_optimum = is_complete or len(set(scores)) > 1
    return replace(outcome, ranks=ranks, facts={OPTIMA: scores.count(ranks[0])} if has_every_optimum else {})


def tied(outcome: Outcome, optima: int) -> Outcome:
    return replace(outcome, ranks=(outcome.low,) * min(optima, RANKS), facts={OPTIMA: optima})


def at_point(instance: Instance) -> Instance:
    """The weighted count in which each true variable weighs `POINT` times as much."""
    shown = range(1, instance.variables + 1) if instance.shown is None else instance.shown
    weights = {x: instance.weights.get(x, Fraction(1)) * (POINT if x > 0 else 1) for y in shown for x in (y, -y)}
    return replace(instance, job="wmc" if instance.shown is None else "pwmc", question=None, weights=weights)


def with_sizes(outcome: Outcome, answer: dict[str, Any], instance: Instance) -> Outcome:
    if not outcome.is_finished:
        return outcome
    counts = tuple(map(Fraction, answer["by_size"]))
    if sum(counts) != outcome.low or not all(counts[-1:]):
        return replace(outcome, fault="the sizes do not add up to the count, or end in zero")
    facts: Facts = {"by size": counts, AT_POINT: sum(count * POINT**size for size, count in enumerate(counts))}
    if counts and not instance.weights:
        facts |= {LARGEST: len(counts) - 1, OPTIMA: counts[-1]}
    return replace(outcome, facts=facts)


def with_space(outcome: Outcome, answer: dict[str, Any], instance: Instance, problem: Problem) -> Outcome:
    """Evaluates every listed solution apart from krom, even if a limit has cut the list short."""
    scores, seen = [], set()
    everything = frozenset(range(1, instance.variables + 1))
    for solution in answer.get("solutions", ()):
        chosen = frozenset(true_variables(problem.command, json.dumps(solution)))
        cost = problem.formula.cost(set(chosen))
        if cost is None or problem.offset + problem.sign * cost != Fraction(solution["value"]):
            return replace(outcome, fault="a listed solution is not worth its value")
        if chosen in seen or (instance.job == "max-cut" and everything - chosen in seen):
            return replace(outcome, fault="a solution is listed twice")
        seen.add(chosen)
        scores.append(Fraction(problem.sign * problem.offset + cost))
    if scores != sorted(scores):
        return replace(outcome, fault="the solutions are out of order")
    if not outcome.is_finished or "reason" in answer:
        return replace(outcome, is_finished=False)
    if instance.question == "count-optima":
        return tied(outcome, int(answer["optima"]))
    is_best = instance.question == "best"
    if [*scores, math.inf][0] != outcome.low or (len(scores) > instance.most if is_best else len(set(scores)) > 1):
        return replace(outcome, fault="the list is not the one asked for")
    return ranked(outcome, scores, len(scores) < instance.most) if is_best else tied(outcome, len(scores))
