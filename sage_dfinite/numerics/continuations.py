r"""
The groupoid of analytic continuations.

Continuing the solutions of an equation along a path is a linear map from those at its start to
those at its end, and depends only on the path's homotopy class. Paths compose when one ends where
the next starts, and their transition matrices multiply.
"""

from collections.abc import Iterable
from functools import cached_property
from itertools import product
from math import floor
from typing import Any

from gmpy2 import mpq
from sage.misc.latex import latex
from sage.modules.free_module_element import vector
from sage.rings.integer_ring import ZZ
from sage.structure.element import Element
from sage.structure.parent import Parent
from sage.structure.richcmp import op_EQ, op_NE
from sage.structure.unique_representation import UniqueRepresentation

from ..categories import Groupoids
from ..operators.reading import differential_operator
from ..saving import saved
from ..threads import thread_safe
from .arithmetic.inputs import accuracy_of, as_number
from .arithmetic.numbers import Gaussian, Number
from .arithmetic.tolerances import EPS, tolerance
from .paths.homotopy import Word, crossings
from .paths.loops import base_vertex, loop_vertices
from .paths.pictures import picture
from .paths.routes import Route
from .paths.vertices import locate, located_vertices
from .series.equation import equation_of
from .values import numerical_coordinates, numerical_transition_matrix, read_path

_MOST_VERTICES = 10**6


