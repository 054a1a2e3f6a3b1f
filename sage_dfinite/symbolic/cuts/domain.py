"""Where a formula is proven to equal the function that it stands for."""

import sys
import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import ROUND_DOWN, ROUND_FLOOR, Context, Decimal
from math import atan

from sage.misc.latex import latex
from sage.rings.infinity import Infinity
from sage.structure.sage_object import SageObject
from sage.symbolic.constants import I
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import FormulaDomainWarning
from ..balls import to_ball
from ..powers import with_steady_powers
from ..trees import leaf_count
from .obstacles import Obstacle
from .places import BALLS, FAR, Place, leftmost, vanishes

_DIGITS = 6
_LONGEST_END = 12
_PACKAGE = __name__.partition(".")[0]


@dataclass(frozen=True, repr=False, eq=False)
class FormulaDomain(SageObject):
    """
    Where ``expression()`` is proven to equal its function, as ``formula_domain()`` returns it.

    It is an open interval with a complex neighbourhood, and for a series also a disc. Poles of the
    formula are left out. ``p in domain`` is true if that is proven.

    EXAMPLES::

        sage: D = dsolve("(1 - x^2) y' = 1", "y(0) = 0").formula_domain(); D
        -1 < x < 1
        sage: 1/2 in D, 2 in D
        (True, False)
    """

    _x: Expression
    _low: Place = -FAR
    _high: Place = FAR
    # The interval lies this far above the real axis, if the conditions do.
    _height: Expression | None = None
    _disc: tuple[Expression, Place] | None = None
    _provisos: tuple[Obstacle, ...] = ()
    _is_thin: bool = False
    _is_complete: bool = True

    def interval(self) -> tuple[Expression, Expression]:
        """
        The ends of the open interval. An end that is not known exactly is rounded inwards.

        EXAMPLES::

            sage: dsolve("y'' + y = tan(x)", "y(0) = 0, y'(0) = 0").formula_domain().interval()
            (-1/2*pi, 1/2*pi)
        """
        low, high = -_inside(-self._low), _inside(self._high)
        return (low, high) if self._height is None else (self._raised(low), self._raised(high))

    def _raised(self, end: Expression) -> Expression:
        return end if end.is_infinity() else end + I * self._height

    def radius(self) -> Expression:
        """
        The radius of the disc about the base point; 0 if no disc is claimed.

        EXAMPLES::

            sage: dsolve("x (1 - x) y'' + (1 - 2x) y' = y/4", "y(0) = 1").formula_domain().radius()
            1
        """
        return SR.zero() if self._disc is None else _inside(self._disc[1])

    def conditions(self) -> tuple[Expression, ...]:
        """
        Expressions with parameters that must not reach 0, or cross the negative axis, on the way.

        EXAMPLES::

            sage: dsolve("(x + a) y' = 1", "y(0) = 0").formula_domain().conditions()
            (a + x,)
        """
        return tuple(g for g, _ in self._provisos)

    def is_complete(self) -> bool:
        """
        Whether the domain reaches the nearest singular points; if not, ``expression()`` warns.

        EXAMPLES::

            sage: dsolve("x y' = 1", "y(1) = 0").formula_domain().is_complete()
            True
        """
        return self._is_complete

    def _is_empty(self) -> bool:
        return self._disc is None and not self._low.upper < self._high.lower

    def _extent(self) -> tuple[float, ...]:
        """A key by which the better of two domains is the greater."""
        length = atan(float(self._high.lower)) - atan(float(self._low.upper))
        radius = 0 if self._disc is None else float(self._disc[1].lower)
        return not self._is_empty(), self._is_complete, not self._is_thin, radius, length

    def _is_plane(self) -> bool:
        return self._disc is not None and self._disc[1].is_infinite()

    def __contains__(self, value: object) -> bool:
        if self._provisos or self._is_plane():
            return not self._provisos
        point = SR(value)
        if point.variables() or point.is_infinity():
            return False
        if self._disc and to_ball(point - self._disc[0], BALLS).abs().upper() < self._disc[1].lower:
            return True
        ball = to_ball(point - I * (self._height or 0), BALLS)
        is_level = ball.imag().is_zero() or vanishes(point.imag_part() - (self._height or 0))
        low, high = ball.real().endpoints()
        return is_level and self._low.upper < low and high < self._high.lower

    def __and__(self, other: "FormulaDomain") -> "FormulaDomain":
        provisos = tuple({str(o): o for o in self._provisos + other._provisos}.values())
        is_complete = self._is_complete and other._is_complete
        common = other if self._is_plane() else self
        if not self._is_plane() and not other._is_plane():
            low, high = -leftmost(-self._low, -other._low), leftmost(self._high, other._high)
            is_level = vanishes(SR(self._height or 0) - SR(other._height or 0))
            disc = None
            if self._disc and other._disc and vanishes(self._disc[0] - other._disc[0]):
                disc = self._disc[0], leftmost(self._disc[1], other._disc[1])
            is_thin = self._is_thin or other._is_thin
            common = replace(
                self, _low=low, _high=high if is_level else low, _disc=disc, _is_thin=is_thin
            )
        return replace(common, _provisos=provisos, _is_complete=is_complete)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FormulaDomain) and repr(self) == repr(other)

    def __hash__(self) -> int:
        return hash(repr(self))

    def __repr__(self) -> str:
        return self._text(str, str)

    def _latex_(self) -> str:
        return self._text(_in_latex, lambda words: rf"\text{{{words}}}")

    def _text(self, show: Callable[[object], str], say: Callable[[str], str]) -> str:
        x = show(self._x - I * (self._height or 0))
        if self._is_plane():
            parts = [say("all ") + x]
        else:
            parts = (
                [self._interval_text(x, show, say)] if self._low.upper < self._high.lower else []
            )
            if self._disc is not None:
                centre, radius = self._disc
                parts.insert(0, f"|{show(self._x - centre)}| < {_end_text(radius, 1, show)}")
        text = say(" or ").join(parts) or say("no ") + x
        claims = [show(g) + say(_CLAIMS[kind]) for g, kind in self._provisos]
        return text + (say(", as long as ") + say(" and ").join(claims) if claims else "")

    def _interval_text(
        self, x: str, show: Callable[[object], str], say: Callable[[str], str]
    ) -> str:
        if self._low.is_infinite() and self._high.is_infinite():
            text = say("real ") + x
        elif self._high.is_infinite():
            text = f"{x} > {_end_text(-self._low, -1, show)}"
        else:
            low = "" if self._low.is_infinite() else f"{_end_text(-self._low, -1, show)} < "
            text = f"{low}{x} < {_end_text(self._high, 1, show)}"
        return text + say(" on the axis itself") if self._is_thin else text

    def shown(self, formula: Expression, show: Callable[[object], str] = str) -> str:
        """
        The formula as an answer prints it: with the domain, unless that is complete.

        EXAMPLES::

            sage: dsolve("x y' = 1", "y(1) = 0").formula_domain().shown(log(x))
            'log(x)'
        """
        if self._is_complete:
            return show(formula)
        if show is str:
            return f"{formula} for {self!r}"
        return rf"{show(formula)} \quad \text{{for }} {self._latex_()}"

    def _handed_out(self, formula: Expression) -> Expression:
        """The formula as ``expression()`` returns it, with the warning that is due."""
        self.warn()
        return with_steady_powers(formula) if self._is_thin else formula

    def warn(self) -> None:
        """
        Give a :class:`FormulaDomainWarning`, unless the domain is complete.

        EXAMPLES::

            sage: dsolve("x y' = 1", "y(1) = 0").formula_domain().warn()
        """
        if self._is_complete:
            return
        level, frame = 1, sys._getframe()
        while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] == _PACKAGE:
            level, frame = level + 1, frame.f_back
        message = f"the formula is proven only for {self!r}: elsewhere use evaluate()"
        warnings.warn(message, FormulaDomainWarning, stacklevel=level)


