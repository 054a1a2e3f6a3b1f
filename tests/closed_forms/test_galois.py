"""Dimensions are transcendence degrees of known functions; finite groups are from the tables."""

import pickle
from math import prod

import pytest
from sage.misc.latex import latex
from sage.rings.rational_field import QQ

from sage_dfinite import DifferentialOperatorRing, differential_operator

OPERATORS = DifferentialOperatorRing(QQ)
x, D = OPERATORS.variable(), OPERATORS.gen()
theta, AIRY, LOG = x * D, D**2 - x, D * x * D


def hypergeometric(tops, bottoms):
    left = prod(theta + QQ(b) - 1 for b in bottoms.split())
    return left - x * prod(theta + QQ(a) for a in tops.split())


COMPONENTS = [
    (D**2, "Trivial group"),
    (LOG, "G_a"),
    (D**2 + 3, "G_m"),
    (theta**2 - 2, "G_m"),
    (differential_operator("x^2 y'' = a y"), "G_m"),
    (D**2 + 3 * x * D, "G_a : G_m"),
    (4 * x * D**2 + 2 * D - 1, "G_m"),
    (AIRY, "SL(2)"),
    (D**3, "Trivial group"),
    (D**3 - D, "G_m"),
    (D**3 - 2, "G_m^2"),
    (differential_operator("y''' = a^2 y'"), "G_m"),
    (theta * (theta**2 - 2), "G_m"),
    ((theta - 1) * (theta**2 - 2), "G_m"),
    ((theta**2 - 2).lclm((x - 1) * D - QQ("1/2")), "G_m"),
    (theta**3, "G_a"),
    (LOG.lclm(D - 1), "G_a x G_m"),
    ((D**2 + 2 * x * D).lclm(D - 1), "G_a : G_m^2"),
    ((D**2 + x * D).symmetric_power(2), "G_a : G_m"),
    (LOG.lclm(D * (x - 1) * D), "G_a^2"),
    (LOG.lclm(D * (x - 1) * D).adjoint(), "G_a^2"),
    # The solutions are 1, log(x) and log(x)^2 + log(x - 1).
    (D * (1 / (2 / x - 1 / (x - 1) ** 2)) * LOG, "G_a^2"),
    (D * (x - 1) * LOG, "U(3)"),
    ((D + x) * D * (D - x**2), "U(3) : G_m^2"),
    (AIRY.lclm(D), "SL(2)"),
    (AIRY.lclm(D - 1), "GL(2)"),
    (AIRY * D, "G_a^2 : SL(2)"),
    ((D - 1) * AIRY, "G_a^2 : GL(2)"),
    ((4 * x * D**2 + 2 * D - 1).lclm(D - 1), "G_m^2"),
    pytest.param(hypergeometric("", "1 1/3 2/3"), "G_m^2", marks=pytest.mark.long),
    (AIRY.symmetric_power(2), "SO(3)"),
    (hypergeometric("1/2 1/3 1/5", "1 1 1"), "SL(3)"),
]


@pytest.mark.parametrize(("operator", "name"), COMPONENTS, ids=str)
def test_identity_components(operator, name):
    assert str(operator.galois_group().identity_component()) == name
    # Neither a gauge map nor an exponential factor changes it.
    disguised = operator.gauge(D + x + 5).exp_product(1 + 1 / x / 3)
    assert (
        disguised.galois_group().identity_component()
        == operator.galois_group().identity_component()
    )


@pytest.mark.parametrize(
    ("operator", "kind", "order"),
    [
        (theta * (2 * theta - 1) * (3 * theta - 1), "reducible", 18),
        (hypergeometric("1/12 5/12 3/4", "1 1/3 2/3"), "imprimitive", 48),
        (hypergeometric("-1/60 11/60", "1 1/2").symmetric_power(2), "icosahedral", 60),
        (hypergeometric("-1/42 5/42 17/42", "1 1/3 2/3"), "Klein", 504),
        (hypergeometric("1/30 19/30 5/6", "1 1/4 3/4"), "Valentiner", 1080),
        (hypergeometric("1/9 4/9 7/9", "1 1/6 1/2"), "Hessian", 648),
        (hypergeometric("1/12 7/12 5/6", "1 1/4 3/4"), "Hessian", 108),
    ],
)
def test_finite_groups_of_order_three(operator, kind, order):
    group = operator.galois_group()
    assert (group.kind(), group.order(), group.dimension()) == (kind, order, 0)


def test_properties():
    def properties(operator):
        G = operator.galois_group().identity_component()
        return G.dimension(), G.is_unipotent(), G.is_torus(), G.is_commutative(), G.is_solvable()

    assert properties(LOG) == (1, True, False, True, True)
    assert properties(D**2 + 3) == (1, False, True, True, True)
    assert properties(LOG.lclm(D - 1)) == (2, False, False, True, True)
    assert properties(D * (x - 1) * LOG) == (3, True, False, False, True)
    assert properties(AIRY * D) == (5, False, False, False, False)


def test_groups_as_objects():
    assert str(LOG.galois_group()) != str((D**2 + 3).galois_group())
    group = (AIRY * D).galois_group()
    for thing in (group, group.identity_component()):
        assert pickle.loads(pickle.dumps(thing)) == thing and r"\rtimes" in latex(thing)
    assert str((D**3 + 3 * D**2).galois_group().common_factor()) == "e^(-x)"
    with pytest.raises(ValueError, match="order 2 or 3"):
        (D**4).galois_group()
