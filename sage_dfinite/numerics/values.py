"""Values of solutions and transition matrices along a path."""

from collections.abc import Iterable
from itertools import pairwise
from math import factorial
from typing import Any

from sage.matrix.matrix_space import MatrixSpace
from sage.rings.complex_arb import ComplexBall, ComplexBallField

from ..operators.reading import differential_operator
from .arithmetic import progress
from .arithmetic.balls import Columns, as_real_if_so, ball_field, dot, horner, identity, product
from .arithmetic.inputs import accuracy_of, as_number
from .arithmetic.numbers import Gaussian, Number
from .arithmetic.precision import until_accurate
from .arithmetic.tolerances import EPS, tolerance
from .paths.routes import Route
from .paths.vertices import locate
from .series.centres import SingularPoint
from .series.equation import Equation, constant, equation_of


def numerical_solution(
    operator: Any,
    ini: Iterable[Any],
    path: Iterable[Any],
    eps: Any = EPS,
    post_transform: Any = None,
    *,
    assume_analytic: bool = False,
    digits: int | None = None,
) -> Any:
    r"""
    A ball that contains the value, at the end of ``path``, of the solution given by ``ini``.

    INPUT:

    - ``ini`` -- the coordinates in the local basis at the start. At an ordinary point these are
      the Taylor coefficients `y, y', y''/2, \dots`; see :func:`local_monomials`
    - ``path`` -- the vertices of a broken line. Any may be a regular singular point; at such an
      end the result is the limit. To get the values at several vertices, put each in a list
    - ``eps`` -- with exact input, the radius is at most ``eps * max(1, |value|)``
    - ``digits`` -- another way to say ``eps=10^-digits``; the default is 16
    - ``post_transform`` -- an operator to apply to the solution first, such as ``Dx``
    - ``assume_analytic`` -- whether segments may run through regular singular points, at which
      the caller knows the solution to be analytic. Apparent ones are always allowed

    EXAMPLES::

        sage: L = differential_operator("(x^2 + 1)*Dx^2 + 2*x*Dx")
        sage: L.numerical_solution([0, 4], [0, 1], digits=30)
        [3.1415926535897932384626433832...]

    The arctangent after a turn around `i`, and its derivative at two points::

        sage: L.numerical_solution([0, 1], [0, 1 + I, 2*I, -1 + I, 0], 1e-10)
        [3.1415926535...] + [+/- ...]*I
        sage: L.numerical_solution([0, 1], [0, [1], [2]], 1e-10, post_transform="Dx")
        [(1, [0.5000000000...]), (2, [0.2000000000...])]

    Bessel's `J_0` from its singular point::

        sage: differential_operator("x*Dx^2 + Dx + x").numerical_solution([0, 1], [0, pi])
        [-0.304242177644093...]
    """
    equation, accuracy = equation_of(operator), accuracy_of(tolerance(eps, digits))
    initial = read_initial_values(equation, ini)
    journey = _Journey(equation, path, accuracy, assume_analytic, True)
    weights = _weights(operator, post_transform)
    if not equation.order:
        return journey.labelled([ball_field(accuracy).base().zero() for _ in journey.routes])
    readers = [_reader(route.vertices[-1].singular, weights, end) for route, end in journey.ends()]
    is_exact = all(number.is_exact for number in initial)

    def compute(bits: int, field: ComplexBallField) -> list[ComplexBall]:
        jets = journey.carry(initial, len(weights), bits, field)
        return [
            dot([w.ball(field) for w in reader], jet)
            for reader, jet in zip(readers, jets, strict=True)
        ]

    balls = until_accurate(compute, accuracy, journey.steps, is_exact and journey.is_exact)
    return journey.labelled([as_real_if_so([ball])[0] for ball in balls])


