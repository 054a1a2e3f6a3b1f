r"""
A problem as `z'' + (\lambda W - U) z = 0`, where `y = z \exp(-\int P/2)`.

At a finite end with `U \sim g/t^2`, the admitted solution is `t^{1/2 + \nu}` with `\nu^2 = 1/4 +
g`. At an ordinary end, `\nu` is `1/2` for `y = 0` and `-1/2` for `y' = 0`.
"""

from collections.abc import Sequence

from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...symbolic import derivative, is_proven_zero, substitute
from ...symbolic.germs.expansion import expand_at
from ...symbolic.germs.germ import Monomial
from ...symbolic.trees import head, subexpressions
from ..admission import by_powers
from ..problem import EigenProblem
from .signs import Mismatch, Provisos, factored, known_sign

HALF, T = SR(1) / 2, SR.symbol("local_coordinate")
_ELEMENTARY = {"", "+", "*", "^", "exp", "log"} | {
    name + h for name in ("sin", "cos", "tan", "cot", "sec", "csc") for h in ("", "h")
}


def fit(function: Expression, basis: Sequence[Expression]) -> list[Expression]:
    """The constants with which a function of ``T`` is proven a combination of rational ones."""
    points = [QQ((1, k + 2)) for k in range(len(basis))]
    try:
        values = [substitute(function, {T: point}) for point in points]
    except (ValueError, ZeroDivisionError):
        raise Mismatch from None
    inverse = ~matrix(QQ, [[QQ(SR(f).subs({T: point})) for f in basis] for point in points])
    constants = [sum(c * v for c, v in zip(row, values, strict=True)) for row in inverse]
    if not is_proven_zero(function - sum(c * f for c, f in zip(constants, basis, strict=True))):
        raise Mismatch
    return list(map(factored, constants))


class NormalForm:
    """``sign`` is -1 if the eigenvalue must be negated to make the weight positive."""

    def __init__(self, problem: EigenProblem) -> None:
        self.problem, self.x, self.provisos = problem, problem.x, Provisos()
        nodes = (node for f in problem.formulas for node in subexpressions(f))
        if any(head(node) not in _ELEMENTARY and node.has(self.x) for node in nodes):
            raise Mismatch
        if problem.coefficients is None or problem.size != 2:
            raise Mismatch
        last, middle, lead = problem.coefficients
        parts = by_powers(last, problem.eigenvalue)
        if parts is None or len(parts) != 2 or (middle * T + lead).has(problem.eigenvalue):
            raise Mismatch
        self.friction, self.weight = middle / lead, parts[1] / lead
        self.potential = (
            -parts[0] / lead + derivative(self.friction, self.x) / 2 + self.friction**2 / 4
        )
        self.left, self.right = self._ordered(*problem.points)
        self.is_finite = not (self.left.is_infinity() or self.right.is_infinity())
        self.sign = 1

    def _ordered(self, a: Expression, b: Expression) -> tuple[Expression, Expression]:
        if a.is_infinity() or b.is_infinity():
            return (a, b) if a.is_negative_infinity() or b.is_positive_infinity() else (b, a)
        a, b = (b, a) if known_sign(factored(b - a)) == -1 else (a, b)
        self.provisos.require(b - a)
        return a, b

    def scale(self, shape: Expression | int, place: Expression) -> Expression:
        """The positive constant by which the weight is a multiple of a shape in ``T``."""
        (factor,) = fit(self.at(self.weight, place) / shape, [SR.one()])
        self.sign = -1 if known_sign(factor) == -1 else 1
        self.provisos.require(self.sign * factor)
        return self.sign * factor

    def at(self, formula: Expression, place: Expression) -> Expression:
        """The formula with an expression in ``T`` for the variable."""
        return substitute(formula, {self.x: place})

    def _condition(self, point: Expression) -> tuple[bool, int]:
        """Whether the condition asks only for a finite limit, and its derivative."""
        found = self.problem.conditions_at(point)
        if len(found) != 1 or len(found[0]) != 1 or found[0][0][0].has(self.problem.eigenvalue):
            raise Mismatch
        factor, order, _ = found[0][0]
        return factor.is_trivial_zero(), order

    def decays(self, point: Expression) -> None:
        """The condition at an infinite end must ask that `z` decay."""
        if self._condition(point)[1]:
            raise Mismatch
        finite = next((p for p in (self.left, self.right) if not p.is_infinity()), SR.zero())
        fit(self.at(self.friction, finite + T) * T, [SR.one()])

    def _polar_part(self, formula: Expression, point: Expression) -> list[Expression]:
        """The coefficients of the powers -2, -1 and 0 of the distance, with its sign."""
        germ = expand_at(formula, self.x, point, 1).without_hidden_zeros()
        powers = [Monomial(QQ(k)) for k in (-2, -1, 0)]
        if any(monomial not in powers for monomial in germ.terms):
            raise Mismatch
        return [SR(germ[monomial]) for monomial in powers]

    def index(self, point: Expression) -> tuple[Expression, Expression]:
        r"""`g` and `\nu` at a finite end."""
        is_bounded, order = self._condition(point)
        steep, residue, friction = self._polar_part(self.friction, point)
        g, pole, _ = self._polar_part(self.potential, point)
        weights = self._polar_part(self.weight, point)[:2]
        if not is_proven_zero(steep) or not is_proven_zero(weights[0]):
            raise Mismatch
        is_mild = all(map(is_proven_zero, [pole, weights[1], friction]))
        if order and (is_bounded or not is_mild):
            raise Mismatch
        if order and is_proven_zero(residue) and is_proven_zero(g):
            return g, -HALF
        nu = self.provisos.root(g + HALF**2)
        larger, smaller = (HALF + sign * nu - residue / 2 for sign in (1, -1))
        if order and not is_proven_zero(larger):
            raise Mismatch
        # The condition must admit the smaller solution, and no other.
        self.provisos.require(larger, strictly=not (is_bounded or order))
        if not (is_proven_zero(nu) and is_proven_zero(larger)):
            self.provisos.require(-smaller, strictly=is_bounded or bool(order))
        return g, nu
