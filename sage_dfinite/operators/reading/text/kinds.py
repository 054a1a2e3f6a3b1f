"""
The kind of each name: unknown, operator, function, constant or parameter.

The meaning of ``f(x + 1)`` and of ``y^(2)`` depends on what ``f`` and ``y`` are, so this is settled
on the tokens, before the grammar.
"""

import re
from collections.abc import Mapping

from sage.symbolic.ring import SR

from ..ambiguity import as_parameter, written
from ..limits import MAX_ORDER, require
from ..nodes import SIDE, Derivative, Fault, Token
from ..vocabulary import ELEMENTARY, constants
from .brackets import is_gamma_function, require_factor, step_function
from .line import FOREIGN, OPENINGS, Line
from .roles import Roles, after_derivatives, is_differentiation, raised_order

Operators = Mapping[str, tuple[str, Derivative]]

_NO_NUMBERS = frozenset(
    ["nan", "NaN", "NAN", "zoo", "undefined", "Indeterminate", "ComplexInfinity", "minf"]
)


def is_at_point(line: Line, i: int, variable: str) -> bool:
    """Whether the name at a place has an argument without the variable."""
    opening = after_derivatives(line, i + 1)
    if not line.kinds(opening, "OPEN") or line.at(opening).value == "{":
        return False
    return not line.holds(opening, line.partner(opening), variable)


