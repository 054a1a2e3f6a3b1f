"""The asymptotic expansion of a function's coefficients, as users get it."""

from contextlib import suppress
from functools import partial
from math import ceil, log
from typing import Any

from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ
from sage.structure.sage_object import SageObject
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ....constants import parameters
from ....errors import UndecidedError
from ....factoring import polynomial_solutions
from ....local.printing import LATEX, TEXT, Style
from ....numerics.arithmetic.balls import ball_field, log_size
from ....numerics.arithmetic.inputs import accuracy_of_digits
from ....numerics.arithmetic.precision import presented
from ....numerics.series.equation import equation_of
from ....saving import saved
from ....threads import thread_safe
from ...algebra import closures
from ...series.scalars import ball
from ..methods import natural
from ..shapes import Ball, Operator, Series
from ..structure.algebraicity import quick_polynomial
from ..terms import LAST_OF_ANY
from .analysis import Analyser, Analysis, NoDominantPoint
from .branching import examine_branching
from .error_term import LEAST_START, error_term
from .formal import formal_expansion
from .pieces import Piece, total
from .sums import written_sum
from .term import AsymptoticTerm

_HIGHEST_ORDER = 1000
# A constant is called doubtful only if it looks like 0 at this precision.
_BITS_FOR_DOUBTS = 400
_MOST_BITS_FOR_DOUBTS = 1 << 16


def coefficient_asymptotics(
    function: Series, order: int = 3, digits: int = 16, start: int | None = None
) -> "CoefficientAsymptotics":
    r"""
    The asymptotic expansion of the Taylor coefficients of a D-finite function.

    The error is ``n^-order`` times the leading term, up to logarithms. It has a proven bound from
    an index on, which ``start`` may prescribe, and the constants are balls with ``digits`` correct
    digits. If the function is entire, or its nearest singular point is irregular, the expansion is
    only formal, and says so.

    EXAMPLES::

        sage: D = DFiniteRing(QQ)
        sage: D((1 - sqrt(1 - 4*x))/(2*x)).coefficient_asymptotics(2)
        4^n*n^(-3/2)*(0.5641895835 - 0.6347132815*n^(-1)) + O(4^n*n^(-7/2))
        where the constant in O is at most ... for n >= ...
        sage: D(exp(x + x^2/2)).coefficient_asymptotics(1)
        n!^(-1/2)*exp(n^(1/2))*n^(-1/4)*(0.3478295... + 0.1014502...*n^(-1/2)) + O(...)
        (formal, with estimated constants: the function is entire)
    """
    return CoefficientAsymptotics(function, order, digits, start)


