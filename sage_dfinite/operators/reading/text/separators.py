"""
Where one equation ends if no comma says so, as in ``y(0) = 1 y'(0) = 2``.

Between two signs of equality stands either one member of a chain, as in ``y(0) = y(1) = 0``, or the
end of an equation and the start of the next.
"""

import re

from ..ambiguity import Reading
from ..nodes import Token
from .line import OPENINGS, OPERAND_STARTS, RELATIONS, Line
from .scanner import OPERAND_ENDS

_WIDE_GAP = re.compile(r"[\t\n&]|\\q?quad|\s\s|\\[;\\]|[\u2002\u2003]")
_APART = Reading("the end of one equation and the start of another", "separate them by a comma")
_CHAIN = Reading("one member of a chain of equations", "write each equation apart, with commas")


def separate(line: Line) -> None:
    """Put commas between the equations that only space separates."""
    if sum(token.kind in RELATIONS for token in line.tokens) < 2:
        return
    breaks, last = set(), [-1]
    for i, token in enumerate(line.tokens):
        if token.kind in OPENINGS:
            last.append(-1)
        elif token.kind == "_CLOSE":
            last.pop()
        elif token.kind == "_COMMA":
            last[-1] = -1
        elif token.kind in RELATIONS:
            if last[-1] >= 0:
                breaks.add(_start_of_next(line, last[-1], i))
            last[-1] = i
    if breaks - {None}:
        tokens = []
        for i, token in enumerate(line.tokens):
            if i in breaks:
                tokens.append(Token("_COMMA", ",", token.start, token.start))
            tokens.append(token)
        line.rewrite(tokens)


def _start_of_next(line: Line, before: int, after: int) -> int | None:
    """The place between two relations at which a new equation starts, if one does."""
    if line.at(before).kind == "BOUNDED":
        return before + 1
    joints = [
        i
        for i in line.level(before + 1, after)
        if line.at(i - 1).kind in OPERAND_ENDS - {"DERIVATION"}
        and line.at(i).kind in OPERAND_STARTS | {"SIGN"}
        and line.holds_unknown(i, after)
    ]
    wide = [i for i in joints if _WIDE_GAP.search(line.text, line.at(i - 1).end, line.at(i).start)]
    if len(wide) == 1 and (line.at(wide[0]).kind != "SIGN" or line.touches(wide[0] + 1)):
        return wide[0]
    products = [i for i in joints if line.at(i).kind != "SIGN"]
    for i in products:
        is_second = line.holds_unknown(line.term(i).start, i) and line.at(i).kind == "UNKNOWN"
        is_second &= not any(t.kind == "DERIVATION" for t in line.tokens[before:i])
        if is_second or line.kinds(i - 1, "NUMBER", "NUMBER"):
            # The other reading is not linear, or has two numbers in a row.
            return i - (line.kinds(i - 1, "NUMBER", "UNKNOWN") and i - 1 in products)
    spaced = [i for i in joints if not line.touches(i) and _may_start(line, i, after)]
    piece = line.piece(before + 1, after)
    if spaced:
        place = spaced[0]
        value = line.at(place - 1)
        if not (place == before + 2 and value.kind == "NUMBER" and value.value == 0):
            line.doubts.choose(piece, _APART, _CHAIN)
        return place
    if products:
        is_idle = line.kinds(before + 1, "NUMBER") and line.at(before + 1).value in (0, 1)
        if line.doubts.choose(piece, _APART, _CHAIN, is_idle):
            return products[0]
    return None


def _may_start(line: Line, i: int, after: int) -> bool:
    """Whether a derivative, a value at a point or a signed term starts at a place."""
    token = line.at(i)
    if token.kind == "SIGN":
        return token.value == "-" and line.touches(i + 1)
    while line.at(i).kind != "UNKNOWN" and i + 1 < after and line.touches(i + 1):
        i += 1
    if line.at(i).kind != "UNKNOWN":
        return token.kind in ("FUNCTION", "DERIVATION") and line.holds_unknown(i - 1, i + 3)
    return line.at(i).value.order > 0 or line.kinds(i + 1, "_CALL")
