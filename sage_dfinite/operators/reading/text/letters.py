"""
Letters whose documented meaning may not be the writer's.

``I`` is also a current, ``e`` a charge, and ``t`` or ``z`` the variable. They keep their meaning,
so that programs keep theirs; the evidence here decides whether there is a warning.
"""

import re

from ..ambiguity import Reading, as_parameter, written
from ..vocabulary import WORDS, constants
from .line import OPERAND_STARTS, Line
from .products import pieces
from .roles import Roles

_OTHER_VARIABLES = ("r", "s", "rho", "xi", "eta", "zeta", "theta", "phi", "tau", "u", "y", "X")
_LIKE_FUNCTION = re.compile(r"[ABCES]i|cbrt|sinc|step|rect|ramp|cis|vers|[JY]_?[01]|ar[a-z]{2,5}")
_EXAMINED = 50  # occurrences of a letter
_WAVES = frozenset(["omega", "w", "k", "hbar", "h", "pi", "Omega", "gamma", "Gamma", "lambda"])
_UNITS = frozenset(["m", "cm", "mm", "km", "ft", "kg", "g", "lb", "s", "rad", "deg"])
_UNITS |= {"V", "mV", "A", "mA", "K", "C"}
# The letters that each program takes for names, unlike this reader.
_NAMES_IN = {"Mathematica": "ei", "Maple": "ei", "SymPy": "ei", "Maxima": "eiI", "MATLAB": "eI"}


def _parameters(line: Line, variable: str, places: range | list[int]) -> set[str]:
    names = {line.tokens[i].value for i in places if line.tokens[i].kind == "NAME"}
    return names - {variable} - constants().keys()


def doubt_constants(line: Line, roles: Roles, are_conditions: bool) -> None:
    """Warn of ``I``, ``i``, ``e`` and ``E`` where the text suggests their other meaning."""
    if not line.names & {"I", "i", "e", "E", "j"}:
        return
    for i in [i for i in line.places if line.tokens[i].value in tuple("IieEj")][:_EXAMINED]:
        name = line.tokens[i].value
        if name == roles.variable or name in line.parameters:
            continue
        if name == "E" and line.system in ("Mathematica", "SymPy"):
            euler = written("Euler's number", "exp(1)")
            line.doubts.choose(name, as_parameter(name, "a parameter"), euler)
        elif name == "j":
            is_after_number = line.kinds(i - 1, "NUMBER") and line.touches(i)
            if name not in line.known and (is_after_number or line.names & {"omega", "w"}):
                unit = written("the imaginary unit", "%i")
                line.doubts.choose(name, as_parameter(name, "a parameter"), unit)
        elif name in ("I", "i", "e") and _may_be_parameter(line, i, roles, are_conditions):
            constant = (
                written("the constant of Euler", "exp(...)")
                if name == "e"
                else written("the imaginary unit, a constant", "%i")
            )
            line.doubts.choose(name, constant, as_parameter(name, "a parameter"))


def _may_be_parameter(line: Line, i: int, roles: Roles, are_conditions: bool) -> bool:
    name, term = line.tokens[i].value, line.term(i)
    if line.system and name in _NAMES_IN[line.system]:
        is_exponential = line.kinds(i + 1, "POWER") and not line.kinds(i + 2, "NUMBER")
        return not is_exponential or "olve" in line.text or line.system != "Maple"
    if are_conditions or any(
        line.kinds(j, "UNKNOWN", "_CALL", "NUMBER") for j in _side(line, term)
    ):
        return name == "I" and len(term) == 1 and roles.unknowns[:1] in (("i",), ("q",), ("v",))
    if name == "e":
        return not line.system and _may_be_charge(line, i, roles.variable)
    if line.kinds(i + 1, "POWER"):
        return True
    if _is_phase(line, i):
        return False
    if name == "I":
        return _may_be_current(line, i, roles.variable)
    return not line.system and _may_be_rate(line, i, roles)


def _may_be_charge(line: Line, i: int, variable: str) -> bool:
    """Whether ``e`` may be a parameter, or an exponential whose exponent is no longer raised."""
    term = line.term(i)
    if line.kinds(i + 1, "POWER"):
        return line.kinds(i + 2, "NUMBER") and bool(_parameters(line, variable, term))
    return (
        bool(_parameters(line, variable, line.places))
        or line.holds_unknown(term.start, term.stop)
        or line.holds(term.start, term.stop, variable)
        or (line.kinds(i + 1, "SIGN") and line.touches(i + 1))
    )


def _may_be_current(line: Line, i: int, variable: str) -> bool:
    """Whether ``I`` may be a current or a moment of inertia."""
    term = line.term(i)
    beside, elsewhere = _parameters(line, variable, term), _parameters(line, variable, line.places)
    if beside & {"E", "R"} or line.kinds(i - 1, "SLASH") or (len(term) == 1 and elsewhere):
        return "hbar" not in beside
    if line.system or "hbar" in beside:
        return False
    if 2 in _orders(line, term):
        return True
    if line.is_program:
        return bool(elsewhere) and not beside & _WAVES
    # Books write the unit in lower case.
    return bool(elsewhere) or line.touches(i + 1) or not line.holds_unknown(term.start, term.stop)


