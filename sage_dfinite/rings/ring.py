r"""
The tower of rings `K[x] \subset D(K[x]) \subset D^2(K[x]) \subset \cdots \subset K[[x]]`.

For a differential ring `R` of power series, `D(R)` holds the series that solve a linear
differential equation with coefficients in `R`. It is again a differential ring [JP2017]_.
"""

from typing import Any

from sage.categories.algebras import Algebras
from sage.categories.integral_domains import IntegralDomains
from sage.categories.pushout import ConstructionFunctor
from sage.categories.rings import Rings
from sage.functions.trig import cos
from sage.misc.latex import latex
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.category_object import normalize_names
from sage.structure.parent import Parent
from sage.structure.unique_representation import UniqueRepresentation
from sage.symbolic.ring import SR

from ..constants import ParameterExtension, constant_field, parameters
from ..errors import UndecidedError
from ..function import FunctionParent
from ..saving import saved
from ..threads import thread_safe
from .algebra import closures
from .conversion import sources
from .element import DefinableFunction
from .sequences import guessing
from .series.blocks import EXP, SINE
from .series.nodes import ONE, ZERO, Node, X
from .series.scalars import convert, ground, join, symbolic
from .spaces import SeriesSolutionSpace


def _is_univariate(ring: Any) -> bool:
    return isinstance(ring, Parent) and ring in Rings() and isinstance(ring.zero(), Polynomial)


def _as_constants(ring: Any) -> Any:
    """The field of constants for a parent, or ``None``."""
    if (
        not isinstance(ring, Parent)
        or isinstance(ring, DifferentiallyDefinableRing)
        or ring not in Rings()
    ):
        return None
    try:
        K = constant_field(ring)
    except (TypeError, ValueError, NotImplementedError):
        return None
    return None if isinstance(K, ParameterExtension) else K


class _DefinableFunctor(ConstructionFunctor):
    rank = 9.5

    def __init__(self) -> None:
        super().__init__(Rings(), Rings())

    def _apply_functor(self, ring: Any) -> Any:
        return DifferentiallyDefinableRing(ring)  # type: ignore[call-arg]

    def _repr_(self) -> str:
        return "DifferentiallyDefinableFunctor"


