"""Programs for formulas, for Taylor models and for expansions at a singular end."""

from collections.abc import Sequence
from functools import partial, reduce
from typing import NamedTuple

from sage.rings.complex_arb import ComplexBall
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBall
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...symbolic import to_ball
from ...symbolic.trees import as_power, head, is_rational, multiplicands, summands
from ..proof.cells import Cell
from ..proof.germs import Germ
from ..proof.taylor_models import model_range, unit_range, upper
from ..setting import BALLS, DISTANCE, Origin
from .programs import (
    INTERVALS,
    LIBRARY,
    Constant,
    Horner,
    Operation,
    Program,
    Truncated,
    X,
    exactly,
)

_RECIPROCALS = {"cot": "tan", "sec": "cos", "csc": "sin"}
_RECIPROCALS |= {f"{name}h": f"{other}h" for name, other in _RECIPROCALS.items()}


class Parts(NamedTuple):
    """The real and the imaginary part of a function."""

    real: Program
    imaginary: Program


def constant(value: RealBall | Rational | int) -> Constant:
    """The program for a number."""
    return Constant(INTERVALS(value))


ZERO = constant(0)


def is_left_out(program: Program) -> bool:
    """Whether the program returns 0 without computing anything."""
    if isinstance(program, Truncated):
        return is_left_out(program.kept)
    return isinstance(program, Constant) and not program.double


def _apply(name: str, *operands: Program) -> Operation:
    return Operation(name, operands)


def _total(terms: Sequence[Program]) -> Program:
    return reduce(_plus, terms) if terms else ZERO


def _plus(first: Program, second: Program) -> Program:
    if isinstance(second, Operation) and second.name == "negative":
        return _apply("-", first, *second.operands)
    return _apply("+", first, second)


def _horner(coefficients: Sequence[RealBall], variable: Program) -> Program:
    constants = tuple(map(constant, coefficients))
    return Horner(constants, variable) if len(constants) > 1 else (*constants, ZERO)[0]


def of_formula(formula: Expression, x: Expression) -> Parts:
    """The formula as it is written. An ``UndecidedError`` says that C cannot compute it so."""
    return Parts(*(_Translator(x, X).program(part) for part in _split(formula, x)))


def _split(formula: Expression, x: Expression) -> tuple[Expression, Expression]:
    """Formulas `a` and `b` of `a + i b`, without the imaginary unit in sums and products."""
    if not formula.has(x):
        if formula.is_numeric():
            return SR(formula.pyobject().real()), SR(formula.pyobject().imag())
        if to_ball(formula, BALLS).imag().is_zero():
            return formula, SR.zero()
    if head(formula) not in ("+", "*"):
        return formula, SR.zero()
    pairs = [_split(operand, x) for operand in formula.operands()]
    if all(b.is_trivial_zero() for _, b in pairs):
        return formula, SR.zero()
    if head(formula) == "+":
        return sum(a for a, _ in pairs), sum(b for _, b in pairs)
    return reduce(lambda p, q: (p[0] * q[0] - p[1] * q[1], p[0] * q[1] + p[1] * q[0]), pairs)


