"""
One object of each kind that users save, and a question whose answer needs all of its data.

``python -m tests.saved.samples FOLDER`` writes those that the folder does not hold yet.
"""

import sys
from pathlib import Path

import sage_dfinite as sd
from sage.misc.persist import save
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RBF
from sage.symbolic.ring import SR
from sage_dfinite.numerics import Evaluator

x = SR.var("x")
operator = sd.differential_operator
HARD = "y'' + (x^3 + x + 1) y = 0"


def value(function):
    return f"{float(function.evaluate(QQ('1/2')).real()):.10f}"


def mathieu():
    return sd.DDFiniteRing(QQ).mathieu_cosine(3, 1)


def compound():
    logarithmic, _ = operator("x*Dx^2 + Dx + x").local_basis(0)
    divergent = operator("x^2*Dx^2 + (3*x + 1)*Dx + 1").local_basis(0)[1]
    return sd.dsolve(HARD, [0, 1, 0]).derivative() * mathieu() + logarithmic / x + divergent


def special_functions():
    third, heuns = QQ("1/3"), [getattr(sd, n) for n in sd.__all__ if n.startswith("heun")]
    terms = [f(*[3, 1, 2, third, 1, 1][: f.number_of_arguments() - 1], x) for f in heuns]
    terms += [getattr(sd, n)(3, 1, x) for n in sd.__all__ if n.startswith("mathieu")]
    return sum(terms) + sd.parabolic_cylinder_D(third, x) * sd.meijer_G([], [], [0, 1], [third], x)


def levels():
    return sd.spectrum("-y'' + x y = E y", "y(0) = 0, y(oo) = 0", "E")


def transformation():
    return sd.Transformation("Dx^2 - x", change_of_variable=x**2, gauge="Dx", exp_product=1)


