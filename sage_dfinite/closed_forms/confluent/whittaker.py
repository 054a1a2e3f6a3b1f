r"""
Writing a match in Whittaker's functions, or in Kummer's where that is shorter.

With `z = 2f`, `a = 1/2 + \mu - \kappa` and `b = 1 + 2\mu`, the model is solved by
`e^{-f} z^\mu` times `M(a, b, z)` and `U(a, b, z)`. Changing the sign of `\mu`, or of both `\kappa`
and `f`, leaves it alone, which gives four ways to write it.

`M` is undefined if `b` is an integer below 1, so `\mu \ge 0` is taken when `2\mu` is an integer.
`M` and `U` are proportional if `a` is an integer below 1. The second solution is then the `M` of
`-\mu`, or, if `b` is an integer, the `U` of `-z`. The former is also taken when `f` has a zero that
is no branch point of the solutions, as for Weber's equation: unlike `U`, it is analytic there.
"""

from dataclasses import dataclass, replace
from typing import Any

from sage.functions.gamma import gamma
from sage.functions.hypergeometric import hypergeometric_M, hypergeometric_U
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...constants import as_integer, as_rational, square_root, to_symbolic
from ...constants.ratios import Ratio
from ...symbolic import leaf_count, whittaker_M, whittaker_W
from ...symbolic.trees import call
from ..transformations import Combination, System, assemble, combination_size
from ..transformations.systems import exact_factor
from .contiguity import descend, in_new_pair
from .invariants import invariants
from .matches import Match
from .presentations import Presentation
from .radicals import looks_negative, radical, symbolic_square_root, written

_HALF = QQ((1, 2))
# The shifts of (a, b) that lead to the second function of a pair.
_STEPS = (1, 1), (-1, 0), (0, 1)


@dataclass(frozen=True)
class _View:
    """A match with a choice of the two signs."""

    match: Match
    f: Ratio
    kappa: Any
    mu: Any

    def parameters(self) -> tuple[Any, Any]:
        return _HALF + self.mu - self.kappa, 1 + 2 * self.mu

    def mirrored(self) -> "_View":
        return replace(self, f=-self.f, kappa=-self.kappa)

    def opposite(self) -> "_View":
        return replace(self, mu=-self.mu)

    def views(self) -> list["_View"]:
        return [self, self.mirrored(), self.opposite(), self.opposite().mirrored()]

    def second(self, step: tuple[int, int]) -> Combination:
        r"""The neighbour of Kummer's function, in terms of `y` and `\theta y`."""
        (a, b), z, one = self.parameters(), 2 * self.f, self.f**0
        if step == (1, 1):
            return (self.f - self.mu) / z, one / z
        if step == (0, 1):
            return (self.f + self.mu) / z, -one / z
        return b - a - self.mu - self.f, one

    def size(self, step: tuple[int, int]) -> int:
        (c0, c1), (p, q) = self.match.combination, self.second(step)
        return combination_size((c0 * q - c1 * p, c1))

    def best_step(self) -> tuple[int, int]:
        return min(_STEPS, key=self.size) if self.match.combination[1] else _STEPS[0]

    def pair(self, step: tuple[int, int], kummer: bool) -> tuple[System, Combination]:
        """The system and the combination in Kummer's or Whittaker's function and its neighbour."""
        system, combination = self.match.system(), self.match.combination
        if combination[1]:
            system, combination = system.with_second(self.second(step), combination)
        rate = self.f.logarithmic_derivative()
        return system.twisted(rate * (self.f - self.mu if kummer else _HALF)), combination


def in_whittaker_functions(match: Match) -> Presentation:
    """The shortest way found to write the solutions."""
    zeros = invariants(match.form).zeros_of(match.g) or ()
    has_hidden_zeros = not all(zero.is_visible for zero in zeros)
    if match.combination[1]:
        match = match.with_square_root(match.square.constant())
    mu, (outside, root) = square_root(match.square.constant()), radical(match.g, 2)
    if mu is None or not (root.is_trivially_equal(1) or match.combination[1] or has_hidden_zeros):
        kappa = written(-match.linear / outside / 2) / root
        return _plain(match, kappa, symbolic_square_root(match.square), 2 * written(outside) * root)
    match, f = match.with_rational_argument()
    view = _View(match, f, (-match.linear / f / 2).constant(), square_root(match.square.constant()))
    if match.combination[1]:
        view = descend(view, _neighbours, _size)
    view = view.mirrored() if looks_negative(view.f) else view
    view = view.opposite() if looks_negative(view.mu) else view
    views = view.views()[: 2 if as_integer(2 * view.mu) is not None else 4]
    options = [_written(min(views, key=_kummer_size), has_hidden_zeros, True)]
    if not has_hidden_zeros:
        options.append(_written(view, has_hidden_zeros, False))
    return min(options, key=lambda option: sum(map(leaf_count, option.solutions)))