def numerical_transition_matrix(
    operator: Any,
    path: Iterable[Any],
    eps: Any = EPS,
    *,
    assume_analytic: bool = False,
    digits: int | None = None,
) -> Any:
    r"""
    The matrix that takes a solution's coordinates at the start of ``path`` to those at its end.

    The arguments are those of :func:`numerical_solution`. At a singular vertex, powers and
    logarithms of `x - c` have their principal values.

    EXAMPLES::

        sage: differential_operator("Dx^2 + 1").numerical_transition_matrix([0, pi/6], 1e-6)
        [ [0.86602...]  [0.50000...]]
        [[-0.50000...]  [0.86602...]]

    The arctangent is `-\frac i2 \log(x - i) + \frac\pi4 + \frac i2 \log 2 + \cdots` near `i`::

        sage: L = differential_operator("(x^2 + 1)*Dx^2 + 2*x*Dx")
        sage: L.numerical_transition_matrix([0, I], 1e-6).column(1)
        ([+/- ...] + [-0.50000...]*I, [0.78539...] + [0.34657...]*I)
    """
    equation, accuracy = equation_of(operator), accuracy_of(tolerance(eps, digits))
    journey, order = _Journey(equation, path, accuracy, assume_analytic), equation.order

    def compute(bits: int, field: ComplexBallField) -> list[ComplexBall]:
        results = journey.transport(identity(field, order), order, bits) if order else []
        return [entry for columns in results for column in columns for entry in column]

    balls = until_accurate(compute, accuracy, journey.steps, journey.is_exact)
    return journey.labelled(as_matrices(balls, order, len(journey.routes)))


def numerical_coordinates(operator: Any, ini: Any, path: Any, eps: Any) -> list[Any]:
    """The coordinates at the end of a path of the solution given by ``ini``."""
    equation, accuracy = equation_of(operator), accuracy_of(eps)
    initial, journey = (
        read_initial_values(equation, ini),
        _Journey(equation, path, accuracy, False, True),
    )

    def compute(bits: int, field: ComplexBallField) -> list[ComplexBall]:
        return journey.carry(initial, equation.order, bits, field)[-1] if initial else []

    is_exact = journey.is_exact and all(number.is_exact for number in initial)
    return as_real_if_so(until_accurate(compute, accuracy, journey.steps, is_exact))


def local_monomials(operator: Any, point: Any) -> list[tuple[Any, int]]:
    r"""
    The pairs `(\nu, l)` such that coordinates at ``point`` are the coefficients of
    `(x - c)^\nu \log(x - c)^l/l!`.

    EXAMPLES::

        sage: from sage_dfinite.numerics import local_monomials
        sage: L = differential_operator("x*Dx^2 + Dx + x")
        sage: local_monomials(L, 0), local_monomials(L, 1)
        ([(0, 1), (0, 0)], [(0, 0), (1, 0)])
    """
    equation = equation_of(operator)
    singular = locate(equation, as_number(point)).singular
    if singular is None:
        return [(Gaussian(n).source, 0) for n in range(equation.order)]
    return [(singular.exponent(monomial).source, monomial.log) for monomial in singular.basis]


def as_matrices(balls: list[ComplexBall], order: int, count: int) -> list[Any]:
    """Square matrices from their entries, listed column by column."""
    matrices = []
    for k in range(count):
        entries = as_real_if_so(balls[k * order**2 : (k + 1) * order**2])
        space = MatrixSpace(entries[0].parent() if entries else ball_field(0).base(), order)
        matrices.append(space([entries[i::order] for i in range(order)]))
    return matrices


def read_list(source: Any, what: str) -> list[Any]:
    if isinstance(source, str | dict | set) or not isinstance(source, Iterable):
        raise TypeError(f"{what} must be a list of numbers, not {source!r}")
    return list(source)


def read_path(path: Any) -> list[Any]:
    if not (vertices := read_list(path, "a path")):
        raise ValueError("the path is empty: list its vertices, such as [0, 1]")
    return vertices


def read_initial_values(equation: Equation, ini: Any) -> list[Number]:
    values = read_list(ini, "the initial values")
    if len(values) != equation.order:
        raise ValueError(
            f"an equation of order {equation.order} takes {equation.order} initial values, "
            f"not {len(values)}"
        )
    return [as_number(value) for value in values]


