"""The function ``spectrum``, and the set of eigenpairs that it returns."""

from collections.abc import Iterator
from functools import cached_property
from itertools import count
from numbers import Integral
from typing import Any

from gmpy2 import mpq
from sage.categories.finite_enumerated_sets import FiniteEnumeratedSets
from sage.categories.infinite_enumerated_sets import InfiniteEnumeratedSets
from sage.categories.sets_cat import EmptySetError, Sets
from sage.rings.infinity import Infinity
from sage.rings.integer import Integer
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation
from sage.symbolic.expression import Expression

from ..errors import NoSuchLevel, UndecidedError
from ..numerics.arithmetic.inputs import Point, as_number
from ..numerics.arithmetic.numbers import Gaussian, Number
from ..operators.substitutions import parameter_map, read_images
from ..saving import saved
from ..solving.printing import Text, in_latex
from ..threads import thread_safe
from .contours.determinant import Setting
from .contours.queries import in_disc, nearest, within
from .contours.search import Roots
from .counting.sturm import NotSturmLiouville, SturmLiouville
from .eigenpair import Eigenpair
from .formulas import LevelFormula, level_formula
from .formulas.signs import known_sign
from .ordered import Ordered
from .problem import EigenProblem
from .reading import checked, read_eigenproblem
from .reports.explanation import explain_spectrum, formula_text
from .reports.pictures import draw


@thread_safe
def spectrum(
    equation: Any,
    conditions: Any = None,
    eigenvalue: Any = None,
    *,
    var: Any = None,
    parameters: Any = None,
) -> "Spectrum":
    """
    The eigenvalues and eigenfunctions of a linear differential equation or system.

    INPUT:

    - ``equation``, ``conditions`` -- as for :func:`dsolve`, and homogeneous. The conditions stand
      at the two ends of an interval, which may be singular or infinite
    - ``eigenvalue`` -- its name; it may be left out if the problem has one parameter
    - ``var``, ``parameters`` -- as for :func:`dsolve`

    EXAMPLES::

        sage: S = spectrum("-y'' + x^4 y = E y", "y(-oo) = 0, y(oo) = 0", eigenvalue="E")
        sage: S[0].eigenvalue(digits=30)
        [1.06036209048418289964704601669... +/- ...]
        sage: spectrum("y'' + lambda y = 0", "y(0) = 0, y(L) = 0", eigenvalue="lambda")
        Spectrum of y'' + lambda*y = 0, y(0) = 0, y(L) = 0:
        lambda = pi^2*(n + 1)^2/L^2 for n = 0, 1, ..., if L > 0
    """
    return Spectrum._from_saved(
        read_eigenproblem(equation, conditions, eigenvalue, var, parameters)
    )


