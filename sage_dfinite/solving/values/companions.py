r"""
An equation with analytic coefficients as a system, from an ordinary or a regular singular point.

At an ordinary point the unknowns are `y` and its derivatives. At a singular one, with `t` the
distance from it and `\theta = t\,d/dt`, they are the `\theta^k y`. The right side is written as a
sum of analytic functions times `z_{e,l} = t^e \log(t)^l/l!`, and these join the unknowns through
`\theta z_{e,l} = e z_{e,l} + z_{e,l-1}`. That makes the system Fuchsian, and homogeneous.
"""

from collections import defaultdict
from functools import lru_cache
from math import factorial, prod

from sage.rings.complex_arb import ComplexBallField
from sage.rings.integer_ring import ZZ
from sage.rings.rational import Rational
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...numerics.arithmetic.inputs import as_number
from ...numerics.series.frobenius import Family
from ...numerics.series.systems import BallMatrix, ball_matrix
from ...rings.conversion.expressions import NotAnalytic
from ...rings.series.scalars import Z
from ...rings.values.system_walker import FuchsianWalker, SystemWalker
from ...rings.values.systems import AnalyticSystem
from ...symbolic import substitute, to_ball
from ...symbolic.germs.expansion import expand_at
from ...symbolic.germs.germ import Germ, Monomial
from ...symbolic.trees import expanded, head, multiplicands, summands
from ..equation import Equation
from ..formulas.branches import rewritten
from ..problem import Trees

_LONGEST_ZERO = 256
_LOG = SR.symbol("logarithm_of_distance")


def basis_walker(equation: Equation, point: Expression) -> SystemWalker:
    """Its columns have unit coordinates at the point; with a right side, a last has zero ones."""
    return _basis_walker(equation, Trees([point]))


@lru_cache(maxsize=16)
def _basis_walker(equation: Equation, key: Trees) -> SystemWalker:
    (point,) = key._expressions
    coefficients, right_side = equation.cleared
    *lower, lead, right = (
        substitute(c, {equation.x: Z + point}) for c in (*coefficients, right_side)
    )
    monic, right = [c / lead for c in lower], right / lead
    try:
        try:
            return _ordinary_walker(monic, right, point)
        except (NotAnalytic, ZeroDivisionError):
            equation.frame(point)
            return _singular_walker(equation, monic, right, point)
    except (NotAnalytic, ZeroDivisionError) as error:
        raise UndecidedError(
            f"no proven values from or at the singular point {equation.x} = {point}, where the "
            f"equation is not analytic up to powers and logarithms: {error}"
        ) from None
    except UndecidedError:
        raise
    except ValueError as error:
        raise UndecidedError(f"no proven values: {error}") from None


def _companion(last: list[Expression], order: int) -> list[list[Expression]]:
    """The rows of `y` and its derivatives, then zero rows for the other unknowns."""
    size = len(last)
    rows = [[SR(int(j == i + 1)) for j in range(size)] for i in range(order - 1)]
    return [*rows, last, *([SR.zero()] * size for _ in range(size - order))]


def _ordinary_walker(monic: list[Expression], right: Expression, point: Expression) -> SystemWalker:
    last, order = [-c for c in monic] + ([] if right.is_trivial_zero() else [right]), len(monic)
    every = range(len(last))

    def start(field: ComplexBallField) -> BallMatrix:
        diagonal = [factorial(k) if k < order else 1 for k in every]
        return ball_matrix(field, [[diagonal[i] * (i == j) for j in every] for i in every])

    return SystemWalker(AnalyticSystem(_companion(last, order)), as_number(point), start)


