"""The functions that kernels are made of, as sympy functions that know their derivatives.

sympy's own exp, Max and Piecewise rewrite themselves, which would undo the sharing of costly results,
and are slow to differentiate.
"""

from typing import Any

import sympy
from sympy import Expr, S, Symbol


class Primitive(sympy.Function):
    is_commutative = True

    def _eval_derivative(self, variable: Symbol) -> Expr:
        return self.slope() * self.args[0].diff(variable)

    def slope(self) -> Expr:
        """The derivative by the first argument."""
        return S.Zero


class Exp(Primitive):
    def slope(self) -> Expr:
        return self


class Expm1(Primitive):
    def slope(self) -> Expr:
        return self + 1


class Reciprocal(Primitive):
    def slope(self) -> Expr:
        return -(self**2)


class Log(Primitive):
    def slope(self) -> Expr:
        return Reciprocal(self.args[0])


class Log1p(Primitive):
    def slope(self) -> Expr:
        return Reciprocal(1 + self.args[0])


class Sqrt(Primitive):
    def slope(self) -> Expr:
        return 0.5 * Reciprocal(self)


class Absolute(Primitive):
    def slope(self) -> Expr:
        return Select(Less(self.args[0], 0), -1, 1)


class Floor(Primitive):
    pass


class Lookup(Primitive):
    """Lookup(table, position), where the table is a symbol."""


class Power(Primitive):
    """A real power. Only cross sections have them, and those are never differentiated."""


class Condition(Primitive):
    pass


class Less(Condition):
    pass


class LessOrEqual(Condition):
    pass


class Both(Condition):
    pass


class Either(Condition):
    pass


class Select(Primitive):
    @classmethod
    def eval(cls, condition: Expr, if_true: Expr, if_false: Expr) -> Any:
        return if_true if if_true == if_false else None

    def _eval_derivative(self, variable: Symbol) -> Expr:
        condition, if_true, if_false = self.args
        return Select(condition, if_true.diff(variable), if_false.diff(variable))


class Minimum(Primitive):
    def _eval_derivative(self, variable: Symbol) -> Expr:
        a, b = self.args
        return Select(Less(b, a), b.diff(variable), a.diff(variable))


class Maximum(Primitive):
    def _eval_derivative(self, variable: Symbol) -> Expr:
        a, b = self.args
        return Select(Less(a, b), b.diff(variable), a.diff(variable))
