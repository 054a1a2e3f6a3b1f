r"""
Modes as formulas: waves for conjugate roots, and sums over the roots where radicals are long.

Each root enters through its real part `u` and imaginary part `v`. With parameters these are only
names for `(r \pm \bar r)/2`, so every formula holds for all their values.
"""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from sage.functions.hyperbolic import cosh, sinh
from sage.functions.log import exp
from sage.functions.trig import cos, sin
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.qqbar import AA, AlgebraicReal, QQbar
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.structure.parent import Parent
from sage.symbolic.assumptions import assumptions
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...constants import as_rational, parameters, to_symbolic
from ...errors import UndecidedError
from ...symbolic import leaf_count, tidy
from ...symbolic.integration.roots import short_radicals, split_roots
from ...symbolic.trees import expanded, is_same_tree
from .residues import Mode

# A function as a sum of constants times modes.
Motion = list[tuple[Expression, Mode]]
Real: TypeAlias = Expression | AlgebraicReal | Rational | int


class Root(NamedTuple):
    """The root ``u``, or with a ``v`` the two roots ``u + I*v`` and ``u - I*v``."""

    u: Real
    v: Real | None = None


def has_long_roots(factor: Polynomial) -> bool:
    """Whether the roots of a monic irreducible polynomial have no short radicals."""
    return factor.degree() > 2 and short_radicals(factor) is None


def roots_of(factor: Polynomial) -> list[Root]:
    """The roots, one for each conjugate pair."""
    return _roots(factor.parent(), factor, str(assumptions()))


@lru_cache(maxsize=256)
def _roots(_: Parent, factor: Polynomial, __: str) -> list[Root]:
    """The ring and the assumptions are part of the key: equal polynomials may differ in both."""
    roots = short_radicals(factor)
    if roots is None and None not in (rationals := [as_rational(c) for c in factor]):
        return _algebraic_roots(QQ["s"](rationals))
    if roots is None and (roots := split_roots(factor)) is None:
        raise UndecidedError(f"no formula is known for the roots of {factor}")
    return [*map(Root, roots.single), *(Root(u, v) for u, v in roots.pairs)]


def _algebraic_roots(factor: Polynomial) -> list[Root]:
    """Real algebraic numbers, built so that Sage never has to prove one of them rational."""
    s, degree = factor.parent().gen(), factor.degree()
    centre = -factor[degree - 1] / degree
    roots = [Root(r) for r in factor.roots(AA, multiplicities=False)]
    depressed = factor(s + centre)
    if depressed == depressed(-s):
        squares = factor.parent()(depressed.list()[::2]).roots(AA, multiplicities=False)
        roots += [Root(centre, (-square).sqrt()) for square in squares if square < 0]
        others = [r for r in factor.roots(QQbar, False) if _is_apart(r.real() - centre)]
    else:
        others = factor.roots(QQbar, multiplicities=False)
    upper = [r for r in others if r.imag() > 0]
    if len(roots) + sum(root.v is not None for root in roots) + 2 * len(upper) < degree:
        raise UndecidedError(f"cannot separate the roots of {factor}")
    return roots + [Root(r.real(), r.imag()) for r in upper]


def _is_apart(number: AlgebraicReal) -> bool:
    return not number.interval_diameter(QQ((1, 2**100))).contains_zero()


def value_at(polynomial: Polynomial, root: Root) -> tuple[Expression, Expression]:
    """The real and the imaginary part of a polynomial's value."""
    u, v = root.u, 0 if root.v is None else root.v
    if isinstance(u, Expression):
        real, imaginary = map(SR, _horner([to_symbolic(c) for c in polynomial], u, v))
        is_long = parameters(polynomial.base_ring()) and polynomial.degree() > 1
        return (real, imaginary) if is_long else (expanded(real), expanded(imaginary))
    ring, rationals = QQ["s"], [as_rational(c) for c in polynomial]
    if None in rationals:
        powers = (value_at(ring.gen() ** k, root) for k in range(len(rationals)))
        terms = list(zip(map(to_symbolic, polynomial), powers, strict=True))
        return sum(c * z[0] for c, z in terms), sum(c * z[1] for c, z in terms)
    if isinstance(u, Rational):
        # About a rational real part, the terms that cancel are never formed.
        rationals, u = ring(rationals)(ring.gen() + u).list(), 0
    real, imaginary = _horner(rationals, u, v)
    return _symbolic(real), _symbolic(imaginary)


