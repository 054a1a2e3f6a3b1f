r"""
A function towards infinity, or towards an irregular singular point.

Its expansion there tells whether the integral converges. If `L f = h`, the integral is the limit of
a solution of `L \partial F = h`: a coordinate of `F` among the formal solutions.

A half-line is free of zeros, or the function bounded on it, by the tail of a closed form, or for
`y'' + p y' + q y = 0` by two classical facts. Where `q < 0`, no `|y|` has a local maximum. Where
`q > 0` and `q' + 2 p q \ge 0`, Sonin's function `y^2 + y'^2/q` does not grow.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.infinity import Infinity
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBall
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...numerics.arithmetic.balls import COARSE, dot, is_finite
from ...numerics.arithmetic.numbers import Gaussian, Number
from ...solving.ends.end import end_of, ordinary_anchor
from ...solving.problem import Problem
from ...solving.values.accuracy import bits_of
from ...symbolic import derivative, substitute, to_ball
from ...symbolic.germs.ends import Chart, with_enough_terms
from ...symbolic.germs.exponentials import NEUTRAL, is_unknown
from ...symbolic.germs.germ import ONE, TooFewTerms
from ...symbolic.tails import UNIT, Stretch, tail_of
from ...symbolic.trees import as_power, multiplicands
from ..annihilators import annihilator
from ..approach import closed_up_to, with_principal_values
from ..atoms import Solved
from ..compound import Compound, places, symbol
from ..ends import either_way, exact_limit, expansion_of
from ..unknowns import Unknowns
from .spans import End, Span
from .zones import growth

_DOUBLINGS, _DIGITS = 11, 30


class FarEnd:
    """An end of a span, which lies on the given ``side`` of it."""

    def __init__(self, span: Span, end: End, side: int) -> None:
        self._span, self._end, self._compound = span, end, span.compound
        self._chart = Chart.at(span.compound.x, end.exact, side)
        self._inner = span.inner[side < 0]

    def integral(self, digits: int, field: ComplexBallField) -> tuple[End, ComplexBall]:
        """A point of the span, and the integral between it and the end."""
        chart, compound = self._chart, self._compound
        # If there is no value on the way, the route to it says why.
        self._span.jet(Gaussian(self._inner), 1, _DIGITS)
        either_way(compound, f"the function at {chart}", self._require_convergence, False)
        if compound.expression.is_trivial_zero():
            return End(self._inner), field.zero()
        problem = self._equation_of_integral()
        base, end = ordinary_anchor(problem, chart, [SR(self._inner)]), end_of(problem, chart)
        jet = self._span.jet(End(base).number, problem.order - 1, digits)
        start = [field.zero(), *(field(c) / k for k, c in enumerate(jet, 1)), field.one()]
        rows, formal = end.transition(base, ComplexBallField(bits_of(digits))), end.formal

        def limit(terms: int) -> ComplexBall:
            total = to_ball(formal.particular(1 + terms)[NEUTRAL][ONE], field)
            for i, (q, _) in enumerate(formal.members):
                if (
                    not q
                    and not (c := formal.solution(i, 1 + terms)[NEUTRAL][ONE]).is_trivial_zero()
                ):
                    total += to_ball(c, field) * dot(map(field, rows[i]), start)
            return total

        outward = self._end.infinite or -chart.side
        return End(base), outward * with_enough_terms(limit, f"the integral at {chart}")

    def _equation_of_integral(self) -> Problem:
        compound, x = self._compound, self._compound.x
        atom = compound.atoms[0] if compound.expression.is_trivially_equal(symbol(0, 0)) else None
        if atom is not None and atom.problem is not None and not atom.problem.is_deferred:
            operator, right_side = atom.problem.operator, atom.problem.right_side
        else:
            try:
                operator, right_side = annihilator(compound), SR.zero()
            except UndecidedError:
                if (formula := self._formula) is None:
                    raise
                operator, right_side = annihilator(Compound(x, formula)), SR.zero()
        return Problem.of(operator * operator.parent().gen(), right_side, None)

    def _require_convergence(self, extra: int, is_closed: bool) -> None:
        unknowns = Unknowns()
        expansion, chart = expansion_of(self._compound, self._chart, 2 + extra, unknowns, is_closed)
        hidden = [q for q, germ in expansion.parts.items() if is_unknown(germ) and q.growth() >= 0]
        for q, germ in expansion.parts.items():
            if q.growth() < 0 or not all((q - other).growth() > 0 for other in hidden):
                continue
            # Integration divides by the slope of the exponent, so a fast wave converges.
            least = chart.step[1] - (q.level if q else 0)
            for m, c in germ.terms.items():
                if (q.growth() or not growth(m.exponent() - least) > 0) and not unknowns.is_zero(c):
                    raise ValueError(f"the integral diverges at {self._chart}")
            if germ.order < Infinity and (q.growth() or germ.order <= least):
                raise TooFewTerms
        if hidden:
            raise UndecidedError(f"cannot tell whether the integral converges at {self._chart}")

    def limit(self) -> Number | None:
        """The limit, or ``None`` if there is no finite one."""
        unknowns = Unknowns()
        try:
            return unknowns.number(exact_limit(self._compound, self._end.exact, unknowns))
        except UndecidedError:
            raise
        except ValueError:
            return None

    def tends_to_zero(self) -> bool:
        """Whether the limit is 0."""
        return (limit := self.limit()) is not None and limit.is_zero()

    def stops(self) -> Iterator[Rational]:
        """Points that run off to the end."""
        side = self._end.infinite
        return (
            side * (max(QQ.zero(), side * self._inner).ceil() + QQ(2) ** k)
            for k in range(_DOUBLINGS)
        )

    def zero_free(self) -> End:
        """A point of the span between which and the end the function has no zero."""
        if (stop := next(filter(self.has_no_zero_from, self.stops()), None)) is None:
            raise UndecidedError(
                f"the function may have infinitely many zeros towards {self._chart}: take a finite "
                "interval"
            )
        return End(stop)

    @cached_property
    def _formula(self) -> Expression | None:
        closed = with_principal_values(self._compound)
        side = self._end.infinite
        domains = (a.domain for a in closed.atoms if a.is_exact and a.formula is not None)
        if side and not all(domain.interval()[side > 0].is_infinity() for domain in domains):
            return None
        closed = closed_up_to(closed, SR(self._inner))
        return None if closed.atoms else closed.expression

    def _over(self, formula: Expression | None, stop: Rational, is_scaled: bool) -> ComplexBall:
        """All values from a point on; if ``is_scaled``, divided by a positive function."""
        x, side = self._compound.x, self._end.infinite
        with suppress(UndecidedError):
            if formula is not None:
                tail = tail_of(substitute(formula, {x: side * x}), x)
                unit = tail.scale if tail and is_scaled else UNIT
                return tail.over(unit, Stretch(side * stop, COARSE)) if tail else COARSE.zero()
        return ~COARSE.zero()

    def _sign(self, formula: Expression, stop: Rational) -> int | None:
        ball = self._over(formula, stop, True)
        if not is_finite(ball) or not ball.imag().is_zero():
            return None
        return 0 if ball.is_zero() else (ball.real() > 0) - (ball.real() < 0) or None

    def has_no_zero_from(self, stop: Rational) -> bool:
        """Whether it is proven that no zero lies at or beyond a point."""
        factors = [as_power(factor)[0] for factor in multiplicands(self._compound.expression)]
        if all(self._is_never_zero(factor, stop) for factor in factors):
            return True
        ball = self._over(self._formula, stop, True)
        return is_finite(ball) and bool(ball.is_nonzero())

    def _is_never_zero(self, factor: Expression, stop: Rational) -> bool:
        if not (inside := places(factor)):
            return is_finite(ball := self._over(factor, stop, True)) and bool(ball.is_nonzero())
        if not factor.is_symbol() or inside[0][1] > 1:
            return False
        if (found := self._of_order_two(inside[0][0], stop)) is None or self._sign(
            found[2], stop
        ) != -1:
            return False
        value, slope = (c.real() for c in found[0].jet(Gaussian(stop), 2, _DIGITS))
        if self._end.infinite * value * slope > 0:
            return True
        with suppress(UndecidedError):
            return FarEnd(found[0], self._end, -self._end.infinite).tends_to_zero()
        return False

    def _of_order_two(
        self, index: int, stop: Rational
    ) -> tuple[Span, Expression, Expression] | None:
        """A real atom with its `p` and `q`, if `p` has no singular point from ``stop`` on."""
        atom = self._compound.atoms[index]
        if not isinstance(atom, Solved) or atom.problem.is_deferred or atom.problem.order != 2:
            return None
        q, p = (c / atom.problem.coefficients[2] for c in atom.problem.coefficients[:2])
        alone = self._span.like(Compound.of_atom(self._compound.x, atom))
        ball = self._over(p, stop, True)
        is_fit = atom.problem.is_homogeneous and is_finite(ball) and ball.imag().is_zero()
        return (alone, p, q) if is_fit and alone.is_real else None

    def values_from(self, stop: Rational) -> RealBall:
        """A ball with all values from a point on; it may be unbounded."""
        compound, side = self._compound, self._end.infinite

        def amplitude(index: int, order: int) -> ComplexBall:
            if order or (found := self._of_order_two(index, stop)) is None:
                return ~COARSE.zero()
            alone, p, q = found
            change = side * (derivative(q, compound.x) + 2 * p * q)
            if self._sign(q, stop) != 1 or self._sign(change, stop) not in (0, 1):
                return ~COARSE.zero()
            y, slope = map(COARSE, alone.jet(Gaussian(stop), 2, _DIGITS))
            size = y**2 + slope**2 / to_ball(q, COARSE, {compound.x: COARSE(stop)})
            return COARSE(COARSE.base().zero().add_error(size.above_abs().sqrt()))

        if is_finite(ball := self._over(self._formula, stop, False)):
            return ball.real()
        return compound.fold(amplitude, lambda f: self._over(f, stop, False)).real()
