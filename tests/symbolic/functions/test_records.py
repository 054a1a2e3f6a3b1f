"""Every fact in every record, against Arb and mpmath, on and beside the cuts."""

from functools import partial

import mpmath as mp
import pytest
from sage.rings.complex_arb import ComplexBallField
from sage.rings.rational_field import QQ
from sage.symbolic.constants import I
from sage.symbolic.expression import Expression
from sage.symbolic.function_factory import function as own_function
from sage.symbolic.ring import SR

from sage_dfinite.errors import UndecidedError
from sage_dfinite.symbolic import derivative, is_solution, substitute, to_ball
from sage_dfinite.symbolic.balls import function_ball
from sage_dfinite.symbolic.hypergeometric_balls import is_finite
from sage_dfinite.symbolic.records import Branching, Series, record_of, records, spelled
from sage_dfinite.symbolic.trees import call, head

BALLS = ComplexBallField(200)
z = SR.symbol("z")

WAVES = [name + h for name in ("sin", "cos", "tan", "cot", "sec", "csc") for h in ("", "h")]
SAME_NAME = "exp log erf erfc erfi factorial polylog hermite gegenbauer zeta"
# By the name that Sage prints, with the arguments in Sage's order.
MPMATH = {
    **{name: getattr(mp, name) for name in [*WAVES, *SAME_NAME.split()]},
    **{f"arc{name}": getattr(mp, f"a{name}") for name in WAVES},
    **{f"bessel_{k}": getattr(mp, f"bessel{k.lower()}") for k in "JYIK"},
    "^": mp.power,
    "airy_ai": mp.airyai,
    "airy_ai_prime": partial(mp.airyai, derivative=1),
    "airy_bi": mp.airybi,
    "airy_bi_prime": partial(mp.airybi, derivative=1),
    "chebyshev_T": mp.chebyt,
    "chebyshev_U": mp.chebyu,
    "cos_integral": mp.ci,
    "cosh_integral": mp.chi,
    "dilog": partial(mp.polylog, 2),
    "Ei": mp.ei,
    "elliptic_e": mp.ellipe,
    "elliptic_ec": mp.ellipe,
    "elliptic_f": mp.ellipf,
    "elliptic_kc": mp.ellipk,
    "exp_integral_e": mp.expint,
    "exp_integral_e1": mp.e1,
    "fresnel_cos": mp.fresnelc,
    "fresnel_sin": mp.fresnels,
    "gamma": mp.gammainc,
    "gamma_inc_lower": lambda a, z: mp.gamma(a) - mp.gammainc(a, z),
    "gen_laguerre": mp.laguerre,
    "gen_legendre_P": mp.legenp,
    "gen_legendre_Q": mp.legenq,
    "hypergeometric": mp.hyper,
    "hypergeometric_M": mp.hyp1f1,
    "hypergeometric_U": mp.hyperu,
    "jacobi_P": mp.jacobi,
    "laguerre": lambda n, z: mp.laguerre(n, 0, z),
    "legendre_P": mp.legendre,
    "legendre_Q": lambda n, z: mp.legenq(n, 0, z),
    "log_gamma": mp.loggamma,
    "log_integral": mp.li,
    "meijer_G": lambda a, b, c, d, z: mp.meijerg([a, b], [c, d], z),
    "parabolic_cylinder_D": mp.pcfd,
    "psi": lambda *arguments: mp.psi(*(0, *arguments)[-2:]),
    "sin_integral": mp.si,
    "sinh_integral": mp.shi,
    "struve_H": mp.struveh,
    "struve_L": mp.struvel,
    "whittaker_M": mp.whitm,
    "whittaker_W": mp.whitw,
}