def _horner(coefficients: Sequence[Real], u: Real, v: Real) -> tuple[Real, Real]:
    a = b = 0
    for c in reversed(coefficients):
        a, b = _times(a, u) - _times(b, v) + c, _times(a, v) + _times(b, u)
    return a, b


def _times(a: Real, b: Real) -> Real:
    return 0 if any(isinstance(z, int | Rational) and not z for z in (a, b)) else a * b


def _symbolic(number: Real) -> Expression:
    """Sage cannot multiply an element of ``AA`` by the imaginary unit."""
    return SR(QQbar(number) if isinstance(number, AlgebraicReal) else number)


def waves_at(root: Root, t: Expression) -> tuple[Expression, Expression, Expression]:
    """The exponential, the cosine and the sine of a root."""
    growth, angle = exp(_symbolic(root.u) * t), 0 if root.v is None else _symbolic(root.v) * t
    return growth, SR(cos(angle)), SR(sin(angle))


def formula_of(motion: Motion, t: Expression, x: Expression) -> Expression:
    """The function at the time ``t``, which is an expression in the variable ``x``."""
    groups = grouped(motion)
    terms = [_of_factor(group, t) for group in groups if group[0][1].factor.degree() > 1]
    lines = [group for group in groups if group[0][1].factor.degree() == 1]
    total = sum([*terms, *_exponentials(lines, t)], SR.zero())
    if any(group[0][1].factor.degree() > 2 for group in groups):
        return total
    is_plain = all(c.is_numeric() and m.factor.base_ring() is QQ for c, m in motion)
    return total if is_plain and not total.is_polynomial(x) else tidy(total, x)


def grouped(motion: Motion) -> list[Motion]:
    """The nonzero terms, by their factor."""
    groups: dict[Polynomial, Motion] = {}
    for c, mode in motion:
        if any(mode.tops):
            groups.setdefault(mode.factor, []).append((c, mode))
    return list(groups.values())


def _in_time(group: Motion, t: Expression) -> Callable[[Callable], Expression]:
    """The polynomial in the time, given a linear map from the coefficients to constants."""
    terms = [(c * t**k, p) for c, mode in group for k, p in enumerate(mode.coefficients()) if p]
    return lambda part: sum((c * part(p) for c, p in terms), SR.zero())


def _of_factor(group: Motion, t: Expression) -> Expression:
    factor, polynomial = group[0][1].factor, _in_time(group, t)
    roots = roots_of(factor)
    if factor.degree() == 2 and len(roots) == 2:
        centre = -factor[1] / 2
        rate = expanded(roots[0].u - to_symbolic(centre))
        rate = -rate if str(rate).startswith("-") else rate
        even = polynomial(lambda p: 2 * to_symbolic(p(centre)))
        odd = polynomial(lambda p: 2 * rate * to_symbolic(p[1]))
        rate = tidy(rate) if rate.variables() else rate
        return exp(to_symbolic(centre) * t) * (even * cosh(rate * t) + odd * sinh(rate * t))
    total = SR.zero()
    for root in roots:
        growth, cosine, sine = waves_at(root, t)
        real = polynomial(lambda p, root=root: value_at(p, root)[0])
        if root.v is None:
            total += real * growth
        else:
            imaginary = polynomial(lambda p, root=root: value_at(p, root)[1])
            total += (2 * real * cosine - 2 * imaginary * sine) * growth
    return total


def _exponentials(groups: Sequence[Motion], t: Expression) -> list[Expression]:
    """The terms of the linear factors; opposite roots may share a cosh and a sinh."""
    parts = {-g[0][1].factor[0]: _in_time(g, t)(lambda p: to_symbolic(p[0])) for g in groups}
    terms = []
    for root, a in parts.items():
        rate = to_symbolic(root)
        if not root or -root not in parts:
            terms.append(a * exp(rate * t))
        elif not str(rate).startswith("-"):
            b, z = parts[-root], rate * t
            even, odd = (c if c.is_numeric() else tidy(c) for c in (a + b, a - b))
            plain, waves = a * exp(z) + b * exp(-z), even * cosh(z) + odd * sinh(z)
            is_single = is_same_tree(a, b) or is_same_tree(a, -b)
            is_shorter = not a.is_numeric() and leaf_count(waves) + 1 < leaf_count(plain)
            terms.append(waves if is_single or is_shorter else plain)
    return terms
