"""
Elementary factors that carry a solution's behaviour where polynomials cannot.

These are the parts of Becken's chapter 4: exponentials from infinity, powers and exponentials
from finite singular points, and the exact solutions that exist.
"""

from collections.abc import Iterable
from typing import Any

from sage.rings.infinity import Infinity
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import UndecidedError
from ..local import local_basis
from ..operators.reading import read_expression
from ..solving import Solution
from ..solving.reports.shown import shows_formula
from ..symbolic.trees import head, is_continued, multiplicands, summands
from .proof.ends import EndZone
from .proof.formal import local_equation, local_shapes
from .proof.monomials import Monomial
from .proof.taylor_models import Elementary
from .setting import BALLS, Origin, Setting, real_ball

# Singular points further away than this many lengths of the interval hardly slow polynomials.
_NEAR = 2


def end_carriers(zone: EndZone) -> list[Expression]:
    """What the solution needs at a singular end, besides a power series."""
    monomials = [m for m, _ in zone.shape.terms if not _is_analytic(m)]
    return distinct(form for m in monomials for form in _unsigned(m, zone.origin.t))


def outer_carriers(setting: Setting) -> list[Expression]:
    """The leading terms of the solutions at infinity and at singular points near the interval."""
    if not setting.operator.has_rational_coefficients():
        return []
    carriers = _exponential_parts(setting)
    for point in setting.real_singular_points:
        if point in QQ and setting.position(SR(point)) == "outside":
            left, right = (real_ball(SR(point)) - end for end in setting.balls)
            if abs(left).min(abs(right)) < _NEAR * setting.length.real():
                origin = Origin(SR(point), 1 if left.real() < 0 else -1, setting.x)
                shapes = local_shapes(local_equation(setting.operator, origin))
                monomials = [m for m in shapes if not _is_analytic(m)]
                carriers += [form for m in monomials for form in _forms(m, origin.t)]
    return distinct(carriers)


def _exponential_parts(setting: Setting) -> list[Expression]:
    is_negative = not setting.balls[1].real() > 0
    if is_negative:
        operator = local_equation(setting.operator, Origin(SR.zero(), -1, setting.x))
    else:
        operator = setting.operator
    parts = [Monomial.of(s.exponential_terms()) for s in local_basis(operator, Infinity)]
    size = -setting.x if is_negative else setting.x
    return [form for part in parts if part.exponential for form in _forms(part, size, inverse=True)]


def _forms(monomial: Monomial, t: Expression, inverse: bool = False) -> list[Expression]:
    """Real forms, unless the monomial's constants are too long to be worth writing."""
    constants = [monomial.exponent, *(c for _, c in monomial.exponential)]
    if any(c not in QQ and c.degree() > 2 for c in constants):
        return []
    return _unsigned(monomial, t, inverse)


def _unsigned(monomial: Monomial, t: Expression, inverse: bool = False) -> list[Expression]:
    return [-f if str(f).startswith("-") else f for f in monomial.real_forms(t, inverse)]


def closed_forms(solutions: Iterable[Solution]) -> list[Expression]:
    """Their formulas, with no warning about domains: only the interval counts here."""
    # Such functions as Heun's are only names for the solution that is to be approximated.
    definitions = (solution._definition for solution in solutions)
    formulas = (d.formula for d in definitions if shows_formula(d))
    return [formula for formula in formulas if not is_continued(formula)]


def elementary(formulas: Iterable[Expression], setting: Setting) -> list[Expression]:
    """Those formulas for which errors can be bounded."""
    return [formula for formula in formulas if _is_elementary(formula, setting)]


def _is_elementary(formula: Expression, setting: Setting) -> bool:
    try:
        Elementary(formula, setting.x, BALLS).model(setting.balls[0], setting.length, 1)
    except UndecidedError:
        return False
    return True


def read_candidates(candidates: Any, setting: Setting) -> list[Expression]:
    """A user's own functions."""
    if not isinstance(candidates, (list, tuple)):
        raise TypeError(f"give the candidates as a list of expressions, not as {candidates!r}")
    formulas = [read_expression(candidate) for candidate in candidates]
    for formula in formulas:
        if any(str(symbol) != str(setting.x) for symbol in formula.variables()):
            raise ValueError(f"the candidate {formula} may depend on {setting.x} only")
        if not _is_elementary(formula, setting):
            raise ValueError(
                f"the candidate {formula} is not elementary: build it from powers, exp, log, "
                "arctan and the trigonometric and hyperbolic functions"
            )
    return formulas


def varying_terms(formula: Expression, x: Expression) -> list[Expression]:
    """The terms of a sum without their constant factors."""
    varying = []
    for term in summands(formula):
        factors = [factor for factor in multiplicands(term) if factor.has(x)]
        if len(factors) == 1 and head(factors[0]) == "+":
            varying += varying_terms(factors[0], x)
        elif factors:
            varying.append(SR.one().mul(*factors))
    return distinct(varying)


def distinct(formulas: Iterable[Expression]) -> list[Expression]:
    return list({str(formula): formula for formula in formulas}.values())


def _is_analytic(monomial: Monomial) -> bool:
    is_power = not monomial.exponential and not monomial.logarithm
    return bool(is_power and monomial.exponent in ZZ and monomial.exponent >= 0)
