"""A function beside an end at which all solutions in it promise to decay, as eigenfunctions do."""

from collections.abc import Iterator

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...numerics.arithmetic.balls import COARSE
from ...numerics.arithmetic.numbers import Gaussian, Number
from ...rings.values.continuation import dyadic_below
from ...solving.decay import Decay, Envelope, far_chart
from ...symbolic import derivative, substitute
from ...symbolic.tails import Scale, Stretch, Tail, tail_of
from ...symbolic.trees import as_power, is_integer, multiplicands
from ..atoms import Solved
from ..compound import Compound
from .spans import End, Span

_XI = SR.symbol("far_coordinate")
_MOST_PLACES, _QUICK_DIGITS = 120, 8


class DecayingEnd:
    """The end on one ``side`` of an interval, where the function decays exponentially."""

    def __init__(
        self, compound: Compound, decays: list[Decay], point: Expression, side: int
    ) -> None:
        self._compound, self._decays, self._point, self._side = compound, decays, point, side
        self._x = far_chart(point, side, _XI)
        self._stride = tail_of(derivative(self._x, _XI), _XI)
        self.first = max(decay.first for decay in decays)

    def _formula(self, formula: Expression) -> Tail:
        return tail_of(substitute(formula, {self._compound.x: self._x}), _XI)

    def _places(self, digits: int) -> Iterator[tuple[Rational, list[Envelope]]]:
        start = self.first
        for _ in range(_MOST_PLACES):
            envelopes = [decay.envelope(start, digits) for decay in self._decays]
            if all(envelopes):
                yield start, envelopes  # type: ignore[misc]
            start = dyadic_below(start * 6 / 5)
        raise UndecidedError(f"cannot bound the function beside {self._compound.x} = {self._point}")

    def _bounded(self, start: Rational, envelopes: list[Envelope]) -> Tail:
        def of_derivative(i: int, k: int) -> Tail:
            rate, sizes = envelopes[i]
            disc = COARSE.zero().add_error(sizes[k] * COARSE.base()(rate * start).exp())
            return Tail.term(1, Scale(0, -rate, 0, 0), lambda _: disc) * self._stride**-k

        return self._compound.fold(of_derivative, self._formula)

    def decays(self) -> bool:
        """Whether the whole function decays too, and not only the solutions in it."""
        try:
            start, envelopes = next(self._places(_QUICK_DIGITS))
            tail, rate = self._bounded(start, envelopes), min(e.rate for e in envelopes)
        except (UndecidedError, ZeroDivisionError):
            return False
        return bool(tail) and tail.scale < Scale(0, -rate / 8, 0, 0)

    def _sizes(self, factor: Tail, digits: int) -> Iterator[tuple[Rational, ComplexBall]]:
        """Places, each with a bound for the integral beyond it of the function times a factor."""
        for start, envelopes in self._places(digits):
            rate = min(envelope.rate for envelope in envelopes) / 8
            unit, stretch = Scale(0, -rate, 0, 0), Stretch(start, COARSE)
            ball = (self._bounded(start, envelopes) * factor).over(unit, stretch)
            yield start, (ball * unit.at(stretch.start) / rate).above_abs()

    def _inner_end(self, start: Rational) -> End:
        return End(SR(far_chart(self._point, self._side, start)))

    def integral(self, digits: int, field: ComplexBallField) -> tuple[End, ComplexBall]:
        """A point of the span, and the integral between it and the end."""
        sizes = self._sizes(self._stride, digits + 2)
        start, size = next(pair for pair in sizes if pair[1] < QQ(10) ** -digits)
        return self._inner_end(start), field.zero().add_error(size)

    def zero_free(self) -> End:
        """A point of the span between which and the end a product has no zero."""
        x, formulas = self._compound.x, []
        for factor in multiplicands(self._compound.expression):
            base, exponent = as_power(factor)
            if not self._compound.like(factor).places:
                formulas.append(self._formula(factor))
            elif not (base.is_symbol() and is_integer(exponent)):
                raise UndecidedError(
                    f"the function may have infinitely many zeros beside {x} = {self._point}: "
                    "take an interval that ends before that point"
                )
        for start, _ in self._places(_QUICK_DIGITS):
            if all(f.over(f.scale, Stretch(start, COARSE)).is_nonzero() for f in formulas):
                break
        return self._inner_end(start)

    def limit(self) -> Number:
        """The limit, which is 0 once a bound shows that no pole is in the way."""
        next(size for _, size in self._sizes(Tail.term(1), _QUICK_DIGITS) if size.is_finite())
        return Gaussian(0)

    def tends_to_zero(self) -> bool:
        """Whether the limit is 0."""
        return self.limit().is_zero()


def decaying_end(compound: Compound, point: Expression, side: int) -> DecayingEnd | None:
    """The function beside the end on a side of an interval, if it is promised to decay there."""
    atoms = compound.atoms
    decays = [atom.definition.decay(point, side) for atom in atoms if isinstance(atom, Solved)]
    if not decays or len(decays) < len(atoms) or None in decays:
        return None
    end = DecayingEnd(compound.reduced(), decays, point, side)  # type: ignore[arg-type]
    return end if end.decays() else None


def decaying_end_of(span: Span, end: End, side: int) -> DecayingEnd | None:
    """The same for an end of a span that lies on the given side of it."""
    found = decaying_end(span.compound, end.exact, -side) if end.number.is_exact else None
    while found and not span.holds(found._inner_end(found.first)):
        found.first *= 2
    return found
