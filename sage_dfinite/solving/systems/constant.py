r"""
Systems with the matrix `h(x) + g(x) A` for a constant `A`, through its characteristic polynomial.

With `t = \int g` and the factor `\exp \int h`, such a system has constant coefficients. The
transform of `e^{At}` is the adjugate of `s - A` over `\chi(s) = \det(s - A)`. So at a simple root,
any nonzero column of the adjugate is an eigenvector. All of this is exact algebra over the field
of the entries, modulo one factor of `\chi` at a time; that is also the proof of the formulas.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

from sage.arith.functions import lcm
from sage.matrix.constructor import matrix as sage_matrix
from sage.rings.complex_arb import ComplexBallField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.rational_field import QQ
from sage.structure.element import Element
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...closed_forms import particular_solution
from ...constants import factor_polynomial, parameters, to_symbolic
from ...errors import UndecidedError
from ...operators.reading import differential_operator
from ...symbolic import derivative, is_solution, tidy, to_ball
from ...symbolic.integration import antiderivative, exp_integral
from ...symbolic.integration.terms import constant_and_rest, linear_combination
from ...symbolic.linear import Row
from ...symbolic.trees import has_integrals
from ..modes.residues import Mode, mode_of
from ..modes.responses import forced_motion, free_motion, merged
from ..modes.signals import Constants, constants_of, signals_of
from ..modes.writing import Motion, formula_of, has_long_roots, roots_of, value_at, waves_at
from .couplings import blocks


class Clock(NamedTuple):
    """The functions `g` and `h`, the ``time`` `t` and the common ``factor``."""

    speed: Expression
    shift: Expression
    time: Expression
    factor: Expression


class ConstantSystem:
    """The system with the constant matrix ``rows``, as its ``clock`` runs."""

    def __init__(
        self, rows: Sequence[Row], forcing: Row, x: Expression, clock: Clock, field: Constants
    ) -> None:
        self.x, self.clock, self.size, self._field = x, clock, len(rows), field
        self.is_autonomous = not clock.speed.has(x) and clock.shift.is_trivial_zero()
        self._forcing = [signals_of(b, x) if self.is_autonomous else ([], b) for b in forcing]
        self._right_side = forcing
        ground = field.ring.base_ring()
        self._matrix = sage_matrix(ground, [[field.of(c) for c in row] for row in rows])
        self._blocks = blocks(rows)

    @cached_property
    def _resolvent(self) -> tuple[Polynomial, list[list[Polynomial]]]:
        """The characteristic polynomial and the adjugate, as Faddeev and Le Verrier find them."""
        A, ring, every = self._matrix, self._field.ring, range(self.size)
        coefficients, terms = [A.base_ring().one()], [A.parent().one()]
        for k in every:
            product = A * terms[-1]
            coefficients.append(-product.trace() / (k + 1))
            terms.append(product + coefficients[-1] * terms[0])
        adjugate = [[ring([M[i, j] for M in terms[-2::-1]]) for j in every] for i in every]
        return ring(coefficients[::-1]), adjugate

    @property
    def characteristic(self) -> Polynomial:
        """The characteristic polynomial."""
        return self._resolvent[0]

    @cached_property
    def factors(self) -> list[tuple[Polynomial, int]]:
        """Its factors; those of the earlier blocks come first."""
        found = factor_polynomial(self.characteristic)
        if len(self._blocks) == 1:
            return found
        parts = [self._matrix[block, block].charpoly().list() for block in self._blocks]
        rests = [[bool(self._field.ring(p) % f) for p in parts] for f, _ in found]
        return [pair for _, pair in sorted(zip(rests, found, strict=True), key=lambda z: z[0])]

    def has_long_roots(self) -> bool:
        """Whether some eigenvalues have no short radicals."""
        return any(has_long_roots(factor) for factor, _ in self.factors)

    def is_inverse(self) -> bool:
        """Whether the adjugate over the characteristic polynomial inverts `s - A`, as it must."""
        ring, (bottom, tops) = self._field.ring, self._resolvent
        return (ring.gen() - self._matrix.change_ring(ring)) * sage_matrix(tops) == bottom

    def may_be_solved_by(self, vector: Row) -> bool:
        """Whether balls at a sample point fail to refute the vector, as a second opinion."""
        x, (speed, shift, _, _) = self.x, self.clock
        for y, row, b in zip(vector, self._matrix, self._right_side, strict=True):
            slope = speed * _dot(map(to_symbolic, row), vector) + shift * y + b
            sides = derivative(y, x), slope
            symbols = {str(s): s for side in sides for s in side.variables()}
            values = {s: QQ((k + 3, 2 * k + 7)) for k, (_, s) in enumerate(sorted(symbols.items()))}
            with suppress(UndecidedError):
                left, right = (to_ball(side, ComplexBallField(128), values) for side in sides)
                if not left.overlaps(right):
                    return False
        return True

    def eigenvector(self, factor: Polynomial, is_reduced: bool = True) -> list[Polynomial]:
        """The eigenvector of a simple factor's roots, as polynomials in the root."""
        columns = ([row[j] % factor for row in self._resolvent[1]] for j in range(self.size))
        column = min(filter(any, columns), key=lambda c: len(str(c)))
        first = next(filter(None, column))
        if not is_reduced or factor.degree() > 2 and parameters(factor.base_ring()):
            monic = [c / first.leading_coefficient() for c in column]
            scale = lcm([c.denominator() for c in monic])
            return [scale * c for c in monic]
        return Mode(factor, column, first).coefficients()

    def solutions_of(self, factor: Polynomial, multiplicity: int) -> list[Row]:
        """The independent solutions that belong to one factor."""
        if multiplicity == 1:
            vectors = list(self._of_simple_roots(factor))
        else:
            top, bottom = self._resolvent[1], self.characteristic
            tops = ([_dot(row, v) for row in top] for v in self._chains(factor, multiplicity))
            modes = ([mode_of(p, bottom, factor, multiplicity) for p in column] for column in tops)
            vectors = [[self._written([(SR.one(), mode)]) for mode in column] for column in modes]
        if self.is_autonomous or factor.degree() > 2:
            return [[self.clock.factor * y for y in vector] for vector in vectors]
        return [[tidy(self.clock.factor * y, self.x) for y in vector] for vector in vectors]

    def _written(self, motion: Motion) -> Expression:
        return formula_of(motion, self.clock.time, self.x)

    def _of_simple_roots(self, factor: Polynomial) -> Iterator[Row]:
        vector = self.eigenvector(factor)
        is_short = factor.degree() <= 2 and parameters(factor.base_ring())
        short = (lambda y: tidy(y, self.x)) if is_short else SR
        for root in roots_of(factor):
            growth, cosine, sine = waves_at(root, self.clock.time)
            values = [value_at(c, root) for c in vector]
            yield [short((a * cosine - b * sine) * growth) for a, b in values]
            if root.v is not None:
                yield [short((a * sine + b * cosine) * growth) for a, b in values]

    def _chains(self, factor: Polynomial, multiplicity: int) -> list[Element]:
        """A basis of the factor's generalized eigenspace, the true eigenvectors first."""
        step = factor(self._matrix)
        power = step
        found: list[Element] = []
        while len(found) < multiplicity * factor.degree():
            for v in power.right_kernel_matrix(basis="echelon"):
                if sage_matrix([*found, v]).rank() > len(found):
                    found.append(v)
            power *= step
        return found

    def basis(self) -> list[Row]:
        """The solutions of all factors whose roots have formulas."""
        found = []
        for factor, multiplicity in self.factors:
            try:
                found += self.solutions_of(factor, multiplicity)
            except UndecidedError:
                continue
        return found

    def has_only_signals(self) -> bool:
        """Whether the right-hand side has a rational transform."""
        return all(rest.is_trivial_zero() for _, rest in self._forcing)

    def motion(self, row: int, values: Row | None, from_rest: bool = False) -> Motion:
        """One entry's response to the initial values, and to the signals unless it is free."""
        tops = self._resolvent[1][row]
        motion = [] if values is None else free_motion(self.factors, tops, values)
        for top, (signals, _) in zip(tops, self._forcing, strict=True):
            for signal in signals if top and (values is None or from_rest) else ():
                motion += forced_motion(self.factors, top, signal, self._field, from_rest)
        return merged(motion)

    def particular(self) -> Row | None:
        """One solution, if one is found."""
        total = [self._written(self.motion(i, None)) for i in range(self.size)]
        if self.has_only_signals():
            return total
        for function, weights in _by_functions([rest for _, rest in self._forcing], self.x):
            for factor, multiplicity in self.factors:
                if (part := self._driven(function, weights, factor, multiplicity)) is None:
                    return None
                total = [a + b for a, b in zip(total, part, strict=True)]
        is_short = all(factor.degree() <= 2 for factor, _ in self.factors)
        return [tidy(y, self.x) for y in total] if is_short else total

    def _driven(
        self, function: Expression, weights: Row, factor: Polynomial, multiplicity: int
    ) -> Row | None:
        r"""
        One factor's share of the response to a function times constant weights.

        If the partial fractions of the resolvent for this factor are `P/q`, and `\delta` is the
        derivation `(D - h)/g`, then it is `P(\delta) z`, where `q(\delta) z` is the function
        over `g`.
        """
        bottom = factor**multiplicity
        inverse = (self.characteristic // bottom).inverse_mod(bottom)
        used = [j for j, weight in enumerate(weights) if not weight.is_trivial_zero()]
        tops = [[row[j] * inverse % bottom for j in used] for row in self._resolvent[1]]
        while bottom != 1 and not any(p % factor for row in tops for p in row):
            bottom, tops = bottom // factor, [[p // factor for p in row] for row in tops]
        if bottom == 1:
            return [SR.zero()] * self.size
        if (z := self._scalar(factor, bottom, function / self.clock.speed)) is None:
            return None
        jet = [z]
        while len(jet) < bottom.degree():
            jet.append(
                (derivative(jet[-1], self.x) - self.clock.shift * jet[-1]) / self.clock.speed
            )
        return [
            sum(weights[j] * _dot(map(to_symbolic, p), jet) for j, p in zip(used, row, strict=True))
            for row in tops
        ]

    def _scalar(
        self, factor: Polynomial, power: Polynomial, right: Expression
    ) -> Expression | None:
        """A solution of ``power(delta) z = right``."""
        x, (speed, shift, t, common) = self.x, self.clock
        coefficients: Row = []
        for c in reversed(power.list()):
            lower, upper = [*coefficients, SR.zero()], [SR.zero(), *coefficients]
            pairs = zip(lower, upper, strict=True)
            coefficients = [(derivative(a, x) - shift * a + b) / speed for a, b in pairs]
            coefficients[0] += to_symbolic(c)
        operator = differential_operator([tidy(c, x) for c in coefficients], var=str(x))
        try:
            basis = [
                common * t**k * growth * wave
                for growth, *waves in (waves_at(root, t) for root in roots_of(factor))
                for wave in waves
                for k in range(power.degree() // factor.degree())
                if not wave.is_trivial_zero()
            ]
            return particular_solution(operator, right, [tidy(y, x) for y in basis])
        except UndecidedError:
            return None


def _dot(first: Iterable[Element], second: Iterable[Element]) -> Expression:
    return sum(a * b for a, b in zip(first, second, strict=False))


def _by_functions(forcing: Row, x: Expression) -> list[tuple[Expression, Row]]:
    """A vector as a sum of functions times constant vectors."""
    found: dict[str, tuple[Expression, Row]] = {}
    for j, b in enumerate(forcing):
        for c, f in () if b.is_trivial_zero() else linear_combination(b, x):
            found.setdefault(str(f), (f, [SR.zero()] * len(forcing)))[1][j] += c
    return list(found.values())


def constant_system(rows: Sequence[Row], forcing: Row, x: Expression) -> ConstantSystem | None:
    """
    The system as one with constant coefficients, if it is one and they lie in an exact field.

    EXAMPLES::

        sage: dsolve("u' = x v, v' = x u").basis()
        [(e^(1/2*x^2), e^(1/2*x^2)), (e^(-1/2*x^2), -e^(-1/2*x^2))]
    """
    rates: Row = []
    if not any(c.has(x) for row in rows for c in row):
        clock = Clock(SR.one(), SR.zero(), x, SR.one())
        signals = (signal for b in forcing for signal in signals_of(b, x)[0])
        rates = [c for signal in signals for c in (signal.growth, signal.rate)]
    elif (scaled := _scaled(rows, x)) is not None:
        rows, clock = scaled
    else:
        return None
    field = constants_of([*(c for row in rows for c in row), *rates], x)
    return None if field is None else ConstantSystem(rows, forcing, x, clock, field)


def _scaled(rows: Sequence[Row], x: Expression) -> tuple[list[Row], Clock] | None:
    """The constant matrix and the clock of a coupled system whose entries vary in step."""
    block = max(blocks(rows), key=len)
    if len(block) == 1:
        return None
    couplings = (rows[i][j] for i in block for j in block if i != j)
    speed = constant_and_rest(tidy(next(c for c in couplings if not c.is_trivial_zero())), x)[1]
    shift = rows[0][0] if tidy(rows[0][0] / speed).has(x) else SR.zero()
    constants: list[Row] = []
    for i, row in enumerate(rows):
        constants.append([tidy((c - shift * (i == j)) / speed) for j, c in enumerate(row)])
        if any(c.has(x) for c in constants[-1]):
            return None
    time, factor = antiderivative(speed, x), exp_integral(shift, x)
    if has_integrals(time * factor) or not is_solution([-shift, 1], factor, x):
        return None
    if not speed.has(x) and shift.is_trivial_zero():
        return None
    return constants, Clock(speed, shift, time, factor)
