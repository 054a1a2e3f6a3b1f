"""Functions that have a name and nothing else, as Sage's ``function('f')`` makes them."""

from collections.abc import Iterable, Mapping

from sage.symbolic.expression import Expression
from sage.symbolic.function_factory import function
from sage.symbolic.operators import FDerivativeOperator

from .pieces import step_derivative
from .trees import rebuild, subexpressions, substitute


def unspecified(name: str, argument: Expression, order: int = 0) -> Expression:
    """A derivative of the function of that name, at the argument."""
    return (FDerivativeOperator(function(name), [0] * order) if order else function(name))(argument)


def name_and_order(expression: Expression) -> tuple[str, int] | None:
    """These two, if the expression is a derivative of an unspecified function."""
    outer, order = expression.operator(), 0
    if isinstance(outer, FDerivativeOperator):
        outer, order = outer.function(), len(outer.parameter_set())
    return (outer.name(), order) if type(outer).__name__ == "NewSymbolicFunction" else None


def unspecified_names(formulas: Iterable[Expression]) -> list[str]:
    """The names of the unspecified functions in the formulas, in alphabetical order."""
    nodes = (node for f in formulas if not f.is_numeric() for node in subexpressions(f))
    return sorted({found[0] for node in nodes if (found := name_and_order(node))})


def specified(formula: Expression, images: Mapping[str, Expression], x: Expression) -> Expression:
    """
    The formula with formulas in ``x`` for some unspecified functions, by name.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.unspecified import specified
        sage: f = function('f')
        sage: specified(f(2*x) + f(x).diff(x), {'f': x^3}, x)
        8*x^3 + 3*x^2
    """
    if not images.keys() & {*unspecified_names([formula])}:
        return formula
    operands = [specified(operand, images, x) for operand in formula.operands()]
    name, order = name_and_order(formula) or ("", 0)
    if name not in images:
        return rebuild(formula, operands)
    image = images[name]
    for _ in range(order):
        image = step_derivative(image, x)
    return substitute(image, {x: operands[0]})
