"""Which kind of end a point is, and which solution its condition admits."""

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import UndecidedError
from ..numerics.arithmetic.balls import COARSE, is_finite
from ..symbolic import to_ball
from ..symbolic.cuts import is_off_cuts
from ..symbolic.linear import Row
from ..symbolic.tails import UNIT, Scale
from ..symbolic.tails.scales import Exact, exact, exact_ball, sign_of
from ..symbolic.trees import power
from .ends import Chart, DecayingEnd, End, PowerEnd, RegularEnd, approach_rate, sampler
from .problem import EigenProblem, Span, point_text

# An eigenvalue at which no coefficient is likely to degenerate.
GENERIC = SR(1234567) / 7654321
_FIRST_XI, _DISTANCES = 2.0**-50, [2.0**k for k in range(-9, 10)]


def is_ordinary(problem: EigenProblem, side: int) -> bool:
    """Whether an end is finite, and the system is analytic there."""
    point, span = problem.interval[side > 0], problem.spans[-(side > 0)]
    if point.is_infinity():
        return False
    ball = to_ball(point, COARSE).add_error(2.0**-100)
    entries = (e.subs({problem.eigenvalue: GENERIC}) for row in span.matrix for e in row)
    return all(
        is_off_cuts(f, problem.x, ball) and is_finite(to_ball(f, COARSE, {problem.x: ball}))
        for f in entries
        if f.has(problem.x)
    )


def by_powers(formula: Expression, eigenvalue: Expression) -> Row | None:
    """The coefficients of a polynomial in the eigenvalue, lowest first; ``None`` for others."""
    if not formula.is_polynomial(eigenvalue):
        return None
    coefficients = []
    while formula.has(eigenvalue):
        coefficients.append(formula.subs({eigenvalue: 0}))
        formula = formula.diff(eigenvalue) / len(coefficients)
    return [*coefficients, formula]


def second_order(span: Span, eigenvalue: Expression) -> Row | None:
    """`P` and the coefficients of `R` in `y'' + P y' = R y`, if the equation has that form."""
    if span.coefficients is None or len(span.matrix) != 2:
        return None
    force, friction = span.matrix[1][0], -span.matrix[1][1]
    forces = None if friction.has(eigenvalue) else by_powers(force, eigenvalue)
    return None if forces is None else [friction, *forces]


