r"""
The candidates for `g = f^2`.

The poles give the denominator of `g`, and half as many equations as its numerator has coefficients.
The zeros give the rest, in one of four ways (Debeerst, section 3.3).

- If many zeros are visible, that they are zeros is enough.
- If `f` is a constant times a rational function, the numerator is a square.
- If `\mu` is irrational or the zeros are logarithmic, all zeros are visible, and it remains to
  share out their multiplicities.
- If `\mu` has the denominator `d`, the visible zeros fix their multiplicities modulo `d`, and the
  rest of the numerator is a `d`-th power.
"""

from collections.abc import Iterator, Sequence
from itertools import chain, product
from typing import Any

from ...constants.ratios import Ratio
from ...errors import UndecidedError
from ...local import Place
from .interpolation import numerators
from .invariants import Invariants

_MOST_PATTERNS = 5000
# The known multiplicities, the power of the unknown factor, and the zeros of that factor.
_Pattern = tuple[dict[Place, int], int, Sequence[Place]]


def squared_arguments(
    data: Invariants, rational: bool = False, free_constant: bool = False
) -> Iterator[Ratio]:
    """
    Each possible `g` once. With ``rational``, those that are no square may be left out.

    If both solutions are hyperexponential, `f` has a free constant term. ``free_constant`` asks for
    these arguments too, with some value of it.
    """
    flat, seen = data.form.flat, []
    free: list[_Pattern] = [({}, 2, ())] if free_constant and data.degree % 2 == 0 else []
    for count, pattern in enumerate(chain(free, _patterns(data, rational))):
        if count == _MOST_PATTERNS:
            raise UndecidedError(
                f"the zeros of the argument have more than {_MOST_PATTERNS} patterns to try"
            )
        for numerator in numerators(data, *pattern):
            if numerator not in seen:
                seen.append(numerator)
                yield Ratio.of(numerator, flat) / data.denominator


def _patterns(data: Invariants, rational: bool) -> Iterator[_Pattern]:
    places = [point.place for point in data.zeros]
    visible = sum(place.degree for place in places)
    even = all(pole.order % 2 == 0 for pole in data.poles)
    missing = data.degree + 1 - data.equations - visible
    if visible > data.degree:
        return
    if missing <= 0:
        yield dict.fromkeys(places, 1), 1, ()
        return
    if even and visible > 1:
        yield {}, 2, places
        if rational:
            return
    if not places:
        powers = [*range(data.degree, 2, -1), *([] if even else [2])]
        yield from (({}, d, ()) for d in powers if data.degree % d == 0)
        return
    if not data.is_logarithmic() and all(p.rational_difference is not None for p in data.zeros):
        yield from _with_hidden_zeros(data)
    for extra in _shares([place.degree for place in places], missing, data.degree - visible):
        yield {place: 1 + m for place, m in zip(places, extra, strict=True)}, 1, ()


def _shares(degrees: list[int], least: int, most: int) -> Iterator[tuple[int, ...]]:
    """Multiplicities of total degree from ``least`` to ``most``, enough to lie below all others."""
    if least <= 0:
        yield (0,) * len(degrees)
    elif degrees:
        first, *rest = degrees
        for m in range(min(-(-least // first), most // first) + 1):
            for tail in _shares(rest, least - m * first, most - m * first):
                yield m, *tail


def _with_hidden_zeros(data: Invariants) -> Iterator[_Pattern]:
    first = data.zeros[0].rational_difference
    orders = {
        min(order - order.floor(), order.ceil() - order)
        for m in range(1, data.degree + 1)
        for order in ((first + n) / m for n in range(m))
        if order.denominator() < data.degree
    }
    seen: set[Any] = set()
    for order in sorted(orders):
        d = int(order.denominator())
        residues = [
            [
                m
                for m in range(1, d)
                if any((m * order + s * p.rational_difference).is_integer() for s in (1, -1))
            ]
            for p in data.zeros
        ]
        for choice in product(*residues):
            pattern = {p.place: m for p, m in zip(data.zeros, choice, strict=True)}
            rest = data.degree - sum(place.degree * m for place, m in pattern.items())
            if rest > 0 and rest % d == 0 and (d, choice) not in seen:
                seen.add((d, choice))
                yield pattern, d, ()
