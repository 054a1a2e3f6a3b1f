r"""
Switching points that have no formula, such as the zero of `x - \cos x`.

Such a point is a symbolic constant, which Newton's method on intervals gives to any precision. The
search covers one stretch of the line at a time, and if it finds no zero, the end of the stretch
serves as a switching point at which nothing switches.
"""

from hashlib import sha256

from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.rational import Rational
from sage.rings.real_arb import RealBall, RealBallField
from sage.symbolic.expression import Expression
from sage.symbolic.function import BuiltinFunction
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ..balls import to_ball
from ..derivatives import derivative
from ..records import register
from ..trees import substitute
from ..zero import is_proven_zero

_BITS = 96
_MOST_CELLS = 4000
_SHORTEST_CELL = Rational(2) ** -40


class _Root:
    """The one zero of a function that is monotone on a real ball."""

    def __init__(self, gap: Expression, x: Expression, cell: RealBall) -> None:
        self.gap, self._x, self._slope, self.cell = gap, x, derivative(gap, x), cell

    def narrowed(self, cell: RealBall) -> RealBall:
        middle = cell.squash()
        return middle - _range(self.gap, self._x, middle) / _range(self._slope, self._x, cell)

    def ball(self, bits: int) -> RealBall:
        cell = RealBallField(bits)(self.cell)
        while (better := self.narrowed(cell)).rad() < cell.rad() / 2:
            cell = better
        return cell


_ROOTS: dict[int, _Root] = {}


def _root(key: int) -> _Root:
    if key not in _ROOTS:
        raise UndecidedError("this switching point was found in another process: solve anew")
    return _ROOTS[key]


class _Point(BuiltinFunction):
    def __init__(self) -> None:
        BuiltinFunction.__init__(self, "switching_point", nargs=1)

    def __reduce__(self) -> str:
        return self.name()

    def _print_(self, key: Expression) -> str:
        root = _root(int(key))
        return f"zero({root.gap}, near {float(root.ball(_BITS).mid()):.12g})"

    def _evalf_(self, key: Expression, parent: RealBallField, algorithm: None = None) -> object:
        bits = parent.precision() if hasattr(parent, "precision") else _BITS
        return parent(_root(int(key)).ball(bits + _BITS).mid())


def _ball(key: ComplexBall) -> ComplexBall:
    field = key.parent()
    return field(_root(int(key.real().mid())).ball(max(field.precision(), _BITS)))


switching_point = _Point()
register(switching_point, is_typed=False, is_analytic=False, ball=_ball)


def _range(formula: Expression, x: Expression, cell: RealBall) -> RealBall:
    field = ComplexBallField(cell.parent().precision())
    ball = to_ball(formula, field, {x: field(cell)})
    return ball.real() if ball.imag().is_zero() else ~cell.parent().zero()


def is_root_of(point: Expression, gap: Expression) -> bool:
    """Whether the point has been found as a zero of this function."""
    if not isinstance(point.operator(), _Point):
        return False
    own = _root(int(point.operands()[0])).gap
    return any((own + s * gap).expand().is_trivial_zero() for s in (1, -1))


def roots_ahead(gap: Expression, x: Expression, point: Expression, side: int) -> list[Expression]:
    """The simple zeros from behind the point up to a whole number beyond it, and that number."""
    if len(gap.variables()) > 1 or point.variables():
        raise UndecidedError(f"cannot find where {gap} changes its sign: give values to parameters")
    here = to_ball(point, ComplexBallField(_BITS)).real()
    first, last = int(here.lower().floor()), int(here.upper().floor())
    starts = range(first, last + 2) if side > 0 else range(first - 1, last + 1)
    end = SR(starts[-1] + 1 if side > 0 else starts[0])
    return [*(root for start in starts for root in _roots_from(gap, x, start)), end]


def _roots_from(gap: Expression, x: Expression, start: int) -> list[Expression]:
    """The zeros between a whole number and the next. The cells are the same for every caller."""
    reals, slope, found = RealBallField(_BITS), derivative(gap, x), list[Expression]()
    cells = [(Rational(start), Rational(start + 1))]
    for _ in range(_MOST_CELLS):
        if not cells:
            return found
        low, high = cells.pop()
        cell = reals(low).union(reals(high))
        if (values := _range(gap, x, cell)).is_nonzero():
            continue
        if values.is_finite() and _range(slope, x, cell).is_nonzero():
            a, b = (_range(gap, x, reals(end)) for end in (low, high))
            exact = [SR(e) for e in (low, high) if is_proven_zero(substitute(gap, {x: e}))]
            if exact or a * b > 0:
                found += exact
                continue
            root = _Root(gap, x, cell)
            if a * b < 0 and root.ball(_BITS).rad() < 2.0 ** (20 - _BITS) * (1 + abs(start)):
                key = int(sha256(f"{gap} {low} {high}".encode()).hexdigest()[:12], 16)
                _ROOTS.setdefault(key, root)
                found.append(switching_point(key, hold=True))
                continue
        if high - low < _SHORTEST_CELL:
            break
        cells += [((low + high) / 2, high), (low, (low + high) / 2)]
    raise UndecidedError(
        f"cannot find where {gap} changes its sign after {x} = {start}: give the switching points, "
        "as in heaviside(x - 1)"
    )
