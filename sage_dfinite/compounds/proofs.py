"""
Deciding whether a compound vanishes next to one point.

One term of its expansion that is not zero settles it one way. For the other, the compound needs an
equation: a solution vanishes if its terms do up to the highest exponent at the point. A sum of
solutions of one equation has that equation; any other compound gets one by closure properties, or
goes to the rings, which work with any analytic coefficients.
"""

from collections.abc import Callable, Iterable
from functools import partial
from operator import mul
from typing import NamedTuple

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import UndecidedError
from ..rings.algebra import closures
from ..solving.problem import Problem
from ..symbolic import derivative, is_proven_zero, is_zero, substitute
from ..symbolic.singular_arguments import is_entire
from .annihilators import annihilator
from .atoms import Solved
from .compound import Compound, places, symbol
from .expansions import deciding_order, germ_of
from .power_series import Shifted
from .unknowns import Unknowns

_FIRST_TERMS = 3

# True and False are proven. None is no answer.
Verdict = bool | None


def first_verdict(attempts: Iterable[Callable[[], Verdict]]) -> Verdict:
    """The first answer. An attempt that meets a singular point or a hard constant has none."""
    for attempt in attempts:
        try:
            if (verdict := attempt()) is not None:
                return verdict
        except (UndecidedError, ValueError, ZeroDivisionError):
            continue
    return None


class Linear(NamedTuple):
    """Constant multiples of solutions with one operator, plus a formula."""

    factors: list[Expression]
    problem: Problem
    formula: Expression
    # What the operator makes of the whole.
    image: Expression


def as_linear(compound: Compound) -> Linear | None:
    """The compound in that form, if it has it."""
    x, problems = compound.x, [atom.problem for atom in compound.atoms if atom.problem]
    if not problems or len(problems) < len(compound.atoms) or any(k for _, k in compound.places):
        return None
    symbols = [symbol(*place) for place in compound.places]
    factors = [derivative(compound.expression, s) for s in symbols]
    if any(c.has(x) or places(c) for c in factors):
        return None
    if not all(problems[0].has_operator_of(problem) for problem in problems[1:]):
        return None
    formula = substitute(compound.expression, dict.fromkeys(symbols, 0))
    terms = [a * derivative(formula, x, k) for k, a in enumerate(problems[0].coefficients)]
    terms += [c * problem.right_side for c, problem in zip(factors, problems, strict=True)]
    return Linear(factors, problems[0].homogeneous, formula, sum(terms, SR.zero()))


def by_right_side(compound: Compound) -> Verdict:
    """A function that its operator does not kill is not zero."""
    linear = as_linear(compound)
    is_plain = linear is not None and is_entire(linear.image, compound.x, poles=True)
    return False if linear and is_plain and not is_zero(linear.image) else None


def by_conditions(compound: Compound) -> Verdict:
    """Solutions of like conditions combine as the values of the conditions do."""
    linear, atoms = as_linear(compound), compound.atoms
    exact = (a.definition for a in atoms if isinstance(a, Solved) and a.is_exact)
    given = [definition.conditions for definition in exact if definition.conditions]
    if linear is None or len(given) < len(atoms):
        return None
    shapes = [[[k for _, k, _ in terms] for terms, _ in c.pairs] for c in given]
    sides = [[z for terms, _ in c.pairs for a, _, p in terms for z in (a, p)] for c in given]
    if any(shape != shapes[0] for shape in shapes) or not is_zero(linear.formula):
        return None
    if not all(is_zero(a - b) for side in sides[1:] for a, b in zip(side, sides[0], strict=True)):
        return None
    if not is_proven_zero(linear.image):
        return None
    rows = zip(*([value for _, value in c.pairs] for c in given), strict=True)
    return all(is_zero(sum(map(mul, linear.factors, row))) for row in rows)


def near(compound: Compound, point: Expression) -> Verdict:
    """Whether a compound without quotients vanishes on the right of the point."""
    if not _starts_with_zeros(compound, point, _FIRST_TERMS):
        return False
    return first_verdict(
        partial(way, compound, point)
        for way in (_by_common_operator, _by_rational_operator, _in_rings, _by_any_operator)
    )


def _starts_with_zeros(compound: Compound, point: Expression, order: int) -> bool:
    unknowns = Unknowns()
    terms = germ_of(compound, point, order, unknowns).terms.values()
    verdicts = []
    for c in terms:
        verdicts.append(first_verdict([partial(unknowns.is_zero, c)]))
        if verdicts[-1] is False:
            return False
    if None in verdicts:
        raise UndecidedError("the first terms are not known exactly")
    return True


def _as_solution(compound: Compound, point: Expression, problem: Problem) -> bool:
    return _starts_with_zeros(compound, point, deciding_order(problem.frame(point)))


def _by_common_operator(compound: Compound, point: Expression) -> Verdict:
    linear = as_linear(compound)
    if linear is None or not is_proven_zero(linear.image):
        return None
    return _as_solution(compound, point, linear.problem)


def _by_rational_operator(compound: Compound, point: Expression) -> Verdict:
    problems = [atom.problem for atom in compound.atoms if atom.problem]
    is_deep = any(atom.source.depth() > 1 for atom in compound.atoms if not atom.problem)
    if is_deep or not all(p.operator.has_rational_coefficients() for p in problems):
        return None
    operator = annihilator(compound, is_rational=True)
    return not operator.order() or _as_solution(compound, point, Problem.of(operator, 0, None))


def _in_rings(compound: Compound, point: Expression) -> Verdict:
    shifted = Shifted(compound.x, point)
    if closures.is_zero(shifted.quotient(compound).top):
        return True
    return None if shifted.unknowns.numbers else False


def _by_any_operator(compound: Compound, point: Expression) -> Verdict:
    operator = annihilator(compound)
    return not operator.order() or _as_solution(compound, point, Problem.of(operator, 0, None))
