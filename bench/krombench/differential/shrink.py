"""Makes an instance as small as it can be while it still shows a fault."""

from collections.abc import Callable, Iterator
from dataclasses import replace

from .instance import GRAPHS, Instance


def spans(length: int) -> Iterator[tuple[int, int]]:
    """Halves, quarters and so on, each round from the end, so that cutting one out moves none that follow in it."""
    size = length
    while size > 0:
        size = (size + 1) // 2
        yield from ((start, start + size) for start in reversed(range(0, length, size)))
        size = 0 if size == 1 else size


def without_rows(instance: Instance, start: int, end: int) -> Instance:
    return replace(instance, rows=instance.rows[:start] + instance.rows[end:])


def unweighted(instance: Instance, start: int, end: int) -> Instance:
    return replace(instance, weights={x: w for x, w in instance.weights.items() if not start < abs(x) <= end})


def lightened(instance: Instance, start: int, end: int) -> Instance:
    rows = [(weight and weight // abs(weight), clause) for weight, clause in instance.rows[start:end]]
    return replace(instance, rows=instance.rows[:start] + rows + instance.rows[end:])


def shortened(instance: Instance, start: int, end: int) -> Instance:
    """Takes these variables out of every clause that has others."""
    if instance.job in GRAPHS or instance.question == "independent-sets":
        return instance
    rows = [(w, tuple(x for x in clause if not start < abs(x) <= end) or clause) for w, clause in instance.rows]
    return replace(instance, rows=rows)


def compacted(instance: Instance) -> Instance:
    used = sorted({abs(literal) for _, clause in instance.rows for literal in clause})
    return instance.renamed({old: new for new, old in enumerate(used, 1)})


def shrink(instance: Instance, shows_fault: Callable[[Instance], bool], has_time: Callable[[], bool]) -> Instance:
    def attempt(smaller: Instance) -> None:
        nonlocal instance
        if smaller != instance and has_time() and shows_fault(smaller):
            instance = smaller

    before = None
    while before != instance and has_time():
        before = instance
        for change in (without_rows, shortened, unweighted, lightened):
            for start, end in spans(len(instance.rows) if change in (without_rows, lightened) else instance.variables):
                attempt(change(instance, start, end))
            attempt(compacted(instance))
    return instance
