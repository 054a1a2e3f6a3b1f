r"""
Families of special functions, each given by its equation and its contiguity relations.

The *state* of a member is its value and its first derivatives, as many as the order. ``step``
gives the state of the member whose parameter is one further. It goes only in the direction in
which the relation divides by (almost) nothing, so that degenerate parameters do no harm.
"""

from collections.abc import Callable
from math import prod
from typing import TYPE_CHECKING

from sage.rings.rational_field import QQ

from .fractions import Fraction

if TYPE_CHECKING:
    from .translation import Translation

State = list[Fraction]
Fresh = Callable[[], Fraction]
_HALF = QQ((1, 2))


class Family:
    """Second order, and stepping upwards, unless a subclass says otherwise."""

    def __init__(self, name: str) -> None:
        self.name = name

    def directions(self, count: int) -> list[int]:
        """The direction of the step in each parameter; 0 if there is no contiguity in it."""
        return [1] * count

    def groups(self, count: int) -> list[int]:
        """Parameters with the same label may be permuted."""
        return list(range(count))

    def is_singular(self, z: Fraction) -> bool:
        """Whether the argument is a singular point of the equation."""
        return z.is_zero()

    def scale(self, z: Fraction) -> Fraction:
        """The factor in the derivation of the state: ``scale * d/dz``."""
        return z.tower.number(1)

    def start(self, _: "Translation", parameters: State, z: Fraction, fresh: Fresh) -> State:
        """The state of a first member; ``fresh`` makes the generator for its next entry."""
        return [fresh(), fresh()]

    def top(self, _: "Translation", parameters: State, z: Fraction, state: State) -> Fraction:
        """The derivative of the last entry of the state."""
        raise NotImplementedError

    def step(
        self, _: "Translation", parameters: State, z: Fraction, state: State, index: int
    ) -> State:
        """The state after one step in a parameter."""
        raise NotImplementedError


def _divided(state: State, divisor: Fraction) -> State:
    if not divisor.is_regular():
        raise ZeroDivisionError("the contiguity relation degenerates")
    return [entry / divisor for entry in state]


def _by_wronskian(first: State, value: Fraction, wronskian: Fraction) -> State:
    return [value, (wronskian + first[1] * value) / first[0]]


class Bessel(Family):
    """``sign`` is 1 for J and Y, and -1 for I and K."""

    def __init__(self, letter: str) -> None:
        super().__init__(f"bessel_{letter}")
        self._letter = letter
        self._sign = 1 if letter in "JY" else -1

    def start(self, context: "Translation", parameters: State, z: Fraction, fresh: Fresh) -> State:
        order = parameters[0].rational()
        if order is not None and order.denominator() == 2 and abs(order) < 50:
            return self._elementary(context, int(order - _HALF), z)
        partner = self.partner(context)
        if partner is None:
            return [fresh(), fresh()]
        first = context.special.state(partner, parameters, z)
        return _by_wronskian(first, fresh(), context.wronskian(self.name, [*parameters, z]))

    def partner(self, context: "Translation") -> "Bessel | None":
        """The function of the first kind to which the Wronskian ties this one, if it occurs."""
        letter = {"Y": "J", "K": "I"}.get(self._letter)
        return BESSEL[letter] if letter and f"bessel_{letter}" in context.names else None

    def top(self, _: "Translation", parameters: State, z: Fraction, state: State) -> Fraction:
        return ((parameters[0] / z) ** 2 - self._sign) * state[0] - state[1] / z

    def step(
        self, _: "Translation", parameters: State, z: Fraction, state: State, index: int
    ) -> State:
        return self._neighbour(parameters[0], z, state, 1)

    def _neighbour(self, order: Fraction, z: Fraction, state: State, direction: int) -> State:
        sign = -1 if self._letter == ("I" if direction == 1 else "K") else 1
        value = (order / z * state[0] - state[1] * direction) * sign
        slope = state[0] * (sign * self._sign) - (order + direction) / z * value
        return [value, slope * direction]

    def _elementary(self, context: "Translation", offset: int, z: Fraction) -> State:
        e, pi = context.exponentials, context.exponentials.pi()
        one, two = z.tower.number(1), z.tower.number(2)
        rate = {"J": z.tower.i(), "Y": z.tower.i(), "I": one, "K": one}[self._letter]
        up, down = {
            "J": (1 / rate, -1 / rate),
            "Y": (-one, -one),
            "I": (one, -one),
            "K": (0 * one, pi),
        }[self._letter]
        scale = 1 / (e.sqrt(two) * e.sqrt(pi) * e.sqrt(z))
        up, down = up * e.exp(rate * z) * scale, down * e.exp(-rate * z) * scale
        state = [up + down, rate * (up - down) - (up + down) / (2 * z)]
        direction = 1 if offset > 0 else -1
        for k in range(0, offset, direction):
            state = self._neighbour(z.tower.number(k + _HALF), z, state, direction)
        return state