@thread_safe
class Continuation(Element):
    r"""
    Analytic continuation along a path.

    As for maps and matrices, ``g * f`` is ``f`` followed by ``g``. Two continuations are equal
    if their paths are homotopic in the plane without the true singular points.

    EXAMPLES::

        sage: C = Continuations(differential_operator("2*x*Dx - 1"))
        sage: upper, lower = C([1, I, -1]), C([1, -I, -1])
        sage: turn = ~lower * upper; turn
        Continuation along 1 -> I -> -1 -> -I -> 1
        sage: turn.matrix(1e-10)
        [[-1.000000000...] + [+/- ...]*I]
        sage: upper == lower, upper == C([1, 5*I - 3, -1])
        (False, True)
    """

    def __init__(self, parent: "Continuations", vertices: Iterable[Number]) -> None:
        super().__init__(parent)
        self._vertices: list[Number] = []
        self._matrices: dict[int, Any] = {}
        for vertex in vertices:
            if len(self._vertices) > 1 and _is_same(self._vertices[-2], vertex):
                self._vertices.pop()
            elif not self._vertices or not _is_same(self._vertices[-1], vertex):
                self._vertices.append(vertex)

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(Continuation, self.parent(), self.path())

    @staticmethod
    def _from_saved(parent: "Continuations", path: list[Any]) -> "Continuation":
        return parent(path)

    def _repr_(self) -> str:
        return "Continuation along " + " -> ".join(map(str, self._vertices))

    def _latex_(self) -> str:
        return r" \to ".join(latex(vertex) for vertex in self.path())

    def path(self) -> list[Any]:
        """
        The vertices of the path, without the stretches that it retraces at once.

        EXAMPLES::

            sage: Continuations("Dx - 1")([0, 1, 2, 1, I]).path()
            [0, 1, I]
        """
        return [vertex.source for vertex in self._vertices]

    def start(self) -> Any:
        """
        The first point.

        EXAMPLES::

            sage: Continuations("Dx - 1")([0, pi]).start()
            0
        """
        return self._vertices[0].source

    def end(self) -> Any:
        """
        The last point.

        EXAMPLES::

            sage: Continuations("Dx - 1")([0, pi]).end()
            pi
        """
        return self._vertices[-1].source

    def matrix(self, eps: Any = EPS, *, digits: int | None = None) -> Any:
        """
        The transition matrix, with radii of at most ``eps * max(1, |entry|)``.

        EXAMPLES::

            sage: f = Continuations("Dx - 1")([0, 1])
            sage: f.matrix(1e-5), f.matrix(digits=30)
            ([[2.7182...]], [[2.7182818284590452353602874713...]])
        """
        eps = tolerance(eps, digits)
        if (accuracy := accuracy_of(eps)) not in self._matrices:
            matrix = numerical_transition_matrix(self.parent()._equation, self._vertices, eps)
            matrix.set_immutable()
            self._matrices[accuracy] = matrix
        return self._matrices[accuracy]

    def __call__(self, ini: Iterable[Any], eps: Any = EPS, *, digits: int | None = None) -> Any:
        """
        The coordinates at the end of the solution that has the coordinates ``ini`` at the start.

        EXAMPLES::

            sage: Continuations("Dx^2 + 1")([0, pi/3])([0, 1], 1e-6)
            ([0.86602...], [0.50000...])
        """
        eps = tolerance(eps, digits)
        return vector(numerical_coordinates(self.parent()._equation, ini, self._vertices, eps))

    def _mul_(self, first: "Continuation") -> "Continuation":
        if not _is_same(first._vertices[-1], self._vertices[0]):
            raise ValueError(
                f"in g * f the path f comes first, but it ends at {first.end()} and g starts at "
                f"{self.start()}"
            )
        return type(self)(self.parent(), first._vertices + self._vertices[1:])

    def __invert__(self) -> "Continuation":
        return type(self)(self.parent(), reversed(self._vertices))

    def __pow__(self, n: Any) -> "Continuation":
        if (n := ZZ(n)) < 0:
            return (~self) ** -n
        if n != 1 and not _is_same(self._vertices[0], self._vertices[-1]):
            raise ValueError(f"only a loop has powers, and this path ends at {self.end()}")
        if n * len(self._vertices) > _MOST_VERTICES:
            raise ValueError("the path would be too long: take the power of its matrix instead")
        return type(self)(self.parent(), self._vertices[:1] + self._vertices[1:] * n)

    @cached_property
    def _word(self) -> Word:
        return crossings(self.parent()._equation, self._vertices)

    def _richcmp_(self, other: "Continuation", op: int) -> Any:
        if op not in (op_EQ, op_NE):
            return NotImplemented
        has_same_ends = all(_is_same(self._vertices[i], other._vertices[i]) for i in (0, -1))
        return (has_same_ends and self._word == other._word) == (op == op_EQ)

    def __hash__(self) -> int:
        return hash(self._word)

    def plot(self, steps: bool = False, **options: Any) -> Any:
        """
        A picture of the path and the singular points; with ``steps``, of each series' disc too.

        EXAMPLES::

            sage: Continuations("(x^2 + 1)*Dx - 1")([0, 1 + I, 2*I]).plot(steps=True)
            Graphics object consisting of ... graphics primitives
        """
        equation = self.parent()._equation
        links = Route(equation, self._vertices, 53).links if steps else []
        return picture(equation, self._vertices, [link.step for link in links], **options)


