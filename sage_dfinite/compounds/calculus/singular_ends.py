r"""
A function beside a finite end at which it, or an equation that defines it, is singular.

Let `R` be a solution less its first terms, so that it has a defect below `D t^q`. At a regular
singular point, the vector `Z` of the `t^k R^{(k)}` satisfies `t Z' = A Z + O(D t^q)` with a bounded
`A`. As `Z = O(t^q)`, integration from 0 gives `|Z| \le D t^q/(q - \|A\|)` once `q > \|A\|`.
"""

from collections.abc import Iterator
from functools import cache, reduce
from math import ceil, factorial

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.infinity import Infinity
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import IrregularPoint, UndecidedError
from ...numerics.arithmetic.balls import COARSE, log_size
from ...numerics.arithmetic.numbers import Number
from ...solving.conditions import has_no_limit
from ...symbolic import is_zero, to_ball
from ...symbolic.germs.germ import ONE, Germ, TooFewTerms
from ...symbolic.trees import head, is_integer, rebuild
from ..atoms import Atom, Series, Solved, taylor_derivatives
from ..compound import Compound
from ..expansions import differentiated, turned
from ..truncated import ARGUMENT
from ..unknowns import Unknowns
from .cells import hull
from .spans import End, Span
from .zones import REALS, SLACK, TooLong, Zone, Zones, constant, growth, largest, monomial

_MOST_DEGREE, _MOST_SHORTENINGS, _MOST_HALVINGS = 130, 8, 180
_DIGITS = 16


