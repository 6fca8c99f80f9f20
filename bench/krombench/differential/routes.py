"""Other ways to what a count by size or a question about the optima says. Each poses plainer questions."""

import math
from collections.abc import Callable
from dataclasses import replace

from . import reference
from .facts import AT_POINT, LARGEST, OPTIMA, RANKS, at_point, ranked
from .instance import SIZES, SPACES, Instance, Row
from .levels import least_levels
from .outcome import Facts, Number, Outcome, exactly

Ask = Callable[[Instance], Outcome]
#: The solutions that are found one by one.
BLOCKED = 4
#: Optima are listed only if there are no more than this.
MOST_LISTED = 2000
#: The entries of a table that the reference may look up in the time that it looks at one clause.
ENTRIES_PER_CLAUSE = 10


def routes(instance: Instance) -> list[str]:
    if instance.question in SIZES:
        return ["plain", "point", *["largest"] * (not instance.weights), "reference"]
    if instance.question in SPACES:
        return ["plain", "blocking", *(other for other in SPACES if other != instance.question), "reference"]
    return []


def only(outcome: Outcome, facts: Facts) -> Outcome:
    """For a run whose own value answers another question."""
    return replace(outcome, low=-math.inf, high=math.inf, ranks=(), facts=facts if outcome.is_finished else {})


def follow(route: str, instance: Instance, ask: Ask) -> Outcome:
    match route:
        case "plain":
            return ask(replace(instance, question=None))
        case "point":
            outcome = ask(at_point(instance))
            return only(outcome, {AT_POINT: outcome.low})
        case "largest":
            return largest(instance, ask)
        case "blocking":
            return blocking(instance, ask)
    return guarded(replace(instance, question=route), ask)


def guarded(instance: Instance, ask: Ask) -> Outcome:
    """Counts the optima before it has them listed, since there may be no end of them."""
    if instance.question != "all-optima":
        return ask(instance)
    counted = ask(replace(instance, question="count-optima"))
    optima = counted.facts.get(OPTIMA)
    if not isinstance(optima, int) or optima > MOST_LISTED:
        return counted
    listed = ask(instance)
    fault = "the list and the number of optima disagree" if listed.contradicts(counted) else None
    return replace(listed, fault=listed.fault or fault, transcript=counted.transcript + listed.transcript)


def largest(instance: Instance, ask: Ask) -> Outcome:
    """The last size and its count, as the optimum and the number of optima."""
    shown = range(1, instance.variables + 1) if instance.shown is None else instance.shown
    if instance.question == "independent-sets":
        edges: list[Row] = [(1, (-clause[0], -clause[-1])) for _, clause in instance.rows]
        outcome, offset = ask(Instance("max-independent-set", instance.variables, edges, question="count-optima")), 0
    else:
        rows = [*instance.rows, *((1, (variable,)) for variable in shown)]
        question = "count-optima" if instance.shown is None else None
        outcome, offset = ask(Instance("maxsat", instance.variables, rows, question=question)), len(shown)
    facts = {name: value for name, value in outcome.facts.items() if name == OPTIMA}
    return only(outcome, {LARGEST: offset - outcome.low, **facts})


def blocking(instance: Instance, ask: Ask) -> Outcome:
    """Asks for one optimum of the MaxSAT encoding, forbids it, and asks again."""
    problem = instance.problem()
    formula, shift = instance.encoding(), problem.sign * problem.offset
    rows: list[Row] = [*formula.soft, *((None, clause) for clause in formula.hard)]
    # With this, a model names every variable.
    rows += [(None, (variable, -variable)) for variable in range(1, instance.variables + 1)[-1:]]
    scores: list[Number] = []
    outcome, transcript = Outcome(), ""
    for _ in range(BLOCKED):
        outcome = ask(Instance("maxsat", instance.variables, rows))
        transcript += outcome.transcript
        if not outcome.is_finished or outcome.low == math.inf:
            break
        scores.append(outcome.low + shift)
        rows = [*rows, (None, tuple(-x if x in outcome.chosen else x for x in range(1, instance.variables + 1)))]
    last = Outcome(is_finished=outcome.is_finished, fault=outcome.fault, transcript=transcript)
    return ranked(last, scores, is_complete=outcome.low == math.inf)


def by_reference(instance: Instance, patience: int) -> Outcome:
    if instance.question in SIZES:
        outcome = reference.count(at_point(instance), patience)
        return only(outcome, {AT_POINT: outcome.low})
    if instance.question not in SPACES:
        return reference.count(instance, patience)
    problem, most = instance.problem(), instance.most if instance.question == "best" else 1
    levels = least_levels(instance.encoding(), most, ENTRIES_PER_CLAUSE * patience)
    if levels is None:
        return Outcome()
    scores = [problem.sign * problem.offset + cost for cost, count in levels for _ in range(min(count, RANKS))]
    outcome = ranked(exactly([*scores, math.inf][0]), scores[:RANKS], is_complete=len(scores) < most)
    return replace(
        outcome, facts={OPTIMA: levels[0][1] if levels else 0}, transcript=f"costs and their models: {levels}"
    )
