"""
Versioned pickles.

A saved object is its class, its defining data and the format version; caches are left out.
A class takes part by returning ``saved(cls, *data)`` from ``__reduce__`` and by rebuilding
itself in the static method ``_from_saved(*data)``. Saved files name :func:`restore` and the
classes by module, so a class that moves must stay importable from its old place.

Formulas among the data, also inside lists, tuples and dictionaries, are saved as trees that
:func:`restore_formula` rebuilds. On loading its own format, Sage may start Maxima, and crashes on a
hypergeometric function with an empty list of parameters.
"""

from typing import Any

from sage.structure.element import Expression

from .delegation import From
from .saved_fields import renewed

FORMAT_VERSION = 1
_SAVED_BY_NAME = ("+", "*", "^", "tuple", "integrate")
_head, _call = From("symbolic.trees", "head"), From("symbolic.trees", "call")


def saved(cls: type, *data: Any) -> tuple[Any, ...]:
    """The value of ``__reduce__`` for the object that ``cls._from_saved(*data)`` rebuilds."""
    return restore, (FORMAT_VERSION, cls, _portable(data))


def restore(version: int, cls: Any, data: tuple[Any, ...]) -> Any:
    """Rebuild a saved object."""
    if version > FORMAT_VERSION:
        raise ValueError(
            f"this {cls.__name__} was saved in format {version}, and this sage_dfinite reads "
            f"formats up to {FORMAT_VERSION}: upgrade sage_dfinite to open it"
        )
    return cls._from_saved(*renewed(data))


def is_compound_formula(value: Any) -> bool:
    """Whether the value is a symbolic expression with operands."""
    return isinstance(value, Expression) and value.operator() is not None


def saved_formula(formula: Expression) -> tuple[Any, ...]:
    """The value of ``__reduce__`` for a compound formula."""
    name = _head(formula)
    function = name if name in _SAVED_BY_NAME else formula.operator()
    return restore_formula, (function, _portable(formula.operands()))


def restore_formula(function: Any, operands: list[Any]) -> Any:
    """Rebuild a formula from its outer function, or that function's name, and its operands."""
    from sage.symbolic.integration.integral import definite_integral, indefinite_integral
    from sage.symbolic.operators import add_vararg, mul_vararg
    from sage.symbolic.ring import SR

    operands = renewed(operands)
    if not isinstance(function, str):
        return _call(function, *operands)
    if function == "tuple":
        return SR._force_pyobject(tuple(operands))
    integral = indefinite_integral if len(operands) == 2 else definite_integral
    functions = {"+": add_vararg, "*": mul_vararg, "^": pow, "integrate": integral}
    return _call(functions[function], *operands)


class _Tree:
    def __init__(self, formula: Expression) -> None:
        self._formula = formula

    def __reduce__(self) -> tuple[Any, ...]:
        return saved_formula(self._formula)


def _portable(value: Any) -> Any:
    if type(value) in (list, tuple):
        return type(value)(map(_portable, value))
    if type(value) is dict:
        return {key: _portable(entry) for key, entry in value.items()}
    return _Tree(value) if is_compound_formula(value) else value