# Parameters at which Sage has values of its own, or a function degenerates.
HALVES = ["1/2", "-1/2", "3/2", "-3/2", "5/2", "-5/2"]
ORDERS = ["1/3", *HALVES, "0", "1", "2", "-1", "-2"]
PARAMETERS = {
    **dict.fromkeys([f"bessel_{k}" for k in "JYIK"] + ["struve_H", "struve_L"], ORDERS),
    **dict.fromkeys(["gamma", "exp_integral_e", "^"], ORDERS),
    **dict.fromkeys(["legendre_P", "legendre_Q", "hermite", "laguerre"], ["1/3", "0", "1", "2"]),
    **dict.fromkeys(["chebyshev_T", "chebyshev_U"], ["1/3", "0", "3", "-2"]),
    **dict.fromkeys(
        ["gen_legendre_P", "gen_legendre_Q"],
        ["1/3 1/5", "1/3 1", "2 1", "1 1", "2 2", "3 0", "2 -1", "2 1/3"],
    ),
    **dict.fromkeys(["gen_laguerre", "gegenbauer"], ["1/3 1/5", "2 1/5", "2 1"]),
    "gamma_inc_lower": ["1/3", "1/2", "-1/2", "1", "2"],
    "hypergeometric": ["- 1/3", "1/3 1/5", "1/3,1/7 1/5", "1,1 2", "-2,1/3 1/5"],
    "hypergeometric_U": ["1/3 1/5", "1/3 1", "1 2", "-2 1/3"],
    "jacobi_P": ["1/3 1/5 2/7", "2 1/5 2/7"],
    "meijer_G": [
        *["- - 1/3 1/5", "1/7 2/5 1/3,1/5 1/2", "- - 0,0 1/3", "1/7 - 1/3,4/3,1/3 -"],
        *["1/3,1/7 - 1/5,6/5 -", "1/3,1/3 - 1/5 -", "1/3,1/7 - 1/5 1/2"],
    ],
    **dict.fromkeys(["heun_G", "heun_G_prime"], ["-2 1/5 2/7 3/11 5/13 4/17", "2 1 1 1 1 1"]),
    "polylog": ["3", "2", "1", "0", "-1"],
    "psi": ["1"],
}
GENERIC = [SR(QQ(text)) for text in ("1/3", "1/5", "2/7", "3/11", "5/13", "4/17", "6/19")]

OFF_AXES = [(2 + I) / 5, (-7 + 3 * I) / 4, (-1 - 2 * I) / 5, (8 - 5 * I) / 3]
ON_AXES = [SR(QQ(size)) * unit for size in ("2/5", "7/3") for unit in (1, -1, I, -I)]
TABULATED = [SR(QQ(size)) * unit for size in ("0", "1/2", "1", "2") for unit in (1, -1, I, -I)]
NEAR = QQ(10) ** -18

# An impulse has no value at 0, and the argument of a computed constant is only its key.
NO_FUNCTIONS = ("dirac_delta", "computed_constant")
RECORDS = [
    r
    for r in records()
    if r.is_analytic and (r.ball or r.definition) and r.name not in NO_FUNCTIONS
]
# These are not in mpmath: test_heun.py compares them with its integrator.
NOT_IN_MPMATH = ("heun", "mathieu")


def samples(record):
    if record.name not in PARAMETERS or record.arity == 1:
        return [GENERIC[: record.arity - 1]]
    return [
        [
            SR._force_pyobject(tuple(SR(QQ(a)) for a in word.split(",") if a != "-"))
            if k < record.lists
            else SR(QQ(word))
            for k, word in enumerate(text.split())
        ]
        for text in PARAMETERS[record.name]
    ]


def to_mpmath(value):
    if isinstance(value, Expression):
        if head(value) == "tuple":
            return [to_mpmath(entry) for entry in value.operands()]
        value = to_ball(value, BALLS)
    re, im = (mp.mpf(str(part.mid())) for part in (value.real(), value.imag()))
    return mp.mpc(re, im) if im else re


class Member:
    """A function with values for its parameters."""

    def __init__(self, record, parameters):
        self.record, self.parameters = record, parameters
        branching = record.branching
        is_fixed = branching is None or isinstance(branching, Branching)
        self.branching = branching if is_fixed else branching(*parameters)
        self.points = OFF_AXES + ON_AXES if branching else [OFF_AXES[0], OFF_AXES[2], ON_AXES[0]]

    def __repr__(self):
        return f"{self.record.name}{self.parameters}".replace(" ", "")

    def arguments(self, point):
        return self.record.joined(self.parameters, SR(point))

    def at(self, point):
        return call(self.record.function, *self.arguments(point))

    def ball(self, point):
        return function_ball(self.record, self.arguments(point), BALLS)

    def mpmath(self, point):
        if self.record.name.startswith(NOT_IN_MPMATH):
            return to_mpmath(self.ball(point))
        is_euler = self.record.name == "gamma" and not self.parameters
        function = mp.gamma if is_euler else MPMATH[self.record.name]
        return function(*map(to_mpmath, self.arguments(point)))

    def cut_through(self, point):
        for cut in self.branching.cuts if self.branching else ():
            position = to_ball(cut.position(point), BALLS)
            if position.imag().is_zero() and position.real() < 0:
                return cut
        return None

    def slope(self, point):
        """A difference quotient along the ray from 0, which follows the cuts."""
        step = NEAR * point
        return (self.ball(point + step) - self.ball(point - step)) / to_ball(2 * step, BALLS)


MEMBERS = [Member(record, parameters) for record in RECORDS for parameters in samples(record)]


def having(fact):
    members = [m for m in MEMBERS if getattr(m.record, fact)]
    return pytest.mark.parametrize("member", members, ids=repr)


@pytest.fixture(autouse=True)
def precise():
    with mp.workdps(30):
        yield