@thread_safe
class Continuations(UniqueRepresentation, Parent):
    """
    The analytic continuations of the solutions of an operator, along all paths.

    A path is a list of exact vertices, each ordinary or regular singular.

    EXAMPLES::

        sage: C = Continuations(differential_operator("x*Dx^2 + Dx")); C
        Continuations of the solutions of x*Dx^2 + Dx
        sage: C([1, 2]).matrix(1e-6)[0, 1]
        [0.69314...]
        sage: C([1, -1])
        Traceback (most recent call last):
        ...
        ValueError: the path from 1 to -1 runs through the singular point 0: give a path that
        goes around it

    TESTS::

        sage: TestSuite(C).run()
    """

    Element = Continuation

    @staticmethod
    def __classcall__(cls: type, operator: Any) -> "Continuations":
        operator = differential_operator(operator)
        equation_of(operator)
        return super().__classcall__(cls, operator.primitive(), operator.parent())  # type: ignore[misc]

    def __init__(self, operator: Any, ring: Any = None) -> None:
        # The ring is part of the key, as equal operators may have different constants.
        Parent.__init__(self, category=Groupoids())
        self._operator, self._equation = operator, equation_of(operator)

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(Continuations, self._operator)

    @staticmethod
    def _from_saved(operator: Any) -> "Continuations":
        return Continuations(operator)

    def _repr_(self) -> str:
        return f"Continuations of the solutions of {self._operator}"

    def _latex_(self) -> str:
        return rf"\Pi_1\left({latex(self._operator)}\right)"

    def _element_constructor_(self, path: Any) -> Continuation:
        numbers = [
            as_number(v) for v in read_path(path.path() if isinstance(path, Continuation) else path)
        ]
        if not all(number.is_exact for number in numbers):
            raise ValueError("the vertices must be exact: numerical_transition_matrix takes balls")
        vertices = located_vertices(self._equation, numbers, False)
        for vertex in vertices:
            if vertex.singular:
                vertex.singular.require_regular()
        return self.element_class(self, [vertex.point for vertex in vertices])

    def operator(self) -> Any:
        """
        The operator, with polynomial coefficients.

        EXAMPLES::

            sage: Continuations("y' = y/x").operator()
            x*Dx - 1
        """
        return self._operator

    def identity(self, point: Any) -> Continuation:
        """
        The path that stays at a point.

        EXAMPLES::

            sage: C = Continuations("Dx - 1")
            sage: C([0, 1, I, 0]) == C.identity(0)
            True
        """
        return self([point])

    def loop(self, point: Any, base: Any = None) -> Continuation:
        """
        The loop from ``base`` around a singular point, as in :func:`monodromy`.

        EXAMPLES::

            sage: f = Continuations("3*x*Dx - 1").loop(0, base=1); f
            Continuation along 1 -> 1/2 -> 1/2*I -> -1/2 -> -1/2*I -> 1/2 -> 1
            sage: (f^3).matrix(1e-10)
            [[1.000000000...] + [+/- ...]*I]
        """
        singular = locate(self._equation, as_number(point)).singular
        if singular is None:
            raise ValueError(f"{point} is not a singular point: see singularities()")
        start = base_vertex(self._equation, base)
        return self(loop_vertices(self._equation, start, singular))

    def plot(self, **options: Any) -> Any:
        """
        A picture of the singular points.

        EXAMPLES::

            sage: Continuations("(x^3 - 1)*Dx - 1").plot()
            Graphics object consisting of 1 graphics primitive
        """
        return picture(self._equation, [], [], **options)

    def _an_element_(self) -> Continuation:
        return self.some_elements()[0]

    def some_elements(self) -> list[Continuation]:
        """
        A short path, its inverse, and loops.

        EXAMPLES::

            sage: Continuations("Dx - 1").some_elements()
            [Continuation along 0 -> 1/2, Continuation along 1/2 -> 0, Continuation along 0]
        """
        equation = self._equation
        points = (Gaussian(n) for n in range(len(equation.singular_points) + 1))
        start = next(p for p in points if not equation.singular_point_at(p))
        room = equation.clearance(start)[1]
        short = self([start, start + Gaussian(mpq(2) ** floor(min(room, 0.5) - 1))])
        loops = [self.loop(s.point, start) for s in equation.singular_points[:2]]
        return [short, ~short, self.identity(start), *loops]

    def _test_matrices(self, **options: Any) -> None:
        """The matrix of a composition is the product of the matrices."""
        tester = self._tester(**options)
        for g, f in product(tester.some_elements(), repeat=2):
            if g._follows(f):
                difference = (g * f).matrix(1e-6) - g.matrix(1e-6) * f.matrix(1e-6)
                tester.assertTrue(all(0 in entry for entry in difference.list()))


def _is_same(a: Number, b: Number) -> bool:
    return a is b or (a - b).is_zero()
