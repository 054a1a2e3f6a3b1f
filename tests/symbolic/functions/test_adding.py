"""One record makes a function known to all layers."""

import pickle

import mpmath as mp
import pytest
from sage.functions.hypergeometric import hypergeometric_M
from sage.rings.complex_arb import CBF
from sage.symbolic.ring import SR

from sage_dfinite import DFiniteRing, approximate, dsolve
from sage_dfinite.symbolic import is_solution, records, to_ball
from sage_dfinite.symbolic.recorded_function import RecordedFunction
from sage_dfinite.symbolic.trees import call

x = SR.symbol("x")


class Dawson(RecordedFunction):
    def __init__(self):
        super().__init__("dawson_integral", 1)


dawson_integral = Dawson()


def dawson(z):
    return mp.sqrt(mp.pi) / 2 * mp.exp(-z * z) * mp.erfi(z)


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    for table in ("_BY_CLASS", "_BY_NAME", "_BY_SPELLING"):
        monkeypatch.setattr(records, table, dict(getattr(records, table)))
    records.register(
        dawson_integral,
        spellings="dawsonf",
        branching=records.UNBRANCHED,
        exact=lambda z: z if z.is_trivial_zero() else None,
        derivative=lambda f, z: 1 - 2 * z * f(z),
        equation=lambda z: [2, 2 * z, 1],
        definition=lambda z: z * call(hypergeometric_M, 1, SR(3) / 2, -(z**2)),
    )


def test_as_a_symbolic_function():
    f = dawson_integral(x)
    assert is_solution([2 * x, 1], f, x, 1)
    assert f.subs(x=2).n() == pytest.approx(dawson(2))
    assert complex(to_ball(f, CBF, {x: 1 + SR.I()}).mid()) == pytest.approx(dawson(1 + 1j))
    assert records.record_of(pickle.loads(pickle.dumps(f))) is records.record_of(f)


def test_in_a_ring():
    f = DFiniteRing(SR)(dawson_integral(x))
    assert complex(f.evaluate(2).mid()) == pytest.approx(dawson(2))


def test_in_an_equation():
    expected = mp.quad(lambda t: mp.exp(t - 2) * dawson(t), [1, 2])
    problem = "y' + y = DawsonF(x)", "y(1) = 0"
    assert complex(dsolve(*problem).evaluate(2).mid()) == pytest.approx(expected)
    assert float(approximate(*problem, (1, 2), 1e-8)(2)) == pytest.approx(expected)