def assert_close(first, second, point):
    a, b = (v if isinstance(v, mp.mpf | mp.mpc) else to_mpmath(v) for v in (first, second))
    assert abs(a - b) < 1e-14 * (1 + abs(a)), f"at {point}"


def value(formula, point):
    return to_ball(SR(formula), BALLS, {z: point})


@having("function")
def test_values_and_cuts(member):
    for point in member.points:
        ball, cut = member.ball(point), member.cut_through(point)
        assert ball.rad() < 1e-30
        if any(point is p for p in OFF_AXES):
            assert_close(ball, member.mpmath(point), point)
            continue
        beside = [point * (1 + sign * I * NEAR) for sign in (1, -1)]
        if cut is not None and cut.side:
            beside = [p for p in beside if cut.side * to_ball(cut.position(p), BALLS).imag() > 0]
        limits = [member.mpmath(p) for p in beside]
        for p, limit in zip(beside, limits, strict=True):
            assert_close(member.ball(p), limit, p)
        for limit in [sum(limits) / 2] if cut is not None and not cut.side else limits:
            assert_close(ball, limit, point)


@having("branching")
def test_exact_values_are_principal(member):
    symbols = [SR.symbol(f"p{k}") for k in range(len(member.parameters))]
    general = member if member.record.lists else Member(member.record, symbols)
    values = dict(zip(symbols, member.parameters, strict=True))
    for point in ON_AXES + TABULATED + OFF_AXES[1:2]:
        is_singular = any((point - p).is_trivial_zero() for p in member.branching.points)
        if is_singular or not is_finite(ball := member.ball(point)):
            continue
        assert_close(ball, member.at(point), point)
        assert_close(ball, value(member.at(z), point), point)
        assert_close(ball, substitute(member.at(z), {z: point}), point)
        assert_close(ball, substitute(general.at(point), values), point)


@having("derivative")
def test_derivatives(member):
    slope = derivative(member.at(z), z)
    for point in member.points:
        assert_close(member.slope(point), value(slope, point), point)


@having("parameter_derivative")
def test_derivatives_in_the_parameter(member):
    [p], point = member.parameters, OFF_AXES[0]
    above, below = (Member(member.record, [p + step]).ball(point) for step in (NEAR, -NEAR))
    slope = derivative(Member(member.record, [z]).at(point), z)
    assert_close((above - below) / (2 * NEAR), value(slope, p), point)


@having("equation")
def test_equations(member):
    coefficients = member.record.equation(*member.arguments(z))
    residual = sum(c * derivative(member.at(z), z, k) for k, c in enumerate(coefficients))
    for point in member.points:
        assert_close(value(residual, point), mp.mpf(0), point)


@pytest.mark.parametrize("record", [r for r in RECORDS if r.equation], ids=lambda r: r.name)
def test_the_tower_proves_the_equations(record):
    member = Member(record, samples(record)[0])
    coefficients = list(record.equation(*member.arguments(z)))
    assert is_solution(coefficients, member.at(z), z)
    assert not is_solution([coefficients[0] + 1, *coefficients[1:]], member.at(z), z)


@having("wronskian")
def test_wronskians(member):
    partner, wronskian = member.record.wronskian
    other = Member(record_of(partner), member.parameters)
    for point in member.points:
        found = other.ball(point) * member.slope(point) - other.slope(point) * member.ball(point)
        assert_close(found, value(wronskian(*member.arguments(z)), point), point)


@having("function")
def test_definitions_and_series(member):
    record = member.record
    rules = [(record.definition, member.points), (record.in_square, member.points[::2][:3])]
    near = [point / 8 for point in member.points]
    rules += [(rule, [centre + p for p in near]) for centre, rule in record.series.items()]
    for rule, points in rules:
        try:
            form = rule and rule(*member.arguments(z))
        except UndecidedError:
            continue
        if isinstance(form, Series):
            total = sum(form.coefficient(k) * form.small**k for k in range(40))
            form = form.closed + form.factor * total
        for point in points if rule else ():
            assert_close(member.ball(point), value(form, point), point)


@having("parity")
def test_parities(member):
    parity = member.record.parity
    parity = parity if isinstance(parity, int) else parity(*member.parameters)
    for point in member.points if parity else ():
        assert_close(member.ball(-point), parity * member.ball(point), point)


@pytest.mark.parametrize("record", [r for r in records() if r.is_typed], ids=lambda r: r.name)
def test_a_function_is_not_known_by_its_name(record, sages_names):
    assert record in spelled(record.name)
    own = own_function(record.name)(*GENERIC[: record.arity - 1], z)
    assert record_of(own) is None and head(own) != record.name
    with pytest.raises(UndecidedError):
        value(own, GENERIC[0])
