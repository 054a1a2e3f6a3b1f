"""
Conditions, as pairs ``(terms, value)``: the sum of `c y^{(k)}(p)` over the terms is the value.

A term is ``(c, k, p)``; for a system it ends with the index of its unknown. "`y(p)` is finite" is
the condition `0 y(p) = 0`, which asks only that the limit exist.
"""

import re
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any

from sage.structure.element import Expression
from sage.symbolic.ring import SR

from ...constants import to_symbolic
from ...symbolic.pieces import beside, sided
from ...symbolic.pieces.points import is_interval, over
from ...symbolic.trees import is_rational, subexpressions, substitute
from .ambiguity import Doubts
from .declarations import Declared, declared
from .forms import Form
from .nodes import SIDE, Fault
from .objects import exact_expression, is_sympy
from .sources import Formulas, condition_formulas, reporting, scalar_values
from .text.constructs import without_constructs

Condition = tuple[list[tuple[Any, ...]], Any]


def read_expression(source: Any, var: Any = None, *, parameters: object = None) -> Expression:
    """
    A symbolic expression from text or from a number or expression of Python, Sage or SymPy.

    EXAMPLES::

        sage: from sage_dfinite.operators.reading import read_expression
        sage: read_expression("2π x² e^-x"), read_expression(0.1)
        (2*pi*x^2*e^(-x), 1/10)
    """
    if isinstance(source, str) or is_sympy(source):
        names = declared(parameters=parameters).parameters
        return SR(scalar_values([source], str(var or "x"), True, names)[0][0])
    return exact_expression(source)


def is_finite(value: Expression) -> bool:
    """Whether the expression holds no infinity and no NaN."""
    leaves = (part for part in subexpressions(value) if part.operator() is None)
    numbers = (leaf for leaf in leaves if not leaf.is_symbol() and not is_rational(leaf))
    # Floats, balls and Sage's constants have no test in common, but print alike.
    return not any(re.search("(?i)nan|inf", repr(number)) for number in numbers)


def _constant(
    source: Any, variable: str, parameters: Collection[str] = (), is_point: bool = False
) -> Any:
    value = read_expression(source, variable, parameters=parameters or None)
    if not (is_point and value.is_infinity() or is_finite(value)):
        raise ValueError(
            f"the numbers in a condition must be finite, unlike {value}: only its point may be "
            "infinite"
        )
    if variable in map(str, value.variables()):
        raise ValueError(f"a condition cannot depend on the variable {variable}, as {value} does")
    is_ball = value.is_numeric() and hasattr(value.pyobject(), "rad")
    return value.pyobject() if is_ball else value


def _point(source: Expression, variable: str) -> Expression:
    """The point of a condition, with its side if it has one."""
    if is_interval(source):
        weight, x, *ends = source.operands()
        return over(weight, x, *(SR(_constant(end, variable, is_point=True)) for end in ends))
    side = int(source.coefficient(SIDE)) if source.has(SIDE) else 0
    return beside(SR(_constant(substitute(source, {SIDE: 0}), variable, is_point=True)), side)


def without_sides(conditions: list[Condition]) -> list[Condition]:
    """The conditions for an equation without steps, to which the sides of a point are alike."""
    return [
        ([(*term[:2], sided(term[2])[0], *term[3:]) for term in terms], value)
        for terms, value in conditions
    ]


def conditions_in(formulas: Formulas, indexed: bool) -> list[Condition]:
    """The conditions that evaluated formulas state."""
    unknowns, variable, _ = formulas.roles
    example = f"{unknowns[0] if unknowns else 'y'}(0) = 1"
    result = []
    for form, start in zip(formulas.values, formulas.starts, strict=True):
        if not isinstance(form, Form) or any(t and t.point is None for t in form):
            raise Fault(f"a condition takes the unknown at a point, as in {example}", start)
        terms = []
        for term, c in form.items():
            if term and term.name not in unknowns:
                raise Fault(f"{term.name} is not the unknown: write as in {example}", start)
            if term:
                entry = (
                    SR(_constant(to_symbolic(c), variable)),
                    term.order,
                    _point(formulas.points[term.point], variable),
                )
                terms.append((*entry, unknowns.index(term.name)) if indexed else entry)
        result.append((terms, _constant(-to_symbolic(form.get(None, 0)), variable)))
    return result


def _is_statement(item: Any) -> bool:
    if isinstance(item, str):
        return any(word in item for word in ("=", "<", "->", "finite", "bounded", "Eq("))
    return (
        item.is_relational()
        if isinstance(item, Expression)
        else is_sympy(item) and item.is_Relational
    )


