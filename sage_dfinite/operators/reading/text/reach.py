"""
How far an argument, an exponent or a denominator reaches when no bracket says so.

A function in a differential equation is hardly taken of a constant, so its argument runs on until
it has the variable: ``sin 3(x - 1)``. It ends before an unknown and before another function.
"""

from ..ambiguity import Reading, undecided, written
from ..limits import MAX_NESTING, require
from ..nodes import Fault, Token
from ..vocabulary import constants, is_function
from .line import OPENINGS, OPERAND_STARTS, Line
from .scanner import OPERAND_ENDS

_CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh")
_INSIDE = "part of the argument"


def _atom_end(line: Line, i: int) -> int:
    kind = line.at(i).kind
    if kind in OPENINGS:
        return line.partner(i) + 1
    if kind in ("FRACTION", "ROOT"):
        return _atom_end(line, _atom_end(line, i + 1))
    return line.partner(i + 1) + 1 if line.kinds(i + 1, "_CALL") else i + 1


def _factor_end(line: Line, i: int) -> int:
    """The end of the factor that starts at a place, with its primes and exponents."""
    i = _atom_end(line, i)
    # A higher tower of powers is refused later.
    for _ in range(MAX_NESTING):
        if (kind := line.at(i).kind) not in ("PRIMES", "BANG", "METHOD", "POWER"):
            break
        if kind == "POWER":
            i += line.kinds(i + 1, "SIGN") + 1
        i = _atom_end(line, i)
    return min(i, len(line.tokens))


def bracket_arguments(line: Line, variable: str) -> None:
    """Give every function a bracket, from the right, so that inner ones have theirs already."""
    if "BARE_FUNCTION" not in line.present:
        return
    tokens = line.tokens
    for i in reversed([i for i, token in enumerate(tokens) if token.kind == "BARE_FUNCTION"]):
        # Only the term is looked at, which keeps long texts linear.
        end, depth = i + 1, 0
        while end < len(tokens) and (depth or not _ends_term(tokens, end)):
            depth += (tokens[end].kind in OPENINGS) - (tokens[end].kind == "_CLOSE")
            end += 1
        if end - i > 3 * MAX_NESTING:
            count = sum(token.kind == "FUNCTION" for token in tokens[i:end])
            require(count, MAX_NESTING, "the number of functions in one term")
        _doubt_lost_bar(line, i, end)
        term = Line(line.text, tokens[i:end], line.parameters, line.doubts)
        tokens[i:end] = _called(term, variable)
    line.rewrite(tokens)


def _doubt_lost_bar(line: Line, i: int, end: int) -> None:
    """No one takes the root of 1 or of a square, so ``√1 - x²`` may have lost its bar."""
    name = line.at(i).value
    if name not in ("sqrt", "ln", "log") or not line.kinds(end, "SIGN"):
        return
    is_one = end == i + 2 and line.kinds(i + 1, "NUMBER") and line.at(i + 1).value == 1
    is_square = name == "sqrt" and end == i + 4 and line.kinds(i + 1, "NAME", "POWER", "NUMBER")
    is_square = is_square and line.at(i + 3).value == 2
    if is_one or is_square:
        first = f"{name}({line.piece(i + 1, end)})"
        whole = Reading(f"{name} of the sum", "put brackets around it")
        line.doubts.choose(line.piece(i, end + 2), written(first, "these brackets"), whole)


def _ends_term(tokens: list[Token], i: int) -> bool:
    if tokens[i].kind == "SIGN":
        return tokens[i - 1].kind not in ("POWER", "STAR", "SLASH")
    return tokens[i].kind in ("_CLOSE", "_COMMA", "EQUALS", "LESS", "BOUNDED")


def _called(line: Line, variable: str) -> list[Token]:
    """The tokens of a term that starts with a function, with brackets around its argument."""
    function, first = line.tokens[0], 1
    if line.kinds(1, "POWER"):
        first = _atom_end(line, 2 + line.kinds(2, "SIGN"))
    if line.at(first).kind not in OPERAND_STARTS:
        raise Fault(
            f"the argument of {function.value} is missing: write {function.value}(...), "
            f"or give parameters={function.value!r}",
            function.start,
        )
    name, exponent = function.value, line.tokens[1:first]
    spelled = "".join(str(t.value) for t in exponent[1:] if t.kind not in ("OPEN", "_CLOSE"))
    if spelled == "-1" and is_function(f"arc{name}"):
        name, exponent = f"arc{name}", []
    end = _argument_end(line, first, variable)
    left, right = line.at(first).start, line.at(end - 1).end
    return [
        function._replace(kind="FUNCTION", value=name),
        Token("_CALL", "(", left, left),
        *line.tokens[first:end],
        Token("_CLOSE", ")", right, right),
        *(token._replace(start=right, end=right) for token in exponent),
        *line.tokens[end:],
    ]