def _singular_walker(
    equation: Equation, monic: list[Expression], right: Expression, point: Expression
) -> SystemWalker:
    order, theta = len(monic), ZZ["theta"].gen()
    falling = [prod((theta - j for j in range(k)), start=theta**0) for k in range(order + 1)]
    factors = [*(c * Z ** (order - k) for k, c in enumerate(monic)), SR.one()]
    last = [-sum(p[i] * c for p, c in zip(falling, factors, strict=True)) for i in range(order)]
    forcing = _by_monomials(right * Z**order)
    sources = list(dict.fromkeys(m._replace(log=k) for m in forcing for k in range(m.log + 1)))
    rows = _companion(last + [forcing.get(m, SR.zero()) for m in sources], order)
    for k, m in enumerate(sources, order):
        rows[k][k] = m.exponent()
        if m.log:
            rows[k][order + sources.index(m._replace(log=m.log - 1))] = SR.one()
    system, frame = AnalyticSystem(rows), equation.frame(point)
    # Past this degree no exponent meets an eigenvalue of the system at the point.
    top = max(m.degree for m in [*frame.monomials, *sources]) + 2
    *basis, particular = frame.germs(top)

    def families(field: ComplexBallField) -> list[list[Family]]:
        columns = [_families(germ, [Germ()] * len(sources), order, field) for germ in basis]
        units = [Germ([(m, 1)]) for m in sources]
        return columns + ([_families(particular, units, order, field)] if sources else [])

    return FuchsianWalker(system, as_number(point), families)


def _by_monomials(function: Expression) -> dict[Monomial, Expression]:
    """The factors `h` in a sum of terms `h t^e \\log(t)^l/l!`. They may fail to be analytic."""

    def split_logarithm(node: Expression) -> Expression:
        if head(node) != "log" or not node.has(Z) or node.has(_LOG):
            return node
        power = Z ** (exponent := _leading(node.operands()[0]).exponent())
        return exponent * _LOG + (node.operands()[0] / power).log()

    found: dict[Monomial, Expression] = defaultdict(SR.zero)
    for term in (
        () if function.is_trivial_zero() else _terms(rewritten(function, Z, split_logarithm))
    ):
        logs = int(term.degree(_LOG))
        factor = term / _LOG**logs
        if factor.has(_LOG):
            raise NotAnalytic("the right side is no polynomial in the logarithm")
        first = _leading(factor)
        found[first._replace(log=logs)] += factorial(logs) * factor * Z ** -first.exponent()
    return dict(found)


def _terms(function: Expression) -> list[Expression]:
    """The terms after multiplying out, which leaves denominators and arguments alone."""
    if head(function) == "+":
        return [term for part in summands(function) for term in _terms(part)]
    if head(function) == "^" and function.has(_LOG) and head(whole := expanded(function)) == "+":
        return summands(whole)
    terms = [SR.one()]
    for factor in multiplicands(function):
        parts = [factor] if head(function) != "*" else _terms(factor)
        terms = [term * part for term in terms for part in parts]
    return terms


def _leading(function: Expression) -> Monomial:
    order = 1
    while not (germ := expand_at(function, Z, SR.zero(), order).without_hidden_zeros()).terms:
        if order > _LONGEST_ZERO:
            raise UndecidedError("cannot find the order of the right side at the singular point")
        order *= 4
    return min(germ.terms, key=lambda m: m.degree)


def _families(germ: Germ, others: list[Germ], order: int, field: ComplexBallField) -> list[Family]:
    """The first terms of the column with the `\\theta^k y` and the other unknowns."""
    column = [germ]
    for _ in range(order - 1):
        terms = column[-1].terms.items()
        lowered = ((m._replace(log=m.log - 1), c) for m, c in terms if m.log)
        column.append(Germ([*((m, c * m.exponent()) for m, c in terms), *lowered], germ.order))
    column += others
    classes: dict[tuple[str, Rational], list[Monomial]] = defaultdict(list)
    for m in (m for entry in column for m in entry.terms):
        classes[m.shift.text, m.degree - m.degree.floor()].append(m)
    families = []
    for members in classes.values():
        first = min(members, key=lambda m: m.degree)
        degrees = [first.degree + n for n in range((germ.order - first.degree).ceil())]
        rows = [
            [
                ball_matrix(
                    field, [[to_ball(y[Monomial(d, k, first.shift)], field)] for y in column]
                )
                for d in degrees
            ]
            for k in range(max(m.log for m in members) + 1)
        ]
        families.append(Family(to_ball(first.exponent(), field), rows))
    return families