def origin_of(problem: EigenProblem, side: int) -> Expression:
    """The point from which an infinite end is seen: the last finite one, or else a deep one."""
    span = problem.spans[-(side > 0)]
    inner = span.left if side > 0 else span.right
    if not inner.is_infinity():
        return inner
    sample = sampler(span.matrix[1][0].subs({problem.eigenvalue: 0}), problem.x)
    points = [sign * (4 + k % 4) << k // 4 for k in range(28) for sign in (1, -1)]
    best = min(points, key=lambda point: sample(point).real)
    is_deep = (sample(0).real - sample(best).real) * best**2 > 1e5 and abs(best) < 512
    return SR(best if is_deep and sample(0).real > sample(2 * best).real / 4 else 0)


def chart_of(problem: EigenProblem, side: int, formulas: Row) -> Chart:
    """The chart of a singular or infinite end, for `P` and the coefficients of `R`."""
    point, span = problem.interval[side > 0], problem.spans[-(side > 0)]
    if not (span.left.is_infinity() or span.right.is_infinity()):
        return Chart(point, side, point, 2 / float(span.right - span.left), problem.x, formulas)
    origin = origin_of(problem, side) if point.is_infinity() else point
    # On a half-line, the ways to both ends start at the bottom of the potential.
    sample, way = sampler(formulas[1], problem.x), side if point.is_infinity() else -side
    bottom = min(_DISTANCES, key=lambda d: sample(float(origin) + way * d).real)
    if not point.is_infinity():
        least = 1 / bottom if bottom in _DISTANCES[1:-1] else 1.0
    elif len(problem.spans) > 1 or problem.interval[side < 0].is_infinity():
        least = _FIRST_XI
    else:
        least = (
            _FIRST_XI if bottom == _DISTANCES[0] else 1.0 if bottom == _DISTANCES[-1] else bottom
        )
    return Chart(point, side, origin, least, problem.x, formulas)


def end_of(problem: EigenProblem, side: int, formulas: Row | None, is_real: bool) -> End:
    """One end of a problem of order 2 whose conditions do not couple the ends."""
    point = problem.interval[side > 0]
    (terms,) = problem.conditions_at(point)
    row = problem.rows_at(point)[problem.conditions.index(terms)]
    if is_ordinary(problem, side):
        return RegularEnd(point, side, row)
    if formulas is None:
        raise UndecidedError(
            f"at the singular end {point_text(point)}, the eigenvalue must enter as a polynomial "
            "in the coefficient of the unknown alone"
        )
    name = problem.unknowns[0][0]
    ((factor, order, _), *others) = terms
    kind = "finite" if factor.is_trivial_zero() else "zero"
    chart = chart_of(problem, side, formulas)
    if others or order and (kind == "finite" or point.is_infinity() or not approach_rate(chart)):
        raise ValueError(
            f"{chart} is singular, and takes no such condition: use "
            f"{name}({point_text(point)}) = 0 or {name}({point_text(point)}) finite"
        )
    if approach_rate(chart):
        return _power_end(chart, "flat" if order else kind, is_real)
    return _decaying_end(chart, is_real)


def exponents(chart: Chart) -> tuple[Exact, Exact]:
    r"""The exponents of `\xi`, first that of the smaller solution."""
    half = SR(chart.drift.limit()) / 2
    root = power(SR(exact(half**2 + chart.forces[0].limit())), SR(1) / 2)
    return exact(half - root), exact(half + root)


def oscillates(chart: Chart) -> bool:
    """Whether the exponents differ by a nonzero imaginary number."""
    low, high = exponents(chart)
    return not sign_of(high - low) and bool(exact_ball(exact(high - low), COARSE).is_nonzero())


def _power_end(chart: Chart, kind: str, is_real: bool) -> PowerEnd:
    low, high = exponents(chart)
    if oscillates(chart):
        raise ValueError(
            f"there is no discrete spectrum: all solutions oscillate without end at {chart}, so "
            "no condition there singles one out"
        )
    is_zero = [not isinstance(e, Expression) and not e for e in (low, high)]
    if kind == "flat" and any(is_zero) and approach_rate(chart) <= 1:
        raise ValueError(f"the derivative need not vanish at {chart}: ask for a finite value there")
    constant = [is_zero[0], is_zero[1] and not is_zero[0]]
    meets = [
        sign_of(exponent + int(kind == "flat")) < 0 or is_constant and kind != "zero"
        for exponent, is_constant in zip((low, high), constant, strict=True)
    ]
    sign, base = (1, "|x|") if chart.point.is_infinity() else (-1, "the distance")
    powers = f"solutions behave like {base} to the powers {sign * low} and {sign * high}"
    if all(meets):
        raise ValueError(
            f"{chart} needs a stronger condition, since every solution meets this one: {powers}"
        )
    if not any(meets):
        raise ValueError(f"no solution but 0 meets the condition at {chart}: {powers}")
    return PowerEnd(chart, low if meets[0] else high, meets[0])


def _decaying_end(chart: Chart, is_real: bool) -> DecayingEnd:
    scale = max((f.scale for f in chart.forces if f), default=UNIT)
    is_steep = all(not f or f.scale < scale for f in chart.forces[1:])
    lead = chart.forces[0].lead if chart.forces[0] else None
    is_falling = is_steep and lead is not None and exact_ball(lead, COARSE).imag().is_zero()
    if not chart.drift.is_unbounded():
        if scale > UNIT and is_falling and sign_of(lead) < 0:
            raise ValueError(
                f"there is no discrete spectrum: all solutions oscillate without end at {chart}, "
                "where the potential falls without bound"
            )
        if scale > UNIT and (is_real or scale >= Scale(0, 0, 2, 0)):
            return DecayingEnd(chart, is_real)
        raise UndecidedError(
            f"at {chart} the solutions behave like powers that depend on the eigenvalue, or come "
            "too slowly to that; there may be no discrete spectrum"
        )
    if is_real and is_steep and scale >= chart.drift.scale and lead and sign_of(lead) > 0:
        return DecayingEnd(chart, is_real)
    raise UndecidedError(
        f"the condition at {chart} is not seen to single out one solution: remove the first "
        "derivative, by y = z exp(-int P/2) for y'' + P y' + ..., and ask that z decay"
    )
