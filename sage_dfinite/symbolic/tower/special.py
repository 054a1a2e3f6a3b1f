"""
The special functions of a tower.

Members of a family with the same argument, whose parameters differ by integers, form a *class*.
One corner of the class gets generators, and every member is reached from it by contiguity. To
find the corner, the members are announced before any of them is built.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from math import prod
from typing import TYPE_CHECKING

from sage.rings.rational_field import QQ

from ...errors import UndecidedError
from .families import Family, Hypergeometric, State, is_pole_of_gamma
from .fractions import Fraction

if TYPE_CHECKING:
    from .translation import Translation

_LONGEST_WALK = 40
_LONGEST_PRODUCT = 1000


@dataclass
class _Class:
    family: Family
    z: Fraction
    corner: State
    states: dict[tuple[int, ...], State] = field(default_factory=dict)


class SpecialFunctions:
    """The special functions met so far."""

    def __init__(self, context: "Translation") -> None:
        self._context = context
        self._tower = context.tower
        self._classes: list[_Class] = []
        self._kernels: list[tuple[str, Sequence[Fraction], Fraction]] = []
        self._gammas: list[tuple[Fraction, Fraction]] = []
        self.announcing = False

    def kernel(
        self, name: str, arguments: Sequence[Fraction], derivative: Callable[[], Fraction]
    ) -> Fraction:
        """A function of which only the derivative is known."""
        known = self._find_kernel(name, arguments)
        if known is None:
            known = self._tower.generator(derivative)
            self._kernels.append((name, arguments, known))
        return known

    def erf(self, z: Fraction) -> Fraction:
        """The error function."""
        opposite, e = self._find_kernel("erf", [-z]), self._context.exponentials
        if opposite is not None:
            return -opposite
        return self.kernel("erf", [z], lambda: 2 * z.derivative() * e.exp(-z * z) / e.sqrt(e.pi()))

    def gamma(self, a: Fraction) -> Fraction:
        """Euler's gamma function, with its recurrence and its reflection formula."""
        if is_pole_of_gamma(a):
            raise ZeroDivisionError("a pole of the gamma function")
        e, number = self._context.exponentials, self._tower.number
        value = a.rational()
        if value is not None and value.denominator() <= 2:
            base = number(QQ((1, value.denominator())))
            return (e.sqrt(e.pi()) if value.denominator() == 2 else 1) * _rising(base, a)
        for base, generator in self._gammas:
            if (a - base).integer() is not None:
                return generator * _rising(base, a)
            if (a + base).integer() is not None:
                turn = e.exp(self._tower.i() * e.pi() * base)
                sine = (turn - 1 / turn) / (2 * self._tower.i())
                return e.pi() / (sine * generator) * _rising(1 - base, a)
        self._gammas.append((a, self._tower.generator(lambda: self._constant([a]))))
        return self._gammas[-1][1]

    def hypergeometric(self, upper: State, lower: State, z: Fraction) -> Fraction:
        """The generalized hypergeometric function."""
        e, one = self._context.exponentials, self._tower.number(1)
        degrees = [-(a.integer() or 0) for a in upper if is_pole_of_gamma(a)]
        if degrees or z.is_zero():
            term = total = one
            for n in range(_bounded(min(degrees, default=0))):
                term *= prod((a + n for a in upper), start=z)
                term /= prod((b + n for b in lower), start=one * (n + 1))
                total += term
            return total
        if any(map(is_pole_of_gamma, lower)) or len(upper) > len(lower) + 1:
            raise ZeroDivisionError("the hypergeometric series is not defined")
        for i, a in enumerate(upper):
            for j, b in enumerate(lower):
                excess = (a - b).integer()
                if excess is not None and 0 <= excess <= _LONGEST_WALK:
                    others = upper[:i] + upper[i + 1 :], lower[:j] + lower[j + 1 :]
                    return self._cancelled(*others, z, b, excess)
        if not lower:
            return e.power(1 - z, -upper[0]) if upper else e.exp(z)
        return self.value(Hypergeometric(len(upper), len(lower)), upper + lower, z)

    def _cancelled(self, upper: State, lower: State, z: Fraction, b: Fraction, n: int) -> Fraction:
        """The series with the further parameters ``b + n`` above and ``b`` below: a finite sum."""
        total, weight = self.hypergeometric(upper, lower, z), self._tower.number(1)
        for k in range(n):
            weight *= prod(upper, start=z * (n - k)) / prod(lower, start=(b + k) * (k + 1))
            upper, lower = [c + 1 for c in upper], [c + 1 for c in lower]
            total += weight * self.hypergeometric(upper, lower, z)
        return total

    def value(self, family: Family, parameters: State, z: Fraction) -> Fraction:
        """A member of a family."""
        if family.is_singular(z):
            arguments = [*parameters, z]
            return self.kernel(family.name, arguments, lambda: self._constant(arguments))
        return self.state(family, parameters, z)[0]

    def state(self, family: Family, parameters: State, z: Fraction) -> State:
        """A member of a family, with its derivatives."""
        for known in self._classes:
            if known.family.name != family.name or not (known.z - z).is_zero():
                continue
            distances = self._distances(known, parameters)
            if distances is None or (known.states and min(distances, default=0) < 0):
                continue
            directions = family.directions(len(parameters))
            for i, distance in enumerate(distances):
                known.corner[i] += directions[i] * min(distance, 0)
            try:
                return self._walk(known, tuple(max(distance, 0) for distance in distances))
            except ZeroDivisionError:
                continue
        self._classes.append(_Class(family, z, list(parameters)))
        return self._walk(self._classes[-1], (0,) * len(parameters))

    def _distances(self, known: _Class, parameters: State) -> list[int] | None:
        """The number of steps from the corner in each parameter, after a permutation."""
        count = len(parameters)
        groups, directions = known.family.groups(count), known.family.directions(count)
        unused, distances = list(range(count)), []
        for i, corner in enumerate(known.corner):
            offsets = [
                (abs(offset), offset, j)
                for j in unused
                if groups[j] == groups[i]
                and (offset := (parameters[j] - corner).integer()) is not None
                and (directions[i] or not offset)
            ]
            if not offsets or min(offsets)[0] > _LONGEST_WALK:
                return None
            _, offset, j = min(offsets)
            unused.remove(j)
            distances.append(offset * directions[i])
        return distances

    def _walk(self, known: _Class, distances: tuple[int, ...]) -> State:
        if self.announcing:
            return [self._tower.number(1)] * 2
        if distances not in known.states:
            if not any(distances):
                known.states[distances] = self._start(known)
            else:
                index = next(i for i, distance in enumerate(distances) if distance)
                before = tuple(d - (i == index) for i, d in enumerate(distances))
                directions = known.family.directions(len(distances))
                parameters = [
                    c + d * s for c, d, s in zip(known.corner, before, directions, strict=True)
                ]
                state = self._walk(known, before)
                known.states[distances] = known.family.step(
                    self._context, parameters, known.z, state, index
                )
        return known.states[distances]

    def _start(self, known: _Class) -> State:
        family, parameters, z = known.family, list(known.corner), known.z
        made = 0

        def derivative(index: int) -> Fraction:
            self._constant(parameters)
            last = index + 1 == len(state)
            higher = family.top(self._context, parameters, z, state) if last else state[index + 1]
            return higher * z.derivative() / family.scale(z)

        def fresh() -> Fraction:
            nonlocal made
            index, made = made, made + 1
            return self._tower.generator(lambda: derivative(index))

        state = family.start(self._context, parameters, z, fresh)
        return state

    def _find_kernel(self, name: str, arguments: Sequence[Fraction]) -> Fraction | None:
        for known_name, known, generator in self._kernels:
            if (known_name, len(known)) == (name, len(arguments)) and all(
                (a - b).is_zero() for a, b in zip(known, arguments, strict=True)
            ):
                return generator
        return None

    def _constant(self, parameters: State) -> Fraction:
        """The derivative, zero, of a function of constants."""
        if not all(parameter.derivative().is_zero() for parameter in parameters):
            raise UndecidedError("no rule differentiates a special function in its parameters")
        return self._tower.number(0)


def _bounded(length: int) -> int:
    if abs(length) > _LONGEST_PRODUCT:
        raise UndecidedError(f"a product of {abs(length)} factors is too long to expand")
    return length


def _rising(base: Fraction, a: Fraction) -> Fraction:
    """``gamma(a) / gamma(base)``, where the two differ by an integer."""
    steps, one = _bounded((a - base).integer() or 0), base.tower.number(1)
    if steps < 0:
        return prod((1 / (a + k) for k in range(-steps)), start=one)
    return prod((base + k for k in range(steps)), start=one)