class Airy(Family):
    """Ai and Bi, which have no parameter."""

    def is_singular(self, z: Fraction) -> bool:
        return False

    def start(self, context: "Translation", parameters: State, z: Fraction, fresh: Fresh) -> State:
        if self is AIRY_BI and context.names & {"airy_ai", "airy_ai_prime"}:
            first = context.special.state(AIRY_AI, [], z)
            return _by_wronskian(first, fresh(), context.wronskian(self.name, [z]))
        return [fresh(), fresh()]

    def top(self, _: "Translation", parameters: State, z: Fraction, state: State) -> Fraction:
        return z * state[0]


class Mathieu(Family):
    """The even and the odd solution of Mathieu's equation."""

    def directions(self, count: int) -> list[int]:
        return [0] * count

    def is_singular(self, z: Fraction) -> bool:
        return False

    def start(self, context: "Translation", parameters: State, z: Fraction, fresh: Fresh) -> State:
        if self is MATHIEU_S and context.names & {"mathieu_C", "mathieu_C_prime"}:
            first = context.special.state(MATHIEU_C, parameters, z)
            return _by_wronskian(first, fresh(), z.tower.number(1))
        return [fresh(), fresh()]

    def top(self, context: "Translation", parameters: State, z: Fraction, state: State) -> Fraction:
        (a, q), turn = parameters, context.exponentials.exp(2 * z.tower.i() * z)
        return (q * (turn + 1 / turn) - a) * state[0]


class Hermite(Family):
    """Hermite's function of any degree."""

    def is_singular(self, z: Fraction) -> bool:
        return False

    def top(self, _: "Translation", parameters: State, z: Fraction, state: State) -> Fraction:
        return 2 * (z * state[1] - parameters[0] * state[0])

    def step(
        self, _: "Translation", parameters: State, z: Fraction, state: State, index: int
    ) -> State:
        return [2 * z * state[0] - state[1], 2 * (parameters[0] + 1) * state[0]]


class Tricomi(Family):
    """Kummer's second function U(a, b, z)."""

    def directions(self, count: int) -> list[int]:
        return [-1, 1]

    def start(self, context: "Translation", parameters: State, z: Fraction, fresh: Fresh) -> State:
        a, b = parameters
        paired = "hypergeometric_M" in context.names
        if a.is_zero():
            return [a + 1, a]
        if not paired or is_pole_of_gamma(a) or is_pole_of_gamma(b):
            value = fresh()
            # One step down from a = 1 is the constant 1.
            return [value, ((1 - b + z) * value - 1) / z if a.integer() == 1 else fresh()]
        value, theta = context.special.state(Hypergeometric(1, 1), parameters, z)
        wronskian = context.wronskian(self.name, [a, b, z])
        return _by_wronskian([value, theta / z], fresh(), wronskian)

    def top(self, _: "Translation", parameters: State, z: Fraction, state: State) -> Fraction:
        a, b = parameters
        return (a * state[0] + (z - b) * state[1]) / z

    def step(
        self, context: "Translation", parameters: State, z: Fraction, state: State, index: int
    ) -> State:
        (a, b), (value, slope) = parameters, state
        if index == 0:
            return [(a - b + z) * value - z * slope, (1 - a) * (value - slope)]
        return [value - slope, slope - self.top(context, parameters, z, state)]


class Legendre(Family):
    """Legendre's functions of the cut (-1, 1), of degree n and order m."""

    def is_singular(self, z: Fraction) -> bool:
        return (z * z - 1).is_zero()

    def top(self, _: "Translation", parameters: State, z: Fraction, state: State) -> Fraction:
        (n, m), w = parameters, 1 - z * z
        return (2 * z * state[1] + (m * m / w - n * (n + 1)) * state[0]) / w

    def step(
        self, context: "Translation", parameters: State, z: Fraction, state: State, index: int
    ) -> State:
        (n, m), (value, slope), w = parameters, state, 1 - z * z
        bend = self.top(context, parameters, z, state)
        if index == 0:
            raised = (n + 1) * z * value - w * slope
            return _divided([raised, (n + 1) * value + (n + 3) * z * slope - w * bend], n - m + 1)
        root = context.exponentials.sqrt(w)
        raised = -(w * slope + m * z * value) / root
        return [raised, z * raised / w - (w * bend + (m - 2) * z * slope + m * value) / root]


class IncompleteGamma(Family):
    """The upper incomplete gamma function, of first order."""

    def start(self, context: "Translation", parameters: State, z: Fraction, fresh: Fresh) -> State:
        e, a = context.exponentials, parameters[0].rational()
        if a == 1:
            return [e.exp(-z)]
        if a == _HALF:
            return [e.sqrt(e.pi()) * (1 - context.special.erf(e.sqrt(z)))]
        return [fresh()]

    def top(self, context: "Translation", parameters: State, z: Fraction, state: State) -> Fraction:
        return -context.exponentials.power(z, parameters[0]) * context.exponentials.exp(-z) / z

    def step(
        self, context: "Translation", parameters: State, z: Fraction, state: State, index: int
    ) -> State:
        return [parameters[0] * state[0] - z * self.top(context, parameters, z, state)]