@thread_safe
class DifferentiallyDefinableRing(FunctionParent, UniqueRepresentation, Parent):
    """
    The power series that solve a linear differential equation with coefficients in a ring.

    The ring is one of polynomials in one variable, or one of this kind. The constants are ``QQ``,
    a number field, ``QQbar``, a field of parameters, or ``SR`` for all constant expressions.

    EXAMPLES::

        sage: D = DifferentiallyDefinableRing(QQ['x']); D
        Ring of D-finite functions in x over Rational Field
        sage: DD = DifferentiallyDefinableRing(D)
        sage: t = DD(tan(x))
        sage: t.derivative() == 1 + t^2
        True
        sage: D(tan(x))
        Traceback (most recent call last):
        ...
        ValueError: the function is only known to lie at depth 2: use DDFiniteRing
    """

    Element = DefinableFunction

    @staticmethod
    def __classcall_private__(cls: Any, below: Any) -> Any:
        if isinstance(below, DifferentiallyDefinableRing):
            return below._at_depth(below.depth() + 1)
        if not _is_univariate(below):
            raise TypeError(f"expected a ring such as QQ['x'] or DFiniteRing(QQ), not {below!r}")
        return cls._from_saved(below.base_ring(), below.variable_name(), 1)

    @staticmethod
    def _from_saved(constants: Any, name: str, depth: int) -> Any:
        K = constant_field(constants)
        if isinstance(K, ParameterExtension):
            raise ValueError("algebraic functions of parameters need SR as the constants")
        if name in parameters(K):
            raise ValueError(f"{name} is a parameter of {K}: give only the constants")
        return DifferentiallyDefinableRing.__classcall__(
            DifferentiallyDefinableRing, K, name, int(depth)
        )

    def __init__(self, constants: Any, name: str, depth: int) -> None:
        self._constants, self._depth, self._symbol = constants, depth, SR.symbol(name)
        base = QQ if constants is SR else constants
        category = Algebras(base.category()).Commutative() & IntegralDomains()
        Parent.__init__(self, base=base, names=(name,), category=category.Infinite())

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(
            DifferentiallyDefinableRing, self._constants, self.variable_name(), self._depth
        )

    def _repr_(self) -> str:
        kind = "D" * self._depth if self._depth < 3 else f"D^{self._depth}"
        return f"Ring of {kind}-finite functions in {self._symbol} over {self._constants}"

    def _latex_(self) -> str:
        power = f"^{{{self._depth}}}" if self._depth > 1 else ""
        return rf"\mathrm{{D}}{power}({latex(self._constants)}[{latex(self._symbol)}])"

    def _at_depth(self, depth: int, constants: Any = None) -> Any:
        K = self._constants if constants is None else constants
        return self._from_saved(K, self.variable_name(), max(depth, 1))

    def _holding(self, node: Node) -> Any:
        """The series as an element of this ring, or of the lowest one above that holds it."""
        ring = (
            self
            if node.bound <= self._depth
            else self._at_depth(max(closures.depth(node), self._depth))
        )
        return ring.element_class(ring, node)

    def _inside(self, node: Node) -> Any:
        element = self._holding(node)
        if element.parent() is not self:
            depth = element.parent().depth()
            way = "DDFiniteRing" if depth == 2 else "DifferentiallyDefinableRing to go higher"
            raise ValueError(f"the function is only known to lie at depth {depth}: use {way}")
        return element

    def _constant(self, c: Any) -> Any:
        return symbolic(c) if self._constants is SR else convert(c, self._constants)

    def _has_constants(self, ring: Any) -> bool:
        K, own = _as_constants(ring), self._constants
        if K is None or self.variable_name() in parameters(K) or K is SR or own is SR:
            return own is SR and K is not None and self.variable_name() not in parameters(K)
        return set(parameters(K)) <= set(parameters(own)) and ground(own).has_coerce_map_from(
            ground(K)
        )

    def _has_polynomials(self, ring: Any) -> bool:
        is_ours = _is_univariate(ring) and ring.variable_name() == self.variable_name()
        return is_ours and ring.base_ring() is not SR and self._has_constants(ring.base_ring())

    def _element_constructor_(self, source: Any = 0) -> Any:
        return self._inside(sources.series_of(self, source))

    def __contains__(self, source: Any) -> bool:
        try:
            element = self._holding(sources.series_of(self, source))
        except (TypeError, ValueError, ZeroDivisionError):
            return False
        if element.parent() is not self:
            raise UndecidedError(f"the function is only known to lie at depth {element.depth()}")
        return not isinstance(source, str)

    def _coerce_map_from_(self, other: Any) -> bool:
        if isinstance(other, DifferentiallyDefinableRing):
            is_below = other.variable_name() == self.variable_name() and other._depth <= self._depth
            return is_below and self._has_constants(other._constants)
        # Without a coercion, Sage would answer False when a function is compared with its formula.
        return other is SR or self._has_constants(other) or self._has_polynomials(other)

    def _coerce_map_from_base_ring(self) -> Any:
        return self._generic_coerce_map(self.base_ring())

    def _function_variable(self) -> Any:
        return self._symbol

    def _get_action_(self, other: Any, operation: Any, self_on_left: bool) -> Any:
        return super()._get_action_(other, operation, self_on_left) if other is SR else None

    def _pushout_(self, other: Any) -> Any:
        depth, is_function = self._depth, isinstance(other, DifferentiallyDefinableRing)
        if isinstance(other, FunctionParent) and not is_function:
            return super()._pushout_(other)
        if is_function and other.variable_name() != self.variable_name():
            raise TypeError(f"the variables of {self} and {other} differ")
        if is_function:
            depth, other = max(depth, other._depth), other._constants
        elif _is_univariate(other) and other.variable_name() == self.variable_name():
            other = other.base_ring()
        K = _as_constants(other)
        if K is None or self.variable_name() in parameters(K):
            return None
        return self._at_depth(
            depth, SR if SR in (K, self._constants) else join([self._constants, K])
        )

    def _an_element_(self) -> Any:
        return self._inside(SINE if self._depth == 1 else SINE / SINE.member(1))

    def some_elements(self) -> list[Any]:
        """
        A few elements, for Sage's generic tests.

        EXAMPLES::

            sage: DFiniteRing(QQ).some_elements()
            [0, 1, x, e^x, sin(x)]
        """
        return [*map(self._inside, (ZERO, ONE, X, EXP)), self.an_element()]

    def construction(self) -> tuple[Any, Any]:
        """
        The functor `D` and the ring of the coefficients.

        EXAMPLES::

            sage: DDFiniteRing(QQ).construction()
            (DifferentiallyDefinableFunctor, Ring of D-finite functions in x over Rational Field)
        """
        if self._depth == 1:
            return _DefinableFunctor(), PolynomialRing(self._constants, self.variable_name())
        return _DefinableFunctor(), self._at_depth(self._depth - 1)

    def characteristic(self) -> Any:
        """
        Zero.

        EXAMPLES::

            sage: DFiniteRing(QQ).characteristic()
            0
        """
        return ZZ.zero()

    def is_field(self, proof: bool = True) -> bool:
        """
        False, since `x` has no inverse.

        EXAMPLES::

            sage: DFiniteRing(QQ).is_field()
            False
        """
        return False

    def depth(self) -> int:
        """
        How often `D` was applied to the polynomials.

        EXAMPLES::

            sage: DDFiniteRing(QQ).depth()
            2
        """
        return self._depth

    def constants(self) -> Any:
        """
        The field of the Taylor coefficients.

        EXAMPLES::

            sage: DFiniteRing(SR).constants()
            Symbolic Ring
        """
        return self._constants

    def symbol(self) -> Any:
        """
        The variable in the symbolic ring.

        EXAMPLES::

            sage: DFiniteRing(QQ, 't').symbol()
            t
        """
        return self._symbol

    def gen(self, n: int = 0) -> Any:
        """
        The variable, as a function.

        EXAMPLES::

            sage: D.<t> = DFiniteRing(QQ)
            sage: t == D.gen()
            True
        """
        if n:
            raise IndexError("the ring has one variable")
        return self._inside(X)

    def _first_ngens(self, n: int) -> tuple[Any, ...]:
        return (self.gen(),)[:n]

    def solution(self, equation: Any, initial_values: Any = (), right_side: Any = 0) -> Any:
        """
        The power series with a linear equation and initial values.

        INPUT:

        - ``equation`` -- the coefficients, lowest first, or anything that
          :func:`~sage_dfinite.differential_operator` reads
        - ``initial_values`` -- ``[f(0), f'(0), ...]``, ``{k: f^(k)(0)}`` or text
        - ``right_side`` -- a function

        EXAMPLES::

            sage: DD = DDFiniteRing(QQ)
            sage: DD.solution([1, -sin(x)*cos(x)], {1: 1}) == tan(x)
            True
            sage: DD.solution([x, 1, x], [1, 1])
            Traceback (most recent call last):
            ...
            ValueError: the initial value f'(0) = 1 is violated: the equation ... force 0
            sage: DD.solution("y'' + cos(x) y = 0", [1])
            Traceback (most recent call last):
            ...
            ValueError: too few initial values: also give f'(0)
        """
        equation = sources.equation_of(self, equation, right_side)
        return self._inside(equation.solution(sources.initial_terms(self, initial_values)))

    def solution_space(self, equation: Any) -> SeriesSolutionSpace:
        """
        The power series solutions of a homogeneous equation, also where 0 is singular.

        EXAMPLES::

            sage: DDFiniteRing(QQ).solution_space([0, -2*sin(x), cos(x)]).dimension()
            2
        """
        equation = sources.equation_of(self, equation)
        if equation.right_side is not ZERO:
            raise ValueError("the solutions form a space only if the right side is zero")
        return SeriesSolutionSpace(self, equation)

    def algebraic(self, coefficients: Any, initial_values: Any) -> Any:
        """
        The root of a polynomial with the initial values ``[f(0), f'(0), ...]``.

        The polynomial is given by its coefficients, lowest first.

        EXAMPLES::

            sage: catalan = DFiniteRing(QQ).algebraic([1, -1, x], [1])
            sage: catalan[:7]
            [1, 1, 2, 5, 14, 42, 132]
        """
        terms = sources.initial_terms(self, initial_values)
        if not terms or len(terms) <= max(terms):
            raise ValueError("give the initial values f(0), f'(0), ... without a gap")
        nodes = sources.equation_of(self, list(coefficients)).coefficients
        start = sum((X**k * c for k, c in terms.items()), ZERO)
        return self._inside(closures.algebraic_root(nodes, start, len(terms)))

    def hill(self, potential: Any, initial_values: Any) -> Any:
        """
        The solution of Hill's equation `y'' + Q y = 0` with the potential `Q`.

        EXAMPLES::

            sage: DDFiniteRing(QQ).hill(1 + cos(x) + cos(3*x), [1, 0]).series(5)
            1 - 3/2*x^2 + 19/24*x^4 + O(x^5)
        """
        return self.solution([potential, 0, 1], initial_values)

    def _mathieu(self, a: Any, q: Any, initial_values: list[int]) -> Any:
        a, q = (self._inside(ONE * sources.scalar(self, c)) for c in (a, q))
        return self.hill(a - 2 * q * self(cos(2 * self._symbol)), initial_values)

    def mathieu_cosine(self, a: Any, q: Any) -> Any:
        r"""
        The solution of `y'' + (a - 2q \cos 2x) y = 0` with `y(0) = 1` and `y'(0) = 0`.

        EXAMPLES::

            sage: DDFiniteRing(QQ).mathieu_cosine(3, 1)
            Solution of y'' + (-2*cos(2*x) + 3)*y = 0 with y(0) = 1, y'(0) = 0
        """
        return self._mathieu(a, q, [1, 0])

    def mathieu_sine(self, a: Any, q: Any) -> Any:
        r"""
        The solution of `y'' + (a - 2q \cos 2x) y = 0` with `y(0) = 0` and `y'(0) = 1`.

        EXAMPLES::

            sage: DDFiniteRing(QQ).mathieu_sine(1, 0) == sin(x)
            True
        """
        return self._mathieu(a, q, [0, 1])

    def guess(
        self,
        coefficients: Any,
        over: Any = (),
        spare: int = 10,
        max_order: int | None = None,
        *,
        kind: str | None = None,
    ) -> Any:
        """
        A function with these Taylor coefficients, by a guessed equation.

        The coefficients of the equation are polynomials in `x` and in the functions ``over``. At
        least ``spare`` more terms agree than the equation was fitted to. Without ``over``, the
        equation has the least order that the terms support, and it may be algebraic: ``kind`` can
        ask for ``"differential"`` or ``"algebraic"`` only. The result, and all that is computed
        from it, is marked as a guess.

        EXAMPLES::

            sage: DD = DDFiniteRing(QQ)
            sage: DD.guess([bell_number(n)/factorial(n) for n in range(20)], over=[exp(x)])
            Guessed solution of y' - e^x*y = 0 with y(0) = 1
            sage: DFiniteRing(QQ).guess([catalan_number(n) for n in range(20)], kind="algebraic")
            Guessed solution of x*y^2 - y + 1 = 0 with y(0) = 1
        """
        if spare not in ZZ or spare < 1:
            raise ValueError(f"spare must be a positive integer, not {spare}")
        if max_order is not None and (max_order not in ZZ or max_order < 1):
            raise ValueError(f"max_order must be a positive integer, not {max_order}")
        terms = [sources.scalar(self, c) for c in coefficients]
        generators = [sources.series_of(self, f) for f in over]
        return self._inside(guessing.guess(terms, generators, int(spare), max_order, kind))


def _name(var: Any, names: Any) -> str:
    return normalize_names(1, str(var) if names is None else names)[0]


@thread_safe
def DFiniteRing(constants: Any = QQ, var: Any = "x", names: Any = None) -> Any:
    """
    The power series that solve a linear differential equation with polynomial coefficients.

    EXAMPLES::

        sage: D = DFiniteRing(QQ, 'x')
        sage: D(sin(x)*exp(x)).annihilator()
        Dx^2 - 2*Dx + 2
    """
    return DifferentiallyDefinableRing._from_saved(constants, _name(var, names), 1)


@thread_safe
def DDFiniteRing(constants: Any = QQ, var: Any = "x", names: Any = None) -> Any:
    """
    The power series that solve a linear differential equation with D-finite coefficients.

    EXAMPLES::

        sage: DDFiniteRing(QQ, 'x') is DifferentiallyDefinableRing(DFiniteRing(QQ, 'x'))
        True
    """
    return DifferentiallyDefinableRing._from_saved(constants, _name(var, names), 2)
