r"""
The candidates for `\mu` and `\kappa`, once `g` is chosen (Debeerst, sections 3.2 and 3.5).

A zero of `g` of multiplicity `m` gives `m\mu` up to sign and an integer, and a pole of order `m`
gives `m\kappa` up to an integer. That leaves finitely many classes, since a contiguity relation is
itself a gauge map: `\mu` counts modulo 1 for Bessel functions, and `(\kappa, \mu)` modulo
`(1/2, \pm 1/2)` for Whittaker's.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from sage.rings.rational_field import QQ

from ...constants import as_integer, square_root
from ...constants.ratios import Ratio
from ...local.normal_forms import integer_offsets
from .invariants import Invariants, Pole, Zero
from .radicals import looks_negative, split_power

_HALF = QQ((1, 2))


def candidate_parameters(
    data: Invariants, g: Ratio, zeros: Sequence[Zero], bessel: bool
) -> Iterator[tuple[Any, Ratio]]:
    r"""
    The possible `\mu^2` and `-2\kappa f` over the constants.

    A gauge map over the constants treats conjugate exponents alike. So where a root is lacking, the
    parameter that needs no shift is nearly always right, and saves an extension.
    """
    K, period = data.ring.base_ring(), 1 if bessel else _HALF
    differences = [(zero.multiplicity, zero.difference()) for zero in zeros]
    if all(difference is not None for _, difference in differences):
        orders = [
            (mu, mu**2)
            for mu in _orders(differences, period)
            if (as_integer(mu / period) is not None) == data.is_logarithmic()
        ]
    else:
        orders = [(None, z.square / z.multiplicity**2) for z in zeros[:1] if z.square.parent() is K]
    if bessel:
        yield from ((square, g * 0) for _, square in orders)
        return
    outside, inside = split_power(g, 2)
    root = square_root(inside.constant())
    residues = _residues(data, outside * (root or 1))
    if residues is None:
        return
    # Without the root c of f = c * outside, these are the values of kappa / c.
    kappas = _kappas(residues, shifted=root is not None)
    for mu, square in orders:
        if root is None:
            yield from ((square, -2 * g / outside * kappa) for kappa in kappas)
            continue
        room = None if mu is None else _room(data, zeros, mu)
        for kappa in (k for start in kappas for k in _reducible_shifts(start, mu)):
            shifts = (p.place.degree * abs(as_integer(p.order * kappa - r)) for p, r in residues)
            if room is None or room + sum(shifts) >= 0:
                yield square, -2 * outside * (root * kappa)


def _room(data: Invariants, zeros: Sequence[Zero], mu: Any) -> Any:
    """
    Twice the degree that is left for the gauge map if it shifts no residue.

    It adds up the bounds on the valuations, with the critical points of `f` counted by the formula
    of Riemann and Hurwitz, and so rules out most pairs of parameters before a model is built.
    """
    places = {zero.place for zero in zeros}
    others = (p for p in data.form.points if p.pole_order <= 2 and p.place not in places)
    room = 2 + sum(p.place.degree * (p.rational_difference - 1) for p in others)
    room -= sum(pole.place.degree * (pole.order + 1) for pole in data.poles)
    for zero in zeros:
        room += zero.place.degree * (max(_offsets(zero.multiplicity * mu, zero.difference())) - 1)
    return room


def _offsets(first: Any, second: Any) -> list[int]:
    return [abs(k) for sign in (1, -1) if (k := as_integer(first + sign * second)) is not None]


def are_proportional(zeros: Sequence[Zero], K: Any) -> bool:
    """A test, before the constants are extended, that the differences fit the multiplicities."""
    first = next((zero for zero in zeros if zero.square.parent() is K), None)
    if first is None:
        return True
    for zero in zeros:
        square = first.square if zero.square.parent() is K else zero.place.embed(first.square)
        if not integer_offsets(square * zero.multiplicity**2, zero.square * first.multiplicity**2):
            return False
    return True


def _centred(count: int) -> list[int]:
    return sorted(range(-count, count + 1), key=abs)


def _orders(zeros: list[tuple[int, Any]], period: Any) -> list[Any]:
    r"""The possible `\mu`, up to sign and the period; the closest to the differences first."""
    multiplicity, difference = zeros[0]
    scored = []
    for n in _centred(multiplicity):
        order, distance = (difference + n) / multiplicity, 0
        for m, d in zeros:
            offsets = _offsets(m * order, d)
            if not offsets:
                break
            distance += min(offsets)
        else:
            scored.append((distance, -order if looks_negative(order) else order))
    return _distinct(scored, (1, -1), period)


def _residues(data: Invariants, f: Ratio) -> list[tuple[Pole, Any]] | None:
    """Twice the residue at each pole; ``None`` if one is not a constant."""
    residues = []
    for pole in data.poles:
        residue, *rest = pole.place.extension.coordinates(pole.residue(f))
        if any(rest):
            return None
        residues.append((pole, 2 * residue))
    return residues


def _kappas(residues: list[tuple[Pole, Any]], shifted: bool) -> list[Any]:
    r"""The possible `\kappa` modulo 1, the closest to the residues first."""
    order, residue = min(((pole.order, r) for pole, r in residues), key=lambda pair: pair[0])
    scored = []
    for n in _centred(order if shifted else 0):
        kappa = (residue + n) / order
        offsets = [as_integer(pole.order * kappa - r) for pole, r in residues]
        if None not in offsets:
            scored.append((sum(map(abs, offsets)), kappa))
    return _distinct(scored, (1,), 1)


def _distinct(scored: list[tuple[int, Any]], signs: Sequence[int], period: Any) -> list[Any]:
    kept: list[Any] = []
    for _, value in sorted(scored, key=lambda pair: pair[0]):
        if all(as_integer((value - s * old) / period) is None for old in kept for s in signs):
            kept.append(value)
    return kept


def _reducible_shifts(kappa: Any, mu: Any) -> Iterator[Any]:
    r"""
    The shifts of `\kappa` to try: where the model is reducible, contiguity is not invertible.
    """
    yield kappa
    for sign in () if mu is None else (1, -1):
        a = as_integer(_HALF + mu - sign * kappa)
        if a is not None:
            yield kappa + sign * (a if a > 0 else a - 1)
