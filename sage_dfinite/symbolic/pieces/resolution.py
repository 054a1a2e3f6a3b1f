"""
The analytic formula that holds beside a point, and how far it holds.

The innermost step has an analytic argument, whose sign beside the point tells its value. Then the
next one follows. The piece ends where the first of those arguments may change its sign.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from sage.functions.generalized import dirac_delta
from sage.symbolic.expression import Expression
from sage.symbolic.operators import FDerivativeOperator
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ..signs import sign
from ..trees import head, rebuild, subexpressions
from .crossings import linear_root, next_crossing, sign_beside, value_at, whole_part
from .points import nearest, order_of, precedes

STEPS = ("heaviside", "unit_step", "sgn")
STAIRS = ("floor", "ceil", "frac")
_SWITCHES = frozenset([*STEPS, *STAIRS, "abs", "max", "min"])
# Sage brings these in by itself, as in ``abs(exp(x))``.
_ON_REALS = {"real_part": 1, "conjugate": 1, "imag_part": 0}
MOST_PIECES = 10**5
# Past so many pieces, a walk to infinity is given up.
MOST_LISTED = 64


class EndlessPieces(UndecidedError):
    """A walk to infinity has found no last piece."""


class Piece(NamedTuple):
    """The formulas between two points, which may be infinite."""

    left: Expression
    right: Expression
    formulas: list[Expression]

    def end(self, side: int) -> Expression:
        """The right end for 1, and the left one for -1."""
        return self.right if side > 0 else self.left

    def with_end(self, side: int, point: Expression) -> "Piece":
        """The piece with that end moved."""
        return self._replace(right=point) if side > 0 else self._replace(left=point)


def impulse_order(node: Expression) -> int | None:
    """The order of a derivative of ``dirac_delta``; ``None`` for any other expression."""
    function = node.operator()
    if isinstance(function, FDerivativeOperator):
        is_impulse = type(function.function()) is type(dirac_delta)
        return len(function.parameter_set()) if is_impulse else None
    return 0 if type(function) is type(dirac_delta) else None


def switches(formulas: Iterable[Expression], x: Expression) -> Iterator[Expression]:
    """The steps, impulses and their kin that depend on the variable, the inner ones first."""
    nodes = (node for f in formulas if not f.is_numeric() for node in subexpressions(f))
    return (n for n in nodes if (head(n) in _SWITCHES or impulse_order(n) is not None) and n.has(x))


def has_switches(formulas: Iterable[Expression], x: Expression) -> bool:
    """Whether one of the formulas has a step, an impulse or one of their kin."""
    return next(switches(formulas, x), None) is not None


def resolved(formula: Expression, x: Expression, point: Expression, side: int) -> Expression:
    """The analytic formula that holds on one side, 1 or -1, of a point. An impulse is 0 there."""
    return _Resolution(x, point, side).of(formula, [])


def piece_at(formulas: Sequence[Expression], x: Expression, point: Expression, side: int) -> Piece:
    """
    The piece on one side of a point.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.pieces import piece_at
        sage: piece_at([abs(sin(x)) + floor(x/4)], x, SR(7), 1)
        Piece(left=2*pi, right=8, formulas=[sin(x) + 1])
    """
    resolution, gaps = _Resolution(x, point, side), list[Expression]()
    analytic = [resolution.of(formula, gaps) for formula in formulas]
    gaps = list({str(gap): gap for gap in gaps}.values())
    ahead = nearest((next_crossing(gap, x, point, side) for gap in gaps), side)
    values = (value_at(gap, x, point) for gap in gaps)
    if any(value is None or not sign(value) for value in values):
        behind = point
    else:
        behind = nearest((next_crossing(gap, x, point, -side) for gap in gaps), -side)
    return Piece(behind, behind, analytic).with_end(side, ahead)


def pieces_from(
    formulas: Sequence[Expression], x: Expression, point: Expression, side: int
) -> Iterator[Piece]:
    """The pieces in turn, from the one beside a point on."""
    piece = piece_at(formulas, x, point, side)
    for _ in range(MOST_PIECES):
        yield piece
        if (point := piece.end(side)).is_infinity():
            return
        piece = piece_at(formulas, x, point, side).with_end(-side, point)
    raise UndecidedError(f"there are more than {MOST_PIECES} switching points on the way")


def pieces_of(
    formulas: Sequence[Expression], x: Expression, left: Expression, right: Expression
) -> list[Piece]:
    """
    The pieces of an interval, in order. An impulse ends a piece, and is 0 on each side.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.pieces import pieces_of
        sage: [tuple(p) for p in pieces_of([x*heaviside(1 - abs(x))], x, SR(0), SR(oo))]
        [(0, 1, [x]), (1, +Infinity, [0])]
    """
    if not has_switches(formulas, x):
        return [Piece(left, right, list(formulas))]
    start = next((p for p in (left, right) if not p.is_infinity()), first_point(formulas, x))
    before, after = (_up_to(formulas, x, start, *pair) for pair in ((-1, left), (1, right)))
    if before and after and (precedes(start, before[0].right) or precedes(after[0].left, start)):
        after[0] = after[0].with_end(-1, before.pop(0).left)
    found = before[::-1] + after
    found[0] = found[0].with_end(-1, left)
    found[-1] = found[-1].with_end(1, right)
    return found


def _up_to(
    formulas: Sequence[Expression], x: Expression, start: Expression, side: int, end: Expression
) -> list[Piece]:
    found: list[Piece] = []
    for piece in pieces_from(formulas, x, start, side) if order_of(end, start) else ():
        found.append(piece)
        if order_of(piece.end(side), end) != -side:
            break
        if end.is_infinity() and len(found) > MOST_LISTED:
            raise EndlessPieces("the switching points are too many to list, if they end at all")
    return found


def first_point(formulas: Sequence[Expression], x: Expression) -> Expression:
    """A point to start from: a switching point that is a symbol, or else 0."""
    for node in switches(formulas, x):
        if head(node) not in (*STAIRS, "max", "min") and not has_switches(node.operands(), x):
            root = linear_root(node.operands()[0], x)
            if root is not None and root.variables():
                return root
    return SR.zero()


class _Resolution:
    def __init__(self, x: Expression, point: Expression, side: int) -> None:
        self._x, self._point, self._side = x, point, side

    def of(self, formula: Expression, gaps: list[Expression]) -> Expression:
        """The analytic formula. The functions whose signs it rests on are added to ``gaps``."""
        name = head(formula)
        if not name or not formula.has(self._x):
            return formula
        if name == "*":
            return self._product(formula, gaps)
        old = formula.operands()
        operands = [self.of(operand, gaps) for operand in old]
        if impulse_order(formula) is not None:
            gaps += operands
            return SR.zero()
        if name in _SWITCHES:
            return self._branch(name, operands, gaps)
        if name in _ON_REALS and operands[0].is_symbol():
            return _ON_REALS[name] * operands[0]
        is_same = all(a is b for a, b in zip(old, operands, strict=True))
        return formula if is_same else rebuild(formula, operands)

    def _product(self, formula: Expression, gaps: list[Expression]) -> Expression:
        """While one factor is 0, the others may switch as they like, or have no meaning."""
        factors, own, refusal = [], list[Expression](), None
        for factor in formula.operands():
            first = len(own)
            try:
                factors.append(self.of(factor, own))
            except (ValueError, ArithmeticError) as error:
                refusal = error
                continue
            if factors[-1].is_trivial_zero():
                gaps += own[first:]
                return SR.zero()
        if refusal is not None:
            raise refusal
        gaps += own
        return rebuild(formula, factors)

    def _sign(self, gap: Expression, gaps: list[Expression]) -> int:
        if not gap.has(self._x):
            return sign(gap)
        found = sign_beside(gap, self._x, self._point, self._side)
        gaps += [gap] if found else []
        return found

    def _branch(self, name: str, operands: list[Expression], gaps: list[Expression]) -> Expression:
        inner, *others = operands
        if name in STAIRS:
            whole = self._floor(-inner if name == "ceil" else inner, gaps)
            return SR({"floor": whole, "ceil": -whole, "frac": inner - whole}[name])
        if name in ("max", "min"):
            for other in others:
                is_larger = self._sign(other - inner, gaps) > 0
                inner = other if is_larger == (name == "max") else inner
            return inner
        s = self._sign(inner, gaps)
        if name == "heaviside" and not s:
            raise ValueError("heaviside(0) has no value on a whole interval: use unit_step")
        return s * inner if name == "abs" else SR(s if name == "sgn" else int(s >= 0))

    def _floor(self, inner: Expression, gaps: list[Expression]) -> int:
        if (value := value_at(inner, self._x, self._point)) is None:
            raise UndecidedError(f"the switching points crowd at {self._x} = {self._point}")
        whole = whole_part(value)
        if inner.has(self._x):
            whole -= sign_beside(inner - whole, self._x, self._point, self._side) < 0
            gaps += [inner - whole, inner - whole - 1]
        return whole
