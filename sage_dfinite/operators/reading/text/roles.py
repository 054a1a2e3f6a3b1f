"""Which name is the unknown, which the variable, and which names are operators such as ``Dx``."""

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from typing import NamedTuple

from ..ambiguity import Reading
from ..nodes import Derivative
from ..vocabulary import DIFFERENTIATIONS, WORDS, constants
from .line import USUAL_VARIABLES, Line
from .products import differentiated_factor, pieces
from .supporting import (
    USUALLY_GIVEN,
    algebraic_unknowns,
    given_functions,
    shows_time,
    without_given,
)

_ROMAN = {"ii": 2, "iii": 3, "iv": 4, "v": 5, "vi": 6, "vii": 7, "viii": 8}
_USUAL_UNKNOWNS = ("y", "u", "w", "v", "f", "g", "psi", "phi")


class Roles(NamedTuple):
    """The unknown functions and the variable."""

    unknowns: tuple[str, ...]
    variable: str
    # The unspecified functions of a text.
    given: tuple[str, ...] = ()


def one_variable(found: Iterable[str | None], wanted: str | None) -> str | None:
    """The variable among those that the input names, which must agree with the wanted one."""
    names = sorted({name for name in found if name})
    if len(names) > 1:
        raise ValueError(
            f"this is a partial differential equation in {', '.join(names)}: "
            "only functions of one variable are supported"
        )
    if names and wanted and names[0] != wanted:
        raise ValueError(f"the variable of the input is {names[0]}, not {wanted}: leave out var=")
    return names[0] if names else wanted


def raised_order(line: Line, i: int) -> tuple[int, int] | None:
    """The order in ``^(4)`` or ``^{(iv)}`` at a place, and the number of its tokens."""
    if line.at(i).kind != "POWER" or line.at(i).value == "**":
        return None
    braced = line.kinds(i + 1, "OPEN") and line.at(i + 1).value == "{"
    j = i + 1 + braced
    if line.at(j).value in ("iv", "IV") and (not braced or line.kinds(j + 1, "_CLOSE")):
        return 4, 2 + 2 * braced
    if not line.kinds(j, "OPEN") or line.at(j).value != "(":
        return None
    inner = line.at(j + 1)
    if not line.kinds(j + 2, *["_CLOSE"] * (1 + braced)):
        return None
    if inner.kind == "NUMBER" and inner.value.denominator() == 1:
        return int(inner.value), 4 + 2 * braced
    if inner.kind == "NAME" and inner.value.lower() in _ROMAN:
        return _ROMAN[inner.value.lower()], 4 + 2 * braced
    return None


def after_derivatives(line: Line, i: int) -> int:
    """The place after any primes or raised order that stand at a place."""
    i += line.at(i).kind == "PRIMES"
    return i + (raised_order(line, i) or (0, 0))[1]


def lone_argument(line: Line, i: int) -> str | None:
    """The name in ``(x)`` at a place, after any primes."""
    i = after_derivatives(line, i)
    if not line.kinds(i, "OPEN", "NAME", "_CLOSE") or line.at(i).value == "{":
        return None
    name = line.at(i + 1).value
    return name if line.touches(i) or name in USUAL_VARIABLES else None


def is_differentiation(line: Line, i: int) -> bool:
    """Whether the token is such as ``diff``, or Mathematica's ``D``."""
    token = line.at(i)
    if token.kind != "NAME" or token.value != "D":
        return token.kind == "NAME" and token.value in DIFFERENTIATIONS
    is_call = line.kinds(i + 1, "OPEN") and line.at(i + 1).value == "["
    return is_call and bool(line.inside(i + 1, "_COMMA"))


