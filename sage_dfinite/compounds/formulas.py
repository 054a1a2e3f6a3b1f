"""The closed form of a compound, and where those of its atoms may stand for them."""

from functools import reduce
from operator import and_

from sage.rings.complex_arb import CBF
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import UndecidedError
from ..solving.formulas.branches import is_analytic
from ..symbolic import is_zero, tidy, to_ball
from ..symbolic.cuts import FormulaDomain, avoids_cuts, proven_domain
from ..symbolic.pieces import has_switches
from ..symbolic.singular_arguments import cut_positions, is_entire
from ..symbolic.trees import has_integrals
from .approach import with_principal_values
from .atoms import Atom, Solved
from .compound import Compound
from .kinds import base_point


def formula_of(compound: Compound) -> Expression | None:
    """The closed form, if one is found for each atom."""
    if any(atom.formula is None for atom in compound.atoms):
        return None
    images = {i: Compound(compound.x, atom.formula) for i, atom in enumerate(compound.atoms)}
    return tidy(compound.replaced(images).expression, compound.x)


def expression(compound: Compound) -> Expression:
    """The closed form, or an error."""
    if (formula := formula_of(compound)) is None:
        raise UndecidedError("no closed form was found: use evaluate() or series()")
    return formula


def domain_of(compound: Compound) -> FormulaDomain:
    """Where the closed form is proven to hold."""
    expression(compound)
    point = base_point(compound)
    point = SR.one() if point.is_infinity() else point
    own = (_domain(formula, compound.x, point) for formula in compound.formulas)
    return reduce(and_, [*(atom.domain for atom in compound.atoms), *own])


def _domain(formula: Expression, x: Expression, point: Expression) -> FormulaDomain:
    # A formula with steps defines its function wherever that has values.
    return FormulaDomain(x) if has_switches([formula], x) else proven_domain(formula, x, point)


def holds_at(atom: Atom, x: Expression, point: Expression) -> bool:
    """Whether the atom, continued to the point, is proven to be its closed form on the right."""
    if not atom.is_exact or (formula := atom.formula) is None:
        return False
    if (base := atom.base) is None or is_entire(formula, x, poles=True):
        return True
    is_right = not isinstance(atom, Solved) or atom.is_formula or atom.problem.side_of(base) > 0
    if is_zero(base - point):
        return is_right
    if has_integrals(formula) or not _is_real(base) or not _is_real(point):
        return False
    if is_right and _is_analytic_above(formula, x):
        return True
    if to_ball(point - base, CBF).real() < 0:
        is_joined = not is_right or is_analytic(formula, x, base, poles=True)
    else:
        is_joined = is_right and is_analytic(formula, x, point, poles=True)
    return is_joined and avoids_cuts(formula, x, base, point, along=True)


def _is_real(constant: Expression) -> bool:
    return not constant.variables() and to_ball(constant, CBF).imag().is_zero()


def _is_analytic_above(formula: Expression, x: Expression) -> bool:
    """Whether all cuts lie on the real axis, and the values on them are the limits from above."""
    try:
        positions = cut_positions(formula, x)
    except UndecidedError:
        return False
    for _, cut, g in positions:
        if not g.is_polynomial(x) or g.degree(x) != 1:
            return False
        offset, slope = (g.expand().coefficient(x, k) for k in range(2))
        if not (_is_real(offset) and _is_real(slope) and to_ball(cut.side * slope, CBF).real() > 0):
            return False
    return True


def closed_at(compound: Compound, point: Expression) -> Compound | None:
    """The compound with closed forms for the atoms that have no exact terms at the point."""
    compound, images = with_principal_values(compound), {}
    for i, atom in enumerate(compound.atoms):
        if not atom.is_exact_at(point):
            if not holds_at(atom, compound.x, point):
                return None
            images[i] = Compound(compound.x, atom.formula)
    return compound.replaced(images)
