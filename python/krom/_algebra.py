"""The linear expressions and the conditions of a `Model`, as Python's operators build them."""

import numbers
from collections import Counter
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import NoReturn, TypeAlias

from . import _native
from .errors import ArgumentError

Exact: TypeAlias = int | Fraction
Constant: TypeAlias = int | float | Fraction | Decimal
Terms: TypeAlias = list[tuple[Exact, _native.Condition]]
_CONSTANTS = (int, numbers.Real, Decimal)


class Expression:
    """A constant and a sum of conditions, each of which counts as 1 or 0, times coefficients.

    Numbers and expressions combine by `+`, `-`, `*` and `/`. Comparing them gives a `Condition`.
    """

    # An operator only links its operands, so that `sum` takes linear time.
    __slots__ = ("_constant", "_parts", "_problem")
    # NumPy's numbers then leave comparisons to this class.
    __array_ufunc__ = None
    __hash__ = object.__hash__

    def __init__(
        self, problem: _native.Problem, parts: "tuple[tuple[Exact, Expression], ...]" = (), constant: Exact = 0
    ) -> None:
        self._problem, self._parts, self._constant = problem, parts, constant

    def __add__(self, other: "Expression | Constant") -> "Expression":
        return self._plus(1, other)

    __radd__ = __add__

    def __sub__(self, other: "Expression | Constant") -> "Expression":
        return self._plus(-1, other)

    def __rsub__(self, other: Constant) -> "Expression":
        return (-self)._plus(1, other)

    def __neg__(self) -> "Expression":
        return self * -1

    def __pos__(self) -> "Expression":
        return self

    def __mul__(self, other: "Expression | Constant") -> "Expression":
        """The product of two conditions is their conjunction, so that of two sums has a term for each pair."""
        if isinstance(other, _CONSTANTS):
            return Expression(self._problem, ((_native.exact(other), self),))
        if not isinstance(other, Expression):
            return NotImplemented
        problem = self._problem
        (left, left_constant), (right, right_constant) = flattened(self), flattened(expression(problem, other))
        pairs = [(a * b, Condition(problem, problem.all([x, y]))) for a, x in left for b, y in right]
        parts = (*pairs, (right_constant, self), (left_constant, other))
        return Expression(problem, parts, -left_constant * right_constant)

    __rmul__ = __mul__

    def __truediv__(self, other: Constant) -> "Expression":
        return self * (1 / Fraction(_native.exact(other))) if isinstance(other, _CONSTANTS) else NotImplemented

    def __le__(self, other: "Expression | Constant") -> "Condition":
        return self._compare("<=", other)

    def __ge__(self, other: "Expression | Constant") -> "Condition":
        return self._compare(">=", other)

    def __eq__(self, other: object) -> "Condition":  # type: ignore[override]
        return self._compare("==", other)

    def __lt__(self, other: "Expression | Constant") -> "Condition":
        return ~(self >= other)

    def __gt__(self, other: "Expression | Constant") -> "Condition":
        return ~(self <= other)

    def __ne__(self, other: object) -> "Condition":  # type: ignore[override]
        equal = self._compare("==", other)
        return NotImplemented if equal is NotImplemented else ~equal

    def __bool__(self) -> NoReturn:
        raise TypeError(
            "an expression has no truth value: write a <= b <= c as (a <= b) & (b <= c), use &, | and ~ in place of "
            "and, or and not, and read a solution as solution[x]"
        )

    def __repr__(self) -> str:
        return f"<{type(self).__name__}>"

    def _plus(self, sign: int, other: object) -> "Expression":
        if isinstance(other, Expression):
            return Expression(self._problem, ((1, self), (sign, expression(self._problem, other))))
        if isinstance(other, _CONSTANTS):
            return Expression(self._problem, ((1, self),), sign * _native.exact(other))  # type: ignore[arg-type]
        return NotImplemented  # type: ignore[no-any-return]

    def _compare(self, relation: str, other: object) -> "Condition":
        if (difference := self._plus(-1, other)) is NotImplemented:
            return NotImplemented  # type: ignore[no-any-return]
        terms, constant = flattened(difference)
        return Condition(self._problem, self._problem.compare(terms, relation, -constant))


