r"""
Green's functions.

For fixed `t`, the function `G(x, t)` is the solution of `L y = \delta(x - t)` that meets the
homogeneous conditions. So its values and its formula are those of an equation with an impulse.
"""

from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, count
from typing import Any

from sage.matrix.constructor import matrix
from sage.rings.complex_arb import ComplexBallField
from sage.structure.sage_object import SageObject
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..errors import ManySolutions, UndecidedError
from ..function import DIGITS
from ..operators.reading import read_expression
from ..operators.substitutions import parameter_map, read_images, symbols_in
from ..saving import saved
from ..symbolic import is_zero
from ..symbolic.pieces import impulse, sided
from ..symbolic.pieces.points import is_interval
from ..symbolic.signs import assuming, known_sign
from ..threads import thread_safe
from .conditions import is_ball, mapped_pairs
from .printing import conditions_text, in_latex
from .space import SolutionSpace
from .systems.system import System


@thread_safe
class GreenFunction(SageObject):
    r"""
    The kernel `G` for which `\int G(x, t) f(t) dt` solves `L y = f` and meets the conditions.

    For a system it is a matrix: the column `j` answers an impulse on the right side of the
    `j`-th equation, as the space prints it.

    EXAMPLES::

        sage: G = dsolve("-y'' = 0").green_function("y(0) = 0, y(1) = 0"); G
        Green's function of -y'' = 0 with y(0) = 0, y(1) = 0
        sage: G.expression()
        -(t - 1)*x + (t - x)*heaviside(-t + x)
        sage: G.evaluate(1/4, 1/2, digits=5)
        [0.12500... +/- ...]
    """

    def __init__(self, space: Any, pairs: Sequence[Any]) -> None:
        if any(is_ball(value) or not is_zero(value) for _, value in pairs):
            raise ValueError("the conditions of a Green's function have the value 0, as y(0) = 0")
        self._space, self._pairs = space.homogeneous_space(), list(pairs)
        self._is_scalar, self._x = isinstance(space, SolutionSpace), space._problem.x
        try:
            self._space._conditioned(self._pairs)
        except ManySolutions:
            raise ValueError(
                "there is no Green's function: the homogeneous equation has solutions other than 0 "
                "that meet these conditions"
            ) from None
        self._last: tuple[Expression, list[Any]] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(GreenFunction, self._space, self._pairs)

    @staticmethod
    def _from_saved(*data: Any) -> "GreenFunction":
        return GreenFunction(*data)

    def _text(self, show: Any) -> tuple[str, str]:
        names = [self._space._unknown] if self._is_scalar else self._space._names
        pairs: Any = [([(*term, 0)[:4] for term in terms], value) for terms, value in self._pairs]
        return self._space._equations(show), conditions_text(pairs, names, show)

    def _repr_(self) -> str:
        return "Green's function of {} with {}".format(*self._text(str))

    def _latex_(self) -> str:
        return r"\text{{Green's function of }} {} \text{{ with }} {}".format(*self._text(in_latex))

    def __eq__(self, other: object) -> bool:
        """Whether the two are written alike."""
        return isinstance(other, GreenFunction) and repr(self) == repr(other)

    def __hash__(self) -> int:
        return hash(repr(self))

    def parameters(self) -> tuple[Expression, ...]:
        """
        The symbols that need values, through :meth:`subs`, before the function has any.

        EXAMPLES::

            sage: dsolve("y' + a y = 0").green_function("y(0) = 0").parameters()
            (a,)
        """
        constants = [z for terms, _ in self._pairs for term in terms for z in (term[0], term[2])]
        return symbols_in([*self._space._data(), *constants], self._x)

    def variables(self) -> tuple[Expression, Expression]:
        """
        The variable, and the symbol for the place of the impulse: `t`, or else `s`.

        EXAMPLES::

            sage: dsolve("u'(t) = u(t)").green_function("u(0) = 0").variables()
            (t, s)
        """
        taken = {str(symbol) for symbol in (self._x, *self.parameters())}
        names = (f"{letter}{k or ''}" for k in count() for letter in "ts")
        return self._x, SR.symbol(next(name for name in names if name not in taken))

    def _columns(self, place: Expression) -> list[Any]:
        if self._last is None or not self._last[0].is_trivially_equal(place):
            source, kick = self._space._problem, impulse(self._x - place)
            if self._is_scalar:
                forced = [source.with_right_side(kick)]
            else:
                every = range(len(source.forcing))
                lasts = [n - 1 for n in accumulate(order for _, order in source.unknowns)]
                rows = lasts if isinstance(source, System) else every
                forced = [source.with_forcing([kick * int(i == j) for i in every]) for j in rows]
            self._last = place, [self._space._like(f)._conditioned(self._pairs, f) for f in forced]
        return self._last[1]

    def response(self, place: Any) -> Any:
        r"""
        The function `x \mapsto G(x, t)` for one `t`; for a system, a solution for each column.

        EXAMPLES::

            sage: dsolve("y'' + y = 0").green_function("y(0) = 0, y'(0) = 0").response(2)
            heaviside(x - 2)*sin(x - 2)
        """
        point = read_expression(place)
        if point.has(self._x) or point.is_infinity() or is_ball(point):
            raise ValueError(f"the place of the impulse must be an exact real number, not {place}")
        known_sign(point)  # This refuses a number that is not real.
        columns = self._columns(point)
        return columns[0] if self._is_scalar else list(columns)

    def evaluate(self, point: Any, place: Any, digits: Any = DIGITS) -> Any:
        """
        A ball that contains `G(x, t)`, or a matrix of balls. It needs no closed form.

        EXAMPLES::

            sage: G = dsolve("y'' + (x^3 + x) y = 0").green_function("y(0) = 0, y(1) = 0")
            sage: G.evaluate(1/3, 1/2, digits=10).overlaps(G.evaluate(1/2, 1/3, digits=10))
            True
        """
        if self._is_scalar:
            return self.response(place).evaluate(point, digits)
        columns = [y.evaluate(point, digits) for y in self.response(place)]
        field = ComplexBallField(max(b.parent().precision() for c in columns for b in c))
        return matrix(field, columns).transpose()

    __call__ = evaluate

    @cached_property
    def _ends(self) -> list[Expression]:
        """The finite and infinite points of the conditions."""
        points = (term[2] for terms, _ in self._pairs for term in terms)
        every = (p.operands()[2:] if is_interval(p) else [sided(p)[0]] for p in points)
        return list({str(end): end for ends in every for end in ends}.values())

    def _range(self, t: Expression) -> list[Expression]:
        """What is positive if `t` lies between the conditions, or after the only one."""
        ends = self._ends
        sides = [[_direction(end, other) for other in ends if other is not end] for end in ends]
        return [
            found.pop() * (t - end)
            for end, directions in zip(ends, sides, strict=True)
            if not end.is_infinity() and len(found := {*directions} or {1}) == 1
        ]

    def expression(self) -> Any:
        """
        The closed form in the :meth:`variables`, for `t` between the points of the conditions.

        After conditions at one point, `t` lies to the right of it. Of two points whose order is not
        known, such as 0 and `L`, the one that is named first is the left one.

        EXAMPLES::

            sage: dsolve("y'' + 4 y = 0").green_function("y(0) = 0, y'(0) = 0").expression()
            1/2*heaviside(-t + x)*sin(-2*t + 2*x)
        """
        t, self._last = self.variables()[1], None
        ends = [end for end in self._ends if not end.is_infinity()]
        is_open = len(ends) == 2 and known_sign(ends[1] - ends[0]) is None
        with assuming([ends[1] - ends[0]] if is_open else []), assuming(self._range(t)):
            try:
                formulas = [y.expression() for y in self._columns(t)]
            except ValueError as error:
                raise UndecidedError(f"no formula for all {t} was found: {error}") from None
            finally:
                self._last = None
        return formulas[0] if self._is_scalar else matrix(SR, formulas).transpose()

    def subs(self, values: Any = None, **named: Any) -> "GreenFunction":
        """
        The Green's function for given values of parameters.

        EXAMPLES::

            sage: dsolve("y' + a y = 0").green_function("y(0) = 0").subs(a=0).expression()
            heaviside(-t + x)
        """
        function = parameter_map(read_images(values, named), self.parameters(), self._x)
        pairs = mapped_pairs(self._pairs, function)
        return GreenFunction(self._space._like(self._space._problem.mapped(function)), pairs)


def _direction(end: Expression, other: Expression) -> int:
    if other.is_infinity() or end.is_infinity():
        return 1 if other.is_positive_infinity() or end.is_negative_infinity() else -1
    return known_sign(other - end) or 0


def green_function(space: Any, conditions: Any) -> GreenFunction:
    """
    The :class:`GreenFunction` of the left side, for conditions whose values are 0.

    EXAMPLES::

        sage: G = dsolve("-y'' + y = 0").green_function("y(-oo) = 0, y(oo) = 0")
        sage: G.evaluate(1, 1, digits=5)
        [0.5000... +/- ...]
    """
    return GreenFunction(space, space._read(conditions))