_CLAIMS = {
    "cut": " stays off the negative axis and 0",
    "wall": " stays off the negative axis and 0",
    "pole": " is not 0",
    "unknown": " is analytic",
}


def everywhere(x: Expression) -> FormulaDomain:
    """
    The domain of a formula without cuts.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.cuts import everywhere
        sage: everywhere(x)
        all x
    """
    return FormulaDomain(x, _disc=(SR.zero(), FAR))


def _in_latex(value: object) -> str:
    return str(latex(value))


def _rounded(end: Place) -> Decimal:
    """A short decimal that is at most the place."""
    number = end.lower.exact_rational()
    context = Context(prec=_DIGITS, rounding=ROUND_FLOOR if number < 0 else ROUND_DOWN)
    return context.divide(Decimal(int(number.numerator())), Decimal(int(number.denominator())))


def _inside(end: Place) -> Expression:
    if end.is_infinite():
        return SR(Infinity if end.lower > 0 else -Infinity)
    if end.exact is not None:
        return end.exact
    top, bottom = _rounded(end).as_integer_ratio()
    return SR(top) / bottom


def _end_text(end: Place, sign: int, show: Callable[[object], str]) -> str:
    """The right end of an interval; with the sign -1, the mirror image of a left one."""
    exact = end.exact
    is_short = exact is not None and leaf_count(exact) <= _LONGEST_END
    if exact is not None and is_short and "?" not in str(exact):
        return show(sign * exact)
    return f"{sign * _rounded(end):f}"
