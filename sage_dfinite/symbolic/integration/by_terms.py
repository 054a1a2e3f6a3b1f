"""
Integration of sums of terms  rational * hyperexponential * primitives.

Hermite reduction takes off the part of rational * hyperexponential that is a derivative of the
same kind. The remainder is matched, by linear algebra, with the remainders of special functions.
Primitives are integrated by parts, the highest powers first.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from sage.functions.log import exp
from sage.rings.fraction_field_element import FractionFieldElement
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...constants import factor_polynomial, from_symbolic, kernel, to_symbolic
from ..derivatives import derivative
from ..trees import head, leaf_count, power
from .gamma_functions import gamma_candidates
from .hermite import HermiteReduction
from .integrands import Candidate, Integrand
from .logarithms import dilogarithmic_part, logarithmic_part
from .radicals import beta_candidates, elliptic_candidates, inverse_trigonometric_candidates
from .terms import Term, collected, merged, split, split_real

# An antiderivative of a part of an integrand, and the part that is left.
Partial = tuple[Expression, Expression]

_MOST_STEPS = 200


def integrate_terms(f: Expression, x: Expression, last_resort: bool = False) -> Partial:
    """
    An antiderivative of a part of ``f``, and the rest of ``f``.

    Beta functions and elliptic integrals, which may hide elementary ones, are a ``last_resort``.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.integration.by_terms import integrate_terms
        sage: integrate_terms(log(x) + exp(x)/(x^3 + 2), x)
        (x*log(x) - x, e^x/(x^3 + 2))
    """
    found = split_real(f, x)
    if found is None:
        return SR.zero(), f
    pending, restore = found
    done = left = SR.zero()
    for _ in range(_MOST_STEPS):
        if not pending:
            break
        pending.sort(key=lambda term: leaf_count(term.primitive_part()) + _degree(term))
        term = pending.pop()
        if term.primitives:
            part, rest, more = _by_parts(term, x)
            pending = merged(pending + more)
        else:
            part, rest = _hyperexponential(term, x, last_resort)
        done, left = done + part, left + rest
    if done.is_trivial_zero():
        return done, f
    return restore(done), restore(sum((term.expression() for term in pending), left))


def _degree(term: Term) -> int:
    return 100 * sum(int(exponent) for _, exponent in term.primitives)


def _hyperexponential(term: Term, x: Expression, last_resort: bool) -> Partial:
    h = Integrand.of(term, x)
    if h is None:
        return SR.zero(), term.expression()
    reduction = HermiteReduction(h.logarithmic_derivative())
    g, remainder = reduction.reduce(h.rational)
    factor = term.hyperexponential()
    if not remainder:
        return _times(g, factor), SR.zero()
    if not reduction.kernel:
        logarithms, left = logarithmic_part(remainder * reduction.shell, x)
        constant = factor / to_symbolic(reduction.shell, factored=True)
        return _times(g, factor) + constant * logarithms, constant * left
    known = [(SR.zero(), -exact, rest) for exact, rest in reduction.exceptions()]
    poles = [p for p, _ in factor_polynomial((remainder * reduction.shell).denominator())]
    candidates = _candidates(h, poles, last_resort)
    while (weights := _weights(remainder, [rest for _, _, rest in known])) is None:
        candidate = next(candidates, None)
        if candidate is None:
            return SR.zero(), term.expression()
        known.append((candidate.function, *reduction.reduce(candidate.slope)))
    special = SR.zero()
    for weight, (function, exact, _) in zip(weights, known, strict=True):
        special, g = special + to_symbolic(weight, factored=True) * function, g - weight * exact
    return _times(g, factor) + special, SR.zero()


def _times(g: FractionFieldElement, factor: Expression) -> Expression:
    return to_symbolic(g, factored=not g.denominator().is_constant()) * factor


def _candidates(h: Integrand, poles: list[Any], last_resort: bool) -> Iterator[Candidate]:
    if h.exponent.derivative():
        yield from gamma_candidates(h, poles)
        return
    families = [inverse_trigonometric_candidates(h, poles)]
    if last_resort:
        families += [elliptic_candidates(h), beta_candidates(h, poles)]
    for family in families:
        for function, slope in family:
            yield Candidate(exp(to_symbolic(h.exponent)) * function, slope)


def _weights(target: FractionFieldElement, vectors: list[FractionFieldElement]) -> list[Any] | None:
    """Constants that combine the vectors to the target."""
    if not vectors:
        return None
    common = target.denominator()
    for vector in vectors:
        common = common.lcm(vector.denominator())
    columns = [f.numerator() * (common // f.denominator()) for f in [*vectors, target]]
    rows = [[c[k] for c in columns] for k in range(max(c.degree() for c in columns) + 1)]
    for relation in kernel(rows, common.base_ring()):
        if relation[-1]:
            return [-c / relation[-1] for c in list(relation)[:-1]]
    return None


def _by_parts(term: Term, x: Expression) -> tuple[Expression, Expression, list[Term]]:
    """What is done, what is left, and the simpler terms that remain to be integrated."""
    h, primitive = Integrand.of(term, x), term.primitive_part()
    slopes = split(derivative(primitive, x), x)
    if h is None or slopes is None:
        return SR.zero(), term.expression(), []
    g, remainder = HermiteReduction(h.logarithmic_derivative()).reduce(h.rational)
    outer = replace(term, rational=-to_symbolic(g), primitives=())
    done, more = _times(g, term.hyperexponential()) * primitive, [outer * s for s in slopes]
    if not remainder:
        return done, SR.zero(), more
    rest = replace(term, rational=to_symbolic(remainder, factored=True))
    special = _of_one_primitive(rest, x)
    return (done, rest.expression(), more) if special is None else (done + special, SR.zero(), more)


def _of_one_primitive(term: Term, x: Expression) -> Expression | None:
    """The integral of p^n p', or that of a rational function times a logarithm."""
    if len(term.primitives) != 1:
        return None
    [(p, n)] = term.primitives
    factor = replace(term, primitives=()).expression()
    ratio = collected(factor / derivative(p, x), x)
    if ratio is not None and not ratio.has(x):
        return ratio * power(p, n + 1) / (n + 1)
    if head(p) != "log" or not n.is_trivially_equal(1):
        return None
    converted = from_symbolic([factor, p.operands()[0]], x)
    return None if converted is None else dilogarithmic_part(converted[0], p, converted[1])
