r"""
The bounds of Becken's theorems 7.1 and 7.2, for any order and any linear conditions.

Let `\tilde L` have the fundamental system `\varphi` and the leading coefficient of `L`, and let
`\tilde\Gamma` be its Green function for the conditions. If `\tilde y` meets the conditions, then

.. MATH:: |y - \tilde y|(x) \le \frac{\|\tilde\Gamma(x, \cdot)\| \, \|L \tilde y - f\|}{1 - h},
    \qquad h = \|(L - \tilde L) \tilde\Gamma\| < 1,

in `L^2` norms over a range that holds `x` and the points of the conditions. The Green function is
`\varphi(x) K g(\xi)`, where `g` is the last column of the inverse Wronskian matrix over the leading
coefficient, and the matrix `K` depends only on where `\xi` lies among `x` and those points. So
all norms come from Gram matrices of `g` and of `L \varphi`, which Taylor models enclose.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBall
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.real_arb import RealBall
from sage.symbolic.expression import Expression

from ...errors import UndecidedError
from ...symbolic import derivative, is_proven_zero, is_zero
from ..conditions import Conditions
from ..setting import BALLS, Setting, real_ball
from .taylor_models import Elementary, model_range, reciprocal_model, shortened, upper

_LENGTH = 24
_DIGITS = 6
_MOST_CELLS = 4000


@dataclass(frozen=True)
class GreenBound:
    """The bound, and the number `h` that must be below 1."""

    bound: RealBall
    h: RealBall


def defect(formula: Expression, setting: Setting, right_side: Any = 0) -> Expression:
    """``L(formula) - right_side``, expanded so that what cancels is gone before balls see it."""
    terms = (c * derivative(formula, setting.x, k) for k, c in enumerate(setting.coefficients))
    difference = sum(terms) - right_side
    return 0 * difference if is_proven_zero(difference) else difference.expand()


def green_bound(
    basis: Sequence[Expression],
    formula: Expression,
    setting: Setting,
    conditions: Conditions,
    place: Expression,
) -> GreenBound:
    """A bound of the formula's absolute error at the point."""
    if conditions.is_singular or conditions.highest_derivative >= setting.order:
        raise ValueError(
            "the Green bound needs conditions at ordinary points, on derivatives below the order"
        )
    point = real_ball(place)
    for p, q in combinations([place, *conditions.points], 2):
        if real_ball(p).overlaps(real_ball(q)) and not is_zero(p - q):
            raise UndecidedError(
                f"{p} is too close to {q} for the Green bound: use the default method"
            )
    blocks = conditions.blocks(basis)
    inverse = ~conditions.matrix(basis)
    # The formula meets the conditions only up to rounding: the theorems bound a corrected one.
    correction = inverse * conditions.residuals(formula)
    phi = matrix(BALLS, [[Elementary(f, setting.x, BALLS)(point) for f in basis]])
    stops = [point, *conditions.balls]
    stops.sort(key=lambda stop: stop.real().mid())
    models, sums = _Models(basis, formula, setting), _Sums(setting.order)
    one = inverse.parent().one()
    for left, right in zip(stops, stops[1:], strict=False):
        if left.overlaps(right):
            continue
        middle = (left + right).real() / 2
        later = [b for b, p in zip(blocks, conditions.balls, strict=True) if middle < p.real()]
        ahead = -one if len(later) == len(blocks) else -inverse * sum(later, 0 * one)
        at_point = phi * (ahead + one if middle < point.real() else ahead)
        for cell in models.cells(left, right):
            sums.add(cell, ahead, ahead + one, at_point, correction)
    h = upper(upper(sums.h_squared).sqrt())
    if not h < 1:
        raise UndecidedError(
            f"the Green bound needs h < 1, and h is only known to be below {h.upper():.3g}: "
            "use more terms, or the default method"
        )
    product = upper(sums.green_squared) * upper(sums.defect_squared)
    return GreenBound(upper(product.sqrt() / (1 - h) + abs((phi * correction)[0, 0])), h)


@dataclass(frozen=True)
class _Cell:
    radius: ComplexBall
    kernel: list[Polynomial]
    defects: list[Polynomial]
    formula_defect: Polynomial


