"""
Expressions as sums of terms  rational * exp(rational) * powers * primitives.

The powers have rational functions as bases and constant exponents. A primitive is a function
such as log, arctan or erf, whose derivative is simpler than itself. Sines and cosines are written
as exponentials. Only identities that hold on all branches are used.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from math import prod

from sage.functions.log import exp, log
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.operators import add_vararg
from sage.symbolic.ring import SR

from ...constants import from_symbolic, to_symbolic
from ..derivatives import derivative
from ..records import record_of
from ..trees import head, multiplicands, power, summands
from .complex_parts import I, complex_parts, is_visibly_complex, rational_value

# f(u) = a*exp(k*u) + b*exp(-k*u), as (k, a, b).
_HALF = SR(QQ((1, 2)))
_WAVES = {
    "cos": (I, _HALF, _HALF),
    "sin": (I, -I / 2, I / 2),
    "cosh": (SR.one(), _HALF, _HALF),
    "sinh": (SR.one(), _HALF, -_HALF),
}
_OTHER_PRIMITIVES = ("arccot", "arccoth", "polylog", "integrate")
_MOST_TERMS = 400

Powers = tuple[tuple[Expression, Expression], ...]


@dataclass(frozen=True, eq=False)
class Term:
    """
    The product of ``rational``, ``exp(exponent)``, the ``powers`` and the ``primitives``.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.integration.terms import split
        sage: [term] = split(x^(3/2)*exp(x)*log(x), x)
        sage: term.rational, term.hyperexponential(), term.primitive_part()
        (x, sqrt(x)*e^x, log(x))
        sage: term.logarithmic_derivative(x)
        1/2/x + 1
    """

    rational: Expression = SR.one()
    exponent: Expression = SR.zero()
    powers: Powers = ()
    primitives: Powers = ()

    def __mul__(self, other: "Term") -> "Term":
        rational, powers = self.rational * other.rational, []
        for base, exponent in _gather(self.powers + other.powers):
            whole = sum(rational_value(e) or 0 for e in summands(exponent)) + QQ.zero()
            rational *= base ** whole.floor()
            if not (exponent - whole.floor()).is_trivial_zero():
                powers.append((base, exponent - whole.floor()))
        primitives = _gather(self.primitives + other.primitives)
        return Term(rational, self.exponent + other.exponent, tuple(powers), primitives)

    def radical(self) -> Expression:
        """The product of the powers."""
        return prod((power(base, exponent) for base, exponent in self.powers), start=SR.one())

    def hyperexponential(self) -> Expression:
        """The product of the exponential and the powers."""
        return exp(self.exponent) * self.radical()

    def primitive_part(self) -> Expression:
        """The product of the primitives."""
        return prod((base**exponent for base, exponent in self.primitives), start=SR.one())

    def expression(self) -> Expression:
        """The whole term."""
        return self.rational * self.hyperexponential() * self.primitive_part()

    def logarithmic_derivative(self, x: Expression) -> Expression:
        """The logarithmic derivative of the hyperexponential part."""
        parts = (exponent * derivative(base, x) / base for base, exponent in self.powers)
        return sum(parts, derivative(self.exponent, x))


def constant_and_rest(expression: Expression, x: Expression) -> tuple[Expression, Expression]:
    """
    The product of the factors without ``x``, and that of the others.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.integration.terms import constant_and_rest
        sage: constant_and_rest(-sqrt(pi)*x*erf(x), x)
        (-sqrt(pi), x*erf(x))
    """
    factors = multiplicands(expression)
    constant = prod((f for f in factors if not f.has(x)), start=SR.one())
    return constant, prod((f for f in factors if f.has(x)), start=SR.one())


def linear_combination(
    expression: Expression, x: Expression
) -> list[tuple[Expression, Expression]]:
    """
    Pairs (constant, function) whose products add up to the expression; no function is a sum.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.integration.terms import linear_combination
        sage: linear_combination(pi*(x + 2*log(x)), x)
        [(pi, x), (2*pi, log(x))]
    """
    constant, rest = constant_and_rest(expression, x)
    if rest.operator() is not add_vararg:
        return [(constant, rest)]
    return [(constant * c, f) for part in rest.operands() for c, f in linear_combination(part, x)]


def is_rational(expression: Expression, x: Expression) -> bool:
    """
    Whether the expression is written as a rational function of ``x``.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.integration.terms import is_rational
        sage: is_rational(sin(1)/(x + 1), x), is_rational(sqrt(x), x)
        (True, False)
    """
    name, operands = head(expression), expression.operands()
    if not name or not expression.has(x):
        return True
    if name == "^":
        n = rational_value(operands[1])
        return n is not None and n.is_integer() and is_rational(operands[0], x)
    return name in ("+", "*") and all(is_rational(e, x) for e in operands)


def split(expression: Expression, x: Expression) -> list[Term] | None:
    """
    Terms whose sum is the expression, or ``None`` if it is not of this form.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.integration.terms import split
        sage: [term.expression() for term in split(cosh(x), x)]
        [1/2*e^x, 1/2*e^(-x)]
    """
    if is_rational(expression, x):
        return merged([Term(expression)])
    name, operands = head(expression), expression.operands()
    if name in ("+", "*"):
        parts = [part for operand in operands if (part := split(operand, x)) is not None]
        if len(parts) < len(operands):
            return None
        return merged(t for part in parts for t in part) if name == "+" else _product(parts)
    if name == "^":
        return _split_power(operands[0], operands[1], x)
    if name == "exp":
        return _split_exponential(operands[0], x)
    if name in _WAVES and is_rational(operands[0], x):
        k, a, b = _WAVES[name]
        return [Term(a, k * operands[0]), Term(b, -k * operands[0])]
    record = record_of(expression)
    if record and record.is_integral and record.arity == 1 or name in _OTHER_PRIMITIVES:
        return [Term(primitives=((expression, SR.one()),))]
    return None


def split_real(
    expression: Expression, x: Expression, context: Sequence[Expression] = ()
) -> tuple[list[Term], Callable[[Expression], Expression]] | None:
    """
    Terms, and the linear map that takes their sum to the expression.

    If the expression and the ``context`` are real, the map is the real part, and one term stands
    for each conjugate pair.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.integration.terms import split_real
        sage: [term], restore = split_real(cos(x), x)
        sage: term.expression(), restore(term.expression())
        (e^(I*x), cos(x))
    """
    terms = split(expression, x)
    if terms is None:
        return None
    if any(map(is_visibly_complex, [expression, *context])):
        return terms, lambda result: result
    halved = []
    for term in terms:
        angle = complex_parts(term.exponent)[1].expand()
        if angle.is_trivial_zero():
            halved.append(term)
        elif str(angle) > str(-angle):
            halved.append(replace(term, rational=2 * term.rational))
    if not any(is_visibly_complex(term.exponent) for term in halved):
        return halved, lambda result: result
    return halved, lambda result: complex_parts(result)[0]


def merged(terms: Iterable[Term]) -> list[Term]:
    """
    The terms, with those added up that differ only in their rational factor.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.integration.terms import Term, merged
        sage: [term.expression() for term in merged([Term(x, x), Term(SR(1), x)])]
        [(x + 1)*e^x]
    """
    groups: dict[str, Term] = {}
    for term in terms:
        key = str((term.exponent.expand(), term.powers, term.primitives))
        before = groups[key].rational if key in groups else 0
        groups[key] = replace(term, rational=term.rational + before)
    return [term for term in groups.values() if not term.rational.is_trivial_zero()]


def collected(expression: Expression, x: Expression) -> Expression | None:
    """
    The expression as one product, if it is hyperexponential after all cancellations.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.integration.terms import collected
        sage: collected(x*cos(x)^2 + x*sin(x)^2, x)
        x
    """
    remaining = []
    for term in split(expression, x) or []:
        converted = from_symbolic([term.rational], x)
        if converted is None:
            remaining.append(term)
        elif converted[0]:
            remaining.append(replace(term, rational=to_symbolic(converted[0], factored=True)))
    if len(remaining) != 1 or remaining[0].primitives:
        return None
    return remaining[0].expression()


def _gather(powers: Powers) -> Powers:
    totals: dict[str, tuple[Expression, Expression]] = {}
    for base, exponent in powers:
        totals[str(base)] = base, exponent + totals.get(str(base), (base, 0))[1]
    return tuple((base, exponent.expand()) for _, (base, exponent) in sorted(totals.items()))


def _product(factors: list[list[Term]]) -> list[Term] | None:
    product = [Term()]
    for factor in factors:
        if len(product) * len(factor) > _MOST_TERMS:
            return None
        product = merged(s * t for s in product for t in factor)
    return product


def _split_power(base: Expression, exponent: Expression, x: Expression) -> list[Term] | None:
    if exponent.has(x):
        return None if base.has(x) else _split_exponential(exponent * log(base), x)
    if is_rational(base, x):
        return [Term() * Term(powers=((base, exponent),))]
    n, terms = rational_value(exponent), split(base, x)
    if n is None or not n.is_integer() or terms is None or abs(n) > _MOST_TERMS:
        return None
    if n < 0:
        if len(terms) != 1 or terms[0].primitives:
            return None
        inverse_powers = tuple((b, -e) for b, e in terms[0].powers)
        terms = [Term(1 / terms[0].rational, -terms[0].exponent, inverse_powers)]
    return _product([terms] * abs(n.numerator()))


def _split_exponential(argument: Expression, x: Expression) -> list[Term] | None:
    parts = split(argument, x)
    if parts is None:
        return None
    result = Term()
    for part in parts:
        primitive = part.primitive_part()
        if not part.hyperexponential().is_trivially_equal(1):
            return None
        if not part.primitives:
            result *= Term(exponent=part.rational)
        elif head(primitive) == "log" and not part.rational.has(x):
            if not is_rational(primitive.operands()[0], x):
                return None
            result *= Term(powers=((primitive.operands()[0], part.rational),))
        else:
            return None
    return [result]
