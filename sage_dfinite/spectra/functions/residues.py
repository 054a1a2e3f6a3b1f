r"""
Normalised eigenfunctions of a Sturm-Liouville problem, without any quadrature.

Green's function at a point is a sum of `\phi_n^2/(\lambda_n - \lambda)`. Its values at two
distances on both sides of a level trap the residue there, because all other terms have one sign.
With derivatives, the residues give the products of `\phi` and `\phi'`, and so these two.
"""

from collections.abc import Callable
from functools import reduce
from itertools import product

from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBall
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...numerics.arithmetic.balls import log_radius, log_size
from ...symbolic import derivative, substitute, to_ball
from ...symbolic.integration import exp_integral
from ...symbolic.pieces import inner_point
from ...symbolic.trees import has_integrals
from ..contours.determinant import determinant
from ..levels import Levels
from ..problem import EigenProblem
from ..refining.characteristic import Characteristic, adjugate, sign_of_balls
from ..refining.interpolation import bits_in, rounded

Bracket = Callable[[Rational], tuple[Rational, Rational]]

_FORMS = [(1, 0), (0, 1), (1, 1)]
_FIRST_BITS, _MOST_ROUNDS = 48, 12


def integrating_factor(problem: EigenProblem) -> Expression | None:
    """
    A formula for the factor that makes the first piece self-adjoint; 1 if it is so as written.
    """
    _, middle, lead = problem.spans[0].coefficients or []
    factor = exp_integral(((middle - derivative(lead, problem.x)) / lead).normalize(), problem.x)
    return None if has_integrals(factor) else factor