class Casting:
    """
    The search for the roles in a line.

    ``hints`` are names that the caller or the conditions use as unknowns. ``operators`` maps the
    names that are derivatives to their kind and value.
    """

    def __init__(self, line: Line, hints: Collection[str] = ()) -> None:
        self._line, self._hints = line, hints
        self._factors: dict[str, str] = {}
        self.operators: dict[str, tuple[str, Derivative]] = {}
        self.is_variable_guessed = False

    def _last_factor(self, name: str) -> str:
        if name not in self._factors:
            self._factors[name] = differentiated_factor(self._line, name, self._hints)
        return self._factors[name]

    def _ending(self, name: str) -> str:
        """The unknown that a name without primes may end in."""
        line, parts = self._line, pieces(name)
        is_known = parts[-1] in ("y", *self._hints) or parts[-1] in line.names
        is_split = is_known or len(parts) == 2 and parts[0] in ("x", "t", "D")
        is_split &= len(parts) <= 4 and name not in line.whole and name not in self._hints
        return parts[-1] if is_split else name

    def _differentiated(self) -> list[str]:
        """The names that carry a sign of differentiation, in the order of the text."""
        line, found = self._line, []
        for i, token in enumerate(line.tokens):
            if token.kind == "UNKNOWN":
                found.append(token.value.name)
            elif token.kind == "NAME" and not line.is_function(token.value):
                is_applied = line.kinds(i + 1, "OPEN") and lone_argument(line, i + 1)
                if line.at(i + 4 if is_applied else i + 1).kind in ("PRIMES", "METHOD"):
                    found.append(self._last_factor(token.value))
                elif is_differentiation(line, i - 2) and self._is_whole_argument(i):
                    found.append(token.value)
        return found

    def _is_whole_argument(self, i: int) -> bool:
        line = self._line
        return line.at(i + 1).kind in ("OPEN", "_COMMA", "_CLOSE") and line.kinds(i - 1, "OPEN")

    def _declare_operators(self) -> None:
        """Read ``Dx``, ``D``, ``theta``, ``Dy`` and ``y_xx`` as derivatives, for lack of others."""
        line, operators = self._line, self.operators
        names = line.names - line.parameters
        raised = {line.at(i).value for i in line.places if line.at(i + 1).kind == "POWER"}
        functions = {"y", "u", "w", "f", *self._hints}
        functions |= {name[2:] for name in names if re.fullmatch(r"D\d[a-z]", name)}
        for name in names:
            found = re.fullmatch(r"D(\d{0,4})([A-Za-z]\w*)", name)
            if found and found[2] in functions and name not in raised:
                operators[name] = "UNKNOWN", Derivative(found[2], int(found[1] or 1))
            elif found := re.fullmatch(r"([a-z]+)_(([xtzr])\3*)", name):
                operators[name] = "UNKNOWN", Derivative(found[1], len(found[2]), found[3])
            elif found := re.fullmatch(r"[a-z]?(D([a-z]))", name):
                operators[found[1]] = "DERIVATION", Derivative(None, 1, found[2])
            elif name[0] == "D" and name[1:] in WORDS:
                operators[name] = "DERIVATION", Derivative(None, 1, name[1:])
        has_no_other = all(
            name[0] == "D" and kind == "UNKNOWN" for name, (kind, _) in operators.items()
        )
        if has_no_other and any(re.fullmatch("[a-z]?D", name) for name in names):
            operators["D"] = "DERIVATION", Derivative(None, 1)
        for name in () if operators else names:
            if found := re.fullmatch(r"[a-z]?(theta(?:_([a-z]))?)|(T([a-z]))", name):
                euler = Derivative(None, 1, found[2] or found[4])
                operators[found[1] or found[3]] = "EULER", euler

    def _guess_unknown(self) -> list[str]:
        """The unknown when no name is differentiated directly, as in ``(x y)'``."""
        line = self._line
        places = [i for i in line.places if not line.is_function(line.at(i).value)]
        places = [i for i in places if line.at(i).value not in {*self.operators, *line.parameters}]
        raised = [line.at(i).value for i in places if raised_order(line, i + 1)]
        called = [line.at(i).value for i in places if lone_argument(line, i + 1)]
        called.sort(key=lambda name: name != "y")
        if called or not self.operators and raised and "y" not in line.names:
            return [self._ending(name) for name in called or raised if name != "x" or called][:1]
        endings = {self._ending(line.at(i).value) for i in places}
        endings -= {d.variable for _, d in self.operators.values()}
        if self.operators or "DERIVATION" in line.present:
            endings &= {
                self._ending(line.at(i).value)
                for i in places
                if line.at(i + 1).kind == "EQUALS" or line.at(i).value.endswith("y")
            }
        return [name for name in _USUAL_UNKNOWNS if name in endings][:1]

    def _variables(self, unknowns: Sequence[str]) -> Iterator[str | None]:
        """The variables that derivatives name."""
        line = self._line
        yield from (d.variable for _, d in self.operators.values())
        for i, token in enumerate(line.tokens):
            if token.kind in ("UNKNOWN", "DERIVATION"):
                yield token.value.variable
            elif token.kind == "METHOD" and line.kinds(i + 2, "NAME"):
                yield line.at(i + 2).value
            elif token.kind != "NAME" or not line.kinds(i + 1, "OPEN"):
                continue
            elif is_differentiation(line, i):
                for j in line.inside(i + 1, "_COMMA"):
                    after = line.at(j + 1 + line.kinds(j + 1, "OPEN"))
                    yield after.value if after.kind == "NAME" else None
            elif token.value in unknowns and line.kinds(i + 2, "NAME", "_COMMA", "NAME"):
                yield from (line.at(i + 2).value, line.at(i + 4).value)

    def _arguments(self, unknowns: Sequence[str]) -> list[str]:
        """The names at which the unknowns are taken, unless they also stand without any."""
        line, found, is_bare = self._line, [], False
        for i, token in enumerate(line.tokens if "OPEN" in line.present else ()):
            if token.kind == "UNKNOWN" or token.kind == "NAME" and token.value.endswith(unknowns):
                if name := lone_argument(line, i + 1):
                    found.append(name)
                elif token.kind == "UNKNOWN" or token.value in unknowns:
                    is_bare |= not line.kinds(after_derivatives(line, i + 1), "OPEN")
        others = {*constants(), *unknowns, *line.parameters}
        # In ``y' = y, y(a) = 1`` the argument is a point.
        is_point = is_bare and "_COMMA" in line.present
        return [n for n in found if n not in others and (n in USUAL_VARIABLES or not is_point)]

    def roles(self, variable: str | None, named: Sequence[str], pasted: Sequence[str]) -> Roles:
        """The roles, given those that the caller has ``named`` and the names of a pasted call."""
        line = self._line
        unknowns = self._differentiated()
        has_calls = any(is_differentiation(line, i) for i in line.places)
        if not unknowns and "PRIMES" not in line.present and not has_calls:
            if "DERIVATION" not in line.present:
                self._declare_operators()
            unknowns = sorted(d.name for _, d in self.operators.values() if d.name)
        data = USUALLY_GIVEN & {
            *given_functions(line, named, variable or "x"),
            *given_functions(line, named, "t"),
        }
        if strangers := named and [name for name in unknowns if name not in {*named, *data}]:
            raise ValueError(
                f"{strangers[0]} is differentiated, but the unknown is {', '.join(named)}: "
                "name all unknowns, or none"
            )
        found = tuple(dict.fromkeys(named or unknowns or self._guess_unknown()))
        variables = [*self._variables(found)]
        shown = variables if any(variables) else self._arguments(found)[:1]
        shown = shown or [name for name in pasted if name not in found and len(name) < 4][:1]
        variable = one_variable(shown, variable)
        if bounded := line.ranged & {*found}:
            raise ValueError(f"an inequality for the unknown {min(bounded)} is not supported")
        variable = variable or self._placed_variable(found)
        if variable is None and "t" not in {*found, *line.parameters} and shows_time(line):
            variable = "t"
        if variable is None:
            self.is_variable_guessed = True
            variable = self._usual_variable(found, has_dots="" in variables)
        if variable in found:
            raise ValueError(f"{variable} is both the unknown and the variable: give var=")
        if both := line.parameters & {*found, variable}:
            raise ValueError(f"{min(both)} is the unknown or the variable, and so no parameter")
        if f"D{variable}" in line.names - line.parameters and not self.operators:
            raise ValueError(
                f"D{variable} beside another notation for derivatives is ambiguous: "
                f"use one notation, or write D*{variable} for a product"
            )
        if not named and found and "OPEN" in line.present:
            found = tuple(without_given(line, found, variable))
        if not named and found and "_COMMA" in line.present and "AT" not in line.present:
            found += tuple(algebraic_unknowns(line, found, variable, self._hints))
        return Roles(found, variable, given_functions(line, found, variable))

    def _placed_variable(self, unknowns: Sequence[str]) -> str | None:
        """The letter in ``t > 0`` or ``when t = 0``, if the equation has no `x`."""
        line = self._line
        letters = line.ranged & {"x", "t"} | {t.value for t in line.tokens if t.kind == "AT"}
        letters -= {*unknowns, *line.parameters}
        has_x = "x" not in unknowns and any("x" in pieces(name) for name in line.names)
        is_usual = len(letters) == 1 and letters <= {*USUAL_VARIABLES}
        return letters.pop() if is_usual and not has_x else None

    def _usual_variable(self, unknowns: Sequence[str], has_dots: bool) -> str:
        line = self._line
        if "x" in unknowns or "x" in line.parameters:
            return "t"
        if line.system == "MATLAB" and "t" in line.names and "x" not in line.names:
            return "t"
        if not has_dots:
            return "x"
        if "x" not in line.names or any(pieces(name)[-1] == "t" for name in line.names):
            return "t"
        space, time = (Reading(f"a derivative in {v}", f"give var={v!r}") for v in "xt")
        line.doubts.choose("the dot", space, time)
        return "x"

    def applied_names(self) -> list[str]:
        """The names that are taken at a point, as the unknown is in a condition."""
        line = self._line
        places = [i for i in line.places if line.kinds(i + 1, "OPEN") or raised_order(line, i + 1)]
        taken = [line.at(i).value for i in places]
        found = self._differentiated() or [
            self._ending(name) for name in taken if not line.is_function(name)
        ]
        return list(dict.fromkeys(found))
