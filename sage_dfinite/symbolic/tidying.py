r"""
Shortening an expression without changing its value on any branch.

The expression is read as a rational function of *kernels*: its symbols, its functions and its
fractional or symbolic powers. It is then written in factored form, and as a sum over the kernels
with factored coefficients; the shortest form wins. Powers obey only `f^{a+n} = f^a f^n` for
integers `n`, and `f^a f^b = f^{a+b}`, which hold on every branch. Even and odd functions lose the
minus sign of their argument.
"""

from collections import defaultdict
from collections.abc import Iterable
from functools import reduce
from math import comb, prod
from operator import add, mul
from typing import Any

from sage.functions.hyperbolic import cosh
from sage.functions.log import exp
from sage.functions.trig import cos
from sage.rings.polynomial.multi_polynomial import MPolynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg, mul_vararg
from sage.symbolic.ring import SR

from .records import UNBRANCHED, record_of
from .trees import (
    ExpressionTable,
    as_power,
    head,
    is_rational,
    is_same_tree,
    leaf_count,
    multiplicands,
    power,
    rebuild,
    summands,
)

_MOST_TERMS = 3000
_MOST_TERMS_TO_FACTOR = 300
_LARGEST_POWER = 200
_MOST_KERNELS = 64
_PARTNERS = {"sin": (cos, 1), "sinh": (cosh, -1)}


def tidy(expression: Expression, x: Expression | None = None) -> Expression:
    """
    An expression with the same value and no more leaves. Terms are collected in ``x``, if given.

    EXAMPLES::

        sage: from sage_dfinite.symbolic import tidy
        sage: a = var('a')
        sage: tidy(x^2*x^a*exp(x) + 2*x*x^a*exp(x) + x^a*exp(x), x)
        (x + 1)^2*x^a*e^x
        sage: tidy(exp(a*log(x) + x)/x, x)
        x^(a - 1)*e^x
        sage: tidy(sqrt(x^2))
        sqrt(x^2)
    """
    return _Tidier(x).shortest(SR(expression))


class _Tidier:
    def __init__(self, x: Expression | None) -> None:
        self._x = x
        self._known = ExpressionTable()

    def shortest(self, expression: Expression) -> Expression:
        if expression.operator() is None:
            return expression
        known = self._known.get(expression)
        if known is None:
            best = self._with_short_kernels(expression)
            # Sage merges exponentials when a form is built, which may let more terms combine.
            for _ in range(2):
                if not _has_sum(best):
                    break
                previous = best
                best = min([*_Kernels(best, self._x).forms(), best], key=leaf_count)
                if leaf_count(best) == leaf_count(previous):
                    break
            known = self._known.put(expression, min(best, expression, key=leaf_count))
        return known

    def _with_short_kernels(self, expression: Expression) -> Expression:
        name = head(expression)
        if not name:
            return expression
        operands = expression.operands()
        if name == "+":
            return add_vararg(*map(self._with_short_kernels, operands))
        if name == "*":
            return _merged_product(map(self._with_short_kernels, operands))
        if _is_integer_power(expression):
            return self._with_short_kernels(operands[0]) ** operands[1]
        short = [self.shortest(operand) for operand in operands]
        if name == "exp":
            return _exponential(short[0])
        if name == "^" and leaf_count(short[0]) == leaf_count(operands[0]):
            short[0] = operands[0]
        if (parity := _parity(expression)) and str(short[-1]).startswith("-"):
            return parity * rebuild(expression, [*short[:-1], -short[-1]])
        unchanged = all(is_same_tree(a, b) for a, b in zip(short, operands, strict=True))
        return expression if unchanged else rebuild(expression, short)


def _parity(function: Expression) -> int:
    """1 for an even function without cuts, -1 for an odd one, else 0."""
    record = record_of(function)
    if record is None or not record.parity or record.variable != -1:
        return 0
    parameters = function.operands()[:-1]
    parity, branching = record.parity, record.branching
    if (branching(*parameters) if callable(branching) else branching) is not UNBRANCHED:
        return 0
    return parity(*parameters) if callable(parity) else parity


def _is_integer_power(expression: Expression) -> bool:
    if head(expression) != "^":
        return False
    exponent = expression.operands()[1]
    return is_rational(exponent) and QQ(exponent.pyobject()).denominator() == 1


def _has_sum(expression: Expression) -> bool:
    name = head(expression)
    if name == "*" or _is_integer_power(expression):
        return any(map(_has_sum, expression.operands()))
    return name == "+"


def _exponential(argument: Expression) -> Expression:
    """``exp(argument)``, with its multiples of logarithms as powers."""
    powers, rest = [], []
    for term in summands(argument):
        factors = multiplicands(term)
        logarithms = [f for f in factors if head(f) == "log" and len(f.operands()) == 1]
        if len(logarithms) == 1:
            powers.append(power(logarithms[0].operands()[0], term / logarithms[0]))
        else:
            rest.append(term)
    return _merged_product([*powers, exp(add_vararg(SR.zero(), *rest))])


