"""Every view of one solution, held against the reference. A disagreement is an AssertionError."""

import warnings
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from sage.rings.complex_mpfr import ComplexField
from sage.rings.rational_field import QQ
from sage.symbolic.constants import I
from sage.symbolic.ring import SR

from sage_dfinite import DDFiniteRing, UndecidedError, approximate, dsolve
from sage_dfinite.errors import FormulaDomainWarning
from sage_dfinite.symbolic.trees import has_integrals

from .reference import Reference

x = SR.symbol("x")
BESIDE = I / 10**5


def exact(fraction):
    return SR(QQ((fraction.numerator, fraction.denominator)))


def real_points(problem):
    """Two points on each side of the start, the outer one far out or close to a singular point."""
    start, (low, high) = problem.start, problem.interval()
    far = 2.7 if len(problem.values) == 2 and "x" in problem.coefficients[0] else 4.6
    reaches = [max(low - start, -far), min(high - start, far)]
    steps = [Fraction(round(101 * share * r), 101) for r in reaches for share in (0.23, 0.87)]
    return [exact(start + step) for step in steps]


def assert_close(name, value, reference, point):
    jet = reference.jet(point)
    error = abs(complex(value) - jet[0])
    is_close = error < 1e-6 * max(1, *map(abs, jet)) or error < reference.uncertainty(point)
    assert is_close, f"{name} at {point}: {value}, not {jet[0]}"


def sages_value(formula, point):
    return ComplexField(53)(formula.subs({x: point}).n(53 if has_integrals(formula) else 150))


def check_formula(name, y, reference, points, parameters=None):
    """The formula where it claims to hold; unless it warns, that is at all of the points."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", FormulaDomainWarning)
        try:
            formula = y.expression()
        except UndecidedError:
            return "no formula"
    domain = y.formula_domain()
    warned = any(issubclass(w.category, FormulaDomainWarning) for w in caught)
    assert warned != domain.is_complete(), f"{name}: warning and domain disagree"
    if warned and str(formula) in str(y):
        assert str(domain) in str(y), f"{name}: the domain is not printed"
    if parameters:
        formula = formula.subs(parameters)
    for point in points:
        if domain.conditions():
            is_claimed = not warned
        else:
            is_claimed = point in domain
            assert is_claimed or warned, f"{name}: {point} is not in the complete domain {domain}"
        if is_claimed:
            is_thin = domain.conditions() or "axis itself" in str(domain)
            for p in [point] if is_thin else [point, point + BESIDE, point - BESIDE]:
                assert_close(name, sages_value(formula, p), reference, p)
    if warned:
        return "partial formula"
    return "integral" if "integrate" in str(formula) else "formula"


def check_values(y, problem, reference, points):
    start = exact(problem.start)
    is_tame = not problem.parameters
    for point in [*points, *([points[0] + I / 9, points[2] - I / 9] if is_tame else [])]:
        assert_close("evaluate()", y.evaluate(point, digits=10).mid(), reference, point)
    polynomial = y.series(start, 8).truncate()
    for point in (start - QQ((1, 60)), start + I / 60):
        assert_close("series()", sages_value(polynomial, point), reference, point)


def check_ring_element(problem, reference, points):
    f = DDFiniteRing(SR).solution(problem.equation(), problem.values)
    near = [QQ((1, 7)), QQ((-1, 7)), (I - 1) / 9, (1 - I) / 9]
    for point in [*near, points[0], points[2]]:
        assert_close("the ring element", f.evaluate(point, digits=10).mid(), reference, point)
    check_formula("the ring element's formula", f, reference, near)


def check_approximation(y, reference, low, high):
    approximation = approximate(y, interval=(low, high), tolerance=1e-4)
    for point in (low, (2 * low + high) / 3, (low + 3 * high) / 4, high):
        true = reference.jet(point)[0]
        error = abs(complex(approximation(point)) - true)
        assert error <= 1.001e-4 * max(1, abs(true)), f"approximate() at {point} is off by {error}"


def _boundary_problem(problem, reference, points):
    """The solution with a value at each of two points, and the reference for it."""
    other = Reference(replace(problem, values=[problem.values[0], problem.values[1] + 1]))
    end, value = points[2], 2
    own, changed = reference.jet(end)[0], other.jet(end)[0]
    slope = problem.values[1] + (value - own) / (changed - own)
    conditions = f"y({problem.start}) = {problem.values[0]}, y({end}) = {value}"
    fitted = Reference(replace(problem, values=[problem.values[0], slope]))
    return dsolve(problem.equation(), conditions), fitted


def _as_system(problem):
    q, p, lead = problem.coefficients
    equations = f"u' = v, v' = (({problem.right_side}) - ({q})*u - ({p})*v)/({lead})"
    (u, v), start = problem.values, problem.start
    return dsolve(equations, f"u({start}) = {u}, v({start}) = {v}")[0]


def _check_general_solution(problem, points):
    """Each closed form continues its own initial values over its domain, and has these values."""
    space = dsolve(problem.equation())
    parts = [(y, "0") for y in space.basis()] + [(space.particular_solution(), problem.right_side)]
    for y, right_side in parts:
        if not y.is_closed_form() or "integrate" in str(y):
            continue
        formula, domain = y.expression(), y.formula_domain()
        inside = [point for point in points if point in domain]
        if len(inside) > 1:
            jet = [sages_value(formula.diff(x, k), inside[0]) for k in range(len(problem.values))]
            start = Fraction(str(inside[0]))
            own = Reference(replace(problem, right_side=right_side, start=start, values=jet))
            for point in inside[1:]:
                assert_close(f"{formula}", sages_value(formula, point), own, point)
                assert_close(f"evaluate() of {formula}", y.evaluate(point).mid(), own, point)
    return space.solve(problem.conditions())


def check(problem, approximates=False):
    """Hold all views of the solution against the reference, and say what formula it has."""
    reference, points = Reference(problem), real_points(problem)
    if problem.posed == "boundary":
        y, reference = _boundary_problem(problem, reference, points)
    elif problem.posed == "system":
        y = _as_system(problem)
    elif problem.posed == "general":
        y = _check_general_solution(problem, points)
    else:
        y = dsolve(problem.equation(), problem.conditions())
    if values := {s: exact(problem.parameters[str(s)]) for s in y.parameters()}:
        # A generic formula may divide by zero at these values.
        with suppress(ZeroDivisionError, ValueError):
            check_formula("the generic formula", y, reference, points, values)
        y = y.subs(values)
    in_disc = [p * (3 + 4 * s * I) / 5 for p in points for s in (1, -1)]
    outcome = check_formula(
        "expression()", y, reference, points + in_disc * (problem.posed == "series")
    )
    with suppress(UndecidedError):
        assert y.verify()
    check_values(y, problem, reference, points)
    if problem.start == 0 and problem.posed in ("initial", "series"):
        check_ring_element(problem, reference, points)
    if approximates:
        is_series = problem.posed == "series"
        check_approximation(y, reference, 0 if is_series else points[0], points[2])
    return outcome
