"""Seeded fault trees and networks."""

import itertools
import math
from collections.abc import Callable, Sequence
from random import Random
from typing import NamedTuple


def plant(rng: Random, systems: int, supports: int) -> str:
    """In Open-PSA. Systems of redundant trains share support systems, and an accident needs several systems to fail."""
    gates: list[str] = []
    events: list[str] = []

    def event() -> str:
        events.append(f'<define-basic-event name="e{len(events)}"><float value="{rng.randint(1, 50)}e-3"/>')
        return f'<basic-event name="e{len(events) - 1}"/>'

    def gate(kind: str, inputs: list[str], least: int = 0) -> str:
        opening = f'<{kind} min="{least}">' if least else f"<{kind}>"
        gates.append(f'<define-gate name="g{len(gates)}">{opening}{"".join(inputs)}</{kind}></define-gate>')
        return f'<gate name="g{len(gates) - 1}"/>'

    def train(shared: list[str]) -> str:
        needs = rng.sample(shared, min(len(shared), rng.randint(1, 2)))
        return gate("or", [event(), event(), *needs])

    shared: list[str] = []
    for _ in range(supports):
        shared.append(gate("and", [train(shared), train(shared)]))
    lines = []
    for _ in range(systems):
        trains = [train(shared) for _ in range(rng.randint(2, 3))]
        lines.append(gate("and", trains) if len(trains) == 2 else gate("atleast", trains, 2))
    rng.shuffle(lines)
    sequences = [gate("and", [event(), line, *rng.sample([it for it in lines if it != line], 2)]) for line in lines]
    gate("or", [*sequences, gate("and", shared)])
    tree = ['<define-fault-tree name="plant">', *gates, "</define-fault-tree>"]
    data = ["<model-data>", *(f"{line}</define-basic-event>" for line in events), "</model-data>"]
    return "\n".join(["<opsa-mef>", *tree, *data, "</opsa-mef>\n"])


class Network(NamedTuple):
    sizes: list[int]
    #: Each with its variables, of which the last changes fastest.
    tables: list[tuple[list[int], list[float]]]

    def uai(self) -> str:
        scopes = [[len(scope), *scope] for scope, _ in self.tables]
        rows: list[Sequence[float]] = [[len(self.sizes)], self.sizes, [len(scopes)], *scopes]
        rows += [[len(entries), *entries] for _, entries in self.tables]
        return "MARKOV\n" + "".join(" ".join(map(str, row)) + "\n" for row in rows)

    def bif(self) -> str:
        """Each table must be that of its last variable."""
        lines = ['network "generated" {', "}"]
        for variable, size in enumerate(self.sizes):
            states = ", ".join(f"s{state}" for state in range(size))
            lines += [f"variable v{variable} {{", f"  type discrete [ {size} ] {{ {states} }};", "}"]
        for (*parents, child), entries in self.tables:
            given, size = " | " * bool(parents) + ", ".join(f"v{it}" for it in parents), self.sizes[child]
            lines.append(f"probability ( v{child}{given} ) {{")
            for row, chosen in enumerate(itertools.product(*(range(self.sizes[it]) for it in parents))):
                label = f"({', '.join(f's{it}' for it in chosen)})" if parents else "table"
                lines.append(f"  {label} {', '.join(map(str, entries[row * size : (row + 1) * size]))};")
            lines.append("}")
        return "\n".join(lines) + "\n"


def causes(rng: Random, variables: int, most_states: int, reach: int) -> Network:
    """A Bayesian network in which each variable has up to three parents among those just before it."""
    sizes, tables = [rng.randint(2, most_states) for _ in range(variables)], []
    for child, size in enumerate(sizes):
        earlier = range(max(0, child - reach), child)
        parents, entries = rng.sample(earlier, min(len(earlier), rng.randint(1, 3))), list[float]()
        for _ in range(math.prod(sizes[parent] for parent in parents)):
            cuts = [0, *sorted(rng.sample(range(1, 1000), size - 1)), 1000]
            entries += [(high - low) / 1000 for low, high in itertools.pairwise(cuts)]
        tables.append(([*parents, child], entries))
    return Network(sizes, tables)


def potts(rng: Random, side: int, states: int) -> Network:
    """A square grid whose neighbours prefer to agree, or to differ."""
    cells = range(side * side)
    tables = [([cell], [rng.randint(1, 99) / 100 for _ in range(states)]) for cell in cells]
    for pair in [[it - 1, it] for it in cells if it % side] + [[it - side, it] for it in cells[side:]]:
        coupling = rng.randint(20, 300) / 100
        tables.append((pair, [coupling if a == b else 1.0 for a in range(states) for b in range(states)]))
    return Network([states] * len(cells), tables)


NETWORKS: dict[str, Callable[..., Network]] = {"causes": causes, "potts": potts}
