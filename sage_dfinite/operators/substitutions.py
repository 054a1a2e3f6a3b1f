"""The arguments of ``subs``, which mean the same for operators, spaces and functions."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..constants import parameters
from ..symbolic import substitute
from ..symbolic.unspecified import specified, unspecified_names
from .reading import differential_operator, read_expression

Map = Callable[[Expression], Expression]
Images = dict[str, Expression]


def read_images(values: Any, named: Mapping[str, object]) -> Images:
    """The values by name, from a dictionary, an equation, a list of equations, or keywords."""
    if values is None or isinstance(values, Mapping):
        pairs = list((values or {}).items())
    else:
        equations = values if isinstance(values, list | tuple) else [values]
        if not all(isinstance(e, Expression) and e.is_relational() for e in equations):
            raise TypeError(f"write subs(a=2), subs({{a: 2}}) or subs(a == 2), not {values!r}")
        pairs = [equation.operands() for equation in equations]
    return {str(name): read_expression(value) for name, value in [*pairs, *named.items()]}


def parameter_map(images: Images, known: Iterable[object], x: Expression) -> Map:
    """The substitution as a function on expressions. Only ``known`` names may change."""
    names, functions = list(map(str, known)), {}
    for name in (name for name in images if f"{name.removesuffix(f'({x})')}({x})" in names):
        functions[name.removesuffix(f"({x})")] = images[name]
    images = {n: image for n, image in images.items() if n.partition("(")[0] not in functions}
    for name, image in images.items():
        if name not in names:
            those = f"the parameters {', '.join(names)}" if names else "parameters: there are none"
            raise ValueError(f"subs gives values to parameters, and {name} is not among {those}")
        if image.has(x):
            raise ValueError(f"the value of {name} must not depend on {x}")
    symbols = {SR.symbol(name): image for name, image in images.items()}

    def function(expression: Expression) -> Expression:
        try:
            return substitute(specified(expression, functions, x), symbols)
        except (ValueError, ZeroDivisionError):
            raise ValueError(f"{expression} degenerates for these values: solve anew") from None

    return function


def symbols_in(expressions: Iterable[Expression], x: Expression) -> tuple[Expression, ...]:
    """The symbols other than the variable, by name."""
    symbols = {str(s): s for e in expressions for s in SR(e).free_variables()}
    return tuple(symbols[name] for name in sorted(symbols) if name != str(x))


def function_names(expressions: Sequence[Expression], x: Expression) -> list[str]:
    """The unspecified functions, as ``subs`` knows them."""
    return [f"{name}({x})" for name in unspecified_names(expressions)]


def names_in(expressions: Sequence[Expression], x: Expression) -> tuple[object, ...]:
    """All that ``subs`` can replace."""
    return (*symbols_in(expressions, x), *function_names(expressions, x))


def subs(operator: Any, values: object = None, **named: object) -> Any:
    """
    The operator for given values of parameters, over the constants that are left.

    EXAMPLES::

        sage: differential_operator("y'' + (a x + b) y = 0").subs(a=2)
        Dx^2 + 2*x + b
    """
    return substituted([operator], read_images(values, named))[0]


def substituted(operators: Sequence[Any], images: Images) -> list[Any]:
    """Operators in one variable, for given values of the parameters of any of them."""
    x = operators[0].parent().symbol()
    if str(x) in images:
        raise ValueError(f"subs gives values to parameters: for {x}, use change_of_variable()")
    known = {str(symbol): symbol for operator in operators for symbol in _parameters(operator)}
    function = parameter_map(images, known, x)
    return [_mapped(operator, function) for operator in operators]


def _parameters(operator: Any) -> Iterable[object]:
    own = parameters(operator.constants()) if operator.has_rational_coefficients() else ()
    return own or symbols_in(operator.symbolic_coefficients(), operator.parent().symbol())


def _mapped(operator: Any, function: Map) -> Any:
    ring, coefficients = operator.parent(), [*map(function, operator.symbolic_coefficients())]
    mapped = differential_operator(coefficients or [0], var=str(ring.symbol()))
    return ring._from_saved(mapped.constants(), ring._names_of_generators())(mapped.list())


def require_orders(old: Sequence[Any], new: Sequence[Any]) -> None:
    """Refuse values for which an equation loses its highest derivative."""
    if any(a.order() != b.order() for a, b in zip(old, new, strict=True)):
        raise ValueError("these values lower the order of the equation: solve it anew")