def derivatives_at_points(line: Line, roles: Roles) -> Operators:
    """The names such as ``Dy`` and ``y_x`` that stand for derivatives in conditions."""
    found, others = {}, set()
    for i in line.places:
        name = line.at(i).value
        if len(name) == 1 or name in line.parameters or name in roles.unknowns:
            continue
        maple = re.fullmatch(r"D(\d{0,3})(\w+)", name)
        indexed = re.fullmatch(rf"(\w+)_((?:{roles.variable})+)", name)
        if maple and maple[2] in roles.unknowns:
            derivative = Derivative(maple[2], int(maple[1] or 1))
        elif indexed and indexed[1] in roles.unknowns:
            derivative = Derivative(indexed[1], len(indexed[2]) // len(roles.variable))
        else:
            continue
        if line.kinds(i + 1, "OPEN") and is_at_point(line, i, roles.variable):
            found[name] = "UNKNOWN", derivative
            is_term = not line.kinds(line.partner(i + 1) + 1, "EQUALS")
            has_primes = "PRIMES" in line.present
            if maple and not maple[1] and is_term and has_primes:
                _doubt_derivative(line, name, derivative, True)
        elif not line.kinds(i + 1, "PRIMES"):
            others.add(name)
            _doubt_derivative(line, name, derivative, False)
    return {name: meaning for name, meaning in found.items() if name not in others}


def _doubt_derivative(line: Line, name: str, derivative: Derivative, is_derivative: bool) -> None:
    other = written("a product", f"D*{name[1:]}") if name[0] == "D" else as_parameter(name)
    primes = written("a derivative", f"{derivative.name}{chr(39) * derivative.order}")
    line.doubts.choose(name, primes, other, is_derivative)


def refuse_differentials(line: Line, roles: Roles) -> None:
    """Refuse ``dy`` where the text has no derivative, and ``dx`` below a bar."""
    has_derivative = bool(line.present & {"PRIMES", "UNKNOWN", "DERIVATION"})
    for i in line.places:
        name = line.at(i).value
        if name[0] != "d" or name in line.parameters:
            continue
        is_below = line.kinds(i - 1, "SLASH") or line.kinds(
            i - 2, "_CLOSE", "OPEN", "NAME", "_CLOSE"
        )
        if (
            name[1:] in roles.unknowns
            and not has_derivative
            or (name[1:] == roles.variable and is_below and not line.is_program)
        ):
            unknown = roles.unknowns[0] if roles.unknowns else "y"
            raise Fault(
                f"the differential {name} stands alone: write the equation with "
                f"d{unknown}/d{roles.variable}",
                line.at(i).start,
            )


def give_kinds(line: Line, roles: Roles, operators: Operators, are_conditions: bool) -> None:
    """Rewrite the line with the kind of each name, and with the brackets that open a call."""
    functions = {name for name in line.names if line.is_function(name)}
    _mark_unknowns(line, roles, operators, are_conditions)
    tokens = list(line.tokens)
    for i in line.places:
        tokens[i] = _with_kind(line, i, roles.variable, functions)
        if tokens[i].kind == "FUNCTION":
            tokens[i + 1] = tokens[i + 1]._replace(kind="_CALL")
    line.rewrite(tokens)


def _mark_unknowns(line: Line, roles: Roles, operators: Operators, are_conditions: bool) -> None:
    result: list[Token] = []
    i = 0
    while i < len(line.tokens):
        token, used = line.tokens[i], 1
        if token.kind == "NAME" and token.value in (*roles.unknowns, *roles.given):
            token = Token("UNKNOWN", Derivative(token.value, 0), token.start, token.end)
        elif token.kind == "NAME" and token.value in operators:
            kind, value = operators[token.value]
            token = token._replace(kind=kind, value=value)
            if kind == "EULER":
                token = token._replace(kind="DERIVATION", value=None)
        elif token.kind == "POLYNOMIAL" and token.value[0] in roles.unknowns:
            raise Fault("the equation is not linear: it has powers of the unknown", token.start)
        elif token.kind == "SIDE":
            _require_point(line, i, result)
            sign = "-" if "-" in token.value or "⁻" in token.value else "+"
            result += [token._replace(kind="SIGN", value=sign)]
            result += [token._replace(kind="VALUE", value=SIDE)]
            i += 1
            continue
        if token.kind == "UNKNOWN":
            token, used = _with_derivatives(line, token, i)
        elif token.kind == "OPEN" and result and token.value != "{":
            previous = result[-1].kind
            if (
                previous == "METHOD"
                or previous == "UNKNOWN"
                and (_is_argument(line, i, roles.variable, are_conditions))
            ):
                token = token._replace(kind="_CALL")
        result.append(token)
        i += used
    line.rewrite(result)


def _require_point(line: Line, i: int, before: list[Token]) -> None:
    """A sign may end only the point of a condition, as in ``y(0+)``."""
    start = line.at(line.partner(i + 1)).start if line.kinds(i + 1, "_CLOSE") else None
    opening = next((t for t in reversed(before) if t.kind in OPENINGS and t.start == start), None)
    if opening is None or opening.kind != "_CALL" or before[-1] is opening:
        raise Fault("malformed input: a term is missing after this sign", line.at(i).start)


def _is_argument(line: Line, i: int, variable: str, are_conditions: bool) -> bool:
    if line.touches(i) or not variable:
        return True
    is_lone = line.kinds(i + 2, "_CLOSE") and (
        line.kinds(i + 1, "NUMBER") or line.holds(i + 1, i + 2, variable)
    )
    return is_lone or are_conditions


def _with_derivatives(line: Line, token: Token, i: int) -> tuple[Token, int]:
    order, used = 0, 0
    while line.at(i + 1 + used).kind == "PRIMES":
        order, used = order + line.at(i + 1 + used).value, used + 1
    if not used and not token.value.order:
        order, used = raised_order(line, i + 1) or (0, 0)
        is_plain = used == 4 and line.at(i + 1).value == "^" and not line.kinds(i + 5, "OPEN")
        if order == 2 and is_plain and (line.present & {"PRIMES", "UNKNOWN"} or line.system):
            name = token.value.name
            second, square = written("a derivative", f"{name}''"), written("a square", f"{name}^2")
            line.doubts.choose(line.piece(i, i + 5), second, square)
    if not used:
        return token, 1
    require(order, MAX_ORDER, "the order")
    value = token.value._replace(order=token.value.order + order)
    return Token("UNKNOWN", value, token.start, line.at(i + used).end), used + 1


def _with_kind(line: Line, i: int, variable: str, functions: set[str]) -> Token:
    token, is_called = line.tokens[i], line.kinds(i + 1, "OPEN")
    name = str(token.value)
    if name == variable:
        return token._replace(value=name)
    if line.kinds(i + 1, "PRIMES") and name not in functions:
        raise Fault(
            f"{name} is no unknown, so it has no derivative: for a constant, choose a name "
            "without primes",
            token.start,
        )
    if name in line.parameters:
        if is_called and line.inside(i + 1, "_COMMA"):
            raise Fault(f"the parameter {name} has arguments", token.start)
        if name in constants():
            return token._replace(kind="VALUE", value=SR.symbol(name))
        return token._replace(value=name)
    if name == "D" and is_differentiation(line, i):
        return token._replace(kind="FUNCTION", value="diff")
    if name in functions and (name not in ("gamma", "Gamma") or is_gamma_function(line, i)):
        return token._replace(
            kind="FUNCTION" if is_called else "BARE_FUNCTION", value=_function(line, i)
        )
    if name in _NO_NUMBERS:
        raise Fault(f"{name} is not a finite number", token.start)
    if re.match(r"_|(log|ln|exp|sqrt)[_\d]", name):
        raise Fault(f"{name} is not the name of a known function or of a parameter", token.start)
    if is_called and (step := step_function(line, i, variable)):
        return token._replace(kind="FUNCTION", value=step)
    if is_called:
        require_factor(line, i, variable)
    if name == "E" and line.kinds(i + 1, "POWER") and _is_exponential(line, i, variable):
        return token._replace(value="%e")
    return token._replace(value=name)


def _function(line: Line, i: int) -> str:
    """The usual name of the function at a place."""
    name = str(line.at(i).value)
    if name == "frac" and line.system == "Maple":
        return "FractionalPart"
    usual = FOREIGN.get(name.lower(), name)
    if len(name) == 2 and usual != name:
        line.doubts.choose(name, written(f"the function {usual}", usual), as_parameter(name))
    elif name in ("asin", "acos") and not line.is_program and not line.system:
        inverse = written("the inverse function", f"arc{name[1:]}")
        line.doubts.choose(name, inverse, written("a product", f"a*{name[1:]}"))
    is_mathematica = name == "Log" and line.kinds(i + 1, "OPEN") and line.at(i + 1).value == "["
    return usual.lower() if usual.lower() in ELEMENTARY and not is_mathematica else usual


def _is_exponential(line: Line, i: int, variable: str) -> bool:
    """Mathematica and SymPy write ``E`` for Euler's number; physicists, for an energy."""
    first = i + 2 + line.kinds(i + 2, "SIGN")
    end = line.partner(first) + 1 if line.kinds(first, "OPEN") else first + 1
    is_alone = "E" in line.unraised
    has_variable = line.holds(first, end, variable)
    is_number = not any(t.kind in ("NAME", "UNKNOWN") for t in line.tokens[first:end])
    if line.kinds(i + 2, "NUMBER") or is_number and line.system not in ("Mathematica", "SymPy"):
        return False
    if not is_alone and (has_variable or line.system):
        return True
    euler, power = written("an exponential", "exp(...)"), as_parameter("E", "a parameter's power")
    return line.doubts.choose(line.piece(i, end), euler, power, has_variable or not is_alone)