def _argument_end(line: Line, first: int, variable: str) -> int:
    name = line.at(0).value
    if line.at(first).kind in OPENINGS:
        return line.partner(first) + 1
    end = _factor_end(line, first)
    is_lowered = line.kinds(1, "NUMBER", "NAME") and line.touches(1) and not line.touches(2)
    if is_lowered and name in _CIRCULAR:
        power = written("a power", f"{name}^{line.at(first).value}")
        line.doubts.choose(line.piece(0, end + 1), written(_INSIDE, f"{name}(...)"), power)
    if line.at(first).kind == "FUNCTION":
        return end
    while (step := _next_factor(line, end)) is not None:
        if not _takes(line, first, end, step, variable):
            break
        end = step[1]
    return end


def _next_factor(line: Line, i: int) -> tuple[int, int] | None:
    """The range of the next factor, if it could belong to an argument."""
    start = i + (line.at(i).kind in ("STAR", "SLASH"))
    token = line.at(start)
    if token.kind not in ("NAME", "NUMBER", "VALUE", "FRACTION", "ROOT", "OPEN", "FUNCTION"):
        return None
    if token.kind == "FUNCTION" and token.value != "sqrt":
        return None
    if token.kind == "NAME" and token.value in ("e", "%e"):
        return None
    end = _factor_end(line, start)
    return None if line.holds_unknown(start, end) else (start, end)


def _takes(line: Line, first: int, end: int, step: tuple[int, int], variable: str) -> bool:
    """Whether the argument from ``first`` to ``end`` takes the next factor."""
    name, (start, stop) = line.at(0).value, step
    joint = line.at(end).kind if start > end else None
    is_complete, brings = line.holds(first, end, variable), line.holds(start, stop, variable)
    is_simple = line.at(start).kind not in ("OPEN", "FUNCTION")
    argument, rest = line.piece(first, end), line.text[line.at(end - 1).end : line.at(stop - 1).end]
    piece = line.piece(0, stop)
    inside = written(f"{name}({argument}{rest})", "these brackets")
    outside = written(f"{name}({argument}){rest}", "these brackets")
    if name == "sqrt":
        if line.touches(end) and not joint and is_simple:
            line.doubts.choose(piece, outside, inside)
        return False
    if not is_complete:
        if not joint and is_simple:
            return True
        is_ahead = brings or _reaches_variable(line, stop, variable)
        is_constant = joint == "STAR" and name in ("ln", "log") and line.kinds(end - 1, "NUMBER")
        if not is_ahead and joint != "SLASH":
            return False
        if joint == "SLASH" and not brings and not is_ahead and not _has_pi(line, first, end):
            raise undecided(piece, inside, outside, line.at(end).start)
        return line.doubts.choose(piece, inside, outside, not is_constant)
    if joint == "SLASH" and not brings:
        if not line.touches(end):
            return line.doubts.choose(piece, inside, outside, False)
        if _has_pi(line, first, end):
            return line.doubts.choose(piece, inside, outside)
        raise undecided(piece, inside, outside, line.at(end).start)
    if joint:
        return False
    if line.touches(start) and is_simple:
        return True
    if is_simple or line.touches(start):
        return line.doubts.choose(piece, inside, outside, is_simple and not brings)
    return False


def _reaches_variable(line: Line, i: int, variable: str) -> bool:
    while step := _next_factor(line, i):
        if line.holds(*step, variable):
            return True
        i = step[1]
    return False


def _has_pi(line: Line, first: int, end: int) -> bool:
    return line.holds(first, end, "pi") or line.holds(first, end, "Pi")


def doubt_joints(line: Line, variable: str) -> None:
    """Look at the places where factors meet without a sign between them."""
    if "POLYNOMIAL" in line.present:
        return
    for i, token in enumerate(line.tokens):
        if token.kind == "NUMBER" and line.at(i - 1).kind in OPERAND_ENDS:
            _doubt_number(line, i)
        elif token.kind == "POWER" and line.at(i + 1).kind not in OPENINGS:
            _doubt_exponent(line, i, variable)
        elif token.kind == "SLASH" and line.kinds(i + 1, "NAME", "NAME"):
            _doubt_denominator(line, i, variable)
        elif token.kind == "FUNCTION" and token.value in _CIRCULAR and not line.is_program:
            _doubt_bracket(line, i, variable)


