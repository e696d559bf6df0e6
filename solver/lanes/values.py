"""Operands that record instructions: vectors of reals and truths, and the scalars that steer loops."""

from __future__ import annotations

import struct
from typing import Any, NoReturn, TypeAlias

from solver.lanes.trace import current

# A Real while tracing; a float or a numpy array when the same function runs as plain Python.
Operand: TypeAlias = Any


class Value:
    __array_ufunc__ = None  # numpy scalars then defer to our reflected operators

    def __init__(self, name: str) -> None:
        self.name = name

    def __bool__(self) -> NoReturn:
        raise TypeError("a kernel cannot branch in Python on a computed value; use select() or when()")


class Flag(Value):
    """One truth for all lanes."""

    def __and__(self, other: Flag) -> Flag:
        return Flag(current().pure(f"and i1 {self.name}, {other.name}"))

    def __or__(self, other: Flag) -> Flag:
        return Flag(current().pure(f"or i1 {self.name}, {other.name}"))

    def __invert__(self) -> Flag:
        return Flag(current().pure(f"xor i1 {self.name}, true"))


class Mask(Value):
    """A truth in each lane."""

    def _combine(self, operation: str, other: Mask | bool) -> Mask:
        text = other.name if isinstance(other, Mask) else f"splat (i1 {int(other)})"
        return Mask(current().pure(f"{operation} {current().bits} {self.name}, {text}"))

    def __and__(self, other: Mask | bool) -> Mask:
        return self._combine("and", other)

    def __or__(self, other: Mask | bool) -> Mask:
        return self._combine("or", other)

    def __invert__(self) -> Mask:
        return self._combine("xor", True)

    __rand__, __ror__ = __and__, __or__


def index_text(value: Index | int) -> str:
    return value.name if isinstance(value, Index) else str(int(value))


class Index(Value):
    """One 64-bit integer for all lanes."""

    def _apply(self, operation: str, other: Index | int) -> Index:
        return Index(current().pure(f"{operation} i64 {self.name}, {index_text(other)}"))

    def _compare(self, relation: str, other: Index | int) -> Flag:
        return Flag(self._apply(f"icmp {relation}", other).name)

    def __add__(self, other: Index | int) -> Index:
        return self._apply("add", other)

    def __sub__(self, other: Index | int) -> Index:
        return self._apply("sub", other)

    def __rsub__(self, other: int) -> Index:
        return Index(str(int(other))) - self

    def __mul__(self, other: Index | int) -> Index:
        return self._apply("mul", other)

    def __floordiv__(self, other: Index | int) -> Index:
        """For operands that are not negative."""
        return self._apply("udiv", other)

    def __mod__(self, other: Index | int) -> Index:
        return self._apply("urem", other)

    def __lt__(self, other: Index | int) -> Flag:
        return self._compare("slt", other)

    def __gt__(self, other: Index | int) -> Flag:
        return self._compare("sgt", other)

    def __le__(self, other: Index | int) -> Flag:
        return self._compare("sle", other)

    def __ge__(self, other: Index | int) -> Flag:
        return self._compare("sge", other)

    def equals(self, other: Index | int) -> Flag:
        return self._compare("eq", other)

    __radd__, __rmul__ = __add__, __mul__


def real_text(value: Operand) -> str:
    if isinstance(value, Real):
        return value.name
    return f"splat (double 0x{struct.pack('>d', float(value)).hex()})"


def broadcast(scalar: str) -> Real:
    trace = current()
    first = trace.pure(f"insertelement {trace.doubles} poison, double {scalar}, i32 0")
    zeros = f"<{trace.width} x i32> zeroinitializer"
    return Real(trace.pure(f"shufflevector {trace.doubles} {first}, {trace.doubles} poison, {zeros}"))


class Real(Value):
    """A double in each lane.

    Adding or multiplying by a literal 0 or 1 records nothing, so a dense loop over a sparse constant matrix leaves
    sparse code. A product remembers its factors, and a sum fuses with it: fusing here, not in LLVM, is what makes
    every lane and every width round alike.
    """

    factors: tuple[Operand, Operand] | None = None
    shifted: tuple[Real, float] | None = None  # (x, constant) if this is their sum

    def _apply(self, operation: str, left: Operand, right: Operand) -> str:
        trace = current()
        return trace.pure(f"{operation} {trace.doubles} {real_text(left)}, {real_text(right)}")

    def __add__(self, other: Operand) -> Operand:
        constant = not isinstance(other, Real)
        if constant and other == 0:
            return self
        product, addend = (other, self) if not constant and other.factors else (self, other)
        if product.factors:
            total = Real(current().intrinsic("fmuladd", *map(real_text, (*product.factors, addend))))
        else:
            total = Real(self._apply("fadd", self, other))
        if constant:
            total.shifted = (self, float(other))
        return total

    def __mul__(self, other: Operand) -> Operand:
        if not isinstance(other, Real) and other in (0, 1, -1):
            return self if other == 1 else -self if other else 0.0
        product = Real(self._apply("fmul", self, other))
        product.factors = (self, other)
        return product

    def __neg__(self) -> Real:
        negated = Real(current().pure(f"fneg {current().doubles} {self.name}"))
        if self.factors:
            negated.factors = (-Real(self.factors[0].name), self.factors[1])
        return negated

    def __pos__(self) -> Real:
        return self

    def __sub__(self, other: Operand) -> Operand:
        return self + -other

    def __rsub__(self, other: Operand) -> Operand:
        return -self + other

    def __truediv__(self, other: Operand) -> Operand:
        return self * (1.0 / other)

    def __rtruediv__(self, other: Operand) -> Operand:
        """Division is slow, so all quotients with one denominator share its reciprocal."""
        return Real(self._apply("fdiv", 1.0, self)) * other

    def __pow__(self, exponent: Operand) -> Operand:
        from solver.lanes.functions import power

        return power(self, exponent)

    def __rpow__(self, base: Operand) -> Operand:
        from solver.lanes.functions import power

        return power(base, self)

    def __lt__(self, other: Operand) -> Mask:
        return Mask(self._apply("fcmp olt", self, other))

    def __gt__(self, other: Operand) -> Mask:
        return Mask(self._apply("fcmp ogt", self, other))

    def __le__(self, other: Operand) -> Mask:
        return Mask(self._apply("fcmp ole", self, other))

    def __ge__(self, other: Operand) -> Mask:
        return Mask(self._apply("fcmp oge", self, other))

    def __eq__(self, other: Operand) -> Mask:  # type: ignore[override]
        return Mask(self._apply("fcmp oeq", self, other))

    def __ne__(self, other: Operand) -> Mask:  # type: ignore[override]
        return Mask(self._apply("fcmp une", self, other))

    __radd__, __rmul__ = __add__, __mul__
