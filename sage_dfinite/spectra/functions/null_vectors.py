"""The eigenfunction of any problem at one point, as a null vector of the characteristic matrix."""

from math import ceil, inf, log

from sage.rings.complex_arb import ComplexBall
from sage.rings.real_arb import RBF

from ...errors import UndecidedError
from ...numerics.arithmetic.balls import ball_field, is_finite, log_radius, log_size, moved
from ...numerics.arithmetic.elimination import solve_balls
from ...numerics.arithmetic.numbers import Gaussian
from ...numerics.series.systems import BallMatrix, largest_entry, widened
from ..contours.determinant import Determinant, determinant
from ..contours.growth import Unbounded, log_minors
from ..contours.model import log_of
from ..contours.queries import Root, enclosure
from ..contours.search import Roots

_FIRST_BITS, _MOST_ROUNDS = 48, 5


class NullVector:
    """`Y` at the ``centre``, scaled so that one of its largest entries is 1."""

    def __init__(self, roots: Roots, root: Root) -> None:
        self._roots, self._root, self._extra = roots, root, 32
        self.centre = roots.setting.centre
        self._choice: tuple[int, int] | None = None
        self._best: tuple[int, list[ComplexBall]] = 0, []

    def state(self, bits: int) -> list[ComplexBall]:
        """The entries, to so many bits."""
        bits = max(bits, _FIRST_BITS)
        for _ in range(_MOST_ROUNDS):
            if self._best[0] >= bits:
                return self._best[1]
            vector = self._solved(self._matrix(bits + self._extra))
            missing = max(map(log_radius, vector)) + bits if vector else inf
            if vector and missing <= 0:
                is_real = enclosure(self._roots, self._root).imag().is_zero()
                self._best = bits, [moved(c.parent(), c.real()) if is_real else c for c in vector]
            else:
                self._extra += ceil(missing) + 16 if missing < inf else 2 * self._extra
        raise UndecidedError(
            "the eigenvalue is not seen to have just one eigenfunction, up to a factor"
        )

    def _matrix(self, bits: int) -> BallMatrix | None:
        """A ball that contains a matrix of conditions at the exact eigenvalue."""
        setting, reach = self._roots.setting, self._root[0].outer[1]
        near = self._roots.narrow(*self._root, reach / 2**bits)
        field = ball_field(2 * bits + max(0, log_size(near.centre.coarse) - log_of(reach)))
        ball, wide = (
            near.centre.ball(field).add_error(Gaussian(r).ball(field).real())
            for r in (near.radius, reach)
        )
        function = Determinant(setting, ball, bits * log(2), self.centre)
        try:
            growth = (
                log_minors(setting.problem, self.centre, p, wide, 1)[1] for p in function.points
            )
            size = max(growth) + max(function.log_row_sums(wide)) + 2
        except Unbounded:
            return None
        # By Schwarz's lemma, the entries vary by at most 2 M r/R.
        shift = log_of(near.radius / reach)
        closer = self._roots.narrow(*self._root, near.radius / 2 ** max(0, ceil(size)))
        error = RBF.one() << ceil(size + 2 + min(shift, log_of(closer.radius / reach)))
        exact = function.matrices(closer.centre, bits + 32)
        main, *sides = (widened(matrix, error, False) for matrix in exact)
        return self._with_doubt(main, sides, [end is not None for end in setting.ends])

    def _with_doubt(
        self, main: BallMatrix, sides: list[BallMatrix], is_cut: list[bool]
    ) -> BallMatrix | None:
        """A cut row is ``main + z side`` with ``|z| <= 1``, and the two are nearly parallel."""
        problem, rows = self._roots.setting.problem, main.rows()
        for end, cut in zip(problem.interval, is_cut, strict=True):
            if cut:
                k = problem.conditions.index(problem.conditions_at(end)[0])
                row, side = rows[k], sides[-1][k]
                j = max((0, 1), key=lambda j: log_size(row[j]))
                ratio = (side[j] / row[j]).squash()
                if not is_finite(ratio) or not ratio.abs() < 1:
                    return None
                factor = ratio.parent().zero().add_error((1 / (1 - ratio.abs())).above_abs())
                rows[k] = row + (side - ratio * row) * factor
        return main.parent()(rows)

    def _solved(self, matrix: BallMatrix | None) -> list[ComplexBall] | None:
        """One condition follows from the others; the largest cofactor shows which."""
        if matrix is None:
            return None
        size, one = matrix.nrows(), matrix.base_ring().one()
        if size == 1:
            return [one]
        if self._choice is None:
            sizes = [log_size(largest_entry(matrix.matrix_from_rows([i]))) for i in range(size)]
            minors = {
                (i, j): determinant(matrix.delete_rows([i]).delete_columns([j]))
                for i in range(size)
                for j in range(size)
            }
            usable = [key for key, minor in minors.items() if minor.accuracy() > 16]
            if not usable:
                return None
            # Ties go to the first, at every precision.
            self._choice = max(
                usable, key=lambda k: round(log_size(minors[k]) + sizes[k[0]] + 0.37)
            )
        i, j = self._choice
        rows = matrix.delete_rows([i]).rows()
        found = solve_balls([*row[:j], *row[j + 1 :], row[j]] for row in map(list, rows))
        return found and [*found[:j], one, *found[j:]]
