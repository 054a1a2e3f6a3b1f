"""The expansions that users see: with exact coefficients if they are known, else with balls."""

from contextlib import suppress

from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import IrregularPoint, UndecidedError
from ..function import Function
from ..numerics.arithmetic.balls import as_real_if_so
from ..numerics.arithmetic.inputs import checked_digits
from ..operators.reading import read_expression
from ..solving import Solution
from ..solving.calculus import series as solutions
from ..symbolic.germs.germ import Germ, Monomial
from .approach import side_of_arrival, with_principal_values
from .asymptotics import asymptotic_series
from .compound import Compound
from .ends import has_end_at
from .expansions import germ_of, taylor_germ
from .formulas import closed_at
from .methods import function_of
from .pieces import analytic_at, has_pieces
from .unknowns import Unknowns
from .values import CompoundValues, balls_of


def series(function: Function, point: object, order: object, digits: object) -> Expression:
    """The expansion at a point, by default the base point, with its ``Order`` term."""
    centre = function.base_point() if point is None else read_expression(point)
    count, digits = solutions.checked_length(order), checked_digits(digits)
    if centre.is_infinity():
        return asymptotic_series(function, centre, count, digits)
    try:
        germ = _germ(function, centre, count, digits)
    except (IrregularPoint, UndecidedError):
        if not has_end_at(function, centre):
            raise
        return asymptotic_series(function, centre, count, digits)
    return solutions.series_expression(germ, function.variable(), centre)


def taylor_coefficients(
    function: Function, point: object, length: object, digits: object
) -> list[Expression]:
    """The first coefficients of the expansion, which must be a power series."""
    centre, count = read_expression(point), solutions.checked_length(length)
    germ = _germ(function, centre, count, checked_digits(digits))
    if not solutions.is_power_series(germ):
        raise ValueError(f"the function is not known to be analytic at {centre}: use series()")
    return [SR(germ[Monomial(QQ(k))]) for k in range(count)]


def _germ(function: Function, point: Expression, order: int, digits: int) -> Germ:
    if has_pieces(function._compound):
        function = function_of(analytic_at(function._compound, point))
    if point.is_infinity():
        raise ValueError("there are no Taylor coefficients at infinity: use series()")
    if isinstance(function, Solution):
        return solutions.germ_of(function._definition, point, order, digits)
    compound = with_principal_values(function._compound)
    if not all(atom.is_exact_at(point) for atom in compound.atoms):
        if compound.parameters:
            compound = _closed(compound, point)
        else:
            with suppress(ValueError, UndecidedError):
                balls = CompoundValues(compound).from_parts([point], order, digits, None)
                return taylor_germ([SR(ball) for ball in balls])
    unknowns = Unknowns()
    terms = germ_of(compound, point, order, unknowns, side_of_arrival(compound, point)).terms
    inexact = [m for m, c in terms.items() if unknowns.occur_in(c)]
    balls = balls_of([unknowns.number(terms[m]) for m in inexact], digits) if inexact else []
    shown = {m: SR(as_real_if_so([ball])[0]) for m, ball in zip(inexact, balls, strict=True)}
    return Germ((terms | shown).items(), order)


def _closed(compound: Compound, point: Expression) -> Compound:
    if (closed := closed_at(compound, point)) is None:
        raise ValueError(
            "with parameters, the series is known only at the base point: give them values, "
            "or expand expression()"
        )
    return closed