class Hypergeometric(Family):
    """A convergent pFq that does not terminate. Its state is in the derivation z d/dz."""

    def __init__(self, p: int, q: int) -> None:
        super().__init__(f"{p}F{q}")
        self._p, self._q = p, q

    def directions(self, count: int) -> list[int]:
        return [1] * self._p + [-1] * self._q

    def groups(self, count: int) -> list[int]:
        return self.directions(count)

    def is_singular(self, z: Fraction) -> bool:
        return self._p > self._q and (z - 1).is_zero()

    def scale(self, z: Fraction) -> Fraction:
        return z

    def start(self, context: "Translation", parameters: State, z: Fraction, fresh: Fresh) -> State:
        upper, lower = parameters[: self._p], parameters[self._p :]
        state = [fresh() for _ in lower]
        for i, a in enumerate(upper):
            others = upper[:i] + upper[i + 1 :]
            if a.integer() == 1:
                # The series has no factorial left, and its equation is an integrated one.
                constant = prod((b - 1 for b in lower), start=z.tower.number(1))
                return [*state, _solve([b - 1 for b in lower], others, z, state, constant)]
            if self._q == 1 and (lower[0] - a).integer() == 1:
                integrand = context.special.hypergeometric(others, [], z)
                return [*state, a * (integrand - state[0])]
        return [*state, fresh()]

    def top(self, _: "Translation", parameters: State, z: Fraction, state: State) -> Fraction:
        zero = z.tower.number(0)
        left = [zero] + [b - 1 for b in parameters[self._p :]]
        return _solve(left, parameters[: self._p], z, state, zero)

    def step(
        self, context: "Translation", parameters: State, z: Fraction, state: State, index: int
    ) -> State:
        c = parameters[index] - (0 if index < self._p else 1)
        higher = [*state[1:], self.top(context, parameters, z, state)]
        return _divided([high + c * low for low, high in zip(state, higher, strict=True)], c)


class Meijer(Family):
    """Meijer's G with lists of these lengths. Its state is in the derivation z d/dz."""

    def __init__(self, *lengths: int) -> None:
        super().__init__(f"meijer_G{lengths}")
        self._rows = [row for row, length in enumerate(lengths) for _ in range(length)]
        self._p, self._sign = lengths[0] + lengths[1], (-1) ** (lengths[1] + lengths[2])

    def directions(self, count: int) -> list[int]:
        return [-1 if row < 2 else 1 for row in self._rows]

    def groups(self, count: int) -> list[int]:
        return self._rows

    def is_singular(self, z: Fraction) -> bool:
        return z.is_zero() or 2 * self._p == len(self._rows) and (z - self._sign).is_zero()

    def scale(self, z: Fraction) -> Fraction:
        return z

    def start(self, context: "Translation", parameters: State, z: Fraction, fresh: Fresh) -> State:
        a_first, b_first = (
            [c for c, row in zip(parameters, self._rows, strict=True) if row == k] for k in (0, 2)
        )
        if not parameters or any(is_pole_of_gamma(b + 1 - a) for a in a_first for b in b_first):
            raise ZeroDivisionError("no contour separates the poles of the integrand")
        return [fresh() for _ in range(max(self._p, len(parameters) - self._p))]

    def top(self, _: "Translation", parameters: State, z: Fraction, state: State) -> Fraction:
        left, right = [-b for b in parameters[self._p :]], [1 - a for a in parameters[: self._p]]
        if len(right) > len(left):
            left, right, z = right, left, 1 / z
        return _solve(left, right, z * self._sign, state, z.tower.number(0))

    def step(
        self, context: "Translation", parameters: State, z: Fraction, state: State, index: int
    ) -> State:
        row = self._rows[index]
        c, sign = parameters[index] - int(row < 2), -1 if row in (1, 2) else 1
        higher = [*state[1:], self.top(context, parameters, z, state)]
        return [(high - c * low) * sign for low, high in zip(state, higher, strict=True)]


def _solve(left: State, right: State, z: Fraction, state: State, constant: Fraction) -> Fraction:
    """The next derivative, from ``prod(theta + left) F - z prod(theta + right) F = constant``."""

    def known_part(shifts: State) -> Fraction:
        jets = [*state, z.tower.number(0)]
        for shift in shifts:
            jets = [high + shift * low for low, high in zip(jets, jets[1:], strict=False)]
        return jets[0]

    result = constant + z * known_part(right) - known_part(left)
    return result / (1 - z) if len(right) == len(left) else result


def is_pole_of_gamma(a: Fraction) -> bool:
    """Whether it is zero or a negative integer."""
    n = a.integer()
    return n is not None and n <= 0


BESSEL = {letter: Bessel(letter) for letter in "JYIK"}
AIRY_AI, AIRY_BI = Airy("airy_ai"), Airy("airy_bi")
MATHIEU_C, MATHIEU_S = Mathieu("mathieu_C"), Mathieu("mathieu_S")
HERMITE = Hermite("hermite")
TRICOMI = Tricomi("hypergeometric_U")
LEGENDRE_P, LEGENDRE_Q = Legendre("legendre_P"), Legendre("legendre_Q")
INCOMPLETE_GAMMA = IncompleteGamma("gamma")
