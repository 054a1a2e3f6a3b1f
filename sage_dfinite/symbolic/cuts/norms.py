r"""
Exact zeros of functions that are algebraic in `x`, in `e^u` or in `\tan(u/2)`, for a linear `u`.

Each root is a new variable with a polynomial relation. Resultants remove these variables and leave
the *norm*, a polynomial over the rational numbers. Its roots include the zeros of the function,
along with those that it would have for other choices of the roots.
"""

from collections.abc import Callable, Iterator
from functools import reduce
from math import prod
from operator import add, mul

from sage.arith.misc import gcd
from sage.rings.fraction_field_element import FractionFieldElement as Fraction
from sage.rings.infinity import Infinity
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.symbolic.constants import I, pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ..balls import to_ball
from ..trees import ExpressionTable, head, is_rational
from .places import BALLS, INTERVALS, Place

_MOST_ROOTS = 7
_HIGHEST_DEGREE = 200
_PERIODS = 2
_RING = PolynomialRing(QQ, ["t", *(f"r{k}" for k in range(_MOST_ROOTS))])
# Each function of u in terms of its cosine and sine, circular or hyperbolic.
_WAVES: dict[str, Callable[[Fraction, Fraction], Fraction]] = {
    "cos": lambda c, s: c,
    "sin": lambda c, s: s,
    "tan": lambda c, s: s / c,
    "cot": lambda c, s: c / s,
    "sec": lambda c, s: 1 / c,
    "csc": lambda c, s: 1 / s,
}


class _Norm:
    """A function in the variable ``t`` and in roots; ``kernel`` translates all that is not so."""

    def __init__(self, kernel: Callable[[Expression, "_Norm"], Fraction]) -> None:
        self._kernel, self._known = kernel, ExpressionTable()
        self.t, *self._spare = _RING.fraction_field().gens()
        self._relations: list[tuple[Fraction, Fraction, int]] = []

    def _root(self, key: Expression, relation: Callable[[Fraction], Fraction], n: int) -> Fraction:
        if (root := self._known.get(key)) is None:
            if not self._spare or n * prod(m for *_, m in self._relations) > _HIGHEST_DEGREE:
                raise UndecidedError("too many roots")
            root = self._known.put(key, self._spare.pop())
            self._relations.append((root, relation(root), n))
        return root

    def translated(self, node: Expression) -> Fraction:
        name, operands = head(node), node.operands()
        if is_rational(node):
            return self.t.parent()(QQ(node))
        if node.is_numeric():
            return self._number(node)
        if name in ("+", "*"):
            return reduce(add if name == "+" else mul, map(self.translated, operands))
        if name != "^" or not is_rational(operands[1]):
            return self._kernel(node, self)
        base, exponent = self.translated(operands[0]), QQ(operands[1].pyobject())
        if (n := exponent.denominator()) > 1:
            key = operands[0] + n * SR.symbol("order_of_root")
            base = self._root(key, lambda root, power=base: root**n - power, n)  # type: ignore[misc]
        return base ** exponent.numerator()

    def _number(self, node: Expression) -> Fraction:
        number = node.pyobject()
        if node.is_exact() and number in QQ:
            return self.t.parent()(QQ(number))
        if number.parent() is I.pyobject().parent():
            return number[0] + number[1] * self._root(SR(I), lambda root: root**2 + 1, 2)
        if not node.is_exact():
            raise UndecidedError(f"{node} is not exact")
        polynomial = QQbar(number).minpoly()
        return self._root(node, polynomial, polynomial.degree())

    def of(self, f: Expression) -> Polynomial:
        factors = [_RING(self.translated(f).numerator())]
        for root, relation, _ in reversed(self._relations):
            r, t = root.numerator(), self.t.numerator()
            inner = [s.numerator() for s, e, _ in self._relations if e.numerator().degree(t)]
            factors = [
                _RING(p.resultant(relation.numerator(), r)) if p.degree(r) else p
                for factor in factors
                for p, _ in (factor.factor() if factor.degree() > 0 else [(factor, 1)])
                # A constant factor may have a conjugate that is 0.
                if not p or inner or p.degree(t)
            ]
        norm = prod(factors, start=_RING.one())
        if not norm or norm.degree() > _HIGHEST_DEGREE:
            raise UndecidedError(f"{f} has no useful norm")
        return QQ["t"](norm.univariate_polynomial() if norm.degree() else 1)


def norm(f: Expression, x: Expression) -> Polynomial:
    """A nonzero polynomial that vanishes with an algebraic function."""

    def variable(node: Expression, translation: _Norm) -> Fraction:
        if not node.is_symbol() or not node.has(x):
            raise UndecidedError(f"{node} is not algebraic")
        return translation.t

    return _Norm(variable).of(f)


def roots(polynomial: Polynomial, is_real: bool = True) -> Iterator[Expression]:
    """The real roots, or all of them; those of quadratic factors in radicals."""
    for p, _ in polynomial.factor():
        if p.degree() == 1:
            yield SR(-p[0] / p[1])
        elif p.degree() > 2:
            # In an expression, an element of AA does not multiply with the imaginary unit.
            found = p.roots(AA if is_real else QQbar, multiplicities=False)
            yield from (SR(QQbar(root)) for root in found)
        elif (d := p.discriminant() / (2 * p[2]) ** 2) > 0 or not is_real:
            radius = SR(abs(d)).sqrt() * (1 if d > 0 else I)
            yield from (sign * radius - p[1] / (2 * p[2]) for sign in (1, -1))


