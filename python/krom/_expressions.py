"""PySAT's formulas that are trees of `Atom`, `And`, `Or` and the like, as clauses.

PySAT's own clauses for them need not keep the count. Here each gate is defined in both directions, so they do.
"""

import itertools
import operator
from typing import Any, TypeAlias

from . import _native
from .errors import ArgumentError

#: One of PySAT's objects, whose attributes depend on its kind.
Node: TypeAlias = Any


def is_expression(given: object) -> bool:
    classes = {(base.__module__, base.__name__) for base in type(given).__mro__}
    return ("pysat.formula", "Formula") in classes and ("pysat.formula", "CNF") not in classes


def encoded(root: Node) -> _native.Formula:
    """Atoms keep PySAT's numbers. Any other number below them is false, and the gates come after them."""
    nodes = _children_first(root)
    atoms = _atoms(nodes)
    encoder = _Encoder(max(atoms, default=0))
    encoder.clauses += [[-number] for number in range(1, max(atoms, default=0)) if number not in atoms]
    literals: dict[int, int] = {}
    for node in nodes:
        literals[id(node)] = encoder.literal(node, [literals[id(child)] for child in _children(node)])
    formula = _native.Formula([*encoder.clauses, [literals[id(root)]]], encoder.variables)
    formula.set_atoms(atoms)
    return formula


def _kind(node: Node) -> str:
    name = getattr(getattr(node, "type", None), "name", None)
    if name not in ("ATOM", "AND", "OR", "NEG", "IMPL", "EQ", "XOR", "ITE", "CNF") or getattr(node, "atmosts", None):
        raise TypeError(f"expected one of PySAT's connectives or a plain CNF within a formula, found {node!r}")
    return str(name)


def _children(node: Node) -> list[Node]:
    match _kind(node):
        case "ATOM" | "CNF":
            return []
        case "NEG":
            return [node.subformula]
        case "IMPL":
            return [node.left, node.right]
        case "ITE":
            return [node.cond, node.cons1, node.cons2]
    return list(node.subformulas)


def _children_first(root: Node) -> list[Node]:
    """Each node once. There is no recursion, since a formula built in a loop is as deep as it is long."""
    order, seen, path = [], {id(root)}, [(root, iter(_children(root)))]
    while path:
        child = next((child for child in path[-1][1] if id(child) not in seen), None)
        if child is None:
            order.append(path.pop()[0])
        else:
            seen.add(id(child))
            path.append((child, iter(_children(child))))
    return order


def _atoms(nodes: list[Node]) -> dict[int, str]:
    atoms = [node for node in nodes if _kind(node) == "ATOM" and not isinstance(node.object, bool)]
    clauses = [clause for node in nodes if _kind(node) == "CNF" for clause in node.clauses]
    objects: dict[int, object] = {abs(literal): abs(literal) for clause in clauses for literal in clause}
    if objects:
        nodes[0].export_vpool().occupy(1, max(objects))
    for atom in atoms:
        atom.clausify()
        if objects.setdefault(operator.index(atom.name), atom.object) != atom.object:
            raise ArgumentError(f"PySAT gives the atoms {objects[atom.name]!r} and {atom.object!r} the same number")
    return {number: str(thing) for number, thing in objects.items()}


class _Encoder:
    def __init__(self, variables: int) -> None:
        self.variables = variables
        self.clauses: list[list[int]] = []

    def literal(self, node: Node, inputs: list[int]) -> int:
        """A literal that equals `node`, whose children equal `inputs`."""
        match _kind(node):
            case "ATOM" if isinstance(node.object, bool):
                return self._all([]) if node.object else self._any([])
            case "ATOM":
                return operator.index(node.name)
            case "CNF":
                return self._all([self._any(clause) for clause in node.clauses])
            case "NEG":
                return -inputs[0]
            case "AND":
                return self._all(inputs)
            case "OR":
                return self._any(inputs)
            case "IMPL":
                return self._any([-inputs[0], inputs[1]])
            case "EQ":
                return self._all([self._choice(a, b, -b) for a, b in itertools.pairwise(inputs)])
            case "ITE":
                return self._choice(*inputs)
        parity = inputs[0]
        for other in inputs[1:]:
            parity = self._choice(parity, -other, other)
        return parity

    def _all(self, inputs: list[int]) -> int:
        self.variables = output = self.variables + 1
        self.clauses += [[output, *(-literal for literal in inputs)], *([-output, literal] for literal in inputs)]
        return output

    def _any(self, inputs: list[int]) -> int:
        return -self._all([-literal for literal in inputs])

    def _choice(self, condition: int, then: int, otherwise: int) -> int:
        self.variables = output = self.variables + 1
        for unless, value in [(-condition, then), (condition, otherwise)]:
            self.clauses += [[unless, -value, output], [unless, value, -output]]
        return output
