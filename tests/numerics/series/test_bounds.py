"""The error bounds, on balls that are not widened and with each way of summing."""

from random import Random

import pytest

from sage_dfinite.numerics import kernel, local_monomials
from sage_dfinite.numerics.arithmetic.balls import ball_field, identity
from sage_dfinite.numerics.arithmetic.inputs import as_number
from sage_dfinite.numerics.paths.routes import Route
from sage_dfinite.numerics.series import batches
from sage_dfinite.numerics.series import local_series as series
from sage_dfinite.numerics.series.discs import Disc
from sage_dfinite.numerics.series.equation import equation_of
from tests.numerics.samples import (
    fraction,
    i,
    operator,
    point,
    random_operator,
    regular_singular_operator,
    x,
)

FIELD = ball_field(2048)


def sample(seed):
    random = Random(seed)
    L = regular_singular_operator(random) if seed % 2 else random_operator(random)
    if seed % 5 == 0:
        # Complex coefficients, and exponents that are not conjugate.
        L = operator(1 + i + x, x, constants=i.parent()) * L if seed % 2 else L.exp_product(i)
    end = (
        point(random) / 3
        if seed % 3
        else abs(fraction(random, 1) / 40) + fraction(random) ** 2 / 9000
    )
    return random, L.order(), Route(equation_of(L), [as_number(0), as_number(end)], 100)


def assert_contain(coarse, fine):
    for a, b in zip(sum(coarse, []), sum(fine, []), strict=True):
        assert a.overlaps(b)
        assert b.rad() <= 1e-30 * a.rad() or b.rad() < 1e-300


@pytest.mark.parametrize("seed", range(40))
def test_few_bits(seed):
    _, order, route = sample(seed)
    unit = identity(FIELD, order)
    assert_contain(route.transport(unit, order, 4), route.transport(unit, order, 300))


@pytest.mark.parametrize("seed", range(40, 70))
def test_without_guard_bits(seed, monkeypatch):
    """Rounding errors are then as large as they can be, and the bounds must still cover them."""
    _, order, route = sample(seed)
    unit = identity(FIELD, order)
    fine = route.transport(unit, order, 400)
    monkeypatch.setattr(series.LocalSeries, "_guard", lambda self, bits: 0)
    assert_contain(route.transport(unit, order, 90), fine)


@pytest.mark.parametrize("seed", range(70, 100))
def test_truncation(seed):
    """The bound exceeds the sum of the terms left out, at every index where it is claimed."""
    _, order, route = sample(seed)
    step = route.links[0].step
    for index, family in enumerate(step.centre.families):
        local = series.LocalSeries(step.centre, index, step.step)
        ((table, _),) = local.terms([(0, 0)], 1200, FIELD)
        sizes = [max(abs(row[n].mid()) for row in table if row) for n in range(len(table[0]))]
        span, first = step.centre.equation.width, max(local.bound.threshold, *family.shifts)
        for n in range(first, min(len(sizes), first + 40), 3):
            tail = sum(size * (m + 1) ** (order - 1) for m, size in enumerate(sizes[n:], n))
            assert tail <= 2 ** local.bound.truncation(n, order) * max(sizes[max(0, n - span) : n])


@pytest.mark.parametrize("seed", range(100, 124))
def test_binary_splitting(seed, monkeypatch):
    random, order, route = sample(seed)
    unit = identity(FIELD, order)
    direct = route.transport(unit, order, 330)

    def always(recurrence, strands, n, sums):
        return random.randint(2, 12) * strands[0].span if recurrence.is_exact else 0

    monkeypatch.setattr(series, "stretch_length", always)
    assert_contain(route.transport(unit, order, 150), direct)


@pytest.mark.parametrize("seed", range(124, 140))
def test_one_solution_alone(seed):
    random, order, route = sample(seed)
    column = [FIELD(point(random)) for _ in range(order)]
    matrix = route.transport(identity(FIELD, order), order, 800)
    expected = [sum(c * m[k] for c, m in zip(column, matrix, strict=True)) for k in range(order)]
    assert_contain(route.transport([column], order, 620), [expected])
    blurred = [(c + FIELD(1) / 2**100).add_error(2.0**-99) for c in column]
    assert_contain(route.transport([blurred], order, 620), [expected])


@pytest.mark.parametrize("seed", range(140, 160))
def test_packed_sums(seed, monkeypatch):
    _, order, route = sample(seed)
    unit = identity(FIELD, order)
    monkeypatch.setattr(kernel, "compiled", None)
    monkeypatch.setattr(batches, "pays_to_pack", lambda *arguments: False)
    plain = route.transport(unit, order, 300)
    monkeypatch.setattr(batches, "pays_to_pack", lambda recurrence, _: recurrence.length > 1)
    assert_contain(route.transport(unit, order, 100), plain)


@pytest.mark.parametrize("seed", range(180, 186))
def test_coefficients_that_shorten_with_the_terms(seed):
    """From an irrational singular point the recurrence is rounded."""
    random = Random(seed)
    L = operator(fraction(random), x**2 * random.randint(1, 9) / 3, x**3 - 2 - seed % 2 * x)
    equation = equation_of(L)
    start, unit = random.choice(equation.singular_points).point, identity(ball_field(4000), 2)
    end = start.approximation(2) * as_number(1 + i / 3)
    coarse, fine = (
        Route(equation, [start, end], bits).transport(unit, 2, bits) for bits in (1200, 3000)
    )
    assert_contain(coarse, fine)
    assert all(entry.rad() < FIELD.base()(2).mid() ** -1100 for entry in sum(coarse, []))


def test_conjugate_exponents_are_in_order():
    L = operator(-x - 3, x, 4 * x**2, x**3 * (1 - x)).lclm(operator(5, x, x**2))
    exponents = [complex(exponent) for exponent, _ in local_monomials(L, 0)]
    assert exponents == sorted(exponents, key=lambda z: (round(z.real, 9), not z.imag, z.imag))


@pytest.mark.parametrize("seed", range(160, 180))
def test_discs(seed):
    random, order, route = sample(seed)
    centre = (
        route.links[0].step.centre
        if seed % 2
        else equation_of(random_operator(random)).centre(as_number(0))
    )
    disc = next(d for level in range(0, -9, -1) if (d := Disc(centre, level)).growth < 6)
    column = [FIELD(fraction(random)) for _ in centre.basis]
    coarse, fine = (disc.expansions([column], bits, not seed % 2)[0] for bits in (3, 200))
    for t in (FIELD(0.5, 0.5), FIELD(-0.125, 0.6875), FIELD(0.71875)):
        assert_contain([coarse.jet(t, 4)], [fine.jet(t, 4)])
