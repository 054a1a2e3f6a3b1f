r"""
A basis under the names that a textbook gives it.

Where a parameter stands for a degree, Kummer's and Gauss's series become the functions of Hermite,
Laguerre, Gegenbauer and Jacobi, which are polynomials for a natural degree. And a basis in which
both solutions grow gets the one that decays. Every proposal is verified, with its independence.
"""

from collections.abc import Callable, Iterator

from sage.functions.error import erfc
from sage.functions.log import exp
from sage.functions.orthogonal_polys import gegenbauer, gen_laguerre, hermite, jacobi_P, laguerre
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...closed_forms.normal_form import without_constant_factor
from ...symbolic import tidy
from ...symbolic.integration.complex_parts import apparent_sign, is_visibly_complex
from ...symbolic.integration.masks import rewritten
from ...symbolic.integration.roots import some_root
from ...symbolic.integration.terms import is_rational
from ...symbolic.linear import Row
from ...symbolic.meijer import parabolic_cylinder_D
from ...symbolic.trees import call, expanded, head, is_integer, multiplicands, power, summands
from ..problem import Problem
from .variants import are_independent

_HALF = QQ((1, 2))


def classical_basis(problem: Problem, basis: Row) -> Row:
    """
    The basis of a homogeneous equation, with a classical function in the place of one solution.

    EXAMPLES::

        sage: dsolve("x y'' + (a + 1 - x) y' + n y = 0").basis()[0]
        gen_laguerre(n, a, x)
        sage: dsolve("y'' = (x^2 + 1) y").basis()
        [e^(1/2*x^2), erfc(x)*e^(1/2*x^2)]
    """
    for new in _proposals(basis, problem.x) if problem.order == len(basis) == 2 else ():
        is_solved = all(problem.is_solved_by(y) for y in new if all(y is not z for z in basis))
        if is_solved and are_independent(problem, new, problem.base_point(new)):
            return new
    return basis


def _proposals(basis: Row, x: Expression) -> Iterator[Row]:
    first, second = basis
    if any(head(f) == "exp" and apparent_sign(f.operands()[0]) > 0 for f in multiplicands(first)):
        decaying = rewritten(second, lambda f: -erfc(*f.operands()) if head(f) == "erf" else None)
        if decaying.has(erfc(SR.wild())) and not is_visibly_complex(decaying):
            yield [first, without_constant_factor(tidy(decaying, x), x)]
    for y, other in (basis, basis[::-1]):
        for f in multiplicands(y):
            for named in _RULES[head(f)](y / f, x, *f.operands()) if head(f) in _RULES else ():
                named = without_constant_factor(tidy(named, x), x)
                yield from ([named, kept] for kept in _partners(f, y, other))


def _partners(function: Expression, y: Expression, other: Expression) -> Row:
    """An even series is the simpler partner of the solution that decays."""
    is_even = (
        head(function) == "hypergeometric_M" and (function.operands()[1] - _HALF).is_trivial_zero()
    )
    return [y, other] if is_even else [other, y]


def _is_degree(n: Expression) -> bool:
    """Whether this is a symbol plus an integer, or such a combination as ``n - l - 1``."""
    terms = [term for term in summands(expanded(n)) if not is_integer(term)]
    if len(terms) == 1:
        return terms[0].is_symbol()
    is_whole = all(f.is_symbol() or is_integer(f) for term in terms for f in multiplicands(term))
    return is_whole and "n" in map(str, terms)


def _is_natural_degree(n: Expression, is_bare: bool) -> bool:
    """
    Sage's ``hermite`` and ``gegenbauer`` refuse any degree but a natural one. So they are used only
    for the classical equation itself, or for parameters that are assumed to be integers.
    """
    is_classical = is_bare and n.is_symbol()
    return is_classical or _is_degree(n) and all(s.is_integer() for s in n.variables())


def _of_kummer(
    u: Expression, x: Expression, a: Expression, b: Expression, z: Expression
) -> Iterator[Expression]:
    if (b - _HALF).is_trivial_zero():
        yield from _weber(u, x, a, z)
    elif _is_degree(-a) and not (b - 3 * _HALF).is_trivial_zero():
        order = expanded(b - 1)
        yield u * (
            call(laguerre, -a, z) if order.is_trivial_zero() else call(gen_laguerre, -a, order, z)
        )


def _weber(u: Expression, x: Expression, a: Expression, z: Expression) -> Iterator[Expression]:
    """DLMF 12.7.2 and 12.7.14, after Kummer's transformation if the argument is negative."""
    if str(z).startswith("-"):
        u, a, z = u * exp(z), _HALF - a, -z
    n, w = expanded(-2 * a), some_root(z, 2)
    if is_rational(w, x) and not is_visibly_complex(w * n):
        if _is_natural_degree(n, w.is_symbol() and not tidy(u, x).has(x)):
            yield u * call(hermite, n, w)
        else:
            yield u * exp(z / 2) * call(parabolic_cylinder_D, n, some_root(2 * z, 2))


def _of_whittaker(
    u: Expression, x: Expression, kappa: Expression, mu: Expression, z: Expression
) -> Iterator[Expression]:
    a, b = expanded(_HALF + mu - kappa), expanded(1 + 2 * mu)
    if _is_degree(-a):
        yield from _of_kummer(u * exp(-z / 2) * power(z, b / 2), x, a, b, z)


def _of_gauss(
    u: Expression, x: Expression, upper: Expression, lower: Expression, z: Expression
) -> Iterator[Expression]:
    if (len(upper.operands()), len(lower.operands())) != (2, 1):
        return
    [c], argument = lower.operands(), tidy(1 - 2 * z, x)
    for a, b in (upper.operands(), upper.operands()[::-1]):
        alpha, beta = expanded(c - 1), expanded(a + b - c)
        if _is_degree(-a) and not any(beta.has(s) or alpha.has(s) for s in a.variables()):
            if str(argument).startswith("-"):
                yield u * call(jacobi_P, -a, beta, alpha, -argument)
            else:
                yield u * call(jacobi_P, -a, alpha, beta, argument)


def _of_legendre(
    u: Expression, x: Expression, nu: Expression, mu: Expression, z: Expression
) -> Iterator[Expression]:
    """Only where the name saves the power in front: else Legendre's function is the classic."""
    for m in (mu, -mu):
        n = expanded(nu - m)
        if _is_natural_degree(n, z.is_symbol()) and not tidy(u * power(1 - z**2, m / 2), x).has(x):
            yield call(gegenbauer, n, expanded(m + _HALF), z)


_RULES: dict[str, Callable[..., Iterator[Expression]]] = {
    "hypergeometric_M": _of_kummer,
    "whittaker_M": _of_whittaker,
    "hypergeometric": _of_gauss,
    "gen_legendre_P": _of_legendre,
}
