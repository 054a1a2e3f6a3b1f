r"""
The solutions of an operator with two terms.

If `A = \prod (\theta - \beta_j)` and `B = c \prod (\theta + \alpha_i)`, then `A - sB` has the
solutions `s^{\beta_j}\,{}_pF_q(\alpha_i + \beta_j;\ 1 + \beta_j - \beta_i;\ cs)` (DLMF 16.8). Such
a series fails to exist if a lower parameter is 0 or a negative integer, unless it ends earlier.

If `B` is constant and the `\beta_j` are two progressions of step `1/m`, then with `s = \sigma^m`
the equation is `T^m y = \text{const} \cdot y` for an operator `T` of Bessel's kind. Its
eigenfunctions are a basis, also where the series would need logarithms.
"""

from collections import Counter
from math import prod
from typing import Any

from sage.functions.bessel import bessel_I, bessel_J, bessel_K, bessel_Y
from sage.functions.hypergeometric import hypergeometric, hypergeometric_M
from sage.rings.qqbar import AlgebraicNumber_base
from sage.rings.rational_field import QQ
from sage.symbolic.constants import I
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...constants import as_integer, factor_polynomial, roots, symbolic_roots, to_symbolic
from ...errors import UndecidedError
from ...symbolic import is_zero, meijer_G
from ...symbolic.integration.roots import split_roots
from ...symbolic.trees import call
from .coordinates import Coordinate
from .two_terms import TwoTerms

_LONGEST_POLYNOMIAL = 12


def _all_roots(polynomial: Any) -> list[Expression]:
    return [r for p, m in factor_polynomial(polynomial) for r in symbolic_roots(p) * m]


def looks_elementary(form: TwoTerms) -> bool:
    """Whether the operator is reducible and all its parameters are halves of integers."""
    exponents, zeros = (
        [r for r, m in roots(p) for _ in range(m)] for p in (form.lower, form.upper)
    )
    if len(exponents) + len(zeros) < form.lower.degree() + form.upper.degree():
        return False
    are_halves = all(as_integer(2 * (r - exponents[0])) is not None for r in exponents + zeros)
    return are_halves and any(as_integer(a - b) is not None for a in exponents for b in zeros)


def series_solutions(form: TwoTerms, t: Coordinate) -> tuple[list[Expression], list[Expression]]:
    """The series at ``s = 0`` that exist, and the differences of their exponents."""
    exponents, zeros = _all_roots(form.lower), _all_roots(form.upper)
    # Verifying would need the splitting field of these numbers.
    if (
        sum(
            r.is_numeric() and isinstance(r.pyobject(), AlgebraicNumber_base)
            for r in exponents + zeros
        )
        > 3
    ):
        raise UndecidedError("the parameters of the series are algebraic numbers of high degree")
    argument = to_symbolic(form.constant, factored=True) * t.power(form.step)
    solutions, differences = [], []
    for j, exponent in enumerate(exponents):
        gaps = [(exponent - other).expand() for other in exponents]
        if any(gap.is_trivial_zero() for gap in gaps[:j]):
            continue
        differences += gaps[:j]
        upper = [(exponent - zero).expand() for zero in zeros]
        series = _series(upper, [1 + gap for i, gap in enumerate(gaps) if i != j], argument)
        if series is not None:
            solutions.append(t.power((form.step * exponent).expand()) * series)
    return solutions, differences


def logarithmic_solutions(form: TwoTerms, t: Coordinate) -> list[Expression]:
    """
    The solutions that the series lack. Of exponents that differ by integers only the largest has
    a series; Meijer's G with the largest k in its third list has the logarithm to the power k - 1.
    """
    exponents, upper = _all_roots(form.lower), [zero + 1 for zero in _all_roots(form.upper)]
    if _first_zero([(b + 1 - a).expand() for a in upper for b in exponents]) is not None:
        return []
    argument, solutions = to_symbolic(form.constant, factored=True) * t.power(form.step), []
    for j, exponent in enumerate(exponents):
        gaps = [as_integer((other - exponent).expand()) for other in exponents]
        above = [i for i, gap in enumerate(gaps) if gap is not None and (gap, j) >= (0, i)]
        if len(above) > 1:
            a, b = ([(c - exponent).expand() for c in row] for row in (upper, exponents))
            first, rest = [b[i] for i in above], [c for i, c in enumerate(b) if i not in above]
            G = call(meijer_G, a, [], first, rest, (-1) ** len(first) * argument)
            solutions.append((len(first), t.power((form.step * exponent).expand()) * G))
    return [y for _, y in sorted(solutions, key=lambda pair: pair[0])]