class Condition(Expression):
    """Something that holds or fails by a model's variables. Conditions combine by `&`, `|`, `^`, `~` and `implies`."""

    __slots__ = ("_native",)

    def __init__(self, problem: _native.Problem, native: _native.Condition) -> None:
        super().__init__(problem)
        self._native = native

    def __invert__(self) -> "Condition":
        return Condition(self._problem, ~self._native)

    def __and__(self, other: "Condition | bool") -> "Condition":
        return Condition(self._problem, self._problem.all([self._native, condition(self._problem, other)]))

    def __or__(self, other: "Condition | bool") -> "Condition":
        return Condition(self._problem, ~self._problem.all([~self._native, ~condition(self._problem, other)]))

    def __xor__(self, other: "Condition | bool") -> "Condition":
        return Condition(self._problem, ~self._problem.same(self._native, condition(self._problem, other)))

    __rand__, __ror__, __rxor__ = __and__, __or__, __xor__

    def implies(self, other: "Condition | bool") -> "Condition":
        """The condition that `other` holds if this one does."""
        return ~self | other


class Variable(Condition):
    """One of a model's variables."""

    __slots__ = ("name",)

    def __init__(self, problem: _native.Problem, name: str) -> None:
        super().__init__(problem, problem.variable(name))
        self.name = name

    def __repr__(self) -> str:
        return f"Variable({self.name!r})"


def expression(problem: _native.Problem, given: object) -> Expression:
    """`given` as an expression of this `problem`."""
    if isinstance(given, _CONSTANTS):
        return Expression(problem, (), _native.exact(given))  # type: ignore[arg-type]
    if not isinstance(given, Expression):
        raise TypeError(f"expected a variable, an expression or a number, found {given!r}")
    if given._problem is not problem:
        raise ArgumentError(f"{given!r} belongs to another model")
    return given


def condition(problem: _native.Problem, given: object) -> _native.Condition:
    """A truth value will do, since a comparison of an empty `sum` is one."""
    if isinstance(given, bool) or getattr(given, "dtype", None) == "bool":
        return problem.all([]) if given else ~problem.all([])
    if not isinstance(given, Condition):
        raise TypeError(f"expected a variable or a condition, such as x + y <= 1, found {given!r}")
    expression(problem, given)
    return given._native


def literals(problem: _native.Problem, given: Iterable[Condition]) -> list[int]:
    signed = [condition(problem, each).literal for each in given]
    if None in signed:
        raise ArgumentError("expected variables or their negations, found a condition that is neither")
    return [literal for literal in signed if literal is not None]


def flattened(root: Expression) -> tuple[Terms, Exact]:
    """The terms and the constant. A part that is shared is gone through once, after all that use it."""
    uses, pending = Counter[int](), [root]
    while pending:
        for _, part in pending.pop()._parts:
            uses[id(part)] += 1
            if uses[id(part)] == 1:
                pending.append(part)
    factors: dict[int, Exact] = {id(root): 1}
    coefficients: dict[_native.Condition, Exact] = {}
    constant: Exact = 0
    pending = [root]
    while pending:
        node = pending.pop()
        factor = factors.pop(id(node))
        constant += factor * node._constant
        if isinstance(node, Condition):
            coefficients[node._native] = coefficients.get(node._native, 0) + factor
        for coefficient, part in reversed(node._parts):
            factors[id(part)] = factors.get(id(part), 0) + factor * coefficient
            uses[id(part)] -= 1
            if not uses[id(part)]:
                pending.append(part)
    return [(coefficient, native) for native, coefficient in coefficients.items() if coefficient], constant