def _merged_product(factors: Iterable[Expression]) -> Expression:
    exponents: list[list[Expression]] = []
    for factor in (part for product in factors for part in multiplicands(product)):
        base, exponent = as_power(factor)
        same = (pair for pair in exponents if is_same_tree(pair[0], base))
        pair = None if factor.is_numeric() else next(same, None)
        if pair is None:
            exponents.append([base, exponent])
        else:
            pair[1] += exponent
    return mul_vararg(SR.one(), *(power(base, exponent) for base, exponent in exponents))


def _split_exponent(exponent: Expression) -> tuple[Expression, int, int]:
    """``(unit, k, n)`` with ``exponent = k*unit + n``; a rational unit is one over an integer."""
    if is_rational(exponent):
        q = QQ(exponent.pyobject())
        return SR(1 / q.denominator()), int(q.numerator() % q.denominator()), int(q.floor())
    n = sum(QQ(term.pyobject()).floor() for term in summands(exponent) if is_rational(term))
    return exponent - n, 1, int(n)


class _Kernels:
    """An expression as a rational function of its kernels."""

    def __init__(self, expression: Expression, x: Expression | None) -> None:
        self._expression = expression
        self._x = x
        self._positions = ExpressionTable()
        self._kernels: list[Expression] = []
        self._powers: dict[int, tuple[Expression, Expression]] = {}
        self._too_large = False
        self._too_large |= self._scan(expression) > _MOST_TERMS

    def forms(self) -> list[Expression]:
        """Other ways to write the expression."""
        if self._too_large or not 0 < len(self._kernels) <= _MOST_KERNELS:
            return []
        self._ring = PolynomialRing(QQ, len(self._kernels), "kernel")
        self._field = self._ring.fraction_field()
        try:
            value = self._value(self._expression)
            value = self._reduced(value.numerator()) / self._reduced(value.denominator())
        except ZeroDivisionError:
            return []
        top, bottom = value.numerator(), value.denominator()
        forms = self._written(top, bottom)
        plain_top, plain_bottom = map(self._without_squared_sines, (top, bottom))
        if plain_bottom and (plain_top, plain_bottom) != (top, bottom):
            value = self._field(plain_top) / plain_bottom
            # Only a gain in terms pays for a second factorization.
            if _size(value.numerator(), value.denominator()) < _size(top, bottom):
                forms += self._written(value.numerator(), value.denominator())
        return forms

    def _without_squared_sines(self, polynomial: MPolynomial) -> MPolynomial:
        """The polynomial modulo `\\sin^2 + \\cos^2 = 1` and its hyperbolic kin."""
        for position, kernel in enumerate(self._kernels):
            if head(kernel) not in _PARTNERS:
                continue
            function, sign = _PARTNERS[head(kernel)]
            partner = self._positions.get(function(kernel.operands()[0]))
            sine = self._ring.gen(position)
            while partner is not None and polynomial.degree(sine) >= 2:
                relation = sine**2 + sign * (self._ring.gen(partner) ** 2 - 1)
                polynomial -= polynomial // sine**2 * relation
        return polynomial

    def _written(self, top: MPolynomial, bottom: MPolynomial) -> list[Expression]:
        if not top:
            return [SR.zero()]
        forms = [self._quotient(top, bottom)]
        terms = self._terms(top, self._special_positions())
        if len(terms) > 1:
            forms.append(add_vararg(*(self._quotient(term, bottom) for term in terms)))
        return forms

    def _scan(self, expression: Expression) -> int:
        """List the kernels, and bound the number of terms of the expanded form."""
        name, operands = head(expression), expression.operands()
        if name in ("+", "*"):
            return (sum if name == "+" else prod)([self._scan(operand) for operand in operands])
        if name == "^":
            unit, k, n = _split_exponent(operands[1])
            self._too_large |= abs(n) > _LARGEST_POWER
            terms = self._scan(operands[0])
            if k:
                self._powers[self._position(self._key(operands[0], unit))] = operands[0], unit
            return comb(min(abs(n), _LARGEST_POWER) + terms - 1, terms - 1) if n else 1
        if _is_gaussian(expression):
            self._powers[self._position(self._key(SR(-1), SR(1) / 2))] = SR(-1), SR(1) / 2
        elif not is_rational(expression):
            self._too_large |= expression.is_numeric() and not expression.is_exact()
            self._position(expression)
        return 1

    @staticmethod
    def _key(base: Expression, unit: Expression) -> Expression:
        return base.power(unit, hold=True)

    def _position(self, kernel: Expression) -> int:
        position = self._positions.get(kernel)
        if position is None:
            position = self._positions.put(kernel, len(self._kernels))
            self._kernels.append(kernel)
        return position

    def _value(self, expression: Expression) -> Any:
        name, operands = head(expression), expression.operands()
        if name in ("+", "*"):
            return reduce(add if name == "+" else mul, map(self._value, operands))
        if name == "^":
            unit, k, n = _split_exponent(operands[1])
            root = self._generator(self._key(operands[0], unit)) ** k if k else 1
            return root * self._value(operands[0]) ** n
        if is_rational(expression):
            return self._field(QQ(expression))
        if _is_gaussian(expression):
            real, imaginary = expression.pyobject().real(), expression.pyobject().imag()
            return QQ(real) + QQ(imaginary) * self._generator(self._key(SR(-1), SR(1) / 2))
        return self._generator(expression)

    def _generator(self, kernel: Expression) -> Any:
        return self._field(self._ring.gen(self._position(kernel)))

    def _reduced(self, polynomial: MPolynomial) -> Any:
        """The same value, with each radical below the power that removes it."""
        value = self._field(polynomial)
        for position, (base, unit) in sorted(self._powers.items(), reverse=True):
            root = self._ring.gen(position)
            degree = QQ(unit.pyobject()).denominator() if is_rational(unit) else 0
            while degree and value.numerator().degree(root) >= degree:
                high = value.numerator() // root**degree
                value += high * (self._value(base) - root**degree) / value.denominator()
        return value

    def _special_positions(self) -> list[int]:
        return [
            position
            for position, kernel in enumerate(self._kernels)
            if kernel.operator() is not None and (self._x is None or kernel.has(self._x))
        ]

    def _terms(self, polynomial: MPolynomial, positions: list[int]) -> list[MPolynomial]:
        """The polynomial, split by its monomials in some of the kernels."""
        groups: dict[tuple[int, ...], dict[Any, Any]] = defaultdict(dict)
        for exponents, coefficient in polynomial.dict().items():
            groups[tuple(exponents[i] for i in positions)][exponents] = coefficient
        return [self._ring(group) for group in groups.values()]

    def _factors(self, top: MPolynomial, bottom: MPolynomial) -> tuple[Any, dict[Any, int]]:
        unit = top.lc() / bottom.lc()
        exponents: dict[Any, int] = defaultdict(int)
        for sign, polynomial in ((1, top), (-1, bottom)):
            if not polynomial.is_constant():
                for factor, exponent in _factorization(polynomial):
                    exponents[factor / factor.lc()] += sign * int(exponent)
        return unit, exponents

    def _quotient(self, top: MPolynomial, bottom: MPolynomial) -> Expression:
        unit, exponents = self._factors(top, bottom)
        factors = []
        for position, (base, step) in self._powers.items():
            k = exponents.pop(self._ring.gen(position), 0)
            if k:
                value = self._value(base)
                scale, parts = self._factors(value.numerator(), value.denominator())
                shares = [int(exponents.get(part, 0) / e) for part, e in parts.items()]
                n = min(shares, key=abs) if shares and min(shares) * max(shares) > 0 else 0
                for part, e in parts.items():
                    exponents[part] -= n * e
                unit /= scale**n
                factors.append(power(base, k * step + n))
        for factor, exponent in exponents.items():
            if exponent:
                scale = factor.denominator()
                unit /= QQ(scale) ** exponent
                factors.append(self._polynomial(factor * scale) ** exponent)
        return _merged_product([SR(unit), *factors])

    def _polynomial(self, polynomial: MPolynomial) -> Expression:
        """An irreducible polynomial, expanded or collected."""
        forms = [
            add_vararg(*(self._monomial(*term) for term in polynomial.dict().items())),
        ]
        variable = None if self._x is None else self._positions.get(self._x)
        for positions in (self._special_positions(), [] if variable is None else [variable]):
            terms = self._terms(polynomial, positions)
            if 1 < len(terms) < polynomial.number_of_terms():
                forms.append(add_vararg(*(self._quotient(t, self._ring.one()) for t in terms)))
                break
        return min(forms, key=leaf_count)

    def _monomial(self, exponents: Any, coefficient: Any) -> Expression:
        factors = [SR(coefficient)]
        for position, k in exponents.sparse_iter():
            base, unit = self._powers.get(position, (self._kernels[position], 1))
            factors.append(power(base, k * unit))
        return _merged_product(factors) if self._powers else mul_vararg(*factors)


def _factorization(polynomial: MPolynomial) -> list[tuple[MPolynomial, int]]:
    """The factors, up to a unit. Most polynomials here are seen to be irreducible, at less cost."""
    if polynomial.number_of_terms() > _MOST_TERMS_TO_FACTOR:
        return [(polynomial, 1)]
    ring, columns = polynomial.parent(), list(zip(*polynomial.exponents(False), strict=True))
    lowest = [min(column) for column in columns]
    factors = [(ring.gen(i), k) for i, k in enumerate(lowest) if k]
    if len(columns[0]) == 1:
        return factors
    rest = polynomial // ring.monomial(*lowest) if factors else polynomial
    # Without a monomial factor, it is irreducible if a variable occurs just once, and linearly.
    is_linear = any(sum(c) == k * len(c) + 1 for c, k in zip(columns, lowest, strict=True))
    return [*factors, *([(rest, 1)] if is_linear else rest.factor())]


def _size(*polynomials: MPolynomial) -> int:
    return sum(p.number_of_terms() for p in polynomials)


def _is_gaussian(expression: Expression) -> bool:
    if not expression.is_numeric() or is_rational(expression):
        return False
    return expression.pyobject().parent() is SR.I().pyobject().parent()
