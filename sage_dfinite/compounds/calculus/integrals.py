"""Definite integrals: those of the Taylor models, and of the expansions at singular ends."""

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ

from ...errors import IrregularPoint, UndecidedError
from ...function import Function
from ...numerics.arithmetic.balls import Ball
from ...numerics.arithmetic.inputs import checked_digits
from ...numerics.arithmetic.numbers import Gaussian
from ...rings import annihilator_of
from ...solving.values.accuracy import accurately
from ..atoms import Atom, Solved
from ..compound import Compound
from ..pieces import has_pieces
from .cells import Line
from .ends import improper_end
from .far_ends import FarEnd
from .spans import End, Span, over_spans

_LONG = 64


def definite_integral(function: Function, a: object, b: object, digits: object) -> Ball:
    """The integral along the segment from ``a`` to ``b``."""
    first, last, wanted = End(a), End(b), checked_digits(digits)
    is_exact = function._compound.is_exact and first.number.is_exact and last.number.is_exact

    primitive = function.integral() if _is_long_wave(function._compound, first, last) else None

    def compute(more: int, field: ComplexBallField) -> list[ComplexBall]:
        if primitive is not None:
            start, stop = primitive.evaluate([first.number, last.number], more)
            return [field(stop) - field(start)]
        if not (first.is_real and last.is_real):
            return [field(_along_segment(function, first, last, more))]
        if not (order := last.compared(first)):
            return [_between_equals(function, first, last, field)]
        low, high = (first, last)[::order]
        parts = over_spans(function, low, high, lambda span: _over_span(span, more, field))
        return [order * sum((ball for _, ball in parts), field.zero())]

    return accurately(compute, wanted, is_exact)[0]


def _is_long_wave(compound: Compound, first: End, last: End) -> bool:
    """Whether constant coefficients make the antiderivative cheaper than the many cells."""
    if first.infinite or last.infinite or not abs((last.number - first.number).coarse) > _LONG:
        return False
    is_polynomial = not compound.fraction()[1].atoms and not has_pieces(compound)
    return (
        is_polynomial
        and all(formula.is_polynomial(compound.x) for formula in compound.formulas)
        and all(_has_constant_equation(atom) for atom in compound.atoms)
    )


def _has_constant_equation(atom: Atom) -> bool:
    if not isinstance(atom, Solved) or atom.problem.is_deferred or atom.base.is_infinity():
        return False
    return (
        atom.problem.is_elementary()
        and annihilator_of(atom.problem.right_side + 1, atom.problem.x) is not None
    )


def _between_equals(
    function: Function, first: End, last: End, field: ComplexBallField
) -> ComplexBall:
    if first.infinite:
        raise ValueError(f"both ends are {first}")
    if first.number.is_exact and last.number.is_exact:
        return field.zero()
    a, b = first.number.ball(field), last.number.ball(field)
    return (b - a) * field(function.evaluate(a.real().union(b.real())))


def _along_segment(function: Function, first: End, last: End, digits: int) -> ComplexBall:
    if first.infinite or last.infinite:
        raise ValueError("an integral to infinity must run along the real axis")
    if has_pieces(function._compound):
        raise ValueError("a function in pieces has values on the real line only")
    line = Line(function._compound, first.number, last.number - first.number)
    for s in (0, 1):
        line.jet(Gaussian(s), 2, digits)
    total = _over_cells(line, QQ.zero(), QQ.one(), digits)
    return total * (last.number - first.number).ball(total.parent())


def _over_cells(line: Line, low: Rational, high: Rational, digits: int) -> ComplexBall:
    digits += len(str((high - low).ceil()))
    cells = line.cells(low, high, 8 + digits, digits, 10 * digits // 3)
    return sum(cell.integral() for cell in cells)


def _over_span(span: Span, digits: int, field: ComplexBallField) -> ComplexBall:
    total, bounds = field.zero(), []
    for end, side in span.ends():
        if (improper := improper_end(span, end, side)) is not None:
            try:
                end, part = improper.integral(digits, field)
            except (IrregularPoint, UndecidedError):
                if end.infinite:
                    raise
                end, part = FarEnd(span, end, side).integral(digits, field)
            total += part
        bounds.append(end.rational(side, 4 * digits + span.fine_bits))
        total += side * _sliver(span, end, bounds[-1], digits, field)
    total += field(_over_cells(span, bounds[0], bounds[1], digits))
    return field(total.real()) if span.is_real else total


def _sliver(
    span: Span, end: End, near: Rational, digits: int, field: ComplexBallField
) -> ComplexBall:
    """The integral from an end to a rational point beside it."""
    if isinstance(end.number, Gaussian):
        return field.zero()
    start, stop = end.number.ball(field).real(), field(near).real()
    if (jet := span.jet_over(field(start.union(stop)), 1, digits)) is None:
        raise UndecidedError(f"cannot bound the function at the end {end}")
    return field(jet[0]) * (stop - start)
