"""One solution at many points, which share their local expansions."""

from collections.abc import Iterable
from functools import cached_property
from math import inf
from numbers import Integral
from typing import Any

import numpy
from sage.rings.complex_arb import ComplexBall

from ..function import DIGITS
from ..local import local_basis
from ..saving import saved
from ..threads import thread_safe
from .arithmetic import progress
from .arithmetic.balls import (
    as_real_if_so,
    ball_field,
    hull_of,
    identity,
    log_radius,
    missing_bits,
    moved,
)
from .arithmetic.inputs import accuracy_of_digits, as_number
from .arithmetic.numbers import Enclosure, Gaussian, Number
from .arithmetic.precision import SPARE_BITS, first_precision, presented, with_enough_bits
from .paths.atlas import Atlas
from .paths.routes import Route
from .paths.vertices import located_vertices
from .series.equation import equation_of
from .values import constant_term, numerical_solution, read_initial_values, read_list, read_path

_MOST_PIECES = 20000
_MOST_ATLASES = 8
_DIGITS_OF_FLOATS = 17


@thread_safe
class Evaluator:
    r"""
    The solution with coordinates ``ini`` at ``start``, ready to be evaluated at many points.

    ``ini`` is as for :func:`numerical_solution`. Each value is that at the end of the straight
    path from ``start``. If ``start`` is a path, ``ini`` belongs to its first vertex and the
    straight paths leave from its last. With exact input every radius is at most
    ``10^-digits * max(1, |value|)``.

    EXAMPLES::

        sage: from sage_dfinite.numerics import Evaluator
        sage: J0 = Evaluator(differential_operator("x*Dx^2 + Dx + x"), [0, 1], 0); J0
        Evaluator of a solution given at 0
        sage: J0.values([0, 1, -1, 10], digits=10)
        [[1.000000000...], [0.7651976865...], [0.7651976865...], [-0.2459357644...]]
    """

    def __init__(self, operator: Any, ini: Iterable[Any], start: Any = 0) -> None:
        self._operator, self._equation = operator, equation_of(operator)
        self._initial = read_initial_values(self._equation, ini)
        vertices = read_path(start) if isinstance(start, list | tuple) else [start]
        self._path = [as_number(vertex) for vertex in vertices]
        if not self._path[0].is_exact or not self._path[-1].is_exact:
            raise ValueError(f"the start {start} must be exact: numerical_solution takes balls")
        self._base = located_vertices(self._equation, self._path, False)[-1]
        if self._base.singular:
            self._base.singular.require_regular()
        self._is_exact = all(number.is_exact for number in self._initial)
        self._atlases: dict[int, Atlas] = {}

    def __repr__(self) -> str:
        return f"Evaluator of a solution given at {self._path[0]}"

    def __reduce__(self) -> tuple[Any, ...]:
        data = ([number.source for number in numbers] for numbers in (self._initial, self._path))
        return saved(Evaluator, self._operator, *data)

    @staticmethod
    def _from_saved(operator: Any, ini: list[Any], path: list[Any]) -> "Evaluator":
        return Evaluator(operator, ini, path)

    def __call__(self, point: Any, digits: int = DIGITS) -> Any:
        """
        The value at a point. At a ball, the result contains the values at all its points.

        EXAMPLES::

            sage: from sage_dfinite.numerics import Evaluator
            sage: sine = Evaluator(differential_operator("Dx^2 + 1"), [0, 1])
            sage: sine(pi/6, digits=20)
            [0.50000000000000000000...]
            sage: sine(RBF(1).add_error(1/1000))
            [0.84 +/- ...]
        """
        return self.jet(point, 1, digits)[0]

    def values(self, points: Iterable[Any], digits: int = DIGITS) -> Any:
        """
        The list of the values at the points.

        A NumPy array gives one of the same shape: of floats up to 17 digits, else of balls.

        EXAMPLES::

            sage: import numpy
            sage: from sage_dfinite.numerics import Evaluator
            sage: exponential = Evaluator(differential_operator("Dx - 1"), [1])
            sage: exponential.values(numpy.linspace(0, 2, 3))
            array([1.        , 2.71828183, 7.3890561 ])
        """
        if not isinstance(points, numpy.ndarray):
            return [jet[0] for jet in self.jets(points, 1, digits)]
        balls = self.values(points.ravel().tolist(), digits)
        if digits > _DIGITS_OF_FLOATS or points.dtype == object:
            return numpy.fromiter(balls, dtype=object, count=len(balls)).reshape(points.shape)
        if numpy.iscomplexobj(points) or any(isinstance(b, ComplexBall) for b in balls):
            return numpy.array([complex(b.mid()) for b in balls]).reshape(points.shape)
        return numpy.array([float(b.mid()) for b in balls]).reshape(points.shape)

    def jet(self, point: Any, length: int, digits: int = DIGITS) -> list[Any]:
        r"""
        The first ``length`` Taylor coefficients `y, y', y''/2, \dots` at a point or over a ball.

        EXAMPLES::

            sage: from sage_dfinite.numerics import Evaluator
            sage: logarithm = Evaluator(differential_operator("x*Dx^2 + Dx"), [0, 1], 1)
            sage: logarithm.jet(2, 3, digits=6)
            [[0.693147...], [0.500000...], [-0.125000...]]
        """
        return self.jets([point], length, digits)[0]

    def jets(self, points: Iterable[Any], length: int, digits: int = DIGITS) -> list[list[Any]]:
        """
        The list of the :meth:`jet` at each point.

        EXAMPLES::

            sage: from sage_dfinite.numerics import Evaluator
            sage: Evaluator(differential_operator("Dx - 2"), [1]).jets([1, 2], 2, digits=6)
            [[[7.38905...], [14.7781...]], [[54.5981...], [109.196...]]]
        """
        if not isinstance(length, Integral) or length < 1:
            raise ValueError(f"the length of a jet must be a positive integer, not {length!r}")
        accuracy, base = accuracy_of_digits(digits), self._base.point.coarse
        numbers = [as_number(point) for point in read_list(points, "the points")]
        order = sorted(range(len(numbers)), key=lambda i: abs(complex(numbers[i].coarse - base)))
        jets: list[Any] = [None] * len(numbers)
        with progress.Tasks(order) as indices:
            for i in indices:
                jet = self._jet(numbers[i], int(length), accuracy)
                jets[i] = as_real_if_so([presented(ball, accuracy) for ball in jet])
        return jets

    def _jet(self, point: Number, length: int, accuracy: int) -> list[ComplexBall]:
        if not self._equation.order:
            return [ball_field(0).zero()] * length
        if not point.is_exact:
            return self._over_ball(point, length, accuracy)
        singular = self._equation.singular_point_at(point)
        if singular and not self._is_analytic_at(singular):
            return [self._limit(singular, length, accuracy)]
        first = self._atlas(accuracy).bits

        def attempt(bits: int) -> tuple[list[ComplexBall], float]:
            # Later points are likely to lose more, and each new atlas starts from nothing.
            atlas = self._atlas(accuracy, 0 if bits == first else bits + (bits - accuracy) // 2)
            if not (jet := atlas.jet(point, length)):
                return [], inf
            is_exact = self._is_exact
            return jet, missing_bits(jet, accuracy + SPARE_BITS) if is_exact else atlas.missing

        return with_enough_bits(attempt, accuracy, first)

    def _over_ball(self, ball: Number, length: int, accuracy: int) -> list[ComplexBall]:
        """The union of the jets over pieces of a ball that are small enough for the discs."""
        field = ball_field(ball.source.parent().precision())
        pieces, union = [ball.ball(field)], None
        for singular in self._equation.singular_points:
            if singular.ball(field).overlaps(pieces[0]) and not self._is_analytic_at(singular):
                raise ValueError(f"the ball {ball} contains the singular point {singular.point}")
        for _ in range(_MOST_PIECES):
            piece = pieces.pop()
            atlas = self._atlas(accuracy)
            if (jet := atlas.jet(Enclosure(piece, piece), length)) is not None:
                # The centre tells whether the atlas is precise enough.
                self._jet(Gaussian.centre_of(piece), length, accuracy)
                if self._atlas(accuracy) is not atlas:
                    jet = self._atlas(accuracy).jet(Enclosure(piece, piece), length)
            if jet is None:
                pieces += _halves(piece)
                continue
            union = jet if union is None else list(map(hull_of, zip(union, jet, strict=True)))
            if not pieces:
                return union
        raise ValueError(f"the ball {ball} is too wide: give narrower ones")

    def _atlas(self, accuracy: int, bits: int = 0) -> Atlas:
        """The atlas for an accuracy; a new one if a working precision is given."""
        if bits or accuracy not in self._atlases:
            bits = bits or first_precision(accuracy, 20)
            field, order = ball_field(bits + 32), self._equation.order
            column = [number.ball(field) for number in self._initial]
            columns = [column] if self._is_exact else identity(field, order)
            columns = Route(self._equation, self._path, bits).transport(columns, order, bits)
            weights = None if self._is_exact else column
            self._atlases[accuracy] = Atlas(
                self._equation, self._base, self._is_analytic, columns, weights, bits, accuracy
            )
            if len(self._atlases) > _MOST_ATLASES:
                del self._atlases[next(a for a in self._atlases if a != accuracy)]
        return self._atlases[accuracy]

    def _is_analytic_at(self, singular: Any) -> bool:
        return self._is_analytic if singular is self._base.singular else singular.is_apparent

    @cached_property
    def _support(self) -> list[int]:
        """The elements of the basis at the base that may take part in the solution."""
        if len(self._path) > 1:
            return list(range(self._equation.order))
        return [i for i, number in enumerate(self._initial) if not number.coarse.is_zero()]

    @cached_property
    def _is_analytic(self) -> bool:
        """Whether the solution is known to be analytic at the base."""
        singular = self._base.singular
        if singular is None:
            return True
        for i in self._support:
            monomial = singular.basis[i]
            exponent = singular.exponent(monomial)
            if monomial.log or not isinstance(exponent, Gaussian) or not exponent.is_natural:
                return False
            if singular.logs_from(monomial) > 1:
                basis = local_basis(self._equation.polynomials, singular.point.source)
                if basis[i].log_degree():
                    return False
        return True

    def _limit(self, singular: Any, length: int, accuracy: int) -> ComplexBall:
        if length > 1:
            raise ValueError(
                f"the solution may have no derivatives at the singular point {singular.point}"
            )
        field = ball_field(accuracy + 16)
        if len(self._path) == 1 and singular.point is self._base.point:
            if (index := constant_term(singular, self._support)) is None:
                return field.zero()
            value = self._initial[index]
            return value.refined(
                lambda b: not value.is_exact or missing_bits([b], accuracy + 1) <= 0
            )
        path, eps = [*self._path, singular.point], Gaussian(1) / Gaussian(2 << accuracy)
        return moved(field, numerical_solution(self._equation, self._initial, path, eps))


def _halves(ball: ComplexBall) -> list[ComplexBall]:
    """Two balls that cover one, cut across its longer side."""
    field, parts = ball.parent(), [ball.real(), ball.imag()]
    k = int(log_radius(parts[1]) > log_radius(parts[0]))
    middle, half = parts[k].squash(), parts[k].rad_as_ball() >> 1
    halves = []
    for centre in (middle - half, middle + half):
        parts[k] = centre.add_error(half)
        halves.append(ComplexBall(field, *parts))
    return halves