def _neighbours(view: _View) -> list[_View]:
    found = []
    for v in view.views():
        if 2 * (v.kappa + v.mu) + 1:
            p, match = v.f + v.mu, v.match
            total = match.g + match.linear + match.square
            rows = (p, -(p**0)), (v.f - p / 2 - total, p + _HALF)
            kappa, mu = v.kappa + _HALF, v.mu + _HALF
            match = replace(
                match,
                linear=-2 * v.f * kappa,
                square=Ratio.of(mu**2, p.flat),
                combination=in_new_pair(match.combination, rows),
            )
            found.append(_View(match, v.f, kappa, mu))
    return found


def _size(view: _View) -> int:
    return min(v.size(step) for v in view.views()[:3] for step in _STEPS[1:])


def _kummer_size(view: _View) -> int:
    rate, coprime = exact_factor(view.match.form, *view.pair(view.best_step(), True))
    return combination_size(coprime) + (combination_size((rate, rate**0)) if rate else 0)


def _plain(match: Match, kappa: Expression, mu: Expression, z: Expression) -> Presentation:
    """Without a gauge map, the constants need not be extended by the parameters."""
    system = match.system().twisted(match.g.logarithmic_derivative() / 4)
    pairs = [(F(kappa, mu, z), z) for F in (whittaker_M, whittaker_W)]
    solutions = assemble(match.form, system, match.combination, pairs)
    model = f"Whittaker's equation with the parameters ({kappa}, {mu})"
    return Presentation(solutions, model, z, False, _degenerate(_HALF + mu - kappa, 1 + 2 * mu))


def _written(view: _View, has_hidden_zeros: bool, kummer: bool) -> Presentation:
    a, b = view.parameters()
    terminates = as_integer(a) is not None and as_integer(a) <= 0
    degenerate = _degenerate(to_symbolic(a), to_symbolic(b))
    if as_integer(b) is None and (terminates or (has_hidden_zeros and as_rational(b) is not None)):
        solutions = _members(view, "M", kummer) + _members(view.opposite(), "M", kummer)
        degenerate = (
            () if as_rational(b) is not None else _degenerate(to_symbolic(b), to_symbolic(2 - b))
        )
    elif terminates:
        solutions = _members(view, "M", kummer) + _members(view.mirrored(), "U", kummer)
    else:
        solutions = _members(view, "MU", kummer)
    if kummer:
        model = f"Kummer's equation with the parameters ({to_symbolic(a)}, {to_symbolic(b)})"
    else:
        kappa, mu = to_symbolic(view.kappa), to_symbolic(view.mu)
        model = f"Whittaker's equation with the parameters ({kappa}, {mu})"
    return Presentation(
        solutions, model, written(2 * view.f), bool(view.match.combination[1]), degenerate
    )


def _members(view: _View, kinds: str, kummer: bool) -> list[Expression]:
    step = view.best_step() if kummer else (-1, 0)
    (a, b), z = view.parameters(), written(2 * view.f)
    by_step = {(1, 1): (a / b, -a), (-1, 0): (b - a, -1), (0, 1): ((b - a) / b, 1)}
    scales = dict(zip("MU", by_step[step], strict=True))

    def function(kind: str, a: Any, b: Any) -> Expression:
        if kummer and not a:
            return SR.one()
        if kummer:
            F = hypergeometric_M if kind == "M" else hypergeometric_U
            return call(F, to_symbolic(a), to_symbolic(b), z)
        F = whittaker_M if kind == "M" else whittaker_W
        return F(to_symbolic(b / 2 - a), to_symbolic((b - 1) / 2), z)

    pairs = [
        (
            function(k, a, b),
            to_symbolic(scales[k], factored=True) * function(k, a + step[0], b + step[1]),
        )
        for k in kinds
    ]
    return assemble(view.match.form, *view.pair(step, kummer), pairs)


def _degenerate(*parameters: Expression) -> tuple[Expression, ...]:
    """Expressions that vanish where one of the parameters is an integer below 1."""
    return tuple(1 / gamma(p) for p in parameters if p.variables())
