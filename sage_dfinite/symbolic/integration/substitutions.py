"""
Changes of variable that may simplify an integrand.

Each one writes f(x) dx as g(u) du. They are proposals: some hold on one branch only, so whoever
uses them verifies the antiderivative in the end.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from sage.arith.functions import lcm
from sage.arith.misc import gcd
from sage.functions.hyperbolic import cosh, sinh
from sage.functions.log import exp, log
from sage.functions.trig import arctan, cos, sin, tan
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...constants import from_symbolic, to_symbolic
from ..derivatives import derivative
from ..rewritings import QUOTIENTS
from ..trees import head, leaf_count, subexpressions, substitute
from .complex_parts import rational_value
from .masks import rewritten
from .terms import is_rational, linear_combination

_U, _SINE, _COSINE = (SR.symbol(f"integration_{name}") for name in ("u", "sine", "cosine"))
_HIGHEST_MULTIPLE = 24


class Substitution(NamedTuple):
    """The new ``integrand``, again in x, and the map that takes its integral back."""

    integrand: Expression
    back: Callable[[Expression], Expression]


def substitutions(f: Expression, x: Expression) -> Iterator[list[Substitution]]:
    """
    Ways to write the integral of ``f`` as a sum of other integrals.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.integration.substitutions import substitutions
        sage: [change] = next(substitutions(1/(1 + exp(x)), x))
        sage: change.integrand, change.back(log(x))
        (1/((x + 1)*x), x)
    """
    inner = list({str(e): e for e in subexpressions(f) if e.has(x) and head(e)}.values())
    for propose in (_trigonometric, _hyperbolic, _exponential, _root):
        if changes := propose(f, x, inner):
            yield changes
    for u in [*inner, x**2, x**3]:
        if (change := _by_function(f, x, u)) is not None:
            yield [change]


def _change(
    g: Expression, x: Expression, u: Expression, *known: tuple[Expression, Expression]
) -> Substitution:
    """For g in the auxiliary symbol; ``known`` pairs functions of x with their values at u."""

    def rule(e: Expression) -> Expression | None:
        return next((substitute(v, {x: _U}) for key, v in known if key.is_trivially_equal(e)), None)

    def back(integral: Expression) -> Expression:
        marked = rewritten(integral, rule)
        return substitute(marked, {x: u, _U: x})

    return Substitution(substitute(g, {_U: x}), back)


def _common_angle(arguments: list[Expression], x: Expression) -> Expression | None:
    """A linear function of which all arguments are small integer multiples."""
    if not arguments or derivative(arguments[0], x).has(x):
        return None
    ratios: list[Any] = [rational_value((a / arguments[0]).normalize()) for a in arguments]
    if None in ratios or max(map(abs, ratios)) > _HIGHEST_MULTIPLE * gcd(ratios):
        return None
    angle = arguments[0] * gcd(ratios)
    return -angle if str(angle).startswith("-") else angle


def _trigonometric(f: Expression, x: Expression, inner: list[Expression]) -> list[Substitution]:
    """Bioche's rules: the cosine for what is odd in the sine, and so on; else the half angle."""
    angle = _common_angle([e.operands()[0] for e in inner if head(e) in QUOTIENTS], x)
    if angle is None:
        return []

    def rule(e: Expression) -> Expression | None:
        if head(e) not in QUOTIENTS or not e.has(x):
            return None
        n: Any = rational_value((e.operands()[0] / angle).normalize())
        s, c = SR.zero(), SR.one()
        for _ in range(abs(int(n))):
            s, c = (s * _COSINE + c * _SINE).expand(), (c * _COSINE - s * _SINE).expand()
        return QUOTIENTS[head(e)](n.sign() * s, c)

    def at(e: Expression, s: Expression, c: Expression) -> Expression:
        top, bottom = (part.expand() for part in e.numerator_denominator())
        return substitute(top, {_SINE: s, _COSINE: c}) / substitute(bottom, {_SINE: s, _COSINE: c})

    g = rewritten(f, rule) / derivative(angle, x)
    if g.has(x):
        return []
    square = 1 + _U**2
    if _is_mixed(g.denominator()):
        half = 2 * at(g, 2 * _U / square, (1 - _U**2) / square) / square
        return [_change(half, x, tan(angle / 2), (arctan(x), angle / 2))]
    even = (g + substitute(g, {_SINE: -_SINE})) / 2
    both = (even + substitute(even, {_COSINE: -_COSINE})) / 2
    other = (1 - _U**2).sqrt()
    secant = square.sqrt()
    odd = (g - even - substitute(g - even, {_COSINE: -_COSINE})) / 2

    def by_cosine(part: Expression) -> Substitution:
        real = log(x - 1), log(1 - cos(angle))
        return _change(-at(part / _SINE, other, _U), x, cos(angle), real)

    def by_sine(part: Expression) -> Substitution:
        real = log(x - 1), log(1 - sin(angle))
        return _change(at(part / _COSINE, _U, other), x, sin(angle), real)

    def by_tangent(part: Expression) -> Substitution:
        integrand = at(part, _U / secant, 1 / secant) / square
        return _change(integrand, x, tan(angle), (arctan(x), angle))

    options = by_cosine(odd), by_sine(odd), by_tangent(odd)
    best = min(options, key=lambda change: leaf_count(change.integrand))
    changes = [by_cosine(g - even - odd), by_sine(even - both), by_tangent(both), best]
    return [change for change in changes if not change.integrand.is_trivial_zero()]


