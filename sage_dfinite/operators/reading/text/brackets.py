"""
Whether a name before a bracket is a factor or a function: ``k(T - 20)``, ``J_0(2x)``, ``H(x - 1)``.

A factor needs brackets only around a sum. Some letters are known as functions, and a program's
text has a star in every product.
"""

import re

from ..ambiguity import Reading, as_parameter, written
from ..nodes import Fault
from ..steps import LATE_STEP
from ..vocabulary import constants
from .line import TERM_ENDS, Line, is_letter

_STEPS = {"delta": "dirac_delta"} | dict.fromkeys(["H", "u", "U", "theta", "Theta"], "heaviside")
_FUNCTION_LETTERS = re.compile(r"[fghFGV]|phi|psi|Phi|zeta|[JYIKHPTL]_?(\d|_n|_nu)|u_?\w|Pi")
_TWO_LETTERS = re.compile(r"(?:[A-Za-z](?:_?\d)?){2}")
_BESSEL = re.compile(r"([JYIK])_?(\d+|(?<=_)\w+)")


def step_function(line: Line, i: int, variable: str) -> str | None:
    """The function that a letter before a bracket stands for in ``H(x - 1)`` and ``u_2(x)``."""
    name, end = line.at(i).value, line.partner(i + 1)
    if line.at(i + 1).value == "{" or name in line.uncalled or line.holds_unknown(i + 2, end):
        return None
    is_shift = end <= i + 7 and not any(t.kind == "POWER" for t in line.tokens[i + 2 : end])
    is_last = line.touches(i + 1) and line.at(end + 1).kind in TERM_ENDS
    if not line.holds(i + 2, end, variable) or line.inside(i + 1, "_COMMA"):
        return None
    if (late := LATE_STEP.fullmatch(name)) and end == i + 3:
        function, meaning = name, f"heaviside({variable} - {late[1]})"
    elif name in _STEPS and (is_shift or is_last):
        function, meaning = _STEPS[name], f"{_STEPS[name]}(...)"
    else:
        return None
    step = written("an impulse" if name == "delta" else "a step", meaning)
    line.doubts.choose(line.piece(i, end + 1), step, written("a product", f"{name}*(...)"))
    return function


def require_factor(line: Line, i: int, variable: str) -> None:
    """Refuse the name before a bracket if it is hardly a factor, and warn if it may be none."""
    name, bracket = line.at(i).value, line.at(i + 1).value
    end = line.partner(i + 1)
    if bracket == "{" or name == variable or name in line.parameters or end == i + 2:
        return
    is_glued, is_alone = line.touches(i + 1), name in line.uncalled or name in constants()
    is_single = end == i + 3
    # Without any `x`, the writer's variable may be `t`.
    has_variable = line.holds(i + 2, end, variable if variable in line.names else "t")
    has_variable = has_variable or line.holds(i + 2, end, variable)
    is_sum = any(place > i + 2 for place in line.inside(i + 1, "SIGN"))
    is_step = name in _STEPS and not is_alone and has_variable
    is_usual = bool(_FUNCTION_LETTERS.fullmatch(name)) and not is_alone and has_variable
    has_unknown = line.holds_unknown(i + 2, end)
    if is_glued:
        is_function = (
            bool(line.inside(i + 1, "_COMMA"))
            or is_single and (has_variable or line.kinds(i + 2, "NUMBER"))
            or not is_alone and bracket == "[" and line.system == "Mathematica"
            or not is_alone and not is_letter(name) and not (has_unknown and is_sum)
            or not is_alone and is_single and has_unknown and line.at(i + 2).value.order == 0
            or not is_alone and has_variable and not (is_sum or line.inside(i + 1, "SLASH"))
            and not has_unknown
        )  # fmt: skip
        if name not in _STEPS and _TWO_LETTERS.fullmatch(name) and is_sum:
            is_function = bool(line.inside(i + 1, "_COMMA")) or bracket == "["
            is_usual = has_variable
    else:
        is_function = (is_usual or is_step) and is_single
    if (is_step or name == "f" and is_usual) and not has_unknown:
        is_shift = end <= i + 7 and not any(t.kind == "POWER" for t in line.tokens[i + 2 : end])
        is_function |= is_shift or is_glued and line.at(end + 1).kind in TERM_ENDS
    if is_function:
        raise Fault(_not_known(name), line.at(i).start)
    if has_unknown or is_alone:
        return
    is_pasted = line.is_program and line.system is not None
    is_power = is_glued and has_variable and not is_sum
    if is_step or is_usual or is_glued and (is_pasted or is_power):
        product = written("a product", f"{name}*(...)")
        function = Reading(f"a function {name}", _way_to_function(name))
        line.doubts.choose(line.piece(i, end + 1), product, function)


def is_gamma_function(line: Line, i: int) -> bool:
    """Whether ``gamma(...)`` is Euler's function; before a sum it may be a rate."""
    name, end = line.at(i).value, line.partner(i + 1)
    if line.holds_unknown(i + 2, end):
        return False
    is_sum = any(place > i + 2 for place in line.inside(i + 1, "SIGN"))
    may_be_rate = name == "gamma" and is_sum and not line.is_program
    if line.at(i + 1).value == "(" and (may_be_rate or not line.touches(i + 1)):
        euler = written("Euler's Gamma function", "Gamma(...)")
        line.doubts.choose(line.piece(i, end + 1), euler, as_parameter(name, "a product"))
    return True


def _way_to_function(name: str) -> str:
    if name in _STEPS:
        return f"write {_STEPS[name]}(...)"
    if found := _BESSEL.fullmatch(name):
        return f"write bessel_{found[1]}({found[2]}, ...)"
    return "give its formula, or write an unspecified function as f(x)"


def _not_known(name: str) -> str:
    return (
        f"the function {name} is not known: {_way_to_function(name)}; "
        f"for a product write {name}*(...)"
    )
