"""A plain exact counter, slow but short enough to trust. It settles disputes with the peers."""

import functools
from collections import Counter
from fractions import Fraction

from .instance import Instance
from .outcome import Outcome, exactly

Clauses = frozenset[frozenset[int]]


def components(clauses: Clauses) -> list[tuple[set[int], list[frozenset[int]]]]:
    parts: list[tuple[set[int], list[frozenset[int]]]] = []
    for clause in clauses:
        variables, members = set(map(abs, clause)), [clause]
        for part in [part for part in parts if not variables.isdisjoint(part[0])]:
            parts.remove(part)
            variables |= part[0]
            members += part[1]
        parts.append((variables, members))
    return parts


def count(instance: Instance, patience: int) -> Outcome:
    """Gives up after looking at about `patience` clauses."""
    everything = set(range(1, instance.variables + 1))
    shown = everything if instance.shown is None else set(instance.shown)

    def weight(literal: int) -> Fraction:
        return instance.weights.get(literal, Fraction(1))

    def total(clauses: Clauses, variables: set[int]) -> Fraction:
        nonlocal patience
        patience -= len(clauses)
        if patience < 0:
            raise TimeoutError
        if frozenset() in clauses:
            return Fraction(0)
        product, free = Fraction(1), variables & shown
        for own, members in components(clauses):
            product *= connected(frozenset(members))
            free -= own
        for variable in free:
            product *= weight(variable) + weight(-variable)
        return product

    @functools.cache
    def connected(clauses: Clauses) -> Fraction:
        uses = Counter(abs(literal) for clause in clauses for literal in clause)
        units = (abs(literal) for clause in clauses if len(clause) == 1 for literal in clause)
        # A hidden variable is decided only when it is forced or no shown one is left.
        chosen = next(units, None) or max(uses, key=lambda variable: (variable in shown, uses[variable]))
        result = Fraction(0)
        for literal in (chosen, -chosen):
            rest = frozenset(clause - {-literal} for clause in clauses if literal not in clause)
            result += weight(literal) * total(rest, uses.keys() - {chosen})
            if result and chosen not in shown:
                break
        return result

    try:
        return exactly(total(frozenset(frozenset(clause) for _, clause in instance.rows), everything))
    except (TimeoutError, RecursionError):
        return Outcome()
