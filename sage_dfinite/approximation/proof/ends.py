r"""
The true solution next to a singular end, for all `0 < t \le t_0`.

Let `\varphi_i` be truncated formal solutions of the monic equation, with defects `d_i`, and write
the solution and its derivatives as `\sum c_i(t) \varphi_i^{(k)}(t)`. Variation of constants gives
`c_i' = -g_i \sum_j d_j c_j`, where `g_i` is a cofactor of the Wronskian `W` divided by `W`.
Hadamard's inequality bounds the cofactors. Abel's formula gives `W` up to a factor whose
derivative holds the defects, and so bounds it from below.

Take weights `s_i > 0` that do not fall as `t \to 0`: the quotient of the dominant solution's size
by that of `\varphi_i` if it is exponentially large, else a constant. With

.. MATH:: \eta = \int_0^{t_0} \sum_{i,j} |g_i d_j| \, s_j / s_i \, dt,

Gronwall's lemma gives `|c_i(t) - c_i(t_0)| \le s_i(t) (e^\eta - 1) \max_j |c_j/s_j|(t_0)`.
The defects vanish to a high order, so `\eta` is small for a small `t_0`. Nothing here needs the
formal series to converge, so regular and irregular ends are treated alike.
"""

from dataclasses import dataclass
from functools import reduce
from math import ceil, factorial
from operator import mul
from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBall
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBall

from ...constants import to_symbolic
from ...errors import UndecidedError
from ...numerics.arithmetic.elimination import solve
from ...operators import DifferentialOperator
from ...solving import Solution
from ..setting import BALLS, REALS, Origin, Setting
from .branches import has_one_right_side, is_bounded_at
from .formal import FormalSolution, ball_coefficients, formal_solutions, germ_of, local_equation
from .formula_germs import polar_part
from .germs import Germ
from .monomials import ONE, Monomial, dominant, exact
from .taylor_models import Elementary, upper

_MOST_HALVINGS = 40

# A constant and a monomial whose product bounds a function on the whole zone.
Majorant = tuple[RealBall, Monomial]


@dataclass(frozen=True)
class EndZone:
    """
    ``germ`` holds the solution for ``0 < t <= reach``; ``shape`` is that without the error terms.

    ``scale`` is the size of the solution if that tends to infinity, and else 1.
    """

    origin: Origin
    reach: Any
    germ: Germ
    shape: Germ
    scale: Monomial


def end_zone(
    solution: Solution, setting: Setting, origin: Origin, reach: Rational, digits: int
) -> EndZone:
    """A zone no longer than the rational number ``reach``, with errors below ``10^-digits``."""
    annihilator = (
        solution.annihilator() if solution.operator().has_rational_coefficients() else None
    )
    if annihilator is None or not annihilator.has_rational_coefficients():
        raise UndecidedError(
            f"{origin.x} = {origin.point} is a singular end, which needs rational coefficients "
            "and a D-finite right-hand side: end the interval a little before it"
        )
    expansion = _Expansion(local_equation(annihilator, origin), digits)
    is_bounded = expansion.loss == 1 and is_bounded_at(solution, setting, origin)
    for _ in range(_MOST_HALVINGS):
        if has_one_right_side(setting, origin, reach):
            break
        reach /= 2
    else:
        raise UndecidedError(
            f"the right side may cross a branch cut next to the singular end {origin.x} = "
            f"{origin.point}: end the interval a little before it"
        )
    for _ in range(_MOST_HALVINGS):
        variation = expansion.variation(reach)
        if variation is not None and variation < QQ(10) ** -digits:
            point = origin.point + origin.side * reach
            jet = solution.jet(point, len(expansion.basis), 3 * digits + 20)
            values = [BALLS(c) * factorial(k) * origin.side**k for k, c in enumerate(jet)]
            zone = expansion.zone(origin, reach, values, variation, is_bounded)
            if _is_sharp(zone, digits):
                return zone
        reach /= 2
    raise UndecidedError(
        f"cannot prove how fast the solution grows at {origin.x} = {origin.point}: it may lack "
        "the dominant local solution. Give a condition at that point, or end the interval before it"
    )


def _is_sharp(zone: EndZone, digits: int) -> bool:
    if zone.scale == ONE:
        return True
    sizes = [model[0] for m, model in zone.germ.terms if m.modulus == zone.scale]
    return any(upper(c - c.squash()) < c.below_abs() * QQ(10) ** (2 - digits) for c in sizes)


