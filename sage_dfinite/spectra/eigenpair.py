"""One eigenvalue with its eigenfunction."""

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

from gmpy2 import mpq
from sage.rings.complex_arb import ComplexBall, ComplexBallField
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField
from sage.structure.element import Element
from sage.structure.richcmp import op_EQ, op_NE, richcmp
from sage.symbolic.expression import Expression

from ..numerics.arithmetic.balls import Ball, log_least_size
from ..numerics.arithmetic.inputs import accuracy_of_digits
from ..saving import saved
from ..solving.printing import Text, in_latex
from ..symbolic import substitute
from ..symbolic.computed import computed
from ..threads import thread_safe
from .contours.queries import Root, enclosure
from .functions.definition import Source, solution
from .functions.norms import Norm, has_norm, weight_of
from .functions.null_vectors import NullVector
from .problem import Show
from .reports.explanation import explain_pair

_SHOWN_DIGITS = 10


@thread_safe
class Eigenpair(Element):
    """
    An exact eigenvalue with its eigenfunction, as a :class:`Spectrum` gives them.

    EXAMPLES::

        sage: S = spectrum("-y'' + x^4 y = E y", "y(-oo) = 0, y(oo) = 0", eigenvalue="E")
        sage: S[1]
        Level 1: E = 3.799673030
        sage: S[0] < S[1], float(S[0])  # abs tol 1e-14
        (True, 1.060362090484183)
    """

    def __init__(self, parent: Any, key: int | Root) -> None:
        Element.__init__(self, parent)
        self._key = key

    def __reduce__(self) -> tuple[Any, ...]:
        if isinstance(self._key, int):
            return saved(Eigenpair, self.parent(), self._key)
        cluster, index = self._key
        centre, radius = cluster.outer
        return saved(
            Eigenpair, self.parent(), (*map(QQ, (centre.real, centre.imag, radius)), index)
        )

    @staticmethod
    def _from_saved(parent: Any, key: Any) -> "Eigenpair":
        return parent._in_disc(*key) if isinstance(key, tuple) else parent[key]

    def __hash__(self) -> int:
        return hash(self._key)

    def _richcmp_(self, other: "Eigenpair", op: int) -> Any:
        if isinstance(self._key, int):
            return richcmp(self._key, other._key, op)
        return (
            (self._key == other._key) == (op == op_EQ) if op in (op_EQ, op_NE) else NotImplemented
        )

    def _title(self, show: Show) -> str:
        spectrum = self.parent()
        if isinstance(self._key, int) and spectrum._formula:
            text = show(self.expression())
        else:
            ball = self.eigenvalue(_SHOWN_DIGITS + 2)
            if log_least_size(ball) < -6:
                ball = self.eigenvalue(3 * _SHOWN_DIGITS)
            text = _rounded(ball, show)
        return f"{show(spectrum._problem.eigenvalue)} = {text}"

    def _repr_(self) -> str:
        kind = f"Level {self._key}" if isinstance(self._key, int) else "Eigenvalue"
        return f"{kind}: {self._title(str)}"

    def _latex_(self) -> str:
        return self._title(in_latex)

    def __float__(self) -> float:
        return float(self.eigenvalue(17))

    def __complex__(self) -> complex:
        return complex(self.eigenvalue(17).mid())

    def index(self) -> Integer:
        """
        The proven number of levels before this one.

        EXAMPLES::

            sage: spectrum("y'' + E (1 + x) y = 0", "y(0) = 0, y(1) = 0", "E").near(700).index()
            9
        """
        if not isinstance(self._key, int):
            raise ValueError("only the levels of a Sturm-Liouville problem have an index")
        return Integer(self._key)

    def expression(self) -> Expression:
        """
        The eigenvalue in closed form, if :meth:`Spectrum.formula` has one.

        EXAMPLES::

            sage: spectrum("y'' + E y = 0", "y(0) = 0, y'(L) = 0", "E")[1].expression()
            9/4*pi^2/L^2
        """
        return self.parent()._required_formula().at(self.index())

    def eigenvalue(self, digits: Any = 16) -> Any:
        """
        A ball that contains the eigenvalue, of radius at most ``10^-digits * max(1, |value|)``.

        The ball is real if the eigenvalue is proven so. While the problem has parameters, the
        result is the :meth:`expression`.

        EXAMPLES::

            sage: S = spectrum("-y'' + x y = E y", "y(0) = 0, y(oo) = 0", "E")
            sage: S[0].eigenvalue(digits=30)
            [2.33810741045976703848919725244... +/- ...]
        """
        bits = accuracy_of_digits(digits)
        if self.parent()._problem.parameters:
            return self.expression()
        # A margin lets all digits print. Up to 12 digits it would cost the quick first bracket.
        ball = self._ball(QQ(10) ** -int(digits) * (QQ((15, 16)) if digits <= 12 else QQ((1, 64))))
        if ball.imag().is_zero():
            return RealBallField(bits + 16)(ball.real()) + 0
        return ComplexBallField(bits + 16)(ball) + 0

    def _ball(self, accuracy: Any) -> Ball:
        spectrum = self.parent()
        if isinstance(self._key, int):
            return spectrum._ordered.sign * spectrum._ordered.ball(self._key, accuracy)
        size = max(0, int(max(log_least_size(enclosure(spectrum._roots, self._key)), 0)) - 1)
        return enclosure(spectrum._roots, self._key, mpq(accuracy) * 2**size * 2 / 3)

    def _constant(self, name: str, balls: Callable[[int], Ball]) -> Expression:
        problem, key = self.parent()._problem, self._key
        label = key if isinstance(key, int) else (key[0].outer, key[1])

        def enclosed(field: ComplexBallField) -> ComplexBall:
            return field(balls(field.precision()))

        return computed(
            name, f"{name} {label} of {problem.eigenvalue}, {problem.x}: {problem.text()}", enclosed
        )

    @cached_property
    def _value(self) -> Expression:
        if isinstance(self._key, int) and self.parent()._formula:
            return self.expression()
        name = str(self.parent()._problem.eigenvalue)
        name += f"_{self._key}" if isinstance(self._key, int) else ""
        return self._constant(name, lambda bits: self._ball(QQ(2) ** -bits))

    def _symbolic_(self, ring: Any) -> Expression:
        return self._value

    @cached_property
    def _eigenfunction(self) -> Any:
        spectrum, given = self.parent(), self.parent()._problem
        spectrum._require_numbers()
        problem = given.mapped(lambda f: substitute(f, {given.eigenvalue: self._value}))
        if isinstance(self._key, int):
            ordered = spectrum._ordered
            mode = ordered.mode(self._key)
            source = Source(self, problem, ordered.sturm.line.ends, ordered.sign * self._value)
        else:
            mode = NullVector(spectrum._roots, self._key)
            source = Source(self, problem, spectrum._roots.setting.ends, None)

        def entry(k: int, bits: int) -> Ball:
            return mode.state(bits)[k]

        state = [self._constant(f"c{k}", partial(entry, k)) for k in range(given.size)]
        if source.level is None and has_norm(source):
            norm = self._constant("norm", Norm(source, weight_of(given), mode.centre, state))
            state = [value / norm for value in state]
        return solution(source, mode.centre, state)

    def eigenfunction(self) -> Any:
        r"""
        The eigenfunction, as a :class:`Solution`, or a :class:`SystemSolution` for a system.

        For a Sturm-Liouville problem `\int w y^2 = 1`, with the weight `w` that :meth:`explain`
        shows, and it starts out positive. The manual gives the scaling for other problems.

        EXAMPLES::

            sage: S = spectrum("-y'' + x^4 y = E y", "y(-oo) = 0, y(oo) = 0", "E")
            sage: f = S[0].eigenfunction(); f
            Eigenfunction for E = 1.060362090
            sage: f.evaluate(1, digits=20)
            [0.4... +/- ...]
        """
        return self._eigenfunction

    def explain(self) -> Text:
        """
        The steps of the proof for this eigenvalue.

        EXAMPLES::

            sage: spectrum("-y'' + x y = E y", "y(0) = 0, y(oo) = 0", "E")[1].explain()
            Problem: -y'' + (-E + x)*y = 0, y(0) = 0, y(oo) = 0
            ...
        """
        return explain_pair(self.parent(), self._key)


def _rounded(ball: Ball, show: Show) -> str:
    """A part that is not told apart from 0 is shown as its ball."""

    def text(part: Any) -> str:
        if part.accuracy() < 3.4 * _SHOWN_DIGITS:
            return str(RealBallField(30)(part) + 0)
        return str(part.mid().n(digits=_SHOWN_DIGITS))

    real, imaginary = ball.real(), ball.imag()
    if imaginary.is_zero():
        return text(real)
    unit = r"\, i" if show is in_latex else "*I"
    return f"{text(real)} + {text(imaginary)}{unit}".replace("+ -", "- ")