class _Journey:
    """A path, cut at the vertices where a result is wanted."""

    def __init__(
        self,
        equation: Equation,
        path: Any,
        accuracy: int,
        crosses_regular: bool,
        is_single: bool = False,
    ) -> None:
        vertices = read_path(path)
        marks = [i for i, v in enumerate(vertices) if isinstance(v, list)]
        if any(len(vertices[i]) != 1 for i in marks):
            raise ValueError("mark a vertex by a list with one number, as in [0, [1], [2]]")
        numbers = [as_number(v[0] if i in marks else v) for i, v in enumerate(vertices)]
        self._labels = [vertices[i][0] for i in marks]
        stops = marks or [len(numbers) - 1]
        self._order, self._ends = equation.order, [numbers[i] for i in stops]
        self.routes = [
            Route(equation, numbers[i : j + 1], accuracy, crosses_regular, is_single)
            for i, j in pairwise([0, *stops])
        ]
        self.steps = sum(len(route.links) for route in self.routes) * (2 + equation.order) // 2
        self.is_exact = all(numbers[i].is_exact for i in [0, *stops])

    def ends(self) -> Iterable[tuple[Route, Number]]:
        return zip(self.routes, self._ends, strict=True)

    def transport(self, columns: Columns, rows: int, bits: int) -> list[Columns]:
        results = []
        with progress.Tasks(self.routes) as routes:
            for route in routes:
                needed = rows if route is self.routes[-1] else self._order
                results.append(columns := route.transport(columns, needed, bits))
        return results

    def carry(
        self, initial: list[Number], rows: int, bits: int, field: ComplexBallField
    ) -> Columns:
        """The coordinates of one solution at each stop."""
        column = [number.ball(field) for number in initial]
        if all(number.is_exact for number in initial):
            return [result[0] for result in self.transport([column], rows, bits)]
        # Balls are applied last: sent through every step, they would widen at each.
        results = self.transport(identity(field, self._order), rows, bits)
        return [product(result, [column])[0] for result in results]

    def labelled(self, results: list[Any]) -> Any:
        return list(zip(self._labels, results, strict=True)) if self._labels else results[0]


def _weights(operator: Any, post_transform: Any) -> list[Any]:
    """The rational weights of the Taylor coefficients, or ``[None]`` for the plain value."""
    if post_transform is None:
        return [None]
    operator = differential_operator(operator)
    if isinstance(post_transform, str | list) or hasattr(post_transform, "to_S"):
        post_transform = differential_operator(post_transform, str(operator.parent().symbol()))
    remainder = (post_transform * operator.parent().one()).right_quo_rem(operator)[1]
    return [c * factorial(k) for k, c in enumerate(remainder.list() or [remainder[0]])]


def _reader(singular: SingularPoint | None, weights: list[Any], end: Number) -> list[Number]:
    """The numbers whose products with the coordinates at the end add up to the result."""
    if weights[0] is None:
        return [Gaussian(int(singular is None or constant_term(singular, [0]) == 0))]
    if singular is not None:
        raise ValueError(
            f"post_transform needs an ordinary end point, and {end} is singular: "
            "use numerical_transition_matrix"
        )
    numbers = []
    for weight in weights:
        top, bottom = (
            horner([constant(c) for c in p.list() or [p[0]]], end)
            for p in (weight.numerator(), weight.denominator())
        )
        if bottom.is_zero() if end.is_exact else bottom.coarse.contains_zero():
            raise ValueError(f"post_transform has a pole at {end}")
        numbers.append(top / bottom)
    return numbers


def constant_term(singular: SingularPoint, indices: list[int]) -> int | None:
    """Which of these elements of the basis tends to 1, if any; the others must tend to 0."""
    found = None
    for index in indices:
        monomial = singular.basis[index]
        exponent = singular.exponent(monomial)
        if exponent.real_part().sign() > 0:
            continue
        if monomial.log or not exponent.is_zero():
            raise ValueError(
                f"the solution may have no limit at the singular point {singular.point}: "
                "numerical_transition_matrix gives its coordinates there"
            )
        found = index
    return found