def _is_parameter(line: Line, i: int, variable: str) -> bool:
    name = line.at(i).value
    return line.kinds(i, "NAME") and name != variable and name not in constants()


def _doubt_number(line: Line, i: int) -> None:
    """Numbers come first in a product. A later one may be an exponent that a PDF has lowered."""
    previous, number = line.at(i - 1), line.at(i)
    is_argument = line.kinds(i - 2, "FRACTION") or line.kinds(i - 2, "ROOT")
    if previous.kind == "_CLOSE":
        is_argument = line.at(line.partner(i - 1) - 1).kind in ("FRACTION", "ROOT")
    if is_argument or previous.kind == "DERIVATION" or line.kinds(i - 3, "FRACTION"):
        return
    if previous.kind == "NUMBER":
        if not line.kinds(i - 2, "POWER"):
            raise Fault("an operator is missing between two numbers", number.start)
    elif previous.kind != "_CLOSE" or line.touches(i):
        digits = line.piece(i, i + 1)
        factor = written("a product", f"...*{digits}")
        other = written("an exponent or an index", f"...^{digits} or ..._{digits}")
        line.doubts.choose(line.piece(i - 1, i + 1), factor, other)


def _doubt_exponent(line: Line, i: int, variable: str) -> None:
    """An exponent without brackets is one symbol; what touches it may be meant as a part of it."""
    is_signed = line.kinds(i + 1, "SIGN")
    first = i + 1 + is_signed
    if line.at(first).kind not in ("NAME", "NUMBER") or line.at(i).value not in ("^", "**"):
        return
    end = _factor_end(line, first)
    is_divided = line.kinds(end, "SLASH")
    start = end + is_divided
    if line.at(start).kind not in ("NAME", "NUMBER", "OPEN"):
        return
    stop = _factor_end(line, start)
    if line.holds_unknown(start, stop) or line.holds(start, start + 1, "e"):
        return
    is_euler = line.holds(i - 1, i, "e") or line.holds(i - 1, i, "%e")
    brings, is_glued = line.holds(start, stop, variable), line.touches(end)
    whole = line.piece(i + 1, stop)
    inside = written("a longer exponent", f"^({whole})")
    outside = written(f"the exponent {line.piece(i + 1, end)}", f"^({line.piece(i + 1, end)})")
    if is_divided:
        is_idle = line.kinds(first, "NUMBER") and line.at(first).value == 1 and not brings
        is_doubtful = is_glued and (is_idle or is_euler and is_signed and not brings)
        is_doubtful &= not line.system
    elif is_euler and is_glued and (line.kinds(start, "NAME") or not line.holds(i, end, variable)):
        raise undecided(line.piece(i - 1, stop), inside, outside, line.at(start).start)
    elif is_euler:
        is_doubtful = brings and not line.holds(i, end, variable) and is_signed
    else:
        is_doubtful = is_glued and line.kinds(start, "NAME") and (
            line.kinds(first, "NAME") or line.holds(i - 1, i, variable) and not brings
            or line.kinds(i - 1, "NUMBER") and line.at(i - 1).value != 10
        )  # fmt: skip
    if is_doubtful:
        line.doubts.choose(line.piece(i - 1, stop), outside, inside)


def _doubt_denominator(line: Line, i: int, variable: str) -> None:
    """Engineers write ``1/R C`` for `1/(RC)`."""
    are_parameters = _is_parameter(line, i + 1, variable) and _is_parameter(line, i + 2, variable)
    if are_parameters and not line.touches(i + 2) and not line.system:
        first, second = line.at(i + 1).value, line.at(i + 2).value
        factor = written(f"a division by {first} alone", f"/{first}*{second}")
        both = written("a division by both, in brackets", f"/({first}*{second})")
        line.doubts.choose(line.piece(i, i + 3), factor, both)


def _doubt_bracket(line: Line, i: int, variable: str) -> None:
    """Textbooks write ``sin(n + 1)x`` for `\\sin((n + 1) x)`."""
    end = line.partner(i + 1) + 1
    is_near = line.touches(end) or not line.touches(i + 1) or bool(line.inside(i + 1, "SIGN"))
    if not is_near or not line.kinds(end, "NAME") or line.holds(i, end, variable):
        return
    stop = end + 1
    while line.kinds(stop, "NAME") and line.touches(stop):
        stop += 1
    if line.holds(end, stop, variable):
        product = written("a product", f"{line.piece(i, end)}*{line.piece(end, stop)}")
        whole = Reading("one argument", "put brackets around all of it")
        line.doubts.choose(line.piece(i, stop), product, whole)
