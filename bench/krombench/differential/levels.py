"""The least costs of a weighted formula and how many models have each, by plain variable elimination."""

import itertools
from collections import Counter
from collections.abc import Iterable

from ..weighted import Wcnf

#: Costs in increasing order, each with its number of assignments.
Levels = list[tuple[int, int]]
#: Some variables, and the levels for each of their assignments, which is given as the set of those that are true.
Table = tuple[frozenset[int], dict[frozenset[int], Levels]]


def subsets(variables: frozenset[int]) -> Iterable[frozenset[int]]:
    return (frozenset(some) for size in range(len(variables) + 1) for some in itertools.combinations(variables, size))


def narrow_order(formula: Wcnf, patience: int) -> list[int] | None:
    """By least degree; None if it would look up more than about `patience` entries."""
    scopes = [set(map(abs, clause)) for clause in formula.hard + [clause for _, clause in formula.soft]]
    order, near = [], {variable: {variable} for variable in range(1, formula.variables + 1)}
    for scope in scopes:
        for variable in scope:
            near[variable] |= scope
    uses = Counter(variable for scope in scopes for variable in scope)
    while near:
        order.append(variable := min(near, key=lambda variable: len(near[variable])))
        bag = near.pop(variable) - {variable}
        if (patience := patience - (2 + uses[variable]) * 2 ** len(bag)) < 0:
            return None
        for other in bag:
            near[other] = (near[other] | bag) - {variable}
    return order


def least_levels(formula: Wcnf, most: int, patience: int) -> Levels | None:
    """Those that hold the `most` best models, or all if there are fewer. None if the formula is too wide."""

    def kept(levels: Iterable[tuple[int, int]]) -> Levels:
        merged: Counter[int] = Counter()
        for cost, count in levels:
            merged[cost] += count
        ordered = sorted(merged.items())
        before = itertools.accumulate((count for _, count in ordered), initial=0)
        return [level for level, earlier in zip(ordered, before, strict=False) if earlier < most]

    def joined(tables: list[Table], true: frozenset[int]) -> Levels:
        levels = [(0, 1)]
        for scope, entries in tables:
            if (other := entries[true & scope]) != [(0, 1)]:
                levels = kept((a + b, m * n) for a, m in levels for b, n in other)
        return levels

    def table(weight: int | None, clause: tuple[int, ...]) -> Table:
        scope, broken = frozenset(map(abs, clause)), [] if weight is None else [(weight, 1)]
        return scope, {
            true: [(0, 1)] if any((abs(x) in true) == (x > 0) for x in clause) else broken for true in subsets(scope)
        }

    if (order := narrow_order(formula, patience)) is None:
        return None
    tables = [table(None, clause) for clause in formula.hard] + [table(*soft) for soft in formula.soft]
    for variable in order:
        bucket = [each for each in tables if variable in each[0]]
        scope = frozenset[int]().union(*(scope for scope, _ in bucket)) - {variable}
        entries = {true: kept(joined(bucket, true) + joined(bucket, true | {variable})) for true in subsets(scope)}
        tables = [each for each in tables if variable not in each[0]] + [(scope, entries)]
    return joined(tables, frozenset())
