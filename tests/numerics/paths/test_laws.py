"""The laws that transition and monodromy matrices obey."""

from functools import reduce
from operator import mul
from random import Random

import pytest
from sage.misc.persist import dumps, loads
from sage.misc.sage_unittest import TestSuite as Suite
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ

from sage_dfinite import Continuations
from sage_dfinite.numerics import local_monomials
from sage_dfinite.numerics.paths import walks
from tests.numerics.samples import (
    FINE,
    assert_encloses,
    assert_overlap,
    i,
    operator,
    point,
    random_operator,
    regular_singular_operator,
    x,
)

EPS = QQ(10) ** -25


@pytest.mark.parametrize("seed", range(10))
def test_a_contractible_loop_is_the_identity(seed):
    random = Random(seed)
    L, z = random_operator(random), point(random)
    shift = point(random) / 10**4
    matrix = L.numerical_transition_matrix([0, z, z + shift, shift, 0], EPS)
    assert_overlap(matrix, matrix.parent().one())


@pytest.mark.parametrize("seed", range(10))
def test_abel_formula(seed):
    """The Wronskian of an equation with `p_{r-1} = c p_r` + a polynomial is known."""
    random = Random(seed)
    *lower, _, leading = random_operator(random).list()
    c, path = random.randint(-3, 3), [0, point(random), point(random)]
    L = operator(*lower, c * leading.derivative() + x * leading, leading)
    z = FINE(path[-1])
    truth = (FINE(leading(0)) / FINE(leading(path[-1]))) ** c * (-z * z / 2).exp()
    assert_encloses(L.numerical_transition_matrix(path, QQ(10) ** -60).det(), truth, 20)


@pytest.mark.parametrize("seed", range(12))
def test_the_ball_at_p_digits_contains_the_one_at_4p(seed):
    random = Random(seed)
    L = regular_singular_operator(random) if seed % 2 else random_operator(random)
    path, digits = [0, point(random)], random.randint(5, 40)
    coarse, fine = (L.numerical_transition_matrix(path, QQ(10) ** -d) for d in (digits, 4 * digits))
    for a, b in zip(coarse.list(), fine.list(), strict=True):
        assert FINE(b) in FINE(a)
        assert_encloses(a, FINE(b), digits)


@pytest.mark.parametrize("seed", range(8))
def test_the_basis_is_the_local_basis(seed):
    L = regular_singular_operator(Random(seed))
    z = (1 - 2 * i) / 10**4
    values = L.numerical_transition_matrix([0, z], 1e-40).row(0)
    for solution, ball, (exponent, _) in zip(
        L.local_basis(0), values, local_monomials(L, 0), strict=True
    ):
        assert solution.exponent() == exponent
        terms = solution.terms(14).items()
        total = sum(FINE(c) * FINE(z) ** k * FINE(z).log() ** j for (k, j), c in terms)
        assert abs((total * FINE(z) ** FINE(exponent) - FINE(ball)).mid()) < 1e-25


@pytest.mark.parametrize(
    ("L", "base"),
    [
        (operator(1, x, (x**2 + 1) * (x**2 - 2)), 0),
        (operator(1, 1, x * (x - 1) * (x - 2) * (x + 1)), 0),
        (operator(1, 1, (x - 1) * (x - 2) * (x + 1) * (x + 3)), 0),
        (operator(1, x, x * (x**3 - 2)), i),
        (operator(1, 1, (x - 1) ** 3 * (x**2 + 4)), 0),
        (operator(1, x, x**2 * (x**2 + x + 1)), 0),
        (operator(1, 1, x**2 - 2), QQbar(2).sqrt()),
        (operator(1, 1, (x - 1) * (x - 2) ** 3 * (x - 3) * (x + 1) ** 3 * (x + 2) * (x + 3)), 0),
        (operator(1, x, (x**2 + 1) * (x**2 + 3) * (x**2 + 9)), 0),
        (operator(1, 1, x * (x + 1) * (x**2 - 5) * (x + 4)), 0),
    ],
)
def test_monodromy(L, base):
    matrices, C = L.monodromy(base, EPS), Continuations(L)
    assert len(matrices) == len(L.list()[-1].numerator().roots(QQbar))
    for singular, matrix in matrices.items():
        assert_overlap(matrix, C.loop(singular, base).matrix())
    around = reduce(mul, (C.loop(singular, base) for singular in reversed(matrices)))
    square = [-5 - i / 9, -5 - 5 * i, 5 - 5 * i, 5 + 5 * i, -5 + 5 * i, -5 - i / 9]
    way = [base, -5 - i / 9] if base != i else [i, -5 + i / 2]
    assert around == C([*way, *square, *reversed(way)])


def test_the_monodromy_of_an_apparent_point_is_exact():
    L = operator(-1, 1).lclm(operator(-2, x))
    assert all(matrix.is_one() for matrix in L.monodromy(1).values())


@pytest.mark.parametrize("seed", range(8))
def test_paths_are_equal_if_their_matrices_are(seed):
    random = Random(seed)
    C = Continuations(operator(1, x - QQ(1) / 3, x * (x - 1) * (x**2 + 1)))
    ends = random.choice([[0, 1], [1, i], [i, 0], [-1, -i]])
    paths = [C([ends[0], point(random), point(random), ends[1]]) for _ in range(5)]
    for f, g in zip(paths, paths[1:], strict=False):
        difference = (f.matrix() - g.matrix()).list()
        assert (f == g) == all(0 in entry for entry in difference)
        assert f != g or hash(f) == hash(g)


def test_composition_and_inverse():
    C = Continuations(operator(x, 1, x))
    f, g = C([0, 1 + i]), C([1 + i, -2, -i, 0])
    assert_overlap((g * f).matrix(), g.matrix() * f.matrix())
    assert_overlap((~f).matrix() * f.matrix(), f.matrix().parent().one())
    assert_overlap(((g * f) ** -2).matrix() * (g * f).matrix() ** 2, f.matrix().parent().one())
    assert_overlap(f([2, 3]), f.matrix() * f.matrix().column(0).parent()([2, 3]))
    with pytest.raises(ValueError, match="ends at"):
        f * f


@pytest.mark.parametrize("L", [operator(-x, 0, 1), operator(1, 0, x**2 - 2), operator(1, x**2)])
def test_parent(L):
    C = Continuations(L)
    Suite(C).run(raise_on_failure=True)
    assert loads(dumps(C)) is C is Continuations(3 * L)


@pytest.mark.parametrize("seed", range(16))
def test_shortcuts_through_a_singular_point_keep_the_branch(seed, monkeypatch):
    random = Random(seed)
    L, z = regular_singular_operator(random), point(random) / 9
    miss = z * i * random.choice([1, -1]) / random.randint(40, 400)
    path = random.choice([[z, miss - z], [z, miss, -z], [miss, -z], [-z / 300, miss - z]])
    short = L.numerical_transition_matrix(path, 1e-8)
    monkeypatch.setattr(walks, "_LEAST_DEPTH", 10**6)
    assert_overlap(short, L.numerical_transition_matrix(path, 1e-8))