class _Translator:
    def __init__(self, symbol: Expression, variable: Program) -> None:
        self._symbol, self._variable = symbol, variable

    def program(self, formula: Expression) -> Program:
        if not formula.has(self._symbol):
            return constant(self._number(formula))
        name, operands = head(formula), formula.operands()
        if not name:
            return self._variable
        if name == "+":
            return self._sum(formula)
        if name == "*":
            return self._product(operands)
        if name == "^":
            return self._power(*operands)
        if name in _RECIPROCALS:
            return _apply("/", constant(1), _apply(_RECIPROCALS[name], self.program(operands[0])))
        name = "atan" if name == "arctan" else name
        if name not in LIBRARY or len(operands) > 1:
            raise UndecidedError(f"C lacks the function of {formula}")
        return _apply(name, self.program(operands[0]))

    def _number(self, formula: Expression) -> RealBall:
        ball = to_ball(formula, BALLS)
        if not ball.imag().is_zero():
            raise UndecidedError(f"{formula} is not known to be real")
        return ball.real()

    def _sum(self, formula: Expression) -> Program:
        """Multiples of the powers of one base are a polynomial."""
        polynomials: dict[str, tuple[Expression, dict[int, Expression]]] = {}
        others, fixed = [], SR.zero()
        for term in summands(formula):
            varying = [f for f in multiplicands(term) if f.has(self._symbol)]
            if not varying:
                fixed += term
                continue
            base, k = as_power(varying[0])
            if len(varying) > 1 or not (is_rational(k) and k.pyobject() in ZZ and ZZ(k) > 0):
                others.append(self.program(term))
                continue
            terms = polynomials.setdefault(str(base), (base, {}))[1]
            factor = SR.one().mul(*(f for f in multiplicands(term) if not f.has(self._symbol)))
            terms[int(k)] = terms.get(int(k), SR.zero()) + factor
        for base, terms in polynomials.values():
            if len(terms) == 1 or max(terms) > 4 * len(terms):
                others += [self.program(c * base**k) for k, c in terms.items()]
                continue
            terms[0], fixed = fixed, SR.zero()
            numbers = [self._number(terms.get(k, SR.zero())) for k in range(max(terms) + 1)]
            others.append(_horner(numbers, self.program(base)))
        return _total(others + [self.program(fixed)] * (not fixed.is_trivial_zero()))

    def _product(self, factors: list[Expression]) -> Program:
        fixed = SR.one().mul(*(f for f in factors if not f.has(self._symbol)))
        varying = (self.program(f) for f in factors if f.has(self._symbol))
        product = reduce(partial(_apply, "*"), varying)
        if is_rational(fixed) and abs(fixed.pyobject()) == 1:
            return product if fixed.pyobject() > 0 else _apply("negative", product)
        return _apply("*", self.program(fixed), product)

    def _power(self, base: Expression, exponent: Expression) -> Program:
        number = exponent.pyobject() if is_rational(exponent) else None
        if number == -1:
            return _apply("/", constant(1), self.program(base))
        if number == QQ((1, 2)):
            return _apply("sqrt", self.program(base))
        return _apply("pow", self.program(base), self.program(exponent))


def of_cell(cell: Cell, negligible: RealBall) -> Parts:
    """The cell's model in powers of the distance from a double, without a negligible tail."""
    centre = exactly(float(cell.centre.real().mid()))
    radius = upper(cell.radius + abs(cell.centre - centre))
    scale = QQ(2) ** -radius.log(2).upper().ceil()
    # The model is in u = (x - cell.centre)/cell.radius, and the result in (x - centre) scale.
    model = cell.model(cell.model.parent()([centre - cell.centre, 1 / scale]) / cell.radius)
    size = BALLS(radius * scale) * unit_range(BALLS)
    coefficients, tail = model.list(), BALLS.zero()
    while len(coefficients) > 1:
        longer = tail + coefficients[-1] * size ** (len(coefficients) - 1)
        if not upper(longer) < negligible * model_range(cell.model).below_abs().max(1):
            break
        tail = longer
        coefficients.pop()
    coefficients = [(*coefficients, tail)[0] + tail, *coefficients[1:]]
    variable = _apply("-", X, constant(centre)) if centre else X
    variable = _apply("*", variable, constant(scale)) if scale != 1 else variable
    return _combination([(None, model.parent()(coefficients))], variable)


def of_germ(germ: Germ, origin: Origin) -> Parts:
    """The expansion, in a distance from the end that is right to the last places."""
    t: Program = X
    high = exactly(float(origin.ball.real().mid()))
    for part in (BALLS(high), origin.ball - high):
        t = t if part.is_zero() else _apply("-", t, constant(part.real()))
    t = t if origin.side > 0 else _apply("negative", t)
    terms: dict[str, tuple[Expression, Polynomial]] = {}
    for monomial, model in germ.terms:
        # Conjugate monomials have the same real forms but for a sign.
        for unit, form in zip((1, BALLS(0, 1)), monomial.real_forms(DISTANCE), strict=False):
            sign = -1 if str(form).startswith("-") else 1
            key = str(sign * form)
            terms[key] = sign * form, terms.get(key, (form, 0))[1] + model * (sign * unit)
    translator = _Translator(DISTANCE, t)
    return _combination(
        [
            (None if f.is_trivially_equal(1) else translator.program(f), p)
            for f, p in terms.values()
        ],
        t,
    )


def _combination(terms: Sequence[tuple[Program | None, Polynomial]], variable: Program) -> Parts:
    """The sum of real factors times polynomials. One that may be zero is only accounted for."""
    parts = []
    for part in (ComplexBall.real, ComplexBall.imag):
        kept: list[Program] = []
        dropped: list[Program] = []
        for factor, polynomial in terms:
            numbers = [part(c) for c in polynomial.list()]
            if not all(c.is_zero() for c in numbers):
                program = _horner(numbers, variable)
                program = program if factor is None else _apply("*", program, factor)
                (dropped if all(c.contains_zero() for c in numbers) else kept).append(program)
        parts.append(Truncated(_total(kept), _total(dropped)) if dropped else _total(kept))
    return Parts(*parts)