class SingularEnd:
    """An end of a span, in the distance `t` from it. The span lies on the given ``side``."""

    def __init__(self, span: Span, end: End, side: int) -> None:
        if not end.number.is_exact:
            raise ValueError(f"the function may be singular in the ball {end}: give an exact end")
        self._span, self._end, self._side, self._unknowns = span, end, side, Unknowns()
        self._x, self._point = span.compound.x, end.exact
        images = {i: self._replacement(atom) for i, atom in enumerate(span.compound.atoms)}
        self._compound = span.compound.replaced(images).reduced()

    def _replacement(self, atom: Atom) -> Compound:
        """The atom in a form whose expansion at the end holds on the side of the span."""
        if isinstance(atom, Solved) and atom.is_formula and self._side < 0:
            right = atom.domain.interval()[1]
            if self._point not in atom.domain and (
                right.is_infinity() or not is_zero(right - self._point)
            ):
                return Compound(self._x, atom.formula)
            atom = atom.continued()
        elif isinstance(atom, Series) and not self._is_analytic(atom) and atom.source.depth() < 2:
            atom = atom.solved
        return Compound.of_atom(self._x, atom)

    def _is_analytic(self, atom: Atom) -> bool:
        return self._span.like(Compound.of_atom(self._x, atom)).is_analytic_at(self._end)

    def _expansions(self, degree: int) -> Iterator[tuple[Zones, Zone]]:
        """Ever longer expansions; the caller goes on if one has too few terms."""
        reach, shortened = QQ(2) ** -(self._span.fine_bits + 4), 0
        while degree <= _MOST_DEGREE and shortened < _MOST_SHORTENINGS:
            zones = Zones(reach, degree, self._unknowns)
            try:
                yield zones, self._zone(zones)
            except TooLong:
                reach, shortened = reach / 16, shortened + 1
                continue
            except TooFewTerms:
                pass
            except IrregularPoint:
                break
            degree *= 2
        raise UndecidedError(
            f"cannot bound the function beside the singular point {self._x} = {self._point}: "
            "take an interval that ends before it"
        )

    def _zone(self, zones: Zones) -> Zone:
        compound = self._compound
        of_atom = cache(
            lambda i: self._of_atom(zones, compound.atoms[i], compound.highest_order(i))
        )
        return compound.fold(
            lambda i, k: of_atom(i)[k],
            lambda formula: self._of_formula(zones, formula),
            zones.plus,
            zones.times,
            zones.power,
        )

    def _of_formula(self, zones: Zones, formula: Expression) -> Zone:
        x, name, operands = self._x, head(formula), formula.operands()
        if not formula.has(x):
            return constant(formula)
        if not name:
            return Zone(Germ.constant(self._point) + monomial(SR.one()).germ.scaled(self._side))
        if name in ("+", "*"):
            parts = (self._of_formula(zones, operand) for operand in operands)
            return reduce(zones.plus if name == "+" else zones.times, parts)
        if name == "^" and operands[1].has(x):
            product = operands[1] * operands[0].log(hold=True)
            return zones.composed(ARGUMENT.exp(), self._of_formula(zones, product))
        if name in _QUOTIENTS:
            return self._of_formula(zones, _QUOTIENTS[name](operands[0]))
        varying = [k for k, operand in enumerate(operands) if operand.has(x)]
        if len(varying) > 1 or head(operands[varying[0]]) == "tuple":
            raise UndecidedError(f"cannot expand {formula} at {x} = {self._point}")
        inner = self._of_formula(zones, operands[varying[0]])
        if name == "^":
            return zones.power(inner, int(operands[1]) if is_integer(operands[1]) else operands[1])
        if name == "log":
            order, unit = zones.factored(inner)
            logarithm = zones.times(monomial(SR.zero(), 1), constant(order))
            return zones.plus(logarithm, zones.composed(ARGUMENT.log(), unit))
        operands[varying[0]] = ARGUMENT
        return zones.composed(rebuild(formula, operands), inner)

    def _derivatives(self, atom: Atom, degree: int, count: int) -> list[Germ]:
        """The first terms of an atom in `t`, and the derivatives in `x` of their sum."""
        germ = Germ(atom.germ(self._point, degree, self._unknowns).terms.items())
        germs = [germ if self._side > 0 else turned(germ, 1)]
        while len(germs) < count:
            germs.append(differentiated(germs[-1]).scaled(self._side))
        return germs

    def _of_atom(self, zones: Zones, atom: Atom, highest: int) -> list[Zone]:
        if not self._is_analytic(atom):
            if not isinstance(atom, Solved):
                raise IrregularPoint
            return self._of_singular_atom(zones, atom)
        degree, (low, high) = zones.degree + highest, sorted([0, self._side * zones.reach])
        alone = self._span.like(Compound.of_atom(self._x, atom))
        ball = self._end.number.coarse + hull(COARSE, QQ(low), QQ(high))
        if (jet := alone.jet_over(ball, degree + 1, _DIGITS)) is None:
            raise TooLong
        return [
            Zone(germ, REALS(taylor_derivatives(jet, k)[-1].above_abs()), QQ(degree - k))
            for k, germ in enumerate(self._derivatives(atom, degree, highest + 1))
        ]

    def _of_singular_atom(self, zones: Zones, atom: Solved) -> list[Zone]:
        (*lower, lead), right_side = atom.problem.cleared
        order, offset = len(lower), self._x - self._point
        atom.problem.frame(self._point)
        ratios = [c * offset ** (order - k) / lead for k, c in enumerate(lower)]
        sizes = [zones.bound(self._of_formula(zones, ratio), QQ.zero()) for ratio in ratios]
        # The k-th entry of the vector is measured in units of weight^k.
        weight = 1 + max(ceil(float(s.upper()) ** (1 / (order - k))) for k, s in enumerate(sizes))
        last_row = sum(size * QQ(weight) ** (k + 1 - order) for k, size in enumerate(sizes))
        norm = order - 1 + REALS(weight).max(last_row)
        degree = max(zones.degree + order - 1, int(norm.upper().ceil()) + 2)
        germs = self._derivatives(atom, degree, order + 1)
        longer = Zones(
            zones.reach,
            degree + 1 + max(0, -germs[0].valuation().floor() if germs[0].terms else 0),
            self._unknowns,
        )
        defect = self._of_formula(longer, -right_side * offset**order / lead)
        for k, (ratio, germ) in enumerate(zip([*ratios, SR.one()], germs, strict=True)):
            scaled = Zone(germ.scaled(self._side**k) * monomial(SR(k)).germ)
            defect = longer.plus(defect, longer.times(self._of_formula(longer, ratio), scaled))
        power = min(defect.power, degree - SLACK)
        if not power > norm:
            raise TooFewTerms
        # The defect is as small as the terms left out, so its earlier terms are zero.
        late = ((m, c) for m, c in defect.germ.terms.items() if not growth(m.exponent()) < power)
        error = longer.bound(defect._replace(germ=Germ(late)), power) / (power - norm)
        return [
            Zone(germ, error * QQ(weight) ** (k + 1 - order), power - k)
            for k, germ in enumerate(germs[:order])
        ]

    def _inner_end(self, reach: Rational) -> End:
        return End(self._point + self._side * reach)

    def _is_unbounded(self, zones: Zones, zone: Zone, power: int) -> bool:
        """Whether a term that has no limit is left when the function is times ``t^power``."""
        terms = (zone.germ * monomial(SR(power)).germ).terms.items()
        return any(
            (has_no_limit(m, 0) or not m.degree and m.is_taylor()) and not zones.unknowns.is_zero(c)
            for m, c in terms
        )

    def integral(self, digits: int, field: ComplexBallField) -> tuple[End, ComplexBall]:
        """A point of the span, and the integral between it and the end."""
        expansions = self._expansions(min(6 + digits // 4, 24))
        zones, zone = next(pair for pair in expansions if pair[1].power > 2)
        if self._is_unbounded(zones, zone, 1):
            raise ValueError(f"the integral diverges at {self._x} = {self._point}")
        reach, error = zones.reach, REALS.zero()
        if zone.power < Infinity:
            power = zone.power + 1
            bits = ceil((max(log_size(zone.error), 0) + 10 * digits / 3) / power)
            reach = min(reach, QQ(2) ** -bits)
            error = zone.error * REALS(reach) ** power
        total, log = field.zero().add_error(error), field(reach).log()
        kept = ((m, c) for m, c in zone.germ.terms.items() if growth(m.exponent()) > -1)
        for m, c in Germ(kept).integral().terms.items():
            size = (to_ball(m.exponent(), field) * log).exp() * log**m.log / factorial(m.log)
            total += self._unknowns.number(c).ball(field) * size
        return self._inner_end(reach), total

    def zero_free(self) -> End:
        """A point of the span between which and the end the function has no zero."""
        for zones, zone in self._expansions(4):
            try:
                first, c, rest = zones.leading(zone)
            except TooFewTerms:
                continue
            lead = self._unknowns.number(c).refined(ComplexBall.is_nonzero).below_abs()
            others = [
                (
                    self._unknowns.number(d).coarse.above_abs() / factorial(m.log),
                    m.exponent(),
                    m.log,
                )
                for m, d in rest.germ.terms.items()
            ]
            others += [(rest.error, SR(rest.power), 0)] if rest.power < Infinity else []
            gaps = [(size, growth(e - first.exponent()), k - first.log) for size, e, k in others]
            for reach in (zones.reach >> k for k in range(_MOST_HALVINGS)):
                total = sum(size * largest(power, logs, reach) for size, power, logs in gaps)
                if total * factorial(first.log) < lead:
                    return self._inner_end(reach)
            break
        raise UndecidedError(
            f"the function may have infinitely many zeros beside {self._x} = {self._point}: "
            "take an interval that ends before that point"
        )

    def limit(self) -> Number | None:
        """The limit, or ``None`` if there is no finite one."""
        zones, zone = next(pair for pair in self._expansions(4) if pair[1].power > 0)
        terms = zone.germ.terms
        if any(has_no_limit(m, 0) and not self._unknowns.is_zero(c) for m, c in terms.items()):
            return None
        return self._unknowns.number(terms.get(ONE, SR.zero()))

    def tends_to_zero(self) -> bool:
        """Whether the limit is 0."""
        zones, zone = next(pair for pair in self._expansions(4) if pair[1].power > 0)
        return not self._is_unbounded(zones, zone, 0)


_QUOTIENTS = {
    "tan": lambda u: u.sin() / u.cos(),
    "cot": lambda u: u.cos() / u.sin(),
    "sec": lambda u: 1 / u.cos(),
    "csc": lambda u: 1 / u.sin(),
    "coth": lambda u: u.cosh() / u.sinh(),
    "csch": lambda u: 1 / u.sinh(),
}
