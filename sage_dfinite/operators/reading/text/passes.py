"""The passes over a text, in their order."""

from collections.abc import Collection, Sequence

from ..ambiguity import Doubts
from ..nodes import Token
from ..vocabulary import constants
from .frames import read_line, unwrap_solver, without_idle_commas
from .kinds import Operators, derivatives_at_points, give_kinds, is_at_point, refuse_differentials
from .letters import doubt_constants, doubt_lost_marks, doubt_units, doubt_variable
from .line import Line
from .numerals import settle_numerals
from .points import move_points
from .products import Products
from .reach import bracket_arguments, doubt_joints
from .roles import Casting, Roles, after_derivatives
from .separators import separate


class Equations:
    """A text of equations and conditions. Its roles are known at once, its tokens on demand."""

    def __init__(
        self,
        text: str,
        variable: str | None,
        unknowns: Sequence[str],
        parameters: frozenset[str],
        hints: Collection[str],
        doubts: Doubts,
    ) -> None:
        self.line, pasted = _statements(text, parameters, doubts)
        self._casting = Casting(self.line, {*unknowns, *hints})
        self.roles = self._casting.roles(variable, unknowns, pasted)

    def settled(self) -> Line:
        """The line with the tokens for the grammar."""
        line, roles = self.line, self.roles
        move_points(line, roles, are_conditions=False)
        operators = self._casting.operators or derivatives_at_points(line, roles)
        _settle(line, roles, operators, _values_in_conditions(line, roles), are_conditions=False)
        if self._casting.is_variable_guessed:
            doubt_variable(line, roles)
        doubt_constants(line, roles, are_conditions=False)
        doubt_lost_marks(line, roles)
        return line


def condition_line(
    text: str, roles: Roles, parameters: frozenset[str], known: frozenset[str], doubts: Doubts
) -> tuple[Line, Roles]:
    """The line of conditions on the given unknowns, or on the first that it names."""
    settled = {name for name in known if len(name) > 1 or name in constants()}
    line, _ = _statements(text, parameters | settled, doubts)
    line.known = known
    if not roles.unknowns:
        roles = roles._replace(unknowns=tuple(Casting(line).applied_names()[:1]))
    if line.ranged & {*roles.unknowns}:
        raise ValueError("the only inequality that is supported is |y(p)| < oo")
    move_points(line, roles, are_conditions=True)
    operators = derivatives_at_points(line, roles)
    if "D" in known:
        operators = {name: meaning for name, meaning in operators.items() if name[0] != "D"}
    _settle(line, roles, operators, _unapplied(line, range(len(line.tokens))), are_conditions=True)
    doubt_constants(line, roles, are_conditions=True)
    doubt_units(line)
    return line, roles


def formula_tokens(
    text: str, variable: str, parameters: frozenset[str], doubts: Doubts
) -> list[Token]:
    """The tokens of one formula without unknowns."""
    line = read_line(text, parameters, doubts, is_statement=False)
    settle_numerals(line, is_statement=False)
    _settle(line, Roles((), variable), {}, (), are_conditions=False)
    return line.tokens


def _statements(text: str, parameters: frozenset[str], doubts: Doubts) -> tuple[Line, list[str]]:
    line = read_line(text, parameters, doubts, is_statement=True)
    if "_COMMA" in line.present:
        without_idle_commas(line)
    pasted = unwrap_solver(line)
    settle_numerals(line, is_statement=True)
    return line, pasted


def _settle(
    line: Line, roles: Roles, operators: Operators, values: Collection[str], are_conditions: bool
) -> None:
    if any(len(name) > 1 for name in line.names):
        refuse_differentials(line, roles)
        Products(line, roles.unknowns, roles.variable, operators).split(values)
    give_kinds(line, roles, operators, are_conditions)
    separate(line)
    bracket_arguments(line, roles.variable)
    doubt_joints(line, roles.variable)


def _unapplied(line: Line, places: range) -> set[str]:
    """The names without an argument, which in a condition hold neither unknown nor variable."""
    return {
        line.at(i).value
        for i in places
        if line.at(i).kind == "NAME"
        and line.at(after_derivatives(line, i + 1)).kind != "OPEN"
        and not (line.at(i).value.endswith("e") and line.kinds(i + 1, "POWER"))
    }


def _values_in_conditions(line: Line, roles: Roles) -> set[str]:
    """The names that stand only in the conditions among the equations."""
    if "_COMMA" not in line.present:
        return set()
    inside: set[str] = set()
    outside: set[str] = set()
    starts = [0] + [
        i + 1
        for i, token in enumerate(line.tokens)
        if token.kind == "_COMMA" and line.at(i + 1).kind in ("NAME", "UNKNOWN")
        if line.at(i + 1).kind == "UNKNOWN" or line.at(i + 1).value in roles.unknowns
    ]
    for start, end in zip(starts, [*starts[1:], len(line.tokens)], strict=True):
        is_condition = start and is_at_point(line, start, roles.variable)
        (inside if is_condition else outside).update(_unapplied(line, range(start, end)))
    return inside - outside