class _Expansion:
    def __init__(self, operator: DifferentialOperator, digits: int) -> None:
        polynomials = operator.polynomial_coefficients()
        solutions = formal_solutions(operator)
        order = len(solutions)
        self.sizes = [solution.leading.modulus for solution in solutions]
        # Each derivative divides by at most this power of t.
        self.loss = 1 - min([0] + [p for s in solutions for p, _ in s.leading.exponential])
        exponents = [size.exponent for size in self.sizes]
        self.spread = ceil(max(exponents) - min(exponents)) + 1
        self.valuation = polynomials[-1].valuation()
        self.leading = ball_coefficients(operator)[-1] >> self.valuation
        self.abel, self.abel_rest = _abel(polynomials)
        surplus = (self._cofactor_size(0) * self.sizes[0] / self.abel).exponent
        length = digits + 2 * self.spread + ceil(self.loss * order - min(surplus, 0)) + 2
        self.basis = [germ_of(solution.terms(length)) for solution in solutions]
        self.defects = [
            _defect(solution, germ, operator, length)
            for solution, germ in zip(solutions, self.basis, strict=True)
        ]
        self.rows = [self.basis]
        for _ in range(order - 1):
            self.rows.append([germ.derivative() for germ in self.rows[-1]])
        largest = dominant(self.sizes)
        self.weights = [
            ONE if size.exponential == largest.exponential else largest / size
            for size in self.sizes
        ]

    def _cofactor_size(self, index: int) -> Monomial:
        rows = len(self.sizes) - 1
        others = (size for i, size in enumerate(self.sizes) if i != index)
        return reduce(mul, others, ONE).shifted(-self.loss * (rows * (rows - 1) // 2))

    def _wronskian(self, far: ComplexBall) -> Any:
        return matrix(BALLS, [[germ.at(far) for germ in row] for row in self.rows])

    def _factors(self, far: ComplexBall) -> list[RealBall]:
        """The weights' constant factors, which give all basis elements the size 1 at `t_0`."""
        return [
            ~(size * weight).at(far).abs()
            for size, weight in zip(self.sizes, self.weights, strict=True)
        ]

    def variation(self, reach: Any) -> RealBall | None:
        """`e^\\eta - 1`, unless the zone is too long for the bounds to hold."""
        far, zone = BALLS(reach).log(), BALLS.zero().union(BALLS(reach))
        if not all(w == ONE or (ONE / w).falls_below(far) for w in self.weights):
            return None
        columns = [
            sum(
                upper(row[j].over(size.shifted(-self.loss * k), far, None))
                for k, row in enumerate(self.rows[:-1])
            )
            for j, size in enumerate(self.sizes)
        ]
        # The cofactors and the defects, the former divided by Abel's exponential.
        drift = (upper(self.abel_rest(zone)) * reach).exp()
        cofactors = [
            (reduce(mul, columns[:i] + columns[i + 1 :], drift), self._cofactor_size(i) / self.abel)
            for i in range(len(columns))
        ]
        defects = [
            [
                (upper(model(zone) / self.leading(zone)), m.modulus.shifted(-self.valuation))
                for m, model in defect.terms
            ]
            for defect in self.defects
        ]

        def integral(i: int, j: int) -> RealBall:
            constant, size = cofactors[i]
            size *= self.weights[j] / self.weights[i]
            parts = (self._integral((constant * c, size * m), far) for c, m in defects[j])
            return sum(parts, REALS.zero())

        indices, factors = range(len(columns)), self._factors(far)
        # Abel's exponential is normalized to equal its monomial at t_0.
        least = abs(self._wronskian(far).det() / self.abel.at(far))
        least -= sum(integral(i, i) for i in indices)
        if not least > 0:
            return None
        eta = sum(integral(i, j) * factors[j] / factors[i] for i in indices for j in indices)
        return upper((eta / least).expm1())

    def _integral(self, majorant: Majorant, far: ComplexBall) -> RealBall:
        """A `B` such that the integral from 0 to `t` is at most ``B (t/t_0)^spread``."""
        constant, size = majorant
        largest = upper(size.shifted(1 - self.spread).between(far, None))
        return constant * largest * (self.spread * far.real()).exp()

    def zone(
        self, origin: Origin, reach: Any, values: list[Any], variation: RealBall, is_bounded: bool
    ) -> EndZone:
        """The zone of the solution with the given derivatives at ``reach``."""
        far = BALLS(reach).log()
        factors = self._factors(far)
        columns = [list(column) for column in self._wronskian(far).columns()]
        (constants,) = solve(columns, [[*map(BALLS, values)]])
        norm = sum(
            upper(c / weight.at(far)) / factor
            for c, weight, factor in zip(constants, self.weights, factors, strict=True)
        )
        shape = errors = Germ([])
        sizes = [ONE]
        for i, germ in enumerate(self.basis):
            radius, weight = 2 * norm * variation * factors[i], self.weights[i]
            if is_bounded and self.sizes[i].grows():
                # The leading monomials differ, so this coordinate tends to 0, and as fast as the
                # tail of the integral for eta.
                if not constants[i].add_error(radius).contains_zero():
                    raise AssertionError("a solution that has a limit grows")
                radius, weight = radius / reach**self.spread, weight.shifted(self.spread)
            else:
                shape += germ.times(constants[i])
                sizes.append(self.sizes[i])
            errors += germ * germ_of([(weight, BALLS.zero().add_error(radius))])
        return EndZone(origin, reach, shape + errors, shape, dominant(sizes))


def _abel(polynomials: list[Any]) -> tuple[Monomial, Elementary]:
    """The size of the true Wronskian, and the analytic rest of its logarithmic derivative."""
    polar, rest = polar_part(-polynomials[-2] / polynomials[-1])
    exponent = polar.pop(-1, 0)
    size = Monomial.of({k + 1: exact(c) / (k + 1) for k, c in polar.items()}, exponent).modulus
    t = to_symbolic(polynomials[-1].parent().gen())
    return size, Elementary(rest, t, BALLS)


def _defect(
    solution: FormalSolution, germ: Germ, operator: DifferentialOperator, length: int
) -> Germ:
    """The defect of the truncated series. It is also minus that of the tail, so it starts late."""
    loss = 1 - min([0] + [power for power, _ in solution.leading.exponential])
    polynomials = enumerate(operator.polynomial_coefficients())
    start = length + min(p.valuation() - loss * k for k, p in polynomials if p)
    terms = []
    for monomial, model in germ.image(ball_coefficients(operator)).terms:
        zeros = max(0, QQ(start - (monomial / solution.leading).exponent).ceil())
        if not all(c.contains_zero() for c in model.list()[:zeros]):
            raise AssertionError(f"a formal solution of {operator} does not satisfy it")
        terms.append((monomial.shifted(zeros), model >> zeros))
    return Germ(terms)