def linear_parts(u: Expression, x: Expression) -> tuple[Expression, Expression] | None:
    """The `a` and `b` of a function that is written as `a + b x`."""
    if not u.has(x) or u.is_symbol():
        return (SR.zero(), SR.one()) if u.has(x) else (u, SR.zero())
    name, operands = head(u), u.operands()
    if name != "+" and not (name == "*" and sum(f.has(x) for f in operands) == 1):
        return None
    pairs = [linear_parts(f, x) for f in operands]
    if any(pair is None for pair in pairs):
        return None
    constants, slopes = zip(*pairs, strict=True)
    if name == "+":
        return sum(constants), sum(slopes)
    return prod(constants), prod(
        b if f.has(x) else f for b, f in zip(slopes, operands, strict=True)
    )


def exact_zeros(f: Expression, x: Expression, start: Place) -> list[Place]:
    """Places that include all real zeros from the start on, or ``UndecidedError``."""
    kernels = list(_kernels(f, x))
    if all(kernel.is_symbol() for kernel in kernels):
        return [Place.of(root) for root in roots(norm(f, x))]
    if any(head(k) != "exp" and head(k).removesuffix("h") not in _WAVES for k in kernels):
        raise UndecidedError(f"{f} is not algebraic in one function")
    is_periodic = _is_circular(kernels[0], x)
    angles = [k.operands()[0] / (I if is_periodic and head(k) == "exp" else 1) for k in kernels]
    ratios = [_ratio(angle, angles[0], x) for angle in angles]
    unit = gcd(ratios)
    a, b = (c * unit for c in linear_parts(angles[0], x) or ())
    if any(_is_circular(k, x) != is_periodic for k in kernels) or not all(map(_is_real, (a, b))):
        raise UndecidedError(f"{f} is not algebraic in one function")
    multiples = ExpressionTable()
    for kernel, ratio in zip(kernels, ratios, strict=True):
        multiples.put(kernel, int(ratio / unit))

    def wave(node: Expression, translation: _Norm) -> Fraction:
        if (n := multiples.get(node)) is None or abs(n) > _HIGHEST_DEGREE // 8:
            raise UndecidedError(f"{node} is not algebraic")
        t = translation.t
        c, s = _cosine_and_sine(t, n) if is_periodic else ((t**n + t**-n) / 2, (t**n - t**-n) / 2)
        if head(node) == "exp":
            return c + s * (translation.translated(SR(I)) if is_periodic else 1)
        return _WAVES[head(node).removesuffix("h")](c, s)

    found = list(roots(_Norm(wave).of(f)))
    if not is_periodic:
        return [Place.of((_held(t, "log") - a) / b) for t in found if Place.of(t).upper > 0]
    places = [Place.of((u - a) / b) for u in [SR(pi), *(2 * _held(t, "arctan") for t in found)]]
    places = [p for p in places if not to_ball(f, BALLS, {x: p.exact}).is_nonzero()]
    return _repeated(places, 2 * pi / b * (1 if Place.of(b).lower > 0 else -1), start)


def _repeated(places: list[Place], period: Expression, start: Place) -> list[Place]:
    """The translates in the first periods after the start, and one place for all later ones."""
    length, found = Place.of(period).enclosure, []
    for place in places:
        first = ((start.enclosure - place.enclosure) / length).lower().floor()
        found += [Place.of(place.exact + (first + k) * period) for k in range(_PERIODS + 2)]
    rest = INTERVALS((start.enclosure + _PERIODS * length).lower(), Infinity)
    return [*found, Place(rest)] if places else []


def _held(t: Expression, name: str) -> Expression:
    """Sage would compare an algebraic number with many special values."""
    return getattr(t, name)(hold=t.is_numeric() and not is_rational(t))


def _kernels(f: Expression, x: Expression) -> Iterator[Expression]:
    name, operands = head(f), f.operands()
    if name in ("+", "*") or name == "^" and is_rational(operands[1]):
        for operand in operands:
            yield from _kernels(operand, x)
    elif f.has(x):
        yield f


def _is_circular(kernel: Expression, x: Expression) -> bool:
    if head(kernel) != "exp":
        return head(kernel) in _WAVES
    parts = linear_parts(kernel.operands()[0], x)
    return parts is not None and not _is_real(parts[1])


def _is_real(constant: Expression) -> bool:
    return bool(to_ball(constant, BALLS).imag().is_zero())


def _ratio(u: Expression, v: Expression, x: Expression) -> Rational:
    first, second = linear_parts(u, x), linear_parts(v, x)
    ratio = first[1] / second[1] if first and second else u
    is_multiple = ratio.is_numeric() and ratio.pyobject() in QQ
    if is_multiple and first and second and (first[0] - ratio * second[0]).is_trivial_zero():
        return QQ(ratio.pyobject())
    raise UndecidedError(f"{u} is no rational multiple of a linear {v}")


def _cosine_and_sine(t: Fraction, n: int) -> tuple[Fraction, Fraction]:
    """Of `n u`, for `t = \\tan(u/2)`."""
    cosine, sine = (1 - t**2) / (1 + t**2), 2 * t / (1 + t**2)
    c, s = t**0, 0 * t
    for _ in range(abs(n)):
        c, s = c * cosine - s * sine, s * cosine + c * sine
    return c, s if n > 0 else -s