def _is_mixed(polynomial: Expression) -> bool:
    """Whether it is neither even nor odd in the sine, or in the cosine."""
    return any(
        all(
            not (polynomial + sign * substitute(polynomial, {t: -t})).expand().is_trivial_zero()
            for sign in (1, -1)
        )
        for t in (_SINE, _COSINE)
    )


def _hyperbolic(f: Expression, x: Expression, inner: list[Expression]) -> list[Substitution]:
    """The hyperbolic sine or cosine, if the integrand is its derivative times a function of it."""

    def rule(e: Expression) -> Expression | None:
        if not _is_hyperbolic(e):
            return None
        [angle] = e.operands()
        return QUOTIENTS[head(e)[:-1]](sinh(angle), cosh(angle))

    waves = [wave(e.operands()[0]) for e in inner if _is_hyperbolic(e) for wave in (sinh, cosh)]
    changes = (_by_function(rewritten(f, rule), x, u) for u in waves)
    return [change for change in changes if change is not None][:1]


def _is_hyperbolic(e: Expression) -> bool:
    return head(e).endswith("h") and head(e)[:-1] in QUOTIENTS


def _exponential(f: Expression, x: Expression, inner: list[Expression]) -> list[Substitution]:
    def slope(e: Expression) -> Expression | None:
        if head(e) != "exp" and not _is_hyperbolic(e):
            return None
        rate = derivative(e.operands()[0], x)
        return None if rate.has(x) or rate.is_trivial_zero() else rate

    angle = _common_angle([rate * x for e in inner if (rate := slope(e)) is not None], x)
    if angle is None:
        return []

    def rule(e: Expression) -> Expression | None:
        if (rate := slope(e)) is None:
            return log(_U) * x / angle if e.is_trivially_equal(x) else None
        power = _U ** (rate * x / angle).normalize() * exp(substitute(e.operands()[0], {x: 0}))
        if head(e) == "exp":
            return power
        return QUOTIENTS[head(e)[:-1]]((power - 1 / power) / 2, (power + 1 / power) / 2)

    return [_change(rewritten(f, rule) * x / (angle * _U), x, exp(angle), (log(x), angle))]