SAMPLES = {
    "operator_ring": (lambda: sd.DifferentialOperatorRing(QuadraticField(2), "t"), str),
    "operator": (lambda: operator("x y'' + y'/(x - 1) = y"), str),
    "operator_parameters": (lambda: operator("y'' + (a x + sqrt(2)/b) y = 0"), str),
    "operator_gaussian": (lambda: operator("y'' + (I x + 1/(x - I)) y = 0"), str),
    "operator_number_field": (lambda: operator("y'' + (2^(1/3) x + sqrt(3)) y = 0"), str),
    "operator_symbolic": (lambda: operator("y'' + sin(x) y = 0"), str),
    "factorization": (lambda: operator("Dx^2 - a").factor(), str),
    "newton_polygon": (lambda: operator("Dx^2 - x").newton_polygon("oo"), lambda p: p.slopes()),
    "local_space": (lambda: sd.LocalSolutionSpace("(x^2 - 2)*Dx^2 + 1", SR(2).sqrt()), str),
    "local_solution": (lambda: operator("x^2*Dx^2 + (3*x + 1)*Dx + 1").local_basis(0)[1], value),
    "continuations": (lambda: sd.Continuations("2*x*Dx - 1"), str),
    "continuation": (lambda: sd.Continuations("2*x*Dx - 1")([1, "I", -1]), lambda f: f.path()),
    "evaluator": (
        lambda: Evaluator(operator("x*Dx^2 + Dx + x"), [0, SR(2).sqrt()], [0, "I"]),
        lambda f: f"{complex(f(2)):.10f}",
    ),
    "hyperexponential_group": (lambda: sd.HyperexponentialGroup(QQ), str),
    "hyperexponential": (lambda: sd.HyperexponentialGroup(QQ)(x.sqrt() * x.exp()), str),
    "identity_component": (
        lambda: operator("Dx^3 - x*Dx").galois_group().identity_component(),
        str,
    ),
    "asymptotics": (
        lambda: sd.DFiniteRing(QQ)((1 - 4 * x).sqrt()).coefficient_asymptotics(2),
        lambda expansion: expansion.terms(),
    ),
    "galois_group": (
        lambda: operator("x (1 - x) y'' + (1/2 - 7/6 x) y' + 11/3600 y = 0").galois_group(),
        lambda group: group.order(),
    ),
    "transformation_space": (lambda: transformation().parent(), str),
    "transformation": (transformation, lambda t: t.target()),
    "d_finite_ring": (lambda: sd.DFiniteRing(QQ, "t"), str),
    "d_finite_function": (lambda: sd.DFiniteRing(QQ).algebraic([1, -1, x], [1]), lambda f: f[9]),
    "dd_finite_ring": (lambda: sd.DDFiniteRing(QQ), str),
    "dd_finite_function": (lambda: mathieu() * x.tan() + mathieu().integral(), lambda f: f[9]),
    "dd_finite_operator": (lambda: mathieu().annihilator(), str),
    "series_solution_space": (lambda: sd.DDFiniteRing(QQ).solution_space([x, 1, x]), str),
    "solution_space": (lambda: sd.dsolve("y'' + a^2 y = x"), lambda v: v.general_solution()),
    "solution_closed_form": (lambda: sd.dsolve("x y'' + (1/3 - x) y' = y/5").basis()[0], value),
    "solution_whittaker": (lambda: sd.dsolve("x^2 y'' = (x^2 - x + 2) y").basis()[1], value),
    "special_functions": (special_functions, lambda f: f"{float(f(x=QQ('1/2')).n()):.10f}"),
    "solution_integral": (lambda: sd.dsolve("y' = exp(x^2 + 1/x) y").basis()[0], str),
    "solution_basis_element": (lambda: sd.dsolve(HARD).basis()[1], value),
    "solution_boundary": (lambda: sd.dsolve(HARD, "y(0) = 1, y(1) = pi"), value),
    "solution_gaussian": (lambda: sd.dsolve("y' = I y + exp(2 I x)", "y(0) = 1 + I"), value),
    "d_finite_number_field": (
        lambda: sd.DFiniteRing(QuadraticField(2)).solution([x, 1], [QuadraticField(2).gen()]),
        lambda f: f[4],
    ),
    "solution_sum": (lambda: sd.dsolve(HARD, [0, 1, 0]) + 2 * sd.dsolve(HARD, [1, 0, 1]), value),
    "solution_over_balls": (
        lambda: sd.dsolve("y'' + (x^3 + a) y = 0", [0, 1, 0]).subs(a=RBF(1).add_error(2**-40)),
        value,
    ),
    "function_ring": (lambda: sd.FunctionRing("t"), str),
    "compound_function": (compound, value),
    "solution_antiderivative": (lambda: sd.dsolve(HARD, [0, 1, 0]).integral(2), value),
    "solution_from_function": (
        lambda: sd.dsolve("y'' + y = 0")(sd.DFiniteRing(QQ)(x.sin())),
        value,
    ),
    "solution_at_infinity": (
        lambda: sd.dsolve("y'' = (x^3 + x + 1) y", "y(0) = 1, y(oo) = 0"),
        value,
    ),
    "system_space": (lambda: sd.dsolve("u' = v, v' = -u + 1"), lambda v: v.dimension()),
    "system_solution": (
        lambda: sd.dsolve("u' = x v, v' = -u", "u(0) = 1, v(0) = 2"),
        lambda y: value(y["v"]),
    ),
    "large_system_unknown": (
        lambda: 2 * sd.dsolve("a' = b, b' = c, c' = d, d' = cos(x) a", [0, 1, 0, 0, 0])["b"],
        value,
    ),
    "piecewise_space": (lambda: sd.dsolve("y' + abs(x) y = dirac_delta'(x - 1)"), str),
    "piecewise_solution": (
        lambda: sd.dsolve("y'' + floor(4 x) y = dirac_delta(x)", "y(0+) = 1, y(1) = 0"),
        value,
    ),
    "piecewise_system_solution": (
        lambda: sd.dsolve("u' = v, v' = max(x, 1/4) u", "u(0) = 1, v(0) = 2"),
        lambda y: value(y["v"]),
    ),
    "solution_on_piece": (
        lambda: sd.dsolve("y' = heaviside(x - 1/4) y", "y(0) = 1").pieces(0, 1)[1][2],
        value,
    ),
    "solution_unspecified": (lambda: sd.dsolve("y' + y = f(x)", "y(0) = 1"), str),
    "solution_by_integral": (lambda: sd.dsolve("y' = y", "integrate(x y, x, 0, 1) = 1"), value),
    "green_function": (
        lambda: sd.dsolve(HARD).green_function("y(0) = 0, y(1) = 0"),
        lambda green: value(green.response(QQ("1/3"))),
    ),
    "constrained_space": (lambda: sd.dsolve("q' = j, 2 j + q = 5"), lambda v: v.dimension()),
    "constrained_solution": (
        lambda: sd.dsolve("q' = j, 2 j + q = 5", "j(0) = 1"),
        lambda y: value(y["j"]),
    ),
    "batch_result": (lambda: next(iter(sd.dsolve_many(["y' = 2 y"]))), lambda r: r.solution),
    "spectrum": (lambda: sd.spectrum("y'' + E y = 0", "y(0) = 0, y'(L) = 0", "E"), str),
    "eigenpair": (lambda: levels()[2], str),
    "eigenpair_of_system": (
        lambda: sd.spectrum("u' = E v, v' = (1 - E) u", "u(0) = 0, u(1) = 0", "E").near(4),
        str,
    ),
    "eigenfunction": (lambda: levels()[1].eigenfunction(), value),
    "approximation_space": (
        lambda: sd.ApproximationSpace(HARD, (0, 1), criterion="integral", terms=2, weight="x"),
        lambda space: (space.interval(), len(space.basis())),
    ),
    "approximation": (
        lambda: sd.ApproximationSpace(HARD, (0, 1), terms=2, point=0)([0, 1, 0]),
        lambda a: (a.expression(), f"{float(a.error_bound(1)):.6f}"),
    ),
}

if __name__ == "__main__":
    for name, (build, _) in SAMPLES.items():
        if not (path := Path(sys.argv[1]) / f"{name}.sobj").exists():
            save(build(), str(path))
