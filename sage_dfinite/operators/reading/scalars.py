"""
Arithmetic on coefficients, within the limits.

A text without functions and irrational constants is computed in polynomials and their quotients,
which is quick for large operators. All others are computed in the symbolic ring.
"""

from collections.abc import Sequence
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Expression
from sage.symbolic.ring import SR

from ...constants import as_rational, flat_ring, from_symbolic, parameter_field, to_symbolic
from ...symbolic import is_proven_zero, leaf_count
from ...symbolic.pieces import step_derivative
from ...symbolic.trees import power
from ..ring import DifferentialOperatorRing
from .expanded import rational_polynomial
from .limits import MAX_DEGREE, MAX_LEAVES, MAX_PARAMETERS, require, size
from .vocabulary import apply_function, constants


class NotRational(Exception):
    """The text needs the symbolic ring after all."""


def total(terms: Sequence[Any]) -> Any:
    """A sum by halves, which takes quasi-linear time also when the partial sums grow."""
    if len(terms) <= 8:
        return sum(terms[1:], terms[0])
    middle = len(terms) // 2
    return total(terms[:middle]) + total(terms[middle:])


def is_literal_zero(scalar: Any) -> bool:
    """Whether the scalar is zero without any simplification."""
    return scalar.is_trivial_zero() if isinstance(scalar, Expression) else not scalar


def product(a: Any, b: Any) -> Any:
    """The product, unless it is past the limits."""
    if not (a.parent() is QQ and a.height() < 2**64 or b.parent() is QQ and b.height() < 2**64):
        size(a).times(size(b)).require_within_limits()
    return a * b


class Scalars:
    """Symbolic expressions as coefficients."""

    def __init__(self, variable: str) -> None:
        self.variable = variable

    def name(self, name: str) -> Any:
        """The constant, parameter or variable of this name."""
        if name != self.variable and name in constants():
            return constants()[name]
        if not name.isidentifier():
            raise ValueError(f"the name {name} is not known")
        return SR.symbol(name)

    def polynomial(self, name: str, terms: dict[int, Any]) -> Any:
        """The polynomial in a name with the given coefficients."""
        x = self.name(name)
        return total([c * x**k for k, c in terms.items()])

    def symbolic(self, scalar: Any) -> Any:
        """The scalar as the argument of a function."""
        return SR(scalar)

    def derivative(self, scalar: Any) -> Any:
        """The derivative in the variable."""
        require(leaf_count(scalar), MAX_LEAVES, "the size of a formula that is differentiated")
        return step_derivative(SR(scalar), SR.symbol(self.variable))

    def power(self, base: Any, exponent: Any) -> Any:
        """The power, unless it is past the limits."""
        rational = as_rational(exponent)
        if rational is not None:
            if rational < 0 and self._is_zero(base):
                raise ValueError("division by zero")
            size(base).power(int(abs(rational).ceil())).require_within_limits()
            if rational.denominator() == 1:
                return base ** ZZ(rational)
        if isinstance(base, Expression) and base.is_trivially_equal(constants()["e"]):
            return apply_function("exp", [self.symbolic(exponent)])
        return power(self.symbolic(base), self.symbolic(exponent))

    def _is_zero(self, scalar: Any) -> bool:
        if isinstance(scalar, Expression) and scalar.operator() is not None:
            return scalar.is_trivial_zero() or is_proven_zero(scalar)
        return is_literal_zero(scalar)

    def coefficients(self, scalars: Sequence[Any]) -> tuple[Any, list[Any]]:
        """The smallest ring of operators that has these coefficients, and their images in it."""
        expressions = [SR(c) for c in scalars]
        for c in expressions:
            if c.is_infinity() or c.is_numeric() and not c.is_exact():
                raise ValueError(f"the coefficients must be finite and exact, unlike {c}")
        try:
            exact = from_symbolic(expressions, SR.symbol(self.variable))
        except ZeroDivisionError:
            raise ValueError("division by zero") from None
        K = exact[0].parent().base_ring() if exact else SR
        return DifferentialOperatorRing(K, self.variable), exact or expressions


class RationalScalars(Scalars):
    """Rational functions of the variable and the parameters, over the rationals."""

    def __init__(self, variable: str, parameters: Sequence[str]) -> None:
        super().__init__(variable)
        require(len(parameters), MAX_PARAMETERS, "the number of parameters")
        self._constants = parameter_field(sorted(parameters))
        self._flat = flat_ring(self._constants, variable)
        self._generators = self._flat.ring.gens_dict()

    def name(self, name: str) -> Any:
        return self._generators[name]

    def polynomial(self, name: str, terms: dict[int, Any]) -> Any:
        require(max(terms), MAX_DEGREE, "the degree")
        dense = [terms.get(k, 0) for k in range(max(terms) + 1)]
        return self._flat.ring(rational_polynomial(dense, PolynomialRing(QQ, name)))

    def symbolic(self, scalar: Any) -> Any:
        raise NotRational

    def derivative(self, scalar: Any) -> Any:
        return QQ.zero() if scalar.parent() is QQ else scalar.derivative(self.name(self.variable))

    def coefficients(self, scalars: Sequence[Any]) -> tuple[Any, list[Any]]:
        flat = self._flat
        pairs = [
            (c, QQ.one()) if c.parent() in (QQ, flat.ring) else (c.numerator(), c.denominator())
            for c in scalars
        ]
        pairs = [(flat.ring(top), flat.ring(bottom)) for top, bottom in pairs]
        if self._constants is not QQ:
            used = {str(v) for pair in pairs for p in pair for v in p.variables()} - {self.variable}
            if len(used) < self._constants.ngens():
                return super().coefficients([to_symbolic(c) for c in scalars])
        ring = DifferentialOperatorRing(self._constants, self.variable)
        return ring, [flat.fraction(top, bottom) for top, bottom in pairs]