def _may_be_rate(line: Line, i: int, roles: Roles) -> bool:
    """Whether ``i`` may be a rate of interest or a current."""
    term, variable = line.term(i), roles.variable
    if _parameters(line, variable, term) & _WAVES:
        return False
    if not _parameters(line, variable, line.places):
        return roles.unknowns[:1] in (("P",), ("A",))
    if line.holds(term.start, term.stop, variable) or _orders(line, term) == [1]:
        return False
    return not any(line.at(j).kind == "NUMBER" for j in term)


def _orders(line: Line, term: range) -> list[int]:
    return [line.at(j).value.order for j in term if line.at(j).kind == "UNKNOWN"]


def _is_phase(line: Line, i: int) -> bool:
    """Whether a token starts in an exponent or in the argument of an exponential."""
    start = line.term(i).start
    before = line.at(start - 2 - line.kinds(start - 2, "OPEN") - line.kinds(start - 2, "_CALL"))
    return before.kind == "POWER" or before.kind == "FUNCTION" and before.value == "exp"


def _side(line: Line, term: range) -> range:
    """The places of the equation in which a term stands."""
    first = term.start
    while first > 0 and line.at(first - 1).kind != "_COMMA" and term.start - first < 50:
        first -= 1
    return range(first, term.stop)


def doubt_variable(line: Line, roles: Roles) -> None:
    """Warn if the variable was guessed and does not occur, while a likelier letter does."""
    variable = roles.variable
    if line.holds(0, len(line.tokens), variable):
        return
    names = line.names | {t.value[0] for t in line.tokens if t.kind == "POLYNOMIAL"}
    names -= line.parameters | constants().keys()
    found = [(name, name) for name in ("t", "z") if name in names]
    found += [(name, "t") for name in sorted(names - line.whole) if _ends_in_time(name)]
    found += [(n, n) for n in _OTHER_VARIABLES if n in names and _acts_as_variable(line, n, names)]
    found += [("r", "r")] * ("r" in names and roles.unknowns in (("u",), ("R",)))
    for name, letter in found[:1]:
        if letter != variable:
            guess = Reading(
                f"a parameter, and the variable is {variable}", f"give var={variable!r}"
            )
            other = Reading(f"the variable {letter}", f"give var={letter!r}")
            line.doubts.choose(name, guess, other)


def _ends_in_time(name: str) -> bool:
    parts = pieces(name)
    is_short = len(parts) == 2 or len(parts) == 3 and (parts[0] == "i" or {*parts} & WORDS)
    return bool(is_short) and (parts[-1] == "t" or parts == ["t", "e"]) or name == "time"


def _acts_as_variable(line: Line, name: str, names: set[str]) -> bool:
    """Whether the letter stands where rates and time constants do not."""
    places = [i for i in line.places if line.tokens[i].value == name]
    if name == "X" or not places or name in ("eta", "xi") and names == {name}:
        return True
    calls = [i for i, t in enumerate(line.tokens) if t.kind == "FUNCTION" and t.value != "sqrt"]
    if any(line.holds(i, line.partner(i + 1), name) for i in calls):
        return True
    if any(line.at(j).kind == "POWER" for i in places for j in (i - 1, line.term(i).start - 2)):
        return True
    if name in ("u", "y", "tau"):
        return False
    order = max((t.value.order for t in line.tokens if t.kind == "UNKNOWN"), default=2)
    is_divisor = name in ("r", "s", "rho", "xi") and any(line.kinds(i - 1, "SLASH") for i in places)
    if order == 1:
        return names == {name} and (
            is_divisor or len(places) > 1 or line.kinds(places[0] + 1, "POWER")
        )
    return len(places) > 1 or is_divisor or names == {name} and name in ("r", "s", "rho", "xi")


def doubt_lost_marks(line: Line, roles: Roles) -> None:
    """Warn of names that may be powers copied from a PDF, or the unknown in another case."""
    _doubt_other_symbols(line, roles)
    for name in sorted(line.names - line.whole):
        stem, digit = name[:-1], name[-1]
        if digit in "23456789" and stem in (roles.variable, "e", *roles.unknowns):
            is_series = {f"{stem}0", f"{stem}1"} & line.names or stem.isupper()
            if not is_series and not line.system:
                power = written("a power", f"{stem}^{digit}")
                line.doubts.choose(name, as_parameter(name), power)
        elif name in ("y", "Y") and name.swapcase() in roles.unknowns:
            unknown = written("the unknown", name.swapcase())
            line.doubts.choose(name, as_parameter(name, "a parameter"), unknown)


def _doubt_other_symbols(line: Line, roles: Roles) -> None:
    """Warn of a parameter that is spelled and placed like a function."""
    for i in line.places if any(map(_LIKE_FUNCTION.fullmatch, line.names)) else ():
        name = line.tokens[i].value
        if _LIKE_FUNCTION.fullmatch(name) and name not in line.parameters:
            first = i + 1 + line.kinds(i + 1, "NUMBER")
            if line.holds(first, first + 1, roles.variable):
                function = written("a function", f"{name}(...)")
                line.doubts.choose(name, as_parameter(name, "a parameter"), function)


def doubt_units(line: Line) -> None:
    """Warn of the unit in ``y(0) = 5 cm``, unless the equation has a parameter of that name."""
    for i in line.places:
        name = line.tokens[i].value
        if name in _UNITS and name not in line.known | line.parameters and not line.touches(i):
            is_last = line.at(i + 1).kind not in OPERAND_STARTS | {"STAR", "SIGN"}
            if line.kinds(i - 1, "NUMBER") and is_last:
                unit = Reading("a unit", "leave it out")
                line.doubts.choose(name, as_parameter(name, "a parameter"), unit)
