"""What a caller says about names: the arguments ``var``, ``unknown`` and ``parameters``."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from sage.structure.element import Expression

from .objects import applications, is_sympy, tree
from .text.roles import one_variable
from .text.typography import plain_name

_FUNCTION = re.compile(r"\s*(\\?\w+)\s*(?:[(\[]\s*(\\?[^\W\d]\w*)\s*[)\]])?\s*")


class Declared(NamedTuple):
    """Names whose roles are settled before the input is read."""

    variable: str | None = None
    unknowns: tuple[str, ...] = ()
    parameters: frozenset[str] = frozenset()


def declared(var: object = None, unknown: object = None, parameters: object = None) -> Declared:
    """The caller's arguments, checked."""
    variable = (
        None if var is None else _name(var, "var must be the name of a variable, such as 't'")
    )
    if unknown is None and parameters is None:
        return Declared(variable)
    functions = [_function(item) for item in _items(unknown)]
    variable = one_variable((argument for _, argument in functions), variable)
    unknowns = tuple(dict.fromkeys(name for name, _ in functions))
    names = frozenset(
        _name(item, "parameters must be names, such as 'a, b'") for item in _items(parameters)
    )
    if both := names & {*unknowns, variable}:
        raise ValueError(f"{min(both)} cannot be a parameter and also the unknown or the variable")
    return Declared(variable, unknowns, names)


def names_unknowns(source: object) -> bool:
    """Whether the second argument of ``dsolve`` is the unknown, as in Sage and SymPy."""
    if isinstance(source, str):
        return all(map(_FUNCTION.fullmatch, source.split(","))) and not source[:1].isdigit()
    if isinstance(source, (list, tuple)):
        # A list of mere symbols or texts is a list of initial values.
        return bool(source) and all(map(_formal, source)) or _is_pair(source)
    return _is_symbol(source) or _formal(source) is not None


def unknown_and_variable(source: object, var: object) -> tuple[object, object]:
    """The arguments ``unknown`` and ``var`` for a source that :func:`names_unknowns`."""
    if isinstance(source, (list, tuple)) and _is_pair(source):
        return source[0], one_variable([str(source[1])], declared(var).variable)
    return source, var


def _is_pair(source: Sequence[object]) -> bool:
    """Whether this is Sage's ``[y, x]``."""
    return len(source) == 2 and _formal(source[0]) is not None and _is_symbol(source[1])


def _items(source: object) -> list[object]:
    if isinstance(source, str):
        return [item for item in re.split(r"[,\s]+(?![\s(\[]|\w*\s*[)\]])", source.strip()) if item]
    if isinstance(source, Iterable) and not isinstance(source, Expression):
        return list(source)
    return [] if source is None else [source]


def _name(source: object, demand: str) -> str:
    text = str(source).strip()
    name = plain_name(text) if text else ""
    if not (name.isidentifier() and name.isascii()):
        raise ValueError(f"{demand}, not {source!r}")
    return name


def _is_symbol(source: object) -> bool:
    if isinstance(source, Expression):
        return bool(source.is_symbol())
    return is_sympy(source) and bool(getattr(source, "is_Symbol", False))


def _formal(source: object) -> tuple[str, str | None] | None:
    """The name and the variable of a formal function of Sage or SymPy, bare or at a symbol."""
    if type(source).__name__ in ("NewSymbolicFunction", "UndefinedFunction"):
        return str(source), None
    if not (isinstance(source, Expression) or is_sympy(source)):
        return None
    if not _FUNCTION.fullmatch(str(source)) or (node := tree(source)).kind != "applied":
        return None
    function, (argument,) = next(applications(node))
    return (str(function.name), str(argument.parts)) if _is_symbol(argument.parts) else None


def _function(source: object) -> tuple[str, str | None]:
    demand = "unknown must be the name of a function, such as 'y'"
    if not (found := _FUNCTION.fullmatch(str(source))):
        raise ValueError(f"{demand}, not {source!r}")
    return _name(found[1], demand), found[2] and _name(found[2], demand)
