"""
Closed forms that are at home at a given point: they meet no cut on the way from it.

The search finds a basis without regard to any point. Where its functions have a cut in the wrong
place, three things may help: another branch of each function, the basis of the mirrored equation,
and Gauss's series about his other singular points or through another cover.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice

from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..constants import to_symbolic
from ..errors import UndecidedError
from ..local import finite_singular_places, is_apparent
from ..operators import DifferentialOperator
from ..symbolic import is_solution, substitute
from ..symbolic.cuts import FormulaDomain
from ..symbolic.cuts.turning import Rule, turned_formulas
from ..symbolic.integration import antiderivative
from ..symbolic.integration.antiderivatives import standing
from ..symbolic.trees import head, is_rational, subexpressions
from .gauss.search import all_series
from .search import closed_form_basis

_GAUSS = "hypergeometric elliptic_kc legendre_P legendre_Q gen_legendre_P gen_legendre_Q arccos"
_MOST_SERIES = 36


def true_singularities(operator: DifferentialOperator) -> Expression:
    """A polynomial that vanishes where some solution is singular, for rational coefficients."""
    places = (p for p in finite_singular_places(operator) if not is_apparent(operator, p))
    return SR.one().mul(*(to_symbolic(place.polynomial) for place in places))


@dataclass(frozen=True)
class Home:
    """One side of a point. ``domain`` judges a formula there, and ``sample`` fixes parameters."""

    operator: DifferentialOperator
    point: Expression
    side: int
    domain: Callable[[Expression], FormulaDomain]
    sample: Rule = SR

    def _solves(self, formula: Expression, right_side: Expression | int = 0) -> bool:
        coefficients, x = self.operator.symbolic_coefficients(), self.operator.parent().symbol()
        return is_solution(coefficients, formula, x, right_side)

    def turned(self, formula: Expression, right_side: Expression | int = 0) -> Expression:
        """The solution itself, or a rewriting of it that holds further."""
        best, domain = formula, self.domain(formula)
        if domain.is_complete():
            return formula
        x = self.operator.parent().symbol()
        for proposal in turned_formulas(formula, x, self.point, self.side, self.sample):
            new = self.domain(proposal)
            is_better = new._extent() > domain._extent() and not proposal.is_trivial_zero()
            if is_better and self._solves(proposal, right_side):
                best, domain = proposal, new
                if domain.is_complete():
                    break
        return best

    def other_solutions(self, basis: Sequence[Expression]) -> Iterator[Expression]:
        """Further verified solutions of the homogeneous equation, which has this basis."""
        operator, x = self.operator, self.operator.parent().symbol()
        if operator.order() == 1:
            a, b = operator.symbolic_coefficients()
            rate = -a / b
            for exponent in (antiderivative(rate, x), standing(rate, x)):
                if self._solves(solution := exponent.exp()):
                    yield solution
        if operator.order() == 1 or not operator.has_rational_coefficients():
            return
        names = {head(node) for y in basis for node in subexpressions(y) if node.has(x)}
        try:
            if operator.order() == 2 and names & set(_GAUSS.split()):
                yield from filter(self._solves, islice(all_series(operator), _MOST_SERIES))
            for centre, side in self._viewpoints():
                moved = closed_form_basis(operator.change_of_variable(centre + side * x))
                images = (substitute(y, {x: side * (x - centre)}) for y in moved.solutions)
                yield from filter(self._solves, images)
        except UndecidedError:
            return

    def _viewpoints(self) -> list[tuple[Expression, int]]:
        """The nearest rational singular point, with the side on which the home lies."""
        point = self.sample(self.point)
        places = [p for p in finite_singular_places(self.operator) if p.degree == 1]
        roots = [root for p in places if is_rational(root := to_symbolic(p.root))]
        if not roots or not is_rational(point):
            return [(SR.zero(), -1)]
        gap, centre = min(
            ((QQ(point - root), root) for root in roots), key=lambda pair: abs(pair[0])
        )
        side = int(gap.sign()) or self.side
        return [(centre, side)] if side < 0 or not centre.is_trivial_zero() else []