def _root(f: Expression, x: Expression, inner: list[Expression]) -> list[Substitution]:
    """The root of a Moebius function, if all radicals in x are its powers."""
    radicals = [
        (e.operands()[0], n)
        for e in inner
        if head(e) == "^" and is_rational(e.operands()[0], x)
        if (n := rational_value(e.operands()[1])) is not None and not n.is_integer()
    ]
    if not radicals:
        return []
    n = lcm([exponent.denominator() for _, exponent in radicals])
    bases = list({str(base): base for base, _ in radicals}.values())
    converted = from_symbolic([bases[0] if len(bases) == 1 else bases[0] / bases[1]], x)
    if converted is None or len(bases) > 2:
        return []
    top, bottom = converted[0].numerator(), converted[0].denominator()
    if max(top.degree(), bottom.degree()) != 1:
        return []
    a, b, c, d = (to_symbolic(e) for e in (top[1], top[0], bottom[1], bottom[0]))
    inverse = (d * _U**n - b) / (a - c * _U**n)
    # With two bases, the root of the second must cancel; the auxiliary cosine stands for it.
    roots = [_U] if len(bases) == 1 else [_U * _COSINE, _COSINE]

    def rule(e: Expression) -> Expression | None:
        if head(e) == "^" and (exponent := rational_value(e.operands()[1])) is not None:
            for base, root in zip(bases, roots, strict=True):
                if base.is_trivially_equal(e.operands()[0]):
                    whole = exponent.floor()
                    return base**whole * root ** (n * (exponent - whole))
        return None

    g = substitute(rewritten(f, rule), {_COSINE: bases[-1] ** QQ((1, n))})
    u = bases[0] ** QQ((1, n)) / (bases[1] ** QQ((1, n)) if len(bases) == 2 else 1)
    return [_change(substitute(g, {x: inverse}) * derivative(inverse, _U), x, u)]


def _by_function(f: Expression, x: Expression, u: Expression) -> Substitution | None:
    """For f = g(u) u'."""
    if not derivative(u, x).has(x) or head(u) == "integrate":
        return None
    g = f / derivative(u, x)
    if u.is_polynomial(x):
        g = _in_terms_of_polynomial(g, x, u)
    else:
        g = rewritten(g, lambda e: _U if e.is_trivially_equal(u) else None)
    if head(u) == "log" and not (rate := derivative(u.operands()[0], x)).has(x):
        start = substitute(u.operands()[0], {x: 0})
        g = substitute(g, {x: (exp(_U) - start) / rate})
        return _change(g, x, u)
    return None if g.has(x) else _change(g, x, u)


def _in_terms_of_polynomial(g: Expression, x: Expression, u: Expression) -> Expression:
    def rule(e: Expression) -> Expression | None:
        if not e.has(x):
            return e
        if is_rational(e, x):
            return _composition(e, x, u)
        if head(e) not in ("*", "+"):
            return None
        combine = e.operator()
        rational = [part for part in e.operands() if is_rational(part, x)]
        others = [rewritten(part, rule) for part in e.operands() if not is_rational(part, x)]
        return combine(*([_composition(combine(*rational), x, u)] if rational else []), *others)

    return sum((c * rewritten(e, rule) for c, e in linear_combination(g, x)), SR.zero())


def _composition(rational: Expression, x: Expression, u: Expression) -> Expression:
    """The rational function in terms of the polynomial u if possible, else unchanged."""
    converted = from_symbolic([rational, u], x)
    if converted is None:
        return rational
    base = converted[1].numerator() / converted[1].denominator()[0]
    parts = []
    for polynomial in (converted[0].numerator(), converted[0].denominator()):
        digits = []
        while polynomial:
            polynomial, digit = polynomial.quo_rem(base)
            digits.append(digit)
        if any(digit.degree() > 0 for digit in digits):
            return rational
        parts.append(sum((to_symbolic(d[0]) * _U**k for k, d in enumerate(digits)), SR.zero()))
    return parts[0] / parts[1]