def _first_zero(parameters: list[Expression]) -> int | None:
    """The least n such that one of the parameters is -n."""
    integers = (as_integer(parameter) for parameter in parameters)
    return min((-int(n) for n in integers if n is not None and n <= 0), default=None)


def _series(upper: list[Expression], lower: list[Expression], z: Expression) -> Expression | None:
    degree, obstacle = _first_zero(upper), _first_zero(lower)
    if obstacle is not None and (degree is None or degree > obstacle):
        return None
    if degree is not None and (obstacle is not None or degree <= _LONGEST_POLYNOMIAL):
        term = total = SR.one()
        for n in range(degree):
            term *= z * prod(a + n for a in upper) / prod(b + n for b in [*lower, SR.one()])
            total += term
        return total
    common = Counter(map(str, upper)) & Counter(map(str, lower))
    upper, lower = _without(upper, common), _without(lower, common)
    if not lower:
        return (1 - z) ** -upper[0] if upper else z.exp()
    if len(upper) == len(lower) == 1:
        return call(hypergeometric_M, *upper, *lower, z)
    return call(hypergeometric, sorted(upper, key=str), sorted(lower, key=str), z)


def _without(parameters: list[Expression], names: Counter[str]) -> list[Expression]:
    names, kept = names.copy(), []
    for parameter in parameters:
        names[str(parameter)] -= 1
        if names[str(parameter)] < 0:
            kept.append(parameter)
    return kept


def bessel_solutions(form: TwoTerms, t: Coordinate) -> list[Expression]:
    """A basis of Bessel functions if the operator is a power of Bessel's, and else nothing."""
    order = form.lower.degree()
    pair = _progressions(form.lower.monic()) if order % 2 == 0 == form.upper.degree() else None
    if pair is None:
        return []
    ring = pair.parent()
    indices = symbolic_roots(ring([(4 * pair[0] - pair[1] ** 2) * (order // 2) ** 2, 0, 1]))
    index = min(indices, key=lambda e: len(str(e)))
    factor = t.power(to_symbolic(-pair[1] * form.step / 2))
    root = t.power(QQ((form.step, order)))
    rates = _rates(ring.gen() ** order - ring(form.constant * order**order))
    return [factor * call(f, index, rate * root) for functions, rate in rates for f in functions]


def _rates(polynomial: Any) -> list[tuple[tuple[Any, Any], Expression]]:
    """The roots of an even polynomial up to sign, each with its two Bessel functions."""
    modified, ordinary = (bessel_I, bessel_K), (bessel_J, bessel_Y)
    rates = []
    for factor, _ in factor_polynomial(polynomial):
        if (found := split_roots(factor)) is None:
            return []
        rates += [(modified, r) for r in found.single]
        for u, v in found.pairs:
            is_imaginary = u.is_trivial_zero()
            rates += (
                [(ordinary, v)] if is_imaginary else [(modified, u + s * I * v) for s in (1, -1)]
            )
    chosen: list[tuple[tuple[Any, Any], Expression]] = []
    for kind, rate in sorted(rates, key=lambda pair: len(str(pair[1]))):
        if not any(k is kind and is_zero(rate**2 - r**2) for k, r in chosen):
            chosen.append((kind, rate))
    return chosen if 2 * len(chosen) == polynomial.degree() else []


def _progressions(polynomial: Any) -> Any:
    """The quadratic q with ``polynomial == prod(q(theta - i/m) for i in range(m))``, if any."""
    ring, n = polynomial.parent(), polynomial.degree()
    shifts = [QQ((2 * i, n)) for i in range(n // 2)]

    def product(q: Any) -> Any:
        return ring.prod(q(ring([-shift, 1])) for shift in shifts)

    linear = (polynomial[n - 1] + 2 * sum(shifts)) / len(shifts)
    constant = (polynomial[n - 2] - product(ring([0, linear, 1]))[n - 2]) / len(shifts)
    quadratic = ring([constant, linear, 1])
    return quadratic if product(quadratic) == polynomial else None