class _Models:
    def __init__(self, basis: Sequence[Expression], formula: Expression, setting: Setting) -> None:
        def compiled(expression: Expression) -> Elementary:
            return Elementary(expression, setting.x, BALLS)

        self._x, order = setting.x, setting.order
        self._rows = [[compiled(derivative(f, self._x, k)) for f in basis] for k in range(order)]
        self._reciprocal = compiled(1 / setting.coefficients[-1])
        self._defects = [compiled(defect(f, setting)) for f in basis]
        self._defects.append(compiled(defect(formula, setting, setting.right_side)))

    def cells(self, left: ComplexBall, right: ComplexBall) -> list[_Cell]:
        cells, pending = [], [((left + right) / 2, (right - left) / 2)]
        for _ in range(_MOST_CELLS):
            centre, radius = pending.pop()
            if cell := self._cell(centre, radius):
                cells.append(cell)
            elif radius.real() < abs(centre) / 2**400:
                break
            else:
                pending += [(centre + radius / 2, radius / 2), (centre - radius / 2, radius / 2)]
            if not pending:
                return cells
        raise UndecidedError(
            f"the Wronskian of the fundamental system seems to vanish near {self._x} = "
            f"{centre.real().mid():.6g}: use other terms or candidates, or the default method"
        )

    def _cell(self, centre: ComplexBall, radius: ComplexBall) -> _Cell | None:
        reciprocal = self._reciprocal.model(centre, radius, _LENGTH)
        if not _is_sharp(reciprocal):
            return None
        *defects, last = [f.model(centre, radius, _LENGTH) for f in self._defects]
        if not all(upper(model_range(model)).is_finite() for model in [*defects, last]):
            return None
        wronskian = [[f.model(centre, radius, _LENGTH) for f in row] for row in self._rows]
        column = _last_column_of_inverse(wronskian)
        if column is None:
            return None
        return _Cell(radius, [_times(g, reciprocal) for g in column], defects, last)


def _is_sharp(model: Polynomial) -> bool:
    noise = sum(upper(c - c.squash()) for c in model.list())
    return bool(noise * 10**_DIGITS < abs(model[0].squash()))


def _times(first: Polynomial, second: Polynomial) -> Polynomial:
    return shortened(first * second, _LENGTH)


def _last_column_of_inverse(models: list[list[Polynomial]]) -> list[Polynomial] | None:
    """Elimination, after a multiplication that makes the matrix 1 at the centre."""
    n, ring = len(models), models[0][0].parent()
    try:
        guess = ~matrix(BALLS, [[model[0].squash() for model in row] for row in models])
    except ZeroDivisionError:
        return None
    rows = [
        [sum(guess[i, k] * models[k][j] for k in range(n)) for j in range(n)]
        + [ring(guess[i, n - 1])]
        for i in range(n)
    ]
    for k in range(n):
        reciprocal = reciprocal_model(rows[k][k], _LENGTH)
        if not _is_sharp(reciprocal):
            return None
        rows[k][k + 1 :] = [_times(entry, reciprocal) for entry in rows[k][k + 1 :]]
        for row in rows[:k] + rows[k + 1 :]:
            for j in range(k + 1, n + 1):
                row[j] -= _times(row[k], rows[k][j])
    return [row[n] for row in rows]


class _Sums:
    """The three squared norms, summed over cells from left to right."""

    def __init__(self, order: int) -> None:
        self.h_squared = self.green_squared = self.defect_squared = BALLS.zero()
        self._kernels = self._defects = matrix(BALLS, order, order)

    def add(self, cell: _Cell, ahead: Any, behind: Any, at_point: Any, correction: Any) -> None:
        """`K` is ``behind`` where `\\xi` is left of the first argument, and else ``ahead``."""
        corrected = cell.formula_defect + _applied(correction.transpose(), cell.defects)[0]
        self.defect_squared += _integral(cell, corrected * _conjugate(corrected))
        (green,) = _applied(at_point, cell.kernel)
        self.green_squared += _integral(cell, green * _conjugate(green))
        products = _products([_conjugate(d) for d in cell.defects])
        defects = products.apply_map(lambda p: _integral(cell, p), BALLS)
        self.h_squared += (defects * self._kernels).trace()
        earlier_defects, self._defects = self._defects, self._defects + defects
        for factor, is_ahead in ((ahead, True), (behind, False)):
            if all(entry.is_zero() for entry in factor.list()):
                continue
            partial = _products(_applied(factor, cell.kernel)).apply_map(
                lambda p: _primitive(cell, p)
            )
            whole = partial.apply_map(lambda p: p(1), BALLS)
            if is_ahead:
                self.h_squared += (earlier_defects * whole).trace()
                partial = whole - partial
            else:
                self._kernels = self._kernels + whole
            pairs = zip(products.list(), partial.transpose().list(), strict=True)
            self.h_squared += _integral(cell, sum(d * g for d, g in pairs))


def _applied(constants: Any, models: list[Polynomial]) -> list[Polynomial]:
    return [sum(c * m for c, m in zip(row, models, strict=True)) for row in constants.rows()]


def _conjugate(model: Polynomial) -> Polynomial:
    return model.parent()([c.conjugate() for c in model.list()])


def _products(models: list[Polynomial]) -> Any:
    conjugates = [_conjugate(model) for model in models]
    return matrix(models[0].parent(), [[_times(a, b) for b in conjugates] for a in models])


def _primitive(cell: _Cell, model: Polynomial) -> Polynomial:
    """A model of the integral from the cell's left end."""
    # A coefficient stands for a function of u, so the two halves must not cancel its radius.
    from_centre = model.integral() * cell.radius
    return from_centre - from_centre(-1)


def _integral(cell: _Cell, model: Polynomial) -> ComplexBall:
    return _primitive(cell, model)(1)
