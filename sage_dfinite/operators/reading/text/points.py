"""Conditions whose point comes last: ``y = 1, y' = 0 when x = 0`` and ``y -> 0 as x -> oo``."""

from ..nodes import Fault, Token
from .line import Line
from .products import pieces
from .roles import Roles, after_derivatives


def move_points(line: Line, roles: Roles, are_conditions: bool) -> None:
    """Give each such point as the argument to the unknowns before it."""
    if "AT" not in line.present:
        if arrow := next((t for t in line.tokens if t.kind == "ARROW"), None):
            raise Fault("a limit needs its point, as in y -> 0 as x -> oo", arrow.start)
        return
    commas = [i for i in line.level(0, len(line.tokens)) if line.at(i).kind == "_COMMA"]
    ranges = zip([-1, *commas], [*commas, len(line.tokens)], strict=True)
    formulas = [range(before + 1, end) for before, end in ranges]
    count = 0 if are_conditions else len(roles.unknowns)
    result, point = [], []
    for k, places in reversed(list(enumerate(formulas))):
        mark = next((i for i in line.level(places.start, places.stop) if line.kinds(i, "AT")), None)
        if mark is not None:
            point = line.tokens[mark + 1 : places.stop]
            _require_variable(line, mark, roles, is_condition=k >= count and bool(point))
            places = range(places.start, mark)
        if places:
            result.append(_at_point(line, places, roles, point if k >= count else []))
        elif not k and mark is not None:
            raise _misplaced(line.at(mark))
    comma = Token("_COMMA", ",", 0, 0)
    line.rewrite([token for tokens in reversed(result) for token in (comma, *tokens)][1:])
    if mark_left := next((t for t in line.tokens if t.kind == "AT"), None):
        raise _misplaced(mark_left)


def _misplaced(mark: Token) -> Fault:
    return Fault("give this point as an argument, as in y(0) = 1", mark.start)


def _require_variable(line: Line, mark: int, roles: Roles, is_condition: bool) -> None:
    token = line.at(mark)
    if token.value != roles.variable:
        raise Fault(
            f"the variable is {roles.variable}, not {token.value}: give var={token.value!r}, "
            "or put the value of a parameter in its place",
            token.start,
        )
    # In ``y(0) = 1, at x = 1, y = 2`` the point belongs to what follows.
    if not is_condition or line.kinds(mark - 1, "_COMMA") and _has_sequel(line, mark):
        raise _misplaced(token)


def _has_sequel(line: Line, mark: int) -> bool:
    return any(token.kind == "_COMMA" for token in line.tokens[mark:])


def _ends_in_unknown(line: Line, token: Token, roles: Roles) -> bool:
    if token.kind != "NAME" or token.value in line.whole:
        return token.value in roles.unknowns
    parts = pieces(token.value, roles.unknowns)
    return len(parts) <= 3 and parts[-1] in roles.unknowns


def _at_point(line: Line, places: range, roles: Roles, point: list[Token]) -> list[Token]:
    tokens, i = [], places.start
    while i < places.stop:
        token, end = line.at(i), i + 1
        if point and (token.kind == "UNKNOWN" or _ends_in_unknown(line, token, roles)):
            end = after_derivatives(line, end)
            tokens += line.tokens[i:end]
            is_general = line.kinds(end, "OPEN", "NAME", "_CLOSE")
            is_general = is_general and line.holds(end, end + 2, roles.variable)
            if is_general or not line.kinds(end, "OPEN"):
                place = line.at(end - 1).end
                tokens += [Token("OPEN", "(", place, place), *point]
                tokens.append(Token("_CLOSE", ")", place, place))
                end += 3 * is_general
        else:
            tokens.append(
                token._replace(kind="EQUALS") if point and token.kind == "ARROW" else token
            )
        i = end
    if arrow := next((t for t in tokens if t.kind == "ARROW"), None):
        raise _misplaced(arrow)
    return tokens
