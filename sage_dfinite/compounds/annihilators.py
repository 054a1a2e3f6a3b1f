"""An operator that kills a compound, by the closure properties of linear equations."""

from collections import defaultdict
from functools import reduce

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..constants import from_symbolic
from ..errors import UndecidedError
from ..operators import DifferentialOperator
from ..operators.reading import differential_operator
from ..rings import annihilator_of
from ..symbolic import derivative, is_zero
from ..symbolic.pieces import has_switches
from ..symbolic.trees import head, multiplicands, summands
from .compound import Compound, places, symbol


def annihilator(compound: Compound, is_rational: bool = False) -> DifferentialOperator:
    """An operator that kills the compound. With ``is_rational``, no other kind is sought."""
    if has_switches([compound.expression], compound.x):
        raise UndecidedError("no operator kills this function: take one of its pieces(a, b)")
    return _Closures(compound, is_rational).of(compound.expression).primitive()


class _Closures:
    def __init__(self, compound: Compound, is_rational: bool) -> None:
        self._refuses_symbolic = is_rational
        self._x, self._operators = compound.x, [atom.annihilator() for atom in compound.atoms]

    def _operator(self, coefficients: list[Expression]) -> DifferentialOperator:
        return differential_operator(coefficients, var=str(self._x))

    def _is_rational(self, formula: Expression) -> bool:
        return not places(formula) and from_symbolic([formula], self._x) is not None

    def of(self, expression: Expression) -> DifferentialOperator:
        if not places(expression):
            return self._of_formula(expression)
        # The derivatives of one atom with rational factors span no more than its equation allows.
        linear: dict[int, dict[int, Expression]] = defaultdict(lambda: defaultdict(SR.zero))
        formula, operators = SR.zero(), []
        for term in summands(expression):
            inside = places(term)
            if not inside:
                formula += term
            elif self._is_rational(factor := term / symbol(*inside[0])):
                linear[inside[0][0]][inside[0][1]] += factor
            else:
                operators.append(self._of_product(term))
        for i, factors in linear.items():
            image = self._operator([factors[k] for k in range(max(factors) + 1)])
            operators.append(self._operators[i].gauge(image))
        return reduce(lambda a, b: a.lclm(b), operators, self._of_formula(formula))

    def _of_product(self, term: Expression) -> DifferentialOperator:
        if head(term) == "^":
            base, exponent = term.operands()
            if int(exponent) < 0:
                raise UndecidedError("no linear equation is known for a quotient of functions")
            return self.of(base).symmetric_power(int(exponent))
        factors = [self.of(f) for f in multiplicands(term) if places(f) or f.has(self._x)]
        return reduce(lambda a, b: a.symmetric_product(b), factors)

    def _of_formula(self, formula: Expression) -> DifferentialOperator:
        if is_zero(formula):
            return self._operator([SR.one()])
        if not formula.has(self._x):
            return self._operator([SR.zero(), SR.one()])
        first_order = self._operator([-derivative(formula, self._x) / formula, SR.one()])
        if first_order.has_rational_coefficients():
            return first_order
        if (rational := annihilator_of(formula, self._x)) is None and self._refuses_symbolic:
            raise UndecidedError(f"{formula} is not known to be D-finite")
        return rational or first_order