@thread_safe
class CoefficientAsymptotics(SageObject):
    """
    An expansion of the coefficients of a series. Get one from ``f.coefficient_asymptotics()``.

    Printed constants are rounded, and a later term whose constant rounds to 0 is not printed.

    EXAMPLES::

        sage: A = DFiniteRing(QQ)(-log(1 - x)/(1 - x)).coefficient_asymptotics(3); A
        log(n) + 0.5772156649 + 0.5*n^(-1) - 0.08333333333*n^(-2) + O(n^(-3))
        where the constant in O is at most ... for n >= ...
        sage: harmonic_number(500) in A.enclosure(500)
        True
    """

    def __init__(self, function: Series, order: int, digits: int, start: int | None) -> None:
        self._accuracy = accuracy_of_digits(digits)
        if not 1 <= natural(order, "the order") <= _HIGHEST_ORDER:
            raise ValueError(f"the order must lie between 1 and {_HIGHEST_ORDER}, not {order}")
        if start is not None and (start := natural(start, "the start")) < LEAST_START:
            raise ValueError(f"the bound can start at the index {LEAST_START} or later")
        self._function, self._order, self._digits, self._start = function, int(order), digits, start
        self._term = function._d_finite("an asymptotic expansion").term
        self._is_real = closures.is_real(function._node)
        self._terms, self._doubts = list[AsymptoticTerm](), list[AsymptoticTerm]()
        self._error, self._reason, self._index = AsymptoticTerm(0, 1, 0, 0), "", 0
        self._analysis: Analysis | None = None
        if not function:
            return
        try:
            self._analyse()
        except NoDominantPoint as obstacle:
            self._expand_formally(str(obstacle))

    def _analyse(self) -> None:
        function, found = self._function, None
        self._operator = function.annihilator()
        with suppress(NoDominantPoint):
            found = self._by(self._operator, 0)
        if found is None or found.doubts:
            with suppress(UndecidedError):
                self._operator = function.minimal_annihilator()
            found = self._by(self._operator, _BITS_FOR_DOUBTS)
        if found.doubts and (polynomial := quick_polynomial(function)) is not None:
            self._analyser.examine = partial(examine_branching, polynomial)
            found = self._analyser.analysis(self._order, self._accuracy)
        error, self._index = error_term(found, self._order, self._start, self._term)
        self._analysis, self._error = found, self._public(error, _rounded_up(error.constant))
        self._terms = [self._public(piece) for piece in found.terms]
        self._doubts = [self._public(piece) for piece in found.doubts]

    def _by(self, operator: Operator, least_bits: int) -> Analysis:
        self._analyser = Analyser(equation_of(operator), self._term)
        return self._analyser.analysis(self._order, self._accuracy, least_bits)

    def _expand_formally(self, reason: str) -> None:
        operator = self._operator
        if operator.order() == 1 and (found := polynomial_solutions(operator)):
            self._index = int(found[0].degree()) + 1
            return
        if parameters(operator.constants()):
            raise UndecidedError(
                f"{reason}, and a formal expansion needs an equation with algebraic constants"
            )
        recurrence, self._reason = operator.recurrence().list(), reason
        self._terms, self._error = formal_expansion(
            recurrence, self._term, self._order, int(self._digits)
        )

    def _public(self, piece: Piece, constant: Ball = None) -> AsymptoticTerm:
        if constant is None:
            constant = presented(piece.constant, self._accuracy)
            numbers = piece.growth, piece.power
            is_real = self._is_real and all(z.coarse.imag().is_zero() for z in numbers)
            constant = constant.real() if is_real else constant
        return AsymptoticTerm(constant, piece.growth.source, piece.power.source, piece.log_power)

    def __reduce__(self) -> tuple[Any, ...]:
        return saved(CoefficientAsymptotics, *self._data())

    def _data(self) -> tuple[Any, ...]:
        return self._function, self._order, self._digits, self._start

    @staticmethod
    def _from_saved(*data: Any) -> "CoefficientAsymptotics":
        return CoefficientAsymptotics(*data)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, CoefficientAsymptotics) and self._data() == other._data()

    def __hash__(self) -> int:
        return hash(self._data())

    def _lines(self, style: Style) -> list[str]:
        """The formula, and what qualifies it, with formulas between dollar signs."""
        return (
            self._statement(style) + ["(if the guessed equation holds)"] * self._function.is_guess()
        )

    def _statement(self, style: Style) -> list[str]:
        if not self._terms:
            return ["0", f"for $n >= {self._index}$"]
        shown = [t for t in self._terms if self._reason or not t.constant.contains_zero()]
        error = self._error
        scale = AsymptoticTerm(None, *error._shape())._written(style)
        doubts = "".join(f" + {term._written(style)}" for term in self._doubts)
        lines = [f"{written_sum(shown, self._is_real, style)} + O{style.brackets % scale}{doubts}"]
        if self._reason:
            return [*lines, f"(formal, with estimated constants: {self._reason})"]
        bound = AsymptoticTerm(error.constant, 1, 0, 0)._written(style)
        lines.append(f"where the constant in $O$ is at most ${bound}$ for $n >= {self._index}$")
        return lines + ["(the constants in brackets are not proven to be 0)"] * bool(doubts)

    def _repr_(self) -> str:
        return ("\n" if self._terms else " ").join(self._lines(TEXT)).replace("$", "")

    def _latex_(self) -> str:
        formula, *notes = self._lines(LATEX)
        text = " ".join(notes).replace(">=", r"\ge")
        return rf"{formula} \quad \text{{{text}}}"

    def _require_proof(self) -> None:
        if self._reason:
            raise UndecidedError(f"the expansion is only formal, without a bound: {self._reason}")

    def is_formal(self) -> bool:
        """
        Whether the expansion is only formal: its constants are estimates, and it has no bound.

        EXAMPLES::

            sage: DFiniteRing(QQ)(exp(x)).coefficient_asymptotics().is_formal()
            True
        """
        return bool(self._reason)

    def terms(self) -> list[AsymptoticTerm]:
        """
        The terms, the largest first. The constant of the first is not 0.

        EXAMPLES::

            sage: DFiniteRing(QQ)(sqrt((1 + x)/(1 - x))).coefficient_asymptotics(2).terms()
            [0.7978845608*n^(-1/2), ..., -0.1994711402*(-1)^n*n^(-3/2)...]
        """
        return list(self._terms)

    def doubtful_terms(self) -> list[AsymptoticTerm]:
        """
        Bounds on terms that seem to vanish, but would outgrow the first one otherwise.

        They come from singular points at which the function is regular as far as balls can tell.
        The error bound holds with these terms added.

        EXAMPLES::

            sage: DFiniteRing(QQ)(1/sqrt(1 - x)).coefficient_asymptotics().doubtful_terms()
            []
        """
        return list(self._doubts)

    def error(self) -> AsymptoticTerm:
        """
        A bound on the error from :meth:`valid_from` on; if formal, only its order of magnitude.

        EXAMPLES::

            sage: DFiniteRing(QQ)(1/sqrt(1 - x)).coefficient_asymptotics(1, start=5).error()
            0.07...*n^(-3/2)
        """
        return self._error

    def valid_from(self) -> Any:
        """
        The index from which the error bound holds.

        EXAMPLES::

            sage: DFiniteRing(QQ)(1/sqrt(1 - x)).coefficient_asymptotics(start=5).valid_from()
            5
        """
        self._require_proof()
        return ZZ(self._index)

    def expression(self) -> Expression:
        """
        The sum of the terms as a formula in `n`, with floating-point constants.

        EXAMPLES::

            sage: DFiniteRing(QQ)(1/(1 - 2*x)).coefficient_asymptotics().expression()
            1.0000000000000...*2^n
        """
        return SR(sum(term.expression() for term in self._terms))

    def enclosure(self, index: int) -> Ball:
        """
        A ball that contains the coefficient of that index.

        It is narrower than :meth:`error` says, because the proof knows some further terms.

        EXAMPLES::

            sage: DFiniteRing(QQ)(1/sqrt(1 - 4*x)).coefficient_asymptotics().enclosure(10^9)
            [3.79653540266...e+602059986 +/- ...]
        """
        self._require_proof()
        n, analysis = natural(index, "the index"), self._analysis
        if analysis is None and n >= self._index:
            value = ball_field(0).zero()
        elif analysis is None or n < min(self._index, LAST_OF_ANY):
            value = ball(self._term(n), ball_field(self._accuracy + 16))
        else:
            value = total(self._sharpened(analysis, n).pieces, n, analysis.bits)
        value = presented(value, self._accuracy)
        return value.real() if self._is_real else value

    def _sharpened(self, analysis: Analysis, n: int) -> Analysis:
        """The analysis at a precision at which the doubts do not matter at an index."""
        wanted = log_size(total(analysis.terms[:1], n, 0)) - self._order * log(n, 2) - 8
        missing = log_size(total(analysis.doubts, n, 0)) - wanted
        if 0 < missing < _MOST_BITS_FOR_DOUBTS - analysis.bits:
            bits = analysis.bits + ceil(missing) + 64
            self._analysis = analysis = self._analyser.analysis(self._order, self._accuracy, bits)
        return analysis


def _rounded_up(size: Ball) -> Any:
    """A rational number of three digits that is not less than a real ball."""
    top = size.upper()
    unit = QQ(10) ** (top.log10().floor() - 2)
    return (top.exact_rational() / unit).ceil() * unit