@thread_safe
class Spectrum(UniqueRepresentation, Parent):
    """
    The discrete spectrum of a problem, as a set of :class:`Eigenpair`; see :func:`spectrum`.

    The levels of a Sturm-Liouville problem are indexed from 0, in increasing order and with
    multiplicity. If they fall without bound, as for `y'' = E y`, the order is decreasing.

    EXAMPLES::

        sage: S = spectrum("-y'' - 10 heaviside(1 - abs(x)) y = E y", "y(-oo) = 0, y(oo) = 0", "E")
        sage: list(S)
        [Level 0: E = -8.592785275, Level 1: E = -4.624194086, Level 2: E = -0.004019262453]
        sage: S.category()
        Category of finite enumerated sets
    """

    Element = Eigenpair

    @staticmethod
    def __classcall_private__(
        cls: Any,
        equation: Any,
        conditions: Any = None,
        eigenvalue: Any = None,
        var: Any = None,
        parameters: Any = None,
    ) -> "Spectrum":
        return cls._from_saved(read_eigenproblem(equation, conditions, eigenvalue, var, parameters))

    @staticmethod
    def _from_saved(problem: EigenProblem) -> "Spectrum":
        return Spectrum.__classcall__(Spectrum, problem)

    def __init__(self, problem: EigenProblem) -> None:
        self._problem, self._pairs = problem, dict[Any, Eigenpair]()
        self._ordered: Ordered | None = None
        self._obstacle, self._size = "", None
        if problem.parameters:
            self._size = Infinity if self._formula and self._formula.bound is None else None
        else:
            try:
                self._ordered = Ordered(SturmLiouville(problem), lambda: self._formula)
            except NotSturmLiouville as reason:
                self._obstacle, self._roots = str(reason), Roots(Setting(problem))
            else:
                self._size = self._ordered.count
                if self._size == 0 and not self._ordered.levels.landscape.has_well():
                    self._ordered.require(range(1))
        category = InfiniteEnumeratedSets if self._size is Infinity else FiniteEnumeratedSets
        Parent.__init__(self, category=Sets() if self._size is None else category())

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(Spectrum, self._problem)

    @cached_property
    def _formula(self) -> LevelFormula | None:
        return None if self._obstacle else level_formula(self._problem)

    def _required_formula(self) -> LevelFormula:
        if self._formula is None:
            if self._problem.parameters:
                self._require_numbers()
            raise UndecidedError("no formula is known for these levels: use eigenvalue()")
        return self._formula

    def _require_numbers(self) -> None:
        if names := self._problem.parameters:
            raise ValueError(
                f"the spectrum depends on {', '.join(map(str, names))}: give values, as in "
                f"S.subs({names[0]}=1)"
            )

    def _repr_(self) -> str:
        text = f"Spectrum of {self._problem.text()}"
        return f"{text}:\n{formula_text(self._problem, self._formula)}" if self._formula else text

    def _latex_(self) -> str:
        return rf"\text{{Spectrum of }} {self._problem.text(in_latex)}"

    def _pair(self, key: Any) -> Eigenpair:
        if key not in self._pairs:
            self._pairs[key] = self.element_class(self, key)
        return self._pairs[key]

    def _in_disc(self, real: Any, imaginary: Any, radius: Any, index: int) -> Eigenpair:
        return self._pair(in_disc(self._roots, Gaussian(real, imaginary), mpq(radius))[index])

    def _levels(self, indices: range) -> list[Eigenpair]:
        if self._ordered is not None:
            self._ordered.require(indices)
        elif self._obstacle:
            raise ValueError(
                "the eigenvalues have no proven order, since this is no Sturm-Liouville problem: "
                f"{self._obstacle}. Use near(z) or inside(z1, z2)"
            )
        elif (bound := self._required_formula().bound) is not None and indices:
            sign = known_sign((bound - max(indices)).expand())
            if sign is None:
                raise UndecidedError(
                    f"level {max(indices)} exists only if {bound} > {max(indices)}: use formula(), "
                    "or give values with subs()"
                )
            if sign <= 0:
                raise NoSuchLevel(f"the index {max(indices)} is past the last level")
        return [self._pair(k) for k in indices]

    def __getitem__(self, index: Any) -> Any:
        """
        The level with a proven index, or a list of them for a slice.

        EXAMPLES::

            sage: S = spectrum("y'' + (a - 2 cos(2 x)) y = 0", "y(0) = y(pi), y'(0) = y'(pi)")
            sage: S[:3]
            [Level 0: a = -0.4551386041, Level 1: a = 3.917024773, Level 2: a = 4.371300983]
        """
        size = self._size if isinstance(self._size, int) else None
        if isinstance(index, Integral):
            first = int(index) + (size if size and -size <= int(index) < 0 else 0)
            indices = range(first, first + 1)
        elif not isinstance(index, slice):
            raise TypeError(f"an index is an integer, unlike {index}: for a value, use near()")
        elif size is not None:
            indices = range(size)[index]
        elif index.stop is None or index.stop < 0:
            raise ValueError("the levels have no known end: give a last index, as in S[:10]")
        else:
            indices = range(index.start or 0, index.stop, index.step or 1)
        if indices and min(indices[0], indices[-1]) < 0:
            raise NoSuchLevel(f"there is no level with the index {min(indices[0], indices[-1])}")
        pairs = self._levels(indices)
        return pairs if isinstance(index, slice) else pairs[0]

    unrank = __getitem__

    def __iter__(self) -> Iterator[Eigenpair]:
        return iter(self[:]) if isinstance(self._size, int) else map(self.__getitem__, count())

    def __bool__(self) -> bool:
        return self._size != 0

    def __contains__(self, item: object) -> bool:
        if isinstance(item, Eigenpair):
            return item.parent() is self
        try:
            value = as_number(item)
        except (TypeError, ValueError):
            return False
        return bool(self._at(value))

    def _at(self, value: Number) -> list[Eigenpair]:
        try:
            return self.inside(value, value)
        except UndecidedError:
            raise UndecidedError(f"cannot decide whether {value} is an eigenvalue") from None

    def _element_constructor_(self, value: Any) -> Eigenpair:
        if pairs := self._at(as_number(value)):
            return pairs[0]
        raise ValueError(f"{value} is no eigenvalue: use near()")

    def _an_element_(self) -> Eigenpair:
        if self._size == 0:
            raise EmptySetError
        return self.near(0) if self._obstacle else self[0]

    def some_elements(self) -> list[Eigenpair]:
        """
        The first few levels, or else one eigenpair.

        EXAMPLES::

            sage: spectrum("y'' + E y = 0", "y(0) = 0, y(pi) = 0", "E").some_elements()
            [Level 0: E = 1, Level 1: E = 4, Level 2: E = 9]
        """
        return self[:3] if self._size is not None else [self.an_element()]

    def cardinality(self) -> Any:
        """
        The proven number of levels.

        EXAMPLES::

            sage: spectrum("-y'' - 5 exp(-x^2) y = E y", "y(-oo) = 0, y(oo) = 0", "E").cardinality()
            2
            sage: spectrum("-y'' - y/x = E y", "y(0) = 0, y(oo) = 0", "E").cardinality()
            +Infinity
        """
        if self._size is not None:
            return Integer(self._size) if isinstance(self._size, int) else self._size
        self._require_numbers()
        if self._ordered is None:
            raise UndecidedError("only the eigenvalues in a rectangle are counted: use inside()")
        _ = self._ordered.levels.count
        raise UndecidedError(
            "a level may be just about to leave the continuous spectrum, so the last one is not "
            "decided; the others can be asked for by index"
        )

    def formula(self) -> Expression:
        """
        Level `n` in closed form, for the classical problems. Parameters are taken as positive.

        EXAMPLES::

            sage: hydrogen = "-u''/2 + (l (l + 1)/(2 x^2) - Z/x) u = E u"
            sage: S = spectrum(hydrogen, "u(0) = 0, u(oo) = 0", "E")
            sage: S.formula()
            -1/2*Z^2/(l + n + 1)^2
        """
        return self._required_formula().value

    def parameters(self) -> tuple[Expression, ...]:
        """
        The symbols that need values, through :meth:`subs`, before the levels have any.

        EXAMPLES::

            sage: spectrum("-y'' + g x^4 y = E y", "y(-oo) = 0, y(oo) = 0", "E").parameters()
            (g,)
        """
        return tuple(self._problem.parameters)

    def subs(self, values: Any = None, **named: Any) -> "Spectrum":
        """
        The spectrum for given values of parameters.

        EXAMPLES::

            sage: spectrum("-y'' + g x^4 y = E y", "y(-oo) = 0, y(oo) = 0", "E").subs(g=8)[0]
            Level 0: E = 2.120724181
        """
        function = parameter_map(read_images(values, named), self.parameters(), self._problem.x)
        return Spectrum._from_saved(checked(self._problem.mapped(function)))

    def _exact(self, point: Point) -> Number:
        self._require_numbers()
        number = as_number(point)
        return number if number.is_exact else Gaussian.centre_of(number.coarse)

    def near(self, point: Point) -> Eigenpair:
        """
        The eigenpair that is proven nearest to a point; one of them, if 39 digits leave a tie.

        EXAMPLES::

            sage: S = spectrum("y'''' = E y", "y(0) = 0, y'(0) = 0, y''(1) = 0, y'''(1) = 0", "E")
            sage: S.near(500)
            Eigenvalue: E = 485.5188185
        """
        number = self._exact(point)
        if self._ordered is None:
            return self._pair(nearest(self._roots, number))
        return self._pair(self._ordered.nearest(number.real_part() * Gaussian(self._ordered.sign)))

    def inside(self, first: Point, second: Point) -> list[Eigenpair]:
        """
        All eigenpairs in the closed rectangle with two opposite corners, with multiplicity.

        EXAMPLES::

            sage: S = spectrum("y'' = (s^2 + s) y", "y(0) = 0, y(1) = 0", "s")
            sage: S.inside(-1 - 4*I, 4*I)
            [Eigenvalue: s = -0.5000000000 - 3.101548710*I,
             Eigenvalue: s = -0.5000000000 + 3.101548710*I]
        """
        a, b = self._exact(first), self._exact(second)
        (left, right), (bottom, top) = (
            (u, v) if (v - u).sign() >= 0 else (v, u)
            for u, v in ((a.real_part(), b.real_part()), (a.imag_part(), b.imag_part()))
        )
        if self._ordered is None:
            low, high = left + bottom * Gaussian(0, 1), right + top * Gaussian(0, 1)
            return [self._pair(root) for root in within(self._roots, low, high)]
        if bottom.sign() > 0 or top.sign() < 0:
            return []
        sign = self._ordered.sign
        ends = [end * Gaussian(sign) for end in (left, right)][::sign]
        return self._levels(self._ordered.between(*ends))[::sign]

    def explain(self) -> Text:
        """
        How the problem is understood, and on what the proofs rest.

        EXAMPLES::

            sage: spectrum("x y'' + y' + E x y = 0", "y(0) finite, y(1) = 0", "E").explain()
            Problem: x*y'' + y' + E*x*y = 0, |y(0)| < oo, y(1) = 0
            It is a Sturm-Liouville problem with the weight x, ...
        """
        return explain_spectrum(self)

    def plot(self, levels: Any = 5, **options: Any) -> Any:
        """
        The potential, with the first ``levels`` and their eigenfunctions drawn at their heights.

        ``levels`` may also list indices or eigenpairs. Without an order, it must list eigenpairs,
        which are drawn in the complex plane.

        EXAMPLES::

            sage: spectrum("-y'' + (x^4 - 5 x^2) y = E y", "y(-oo) = 0, y(oo) = 0", "E").plot(3)
            Graphics object consisting of 7 graphics primitives
        """
        self._require_numbers()
        chosen = self[:levels] if isinstance(levels, Integral) else levels
        pairs = [item if isinstance(item, Eigenpair) else self[item] for item in chosen]
        if not pairs or any(pair.parent() is not self for pair in pairs):
            raise ValueError("give at least one level, and only levels of this spectrum")
        return draw(self._ordered, pairs, options)

    def _test_cardinality(self, **options: Any) -> None:
        """Where the levels are counted, the category agrees."""
        if self._size is not None:
            is_finite = self in FiniteEnumeratedSets()
            self._tester(**options).assertEqual(self.cardinality() < Infinity, is_finite)

    def _test_levels(self, **options: Any) -> None:
        """Counting finds the levels in order, and agrees with the formula."""
        if self._ordered is not None and self._size is not None:
            tester, levels = self._tester(**options), self._ordered.levels
            for pair in self[:3]:
                (low, below), (high, above) = levels.bracket(pair._key)
                tester.assertTrue(below <= pair._key < above)
                ball = self._ordered.sign * pair.eigenvalue(20)
                tester.assertFalse(ball < low or ball > high)