class Mode:
    """
    One eigenfunction at the point ``centre``.

    ``bracket`` encloses its level to a radius. If ``is_double``, the level is known to be so.
    """

    def __init__(self, levels: Levels, index: int, bracket: Bracket, is_double: bool) -> None:
        self._levels, self._index, self._bracket = levels, index, bracket
        self._below, self._count = levels.bracket(index)[0][1], 1 + is_double
        self.centre = levels.landscape.centre(float(levels.bracket(index)[0][0]))
        self._gap = levels.records[index].gap
        self._best: tuple[int, list[RealBall]] = 0, []
        self._choice: tuple[int, int] | None = None

    def state(self, bits: int) -> list[RealBall]:
        """The value and the derivative, to so many bits of their joint size."""
        bits = max(bits, _FIRST_BITS)
        if self._choice is None:
            self._choice = self._chosen()
        if self._best[0] < bits:
            # Callers raise their precision in small steps, and each would start anew.
            (pivot, sign), bits = self._choice, max(bits, self._best[0] * 3 // 2)
            self._best = bits, [sign * ball for ball in self._vector(bits, pivot)]
        return self._best[1]

    def _chosen(self) -> tuple[int, int]:
        """The entry to divide by, and the sign that makes the function start out positive."""
        value, slope, _ = self._masses(_FIRST_BITS)
        pivot = int(not value.mid() * self._gap > slope.mid() / 2**20)
        if self._levels.sturm.twist:
            return pivot, 1
        vector, radius = self._vector(_FIRST_BITS, pivot), self._gap / 2**20
        for _ in range(_MOST_ROUNDS):
            ends = self._bracket(radius)
            function = self._function(ends[0], radius)
            lefts = (function.admitted(0, function.shot(end), end, self.centre) for end in ends)
            products = (
                y.real() * vector[0] + dy.real() * vector[1] for m in lefts for y, dy in m.columns()
            )
            if sign := sign_of_balls(*products):
                return pivot, sign
            radius = radius**2 / self._gap
        raise UndecidedError("cannot find the sign of the eigenfunction")

    def _function(self, near: Rational, radius: Rational) -> Characteristic:
        bits = bits_in(max(self._gap, abs(near)) / radius)
        return self._levels.characteristic(self._index, near, bits, self.centre)

    def _vector(self, bits: int, pivot: int) -> list[RealBall]:
        """A column of Cholesky's factor of the matrix of residues."""
        *squares, both = self._masses(bits)
        first, mixed = squares[pivot].sqrt(), (both - sum(squares)) / 2
        vector = [first, mixed / first]
        if self._index > self._below:
            vector = [0 * first, (squares[1 - pivot] - vector[1] ** 2).sqrt()]
        return vector[:: 1 - 2 * pivot]

    def _masses(self, bits: int) -> list[RealBall]:
        r"""The sums of `\phi^2`, `\phi'^2` and `(\phi + \phi')^2` over the level's functions."""
        gain = bits // 2 + 8
        for _ in range(_MOST_ROUNDS):
            value, step, doubt = self._points(gain)
            function = self._function(value, step / 2 ** (2 * gain))
            near, far = (self._differences(function, value, k * step) for k in (1, 2))
            shrink = 1 - (doubt / step) ** 2
            masses = [(s * shrink).union((4 * s - t) / 3) for s, t in zip(near, far, strict=True)]
            missing = (
                max(map(log_radius, masses)) - max(log_size(m.squash()) for m in masses) + bits
            )
            if all(mass.is_finite() for mass in masses) and missing <= 0:
                return [mass / self._stiffness(function, value) for mass in masses]
            gain += int(min(missing, 2 * gain)) // 2 + 8 if missing > 0 else gain
        raise UndecidedError("cannot normalise the eigenfunction")

    def _points(self, gain: int) -> tuple[Rational, Rational, Rational]:
        """A point near the level, a step that meets no other one, and the doubt about the point."""
        floor, ceiling = self._levels.widest_bracket(self._below, self._count)
        step = min(self._gap / 2**gain, (ceiling - floor) / 16)
        while True:
            step = QQ(2) ** (step.numerator().nbits() - step.denominator().nbits() - 1)
            low, high = self._bracket(step / 2**gain)
            if floor < low - 2 * step and high + 2 * step < ceiling:
                return rounded((low + high) / 2, step / 2**gain, low, high), step, high - low
            step = max(min(low - floor, ceiling - high) / 4, step / 2**gain)

    def _differences(
        self, function: Characteristic, value: Rational, step: Rational
    ) -> list[RealBall]:
        below, above = (self._green(function, value + sign * step) for sign in (-1, 1))
        return [(a - b) * step / 2 for a, b in zip(below, above, strict=True)]

    def _green(self, function: Characteristic, value: Rational) -> list[RealBall]:
        """Green's matrix at the centre, times `p`, as a quadratic form at three vectors."""
        if twist := function.line.twist:
            left, right = function.outward(value)
            m = adjugate(left) * right / determinant(left)
            divisor = -twist * determinant(m - twist * m.parent().one())
            forms = [
                a * a * m[0, 1] + a * b * (m[1, 1] - m[0, 0]) - b * b * m[1, 0] for a, b in _FORMS
            ]
            return [(form / divisor).real() for form in forms]
        corners = list(product(*(side.columns() for side in function.sides(value))))
        divisors = [(u[1] * v[0] - u[0] * v[1]).real() for u, v in corners]
        if not sign_of_balls(*divisors):
            divisors = [0 * divisor for divisor in divisors]

        def form(a: int, b: int) -> RealBall:
            tops = (((a * u[0] + b * u[1]) * (a * v[0] + b * v[1])).real() for u, v in corners)
            return reduce(RealBall.union, (t / d for t, d in zip(tops, divisors, strict=True)))

        return [form(a, b) for a, b in _FORMS]

    def _stiffness(self, function: Characteristic, value: Rational) -> RealBall:
        """The `p` of the self-adjoint form at the centre. It changes as one over the Wronskian."""
        problem, shot = function.line.problem, function.shot(value)
        span, factor = problem.spans[0], integrating_factor(problem)
        lead, point = (span.coefficients or [])[-1], inner_point(span.left, span.right)
        if factor is not None and len(problem.spans) == 1:
            point = self.centre
        start = to_ball(
            substitute(lead * SR(1 if factor is None else factor), {problem.x: point}), shot.field
        )
        return start.abs() / determinant(shot.transition(point, self.centre)).real()
