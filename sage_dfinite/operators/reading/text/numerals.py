"""Numbers with two readings: ``0,5``, ``2E+2`` and ``1 +- 0.1``."""

import re

from ..ambiguity import Reading, undecided, written
from ..nodes import Fault, Token
from .line import OPENINGS, RELATIONS, USUAL_VARIABLES, Line
from .scanner import ball, decimal

_SHORT_SCIENTIFIC = re.compile(r"(?<![\w.])(\d{1,9})([eE])([-+]?)(\d{1,2})(?![\d.])")
_DIGITS_AT_COMMA = re.compile(r"\d,\d")
_PLUS_MINUS = re.compile(r"\+-\s|\d\+-\d")


def settle_numerals(line: Line, is_statement: bool) -> None:
    """Join or split the tokens of numbers as the text suggests."""
    if is_statement and "," in line.text and _DIGITS_AT_COMMA.search(line.text):
        _join_decimal_commas(line)
    if ("e" in line.text or "E" in line.text) and _SHORT_SCIENTIFIC.search(line.text):
        line.rewrite([new for i in range(len(line.tokens)) for new in _scientific(line, i)])
    if "PLUS_MINUS" in line.present or "+-" in line.text and _PLUS_MINUS.search(line.text):
        _join_uncertain_values(line)


def _join_decimal_commas(line: Line) -> None:
    """A comma between digits separates only if an equation stands on each side of it."""
    runs: list[list[int]] = [[]]
    in_lists = [False]
    for i, token in enumerate(line.tokens):
        if token.kind in OPENINGS:
            in_lists.append(in_lists[-1] or _takes_list(line, i))
        elif token.kind == "_CLOSE":
            in_lists.pop()
        elif token.kind in RELATIONS:
            runs[-1].append(i)
        elif token.kind == "_COMMA" and not in_lists[-1]:
            is_tight = line.touches(i) and line.touches(i + 1) and token.value == ","
            if is_tight and line.kinds(i - 1, "NUMBER", "_COMMA", "NUMBER"):
                runs[-1].append(i)
            else:
                runs.append([])
    tokens: list[Token | None] = list(line.tokens)
    for run in runs:
        commas = [i for i in run if line.at(i).kind == "_COMMA"]
        relations = len(run) - len(commas)
        for i in commas:
            if number := _decimal(line, i, relations, len(commas)):
                tokens[i - 1 : i + 2] = number, None, None
    line.rewrite([token for token in tokens if token])


def _takes_list(line: Line, opening: int) -> bool:
    before = line.at(opening - 1)
    if before.kind != "NAME":
        return before.kind == "METHOD"
    is_unary = re.fullmatch("(arc)?(sin|cos|tan|cot)h?|exp|ln|sqrt", before.value)
    return before.value == "D" or line.is_function(before.value) and not is_unary


def _decimal(line: Line, comma: int, relations: int, commas: int) -> Token | None:
    whole, fraction = line.piece(comma - 1, comma), line.piece(comma + 1, comma + 2)
    piece, start = f"{whole},{fraction}", line.at(comma - 1).start
    point = written("a decimal number", f"{whole}.{fraction}")
    apart = written("two formulas", f"{whole}, {fraction}")
    is_malformed = not whole.isdigit() or "." in fraction
    if relations > 1:
        if is_malformed and relations == commas + 1:
            return None
        if relations != commas + 1 or not line.touches(comma + 2):
            raise undecided(piece, point, apart, start)
        line.doubts.choose(piece, apart, point)
        return None
    if is_malformed or line.kinds(comma + 2, "_COMMA", "NUMBER") and line.touches(comma + 3):
        raise Fault("write a number with a decimal point, and without other marks", start)
    if len(fraction) == 3 and len(whole) <= 3 and whole[0] != "0":
        raise undecided(piece, point, written("thousands", whole + fraction), start)
    line.doubts.choose(piece, point, apart)
    return Token("NUMBER", decimal(f"{whole}.{fraction}"), start, line.at(comma + 1).end)


def _scientific(line: Line, i: int) -> list[Token]:
    """``2E+2`` is 200, or a sum in which `E` is an energy; ``2e-3x`` may have lost its raising."""
    token = line.tokens[i]
    found = token.kind == "NUMBER" and _SHORT_SCIENTIFIC.fullmatch(line.piece(i, i + 1))
    if not found or found[4][0] == "0":
        return [token]
    factor, letter, sign, exponent = found.groups()
    after, number = line.at(i + 1), written("a number", str(token.value))
    if letter == "e" and line.touches(i + 1) and after.value in USUAL_VARIABLES:
        power = f"{factor} e^({sign}{exponent}{after.value})"
        line.doubts.choose(found[0] + after.value, number, written("an exponential", power))
        return [token]
    if not sign or factor == "1":
        return [token]
    is_named = letter in line.parameters or letter in line.unraised
    if letter == "e" and sign == "-" and not is_named:
        return [token]
    is_sum = is_named or letter == "E" and (after.kind == "SLASH" or line.touches(i + 1))
    is_sum &= is_named or after.kind in ("SLASH", "NAME") and _opens_bracket(line, i)
    if letter not in line.parameters:
        line.doubts.choose(
            found[0], written("a sum", f"{factor}*{letter} {sign} {exponent}"), number, is_sum
        )
    if not is_sum:
        return [token]
    parts = [("NUMBER", decimal(factor)), ("NAME", letter), ("SIGN", sign)]
    return [
        Token(kind, value, token.start + found.start(k), token.start + found.end(k))
        for k, (kind, value) in enumerate([*parts, ("NUMBER", decimal(exponent))], 1)
    ]


def _opens_bracket(line: Line, i: int) -> bool:
    return line.at(i - 1 - line.kinds(i - 1, "SIGN")).kind == "OPEN"


def _join_uncertain_values(line: Line) -> None:
    """``1 ± 0.1`` is a ball if it fills a bracket or the right side of a condition."""
    tokens: list[Token | None] = list(line.tokens)
    for i, token in enumerate(line.tokens):
        is_typed = token.kind == "SIGN" and line.piece(i, i + 2) == "+-"
        if token.kind != "PLUS_MINUS" and not is_typed:
            continue
        last, first = i + 1 + is_typed, i - 1 - line.kinds(i - 2, "SIGN")
        is_value = (
            line.kinds(first - 2, "_CLOSE", "EQUALS")
            or line.kinds(first - 1, "OPEN")
            and (not is_typed or line.kinds(first - 3, "_CLOSE", "EQUALS"))
        )
        is_value &= line.kinds(i - 1, "NUMBER") and line.kinds(last, "NUMBER")
        if is_value and line.at(last + 1).kind in ("END", "_COMMA", "_CLOSE"):
            piece, sign = line.piece(first, last + 1), -1 if line.at(first).value == "-" else 1
            if is_typed:
                uncertain = written("an uncertain value", f"[{piece.replace('+-', '+/-')}]")
                line.doubts.choose(piece, uncertain, written("a difference", "a minus sign alone"))
            value = ball(sign * line.at(i - 1).value, line.at(last).value, len(piece) + 2)
            joined = Token("VALUE", value, line.at(first).start, line.at(last).end)
            tokens[first : last + 1] = [joined, *[None] * (last - first)]
        elif not is_typed:
            raise Fault(
                "± stands for two equations: choose a sign, or write an uncertain value in a "
                "condition as [1.5 +/- 0.1]",
                token.start,
            )
        elif not line.touches(i) and not line.touches(i + 2):
            both = Reading("both signs", "solve two equations")
            line.doubts.choose("+-", written("a minus sign", "-"), both)
    line.rewrite([token for token in tokens if token])
