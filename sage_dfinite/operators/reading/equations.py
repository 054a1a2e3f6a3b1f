"""Operators, equations, systems and expressions, from any notation."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from sage.structure.element import Expression, Matrix
from sage.symbolic.ring import SR

from ...constants import to_symbolic
from ...symbolic import is_proven_zero
from ...symbolic.pieces import has_switches
from ...symbolic.trees import summands
from ...symbolic.unspecified import name_and_order, specified, unspecified_names
from ...threads import thread_safe
from ..element import DifferentialOperator
from .ambiguity import Doubts
from .coefficients import from_operator_object, is_coefficient_list, trimmed
from .conditions import Condition, conditions_in, given_conditions, is_finite, without_sides
from .declarations import Declared, declared
from .forms import Form, Operator
from .nodes import Fault
from .ore import from_univariate
from .scalars import is_literal_zero
from .sources import Formulas, equation_formulas, equation_roles, joined, reporting, scalar_values


def _with_definitions(formulas: Formulas) -> Formulas:
    """The formulas without those like ``f(x) = x^2``, whose right sides are put into the others."""
    x = SR.symbol(formulas.roles.variable)
    for k, value in enumerate(formulas.values):
        for term in summands(value) if isinstance(value, Expression) else ():
            name, order = name_and_order(term) or ("", 1)
            if (
                order
                or str(term.operands()) != f"[{x}]"
                or name in unspecified_names([term - value])
            ):
                continue
            put = partial(specified, images={name: term - value}, x=x)
            values = [
                type(v)({t: put(SR(c)) for t, c in v.items()})
                if isinstance(v, dict)
                else put(SR(v))
                for v in formulas.values
            ]
            starts = list(formulas.starts)
            del values[k], starts[k]
            return _with_definitions(formulas._replace(values=values, starts=starts))
    return formulas


def _split(formulas: Formulas) -> tuple[list[Any], Formulas]:
    """The differential equations among the formulas, and the conditions."""
    equations, conditions, starts = [], [], []
    formulas = _with_definitions(formulas)
    for value, start in zip(formulas.values, formulas.starts, strict=True):
        terms = [term for term in value if term] if isinstance(value, Form) else []
        if not terms and not isinstance(value, Operator):
            raise Fault(
                "this is no differential equation: it has no derivative of an unknown", start
            )
        points = [formulas.points[term.point] for term in terms if term.point is not None]
        if not points:
            equations.append(value)
        elif len(points) < len(terms):
            raise Fault(
                f"the argument of the unknown must be {formulas.roles.variable}, not {points[0]}: "
                "give conditions apart from the equation",
                start,
            )
        else:
            conditions.append(value)
            starts.append(start)
    return equations, formulas._replace(values=conditions, starts=starts)


def _operators(equations: Sequence[Any], formulas: Formulas) -> tuple[list[list[Any]], list[Any]]:
    """A row of operators for each equation, all in one ring, and the right sides."""
    tables = [
        [value]
        if isinstance(value, Operator)
        else [
            {t.order: c for t, c in value.items() if t and t.name == name}
            for name in formulas.roles.unknowns
        ]
        for value in equations
    ]
    entries = [c for row in tables for table in row for c in table.values()]
    ring, images = formulas.scalars.coefficients(entries)
    converted = iter(images)
    tables = [[{k: next(converted) for k in table} for table in row] for row in tables]
    rows = [
        [
            trimmed(ring, [table.get(k, 0) for k in range(max(table, default=0) + 1)])
            for table in row
        ]
        for row in tables
    ]
    sides = [-to_symbolic(value.get(None, 0)) for value in equations]
    if not all(is_finite(side) for side in sides):
        raise ValueError("the right side must be finite")
    return rows, sides


def _read(
    source: Any, names: Declared, conditions: Any, doubts: Doubts
) -> tuple[Any, Expression, str, Formulas | None]:
    operator = from_operator_object(source, names)
    if operator is not None:
        if len(names.unknowns) > 1:
            raise ValueError("an operator has one unknown function")
        default = "f" if str(operator.parent().symbol()) == "y" else "y"
        return operator, SR.zero(), names.unknowns[0] if names.unknowns else default, None
    source = joined(source)
    with reporting(source):
        formulas = equation_formulas(source, names, conditions, doubts)
        equations, inline = _split(formulas)
    unknowns = formulas.roles.unknowns
    if len(unknowns) > 1:
        raise ValueError(f"one unknown function is expected, but there are {', '.join(unknowns)}")
    if len(equations) != 1:
        raise ValueError(f"one differential equation is expected, but there are {len(equations)}")
    ((operator,),), (right_side,) = _operators(equations, formulas)
    default = "f" if formulas.roles.variable == "y" else "y"
    return operator, right_side, unknowns[0] if unknowns else default, inline


def _all_conditions(
    inline: Formulas | None,
    given: Any,
    names: Declared,
    order: int | None,
    operators: Sequence[DifferentialOperator],
    right_sides: Sequence[Expression],
    doubts: Doubts,
) -> list[Condition]:
    """The conditions among the equations, and those given apart. A system has no ``order``."""
    pairs = conditions_in(inline, indexed=order is None) if inline else []
    if given is not None:
        known = inline.parameters if inline else frozenset()
        pairs += given_conditions(given, names, known, order is None, order, doubts)
    symbolic = (L for L in operators if not L.has_rational_coefficients())
    formulas = [*right_sides, *(c for L in symbolic for c in L.symbolic_coefficients())]
    return pairs if has_switches(formulas, SR.symbol(names.variable)) else without_sides(pairs)


def read_problem(
    source: Any,
    conditions: Any = None,
    var: Any = None,
    *,
    unknown: object = None,
    parameters: object = None,
) -> tuple[Any, Expression, str, list[Condition]]:
    """
    The operator, the right side, the unknown and the conditions, which may follow the equation.

    EXAMPLES::

        sage: from sage_dfinite.operators.reading import read_problem
        sage: read_problem("DSolve[{u'[t] == t u[t] + 1, u[0] == 2}, u[t], t]")
        (Dt - t, 1, 'u', [([(1, 0, 0)], 2)])
    """
    names, doubts = declared(var, unknown, parameters), Doubts()
    operator, right_side, name, inline = _read(source, names, conditions, doubts)
    if not operator:
        raise ValueError("all terms with the unknown cancel: the operator is zero")
    names = Declared(str(operator.parent().symbol()), (name,), names.parameters)
    pairs = _all_conditions(
        inline, conditions, names, operator.order(), [operator], [right_side], doubts
    )
    doubts.tell()
    return operator, right_side, name, pairs


def read_equation(
    source: Any, var: Any = None, *, unknown: object = None, parameters: object = None
) -> tuple[Any, Expression, str]:
    """
    The operator, the right side and the name of the unknown.

    EXAMPLES::

        sage: from sage_dfinite.operators.reading import read_equation
        sage: read_equation("d^2u/dt^2 + 0.5u = sin 2t")
        (Dt^2 + 1/2, sin(2*t), 'u')
    """
    operator, right_side, name, conditions = read_problem(
        source, None, var, unknown=unknown, parameters=parameters
    )
    if conditions:
        raise ValueError("only an equation is expected here: leave out the conditions")
    return operator, right_side, name


@thread_safe
def differential_operator(
    source: Any, var: Any = None, *, unknown: object = None, parameters: object = None
) -> Any:
    r"""
    The operator of a homogeneous linear differential equation.

    INPUT:

    - ``source`` -- text in any common notation; an equation of Sage or SymPy; an Ore polynomial
      of Sage or ore_algebra; or the list of the coefficients, lowest first
    - ``var`` -- the name of the variable, if the source does not show it and it is not ``x``
    - ``unknown``, ``parameters`` -- names that have these roles whatever else they could mean,
      as in ``parameters="E, I"``

    Other names become parameters, and decimals the rationals that they spell.

    EXAMPLES::

        sage: differential_operator("y'' + xy = 0")
        Dx^2 + x
        sage: differential_operator(r"\frac{d^2w}{dz^2} = 0.25 z w")
        Dz^2 - 1/4*z
        sage: differential_operator(["a", "1/x", 1]).constants()
        Fraction Field of Multivariate Polynomial Ring in a over Rational Field
        sage: differential_operator("y'' + y^2 = 0")
        Traceback (most recent call last):
        ...
        ValueError: the equation is not linear: the unknown is raised to a power (at character 7)
            y'' + y^2 = 0
                  ^
    """
    doubts = Doubts()
    operator, right_side, _, conditions = _read(
        source, declared(var, unknown, parameters), None, doubts
    )
    if conditions and conditions.values:
        raise ValueError("an operator has no conditions: leave them out, or use dsolve")
    if not is_literal_zero(right_side) and not is_proven_zero(right_side):
        raise ValueError(
            f"the equation has the right side {right_side}, which an operator cannot hold: "
            "leave it out, or use dsolve"
        )
    doubts.tell()
    return operator


def is_system(
    source: Any,
    conditions: Any = None,
    var: Any = None,
    *,
    unknown: object = None,
    parameters: object = None,
) -> bool:
    """
    Whether the source is a matrix or has several unknown functions.

    EXAMPLES::

        sage: from sage_dfinite.operators.reading import is_system
        sage: is_system("x' = y, y' = -x"), is_system("y' = x, y(0) = 1")
        (True, False)
    """
    if isinstance(source, Matrix):
        return True
    if not isinstance(source, (str, list, tuple, set)) or is_coefficient_list(source):
        return False
    source = joined(source)
    if isinstance(source, str) and source.count("=") < 2 and "," not in source:
        return False
    with reporting(source):
        return (
            len(equation_roles(source, declared(var, unknown, parameters), conditions).unknowns) > 1
        )


def read_system(
    source: Any,
    var: Any = None,
    conditions: list[Condition] | None = None,
    *,
    given: Any = None,
    unknown: object = None,
    parameters: object = None,
) -> tuple[list[list[Any]], list[Expression], list[str]]:
    """
    The rows of operators, the right sides and the unknowns of a system; a matrix is `Y' = AY`.

    Conditions that stand among the equations are appended to the list ``conditions``, and so are
    those that are ``given`` apart.

    EXAMPLES::

        sage: from sage_dfinite.operators.reading import read_system
        sage: read_system("x' = y, y' = -t x + 1")
        ([[Dt, -1], [t, Dt]], [0, 1], ['x', 'y'])
    """
    names, doubts, inline = declared(var, unknown, parameters), Doubts(), None
    if isinstance(source, Matrix):
        rows, unknowns = _from_matrix(source, names)
        sides = [SR.zero()] * len(rows)
    else:
        source = joined(source)
        with reporting(source):
            formulas = equation_formulas(source, names, given, doubts)
            equations, inline = _split(formulas)
            if inline.values and conditions is None:
                raise Fault("give the conditions apart from the system", inline.starts[0])
        unknowns = list(formulas.roles.unknowns)
        if len(equations) != len(unknowns) or any(isinstance(e, Operator) for e in equations):
            raise ValueError(
                f"a system needs one equation for each unknown, but there are {len(equations)} "
                f"for {', '.join(unknowns) or 'none'}"
            )
        rows, sides = _operators(equations, formulas)
    if conditions is not None:
        names = Declared(str(rows[0][0].parent().symbol()), tuple(unknowns), names.parameters)
        conditions += _all_conditions(inline, given, names, None, sum(rows, []), sides, doubts)
    doubts.tell()
    return rows, sides, unknowns


def _from_matrix(source: Matrix, names: Declared) -> tuple[list[list[Any]], list[str]]:
    n = source.nrows()
    if not source.is_square() or not n:
        raise ValueError("the matrix A of a system Y' = A Y must be square and not empty")
    if len(names.unknowns) not in (0, n):
        raise ValueError(f"the matrix needs {n} unknowns, not {len(names.unknowns)}")
    univariate = from_univariate(source.list(), names.variable)
    variable = names.variable or ("x" if univariate is None else str(univariate.parent().symbol()))
    values, scalars = scalar_values(source.list(), variable, True)
    ring, entries = scalars.coefficients(values)
    rows = [[ring([-entries[i * n + j], int(i == j)]) for j in range(n)] for i in range(n)]
    return rows, list(names.unknowns) or [f"y{i + 1}" for i in range(n)]