def _from_values(
    values: Sequence[Any], count: int | None, order: Any, variable: str, parameters: Collection[str]
) -> list[Condition]:
    """Sage's ``ics``: a point and then derivatives, or for order 2 two points with a value each."""
    points = (0, 2) if count is None and order == 2 and len(values) == 4 else (0,)
    point, *rest = (_constant(v, variable, parameters, k in points) for k, v in enumerate(values))
    if not rest:
        raise ValueError("a list of initial conditions has the form [x0, y(x0), y'(x0), ...]")
    one, point = SR.one(), SR(point)
    if count is not None:
        if len(rest) != count:
            raise ValueError(f"the system needs a point and {count} values, not {len(rest)}")
        return [([(one, 0, point, index)], value) for index, value in enumerate(rest)]
    if order == 2 and len(rest) == 3:
        return [([(one, 0, point)], rest[0]), ([(one, 0, SR(rest[1]))], rest[2])]
    return [([(one, k, point)], value) for k, value in enumerate(rest)]


def read_conditions(
    source: Any,
    unknown: Any = None,
    var: Any = None,
    order: Any = None,
    *,
    parameters: object = None,
    known: Collection[object] = (),
    keeps_sides: bool = False,
) -> list[Condition]:
    """
    The conditions in a text, a list of relations, a dictionary or Sage's list ``ics``.

    ``unknown`` is a name, or for a system the list of the names. ``known`` are the parameters of
    the equation. With ``keeps_sides``, the point of ``y(0+)`` keeps its sign.

    EXAMPLES::

        sage: from sage_dfinite.operators.reading import read_conditions
        sage: read_conditions("y(0) = 1, y(1) + 2y'(1) = e")
        [([(1, 0, 0)], 1), ([(1, 0, 1), (2, 1, 1)], e)]
        sage: read_conditions([0, 1, 0.5])
        [([(1, 0, 0)], 1), ([(1, 1, 0)], 1/2)]
    """
    indexed, doubts = isinstance(unknown, (list, tuple)), Doubts()
    unknowns = tuple(map(str, unknown if indexed else [unknown] if unknown else []))
    names = Declared(
        "x" if var is None else str(var), unknowns, declared(parameters=parameters).parameters
    )
    conditions = given_conditions(source, names, frozenset(map(str, known)), indexed, order, doubts)
    doubts.tell()
    return conditions if keeps_sides else without_sides(conditions)


def given_conditions(
    source: Any, names: Declared, known: frozenset[str], indexed: bool, order: Any, doubts: Doubts
) -> list[Condition]:
    """The conditions that are given apart from the equation."""

    def read(item: Any) -> list[Condition]:
        item = without_constructs(item) if isinstance(item, str) else item
        with reporting(item):
            return conditions_in(condition_formulas(item, names, known, doubts), indexed)

    count = len(names.unknowns) if indexed else None
    parameters = names.parameters | {name for name in known if len(name) > 1 or name in "eiI"}
    return _conditions(source, read, count, order, str(names.variable), parameters)


def _conditions(
    source: Any,
    read: Callable[[Any], list[Condition]],
    count: int | None,
    order: Any,
    variable: str,
    parameters: Collection[str],
) -> list[Condition]:
    if isinstance(source, Mapping):
        sides = [
            (read(key), _constant(value, variable, parameters)) for key, value in source.items()
        ]
        if any(len(left) != 1 or not left[0][1].is_trivial_zero() for left, _ in sides):
            raise ValueError('the keys of a dictionary of conditions look like "y\'(0)"')
        return [(left[0][0], value) for left, value in sides]
    if isinstance(source, str):
        if source.strip() and not _is_statement(source):
            raise ValueError(f"a condition is an equation such as y(0) = 1, unlike {source[:50]!r}")
        return read(source) if source.strip() else []
    if _is_statement(source):
        return read(source)
    if not isinstance(source, (list, tuple, set)):
        raise TypeError(
            f"cannot read conditions from an object of type {type(source).__name__}: give text "
            'such as "y(0) = 1", a list of equations, or a list [x0, y(x0), y\'(x0), ...]'
        )
    statements = [_is_statement(item) for item in source]
    if all(statements):
        return [condition for item in source for condition in read(item)]
    if any(statements) or isinstance(source, set):
        raise ValueError("give the conditions all as equations, or as [x0, y(x0), y'(x0), ...]")
    return _from_values(source, count, order, variable, parameters)
