"""The table of families. Each fits its potential exactly, and gives its classical formula."""

from collections.abc import Callable
from typing import NamedTuple

from sage.functions.other import ceil, floor
from sage.symbolic.constants import pi
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ...symbolic import derivative, is_proven_zero, substitute
from ...symbolic.tails.scales import exact, sign_of
from ...symbolic.trees import head, rebuild, subexpressions
from ..counting.sturm import NotSturmLiouville, twist_of
from ..exponentials import IN_EXPONENTIAL
from ..problem import EigenProblem
from .normal_form import HALF, NormalForm, T, fit
from .signs import Mismatch, factored

ONE = SR.one()
# The level times the weight's factor, that factor, and the bound below which the index stays.
Found = tuple[Expression, Expression, Expression | None]


class LevelFormula(NamedTuple):
    """Level `n` is the ``value``, for the integers with ``0 <= n < bound``."""

    family: str
    value: Expression
    n: Expression
    bound: Expression | None
    provisos: list[str]
    sign: int

    def at(self, index: int) -> Expression:
        """One level."""
        return substitute(self.value, {self.n: index})

    def size(self) -> int:
        """The number of levels, for a bound without parameters."""
        count = max(0, int(float(self.bound)) - 1)  # type: ignore[arg-type]
        while sign_of(exact(self.bound - count)) > 0:  # type: ignore[operator]
            count += 1
        return count


def _finite(form: NormalForm) -> tuple[Expression, Expression]:
    if not form.is_finite:
        raise Mismatch
    return form.right - form.left, form.left + (form.right - form.left) * T


def _half_line(form: NormalForm) -> tuple[Expression, Expression]:
    if form.left.is_infinity() == form.right.is_infinity():
        raise Mismatch
    is_right = form.right.is_infinity()
    form.decays(form.right if is_right else form.left)
    return (form.left, form.left + T) if is_right else (form.right, form.right - T)


def _line(form: NormalForm) -> None:
    if not (form.left.is_infinity() and form.right.is_infinity()):
        raise Mismatch
    if not is_proven_zero(form.friction):
        raise Mismatch
    form.decays(form.left)
    form.decays(form.right)


def _ring(form: NormalForm, n: Expression) -> Found:
    length, place = _finite(form)
    if not (twist := twist_of(form.problem)) or not is_proven_zero(form.friction):
        raise Mismatch
    (c,) = fit(form.at(form.potential, place), [ONE])
    waves = 2 * ceil(n / 2, hold=True) if twist > 0 else 2 * floor(n / 2, hold=True) + 1
    return c + (pi * waves / length) ** 2, form.scale(1, place), None


def _string(form: NormalForm, n: Expression) -> Found:
    """Also with walls `g/\\sin^2` and `g/\\cos^2`, as Legendre's equation has in the angle."""
    length, place = _finite(form)
    weight, rate = form.scale(1, place), pi / (2 * length)
    (g, mu), (h, nu) = form.index(form.left), form.index(form.right)
    angle = rate * (form.x - form.left)
    rest = form.potential - rate**2 * (g / angle.sin() ** 2 + h / angle.cos() ** 2)
    constant = factored(substitute(rest, {form.x: form.left + length / 2}))
    if not is_proven_zero(rest - constant):
        raise Mismatch
    return constant + factored(rate * (2 * n + 1 + mu + nu)) ** 2, weight, None


def _euler(form: NormalForm, n: Expression) -> Found:
    _finite(form)
    weight, (g,) = form.scale(T**-2, T), fit(form.at(form.potential, T), [T**-2])
    form.provisos.require(form.left * form.right)
    if not all(is_proven_zero(form.index(end)[1] - HALF) for end in (form.left, form.right)):
        raise Mismatch
    return g + HALF**2 + (pi * (n + 1) / (form.right / form.left).log()) ** 2, weight, None


def _jacobi(form: NormalForm, n: Expression) -> Found:
    length, place = _finite(form)
    shape = 1 / (T * (1 - T))
    weight = form.scale(shape, place) * length**2
    *_, k = fit(form.at(form.potential, place) * length**2, [T**-2, (1 - T) ** -2, shape])
    a, b = (2 * form.index(end)[1] for end in (form.left, form.right))
    return factored(k + n * (n + a + b + 1) + (a + 1) * (b + 1) / 2), weight, None


def _oscillator(form: NormalForm, n: Expression) -> Found:
    _line(form)
    weight, (c, b, a) = form.scale(1, T), fit(form.at(form.potential, T), [ONE, T, T**2])
    form.provisos.require(a)
    return c - b**2 / (4 * a) + form.provisos.root(a) * (2 * n + 1), weight, None


def _radial_oscillator(form: NormalForm, n: Expression) -> Found:
    end, place = _half_line(form)
    weight, (_, c, a) = (
        form.scale(1, place),
        fit(form.at(form.potential, place), [T**-2, ONE, T**2]),
    )
    form.provisos.require(a)
    return c + form.provisos.root(a) * (4 * n + 2 + 2 * form.index(end)[1]), weight, None


def _hydrogen(form: NormalForm, n: Expression) -> Found:
    end, place = _half_line(form)
    weight, (_, z, c) = (
        form.scale(1, place),
        fit(form.at(form.potential, place), [T**-2, -1 / T, ONE]),
    )
    form.provisos.require(z)
    return c - (z / 2) ** 2 / (n + form.index(end)[1] + HALF).expand() ** 2, weight, None


def _in_exponentials(form: NormalForm) -> tuple[Expression, Expression, Expression]:
    """The potential in ``T``, the exponential of a linear function; that function and its slope."""
    x, nodes = form.x, subexpressions(form.potential)
    arguments = [n.operands()[0] for n in nodes if head(n) in IN_EXPONENTIAL and n.has(x)]
    slopes = [derivative(argument, x) for argument in arguments]
    if not slopes or any(slope.has(x) for slope in slopes):
        raise Mismatch
    ratios = [abs(factored(slope / slopes[0])) for slope in slopes]
    if any(ratio.variables() for ratio in ratios):
        raise Mismatch
    unit, slope, _ = min(
        zip(arguments, slopes, map(float, ratios), strict=True), key=lambda t: t[2]
    )

    def rewritten(node: Expression) -> Expression:
        if not node.has(x) or node.is_symbol():
            return node
        if head(node) not in IN_EXPONENTIAL:
            return rebuild(node, [rewritten(operand) for operand in node.operands()])
        (argument,) = node.operands()
        ratio = factored(derivative(argument, x) / slope)
        up = T**ratio * factored(argument - ratio * unit).exp()
        return IN_EXPONENTIAL[head(node)](up)

    if (potential := rewritten(form.potential)).has(x):
        raise Mismatch
    return potential, unit, form.provisos.root(slope**2)


def _poeschl_teller(form: NormalForm, n: Expression) -> Found:
    potential, unit, rate = _in_exponentials(form)
    if form.left.is_infinity() and form.right.is_infinity():
        _line(form)
        step, offset = 1, SR.zero()
    else:
        end, _ = _half_line(form)
        step, offset = 2, form.index(end)[1] + HALF
        if not is_proven_zero(substitute(unit, {form.x: end})):
            raise Mismatch
    c, depth = fit(potential, [ONE, -4 / (T + 1 / T) ** 2])
    form.provisos.require(depth)
    top = form.provisos.root(depth / rate**2 + HALF**2) - HALF - offset
    return c - rate**2 * (top - step * n) ** 2, form.scale(1, T), top / step


def _morse(form: NormalForm, n: Expression) -> Found:
    _line(form)
    potential, _, rate = _in_exponentials(form)
    c, b, a = fit(potential, [ONE, -T, T**2])
    form.provisos.require(a)
    form.provisos.require(b)
    top = factored(b / (2 * rate * form.provisos.root(a))) - HALF
    return c - rate**2 * (top - n) ** 2, form.scale(1, T), top


FAMILIES: list[tuple[str, Callable[[NormalForm, Expression], Found]]] = [
    ("the ring", _ring),
    ("the string", _string),
    ("Euler's string", _euler),
    ("Legendre and Jacobi", _jacobi),
    ("the oscillator", _oscillator),
    ("the radial oscillator", _radial_oscillator),
    ("hydrogen", _hydrogen),
    ("Poeschl and Teller", _poeschl_teller),
    ("Morse", _morse),
]


def level_formula(problem: EigenProblem) -> LevelFormula | None:
    """The formula of the first family that fits."""
    taken = {str(s) for s in [problem.x, problem.eigenvalue, *problem.parameters]}
    n = SR.symbol(next(name for name in ("n", "k", "j", "level_index") if name not in taken))
    for family, levels in FAMILIES:
        try:
            form = NormalForm(problem)
            value, weight, bound = levels(form, n)
        except (Mismatch, NotSturmLiouville, UndecidedError, ValueError, ZeroDivisionError):
            continue
        return LevelFormula(
            family, form.sign * value / weight, n, bound, form.provisos.texts, form.sign
        )
    return None
