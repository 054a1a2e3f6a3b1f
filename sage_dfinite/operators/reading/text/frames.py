"""What stands around the mathematics: labels, words, and the call of another program's solver."""

import re

from ..ambiguity import Doubts, Reading, as_parameter, written
from ..limits import MAX_CHARACTERS, require
from ..nodes import Fault, Token
from ..vocabulary import SOLVERS, WORDS, constants, is_function
from .line import OPERAND_STARTS, RELATIONS, Line
from .programs import without_program_marks
from .scanner import OPERAND_ENDS, scan
from .typography import plain, plain_name

_ASSIGNMENT = re.compile(
    r"""[\s$]*(?:\w[\w\ .]{0,40}:=?|L\s*=(?![=\s]*0|[^L]*+L)
    |(?i:ode|eqn?|deq?|sol)\d*\s*=(?!=)|\w+\s*=(?=\s*(?:Eq|N?[dD]e?[sS]olve)[(\[]))?""",
    re.VERBOSE,
)
_LABEL = re.compile(
    r"""\s*(?:(?:(?i:example|exercise|problem|question)\s*|(?:Ex|Eq|No)\.\s*)
               \(?\d+(?:\.\d+)*[a-z]?[.)]*\s
           |(?:\d+(?:\.\d+)*|[a-z]|[ivx]+)\)|\d+(?:\.\d+)+\.\s|[a-z]\.\s|\d+\t)""",
    re.VERBOSE,
)
_LABEL_OR_FACTOR = re.compile(
    r"\s*(\d+\.(?=[A-Za-z\s])|\((?:\d+(?:\.\d+)?|[a-h]|i+)\)(?=\s))\s*(?=[\w\\(]|-\S)"
)
_LAST_LABEL = re.compile(r"(\w*)(['\")\]}]*)(\s*[,.]?\s+)(\(\d+(?:\.\d+)*[a-z]?\))$")
_INEQUALITY = re.compile(r"[<>≤≥]=?|\\[lg]eq?(?![a-z])")
_BOUND = r"\s*+[-+]?[\w.\\/∞]{1,20}\s*+"
_RANGED = r"\s*+(\\?[^\W\d]\w{0,9})\s*+"
_SIDE = rf"(?:{_INEQUALITY.pattern})"
_RANGE = re.compile(
    rf"""(?:[,;]\s*+(?:(?:for|where|on|with|and)\s)?|\s(?:for|where|on|with|and)\s|\s(?=\())
    \s*+(?:\(\s*+)?(?:{_BOUND}{_SIDE}{_RANGED}{_SIDE}{_BOUND}|{_RANGED}{_SIDE}{_BOUND})
    \)?(?=\s*+(?:[,;.$]|$|and\s|with\s))""",
    re.VERBOSE,
)
_INTERVAL = re.compile(
    rf"""(?:[,;]|\s(?:for|where))\s*+(?:(?:for\s)?all\s[xt]\b
        |[xt]\s*+(?:in|∈|\\in)\s*+[(\[]{_BOUND},{_BOUND}[)\]])
    |\son\s*+[(\[]{_BOUND},{_BOUND}[)\]]""",
    re.VERBOSE,
)
_LEADING_WORDS = "solve find consider let with where subject given such if when for satisfying"
_ANCHORS = frozenset([*_LEADING_WORDS.split(), "equation", "ode", "ivp", "conditions", "condition"])
_PROSE = _ANCHORS | {"the", "general", "particular", "solution", "of", "to", "that", "following"}
_PROSE |= {"differential", "initial", "boundary", "value", "values", "problem", "system", "linear"}
_WAY_OUT = Reading("a label", "leave it out")


def read_line(text: str, parameters: frozenset[str], doubts: Doubts, is_statement: bool) -> Line:
    """The tokens of the mathematics in a text, which is one formula or states equations."""
    require(len(text), MAX_CHARACTERS, "the length of the text")
    formulas, ranged = without_program_marks(plain(text)), set[str]()
    if is_statement and "=" in formulas and _INEQUALITY.search(formulas):
        ranged = {plain_name(found[1] or found[2]) for found in _RANGE.finditer(formulas)}
        formulas = _RANGE.sub(lambda found: " " * len(found[0]), formulas)
    if is_statement and any(word in formulas for word in ("in ", " on", " all ", "∈", "\\in")):
        formulas = _INTERVAL.sub(lambda found: " " * len(found[0]), formulas)
    if "..." in formulas and (dots := re.search(r"\d\.\.\.", formulas)):
        raise Fault("the digits after ... are not known: write a fraction", dots.start() + 1)
    formulas = formulas.rstrip(" \t\r\n$;:.,")
    label = _LABEL.match(formulas) if is_statement else None
    frame = _ASSIGNMENT.match(formulas, label.end() if label else 0)
    start = frame.end() if frame else 0
    if is_statement:
        start = _after_doubtful_label(formulas, start, doubts)
        formulas = _without_last_label(formulas, doubts)
    if not formulas[start:].strip():
        raise ValueError("the text is empty: give an equation such as \"y'' + x y = 0\"")
    line = Line(text, scan(formulas, start), parameters, doubts)
    line.ranged = ranged
    if is_statement and any(len(name) > 1 for name in line.names):
        _remove_prose(line)
    return line


def _after_doubtful_label(text: str, start: int, doubts: Doubts) -> int:
    """``2. y'' + y`` and ``(a) y'' + y`` begin with a factor if other factors look the same."""
    found = _LABEL_OR_FACTOR.match(text, start)
    if not found:
        return start
    label, rest = found[1], text[found.end() :]
    if label[0] == "(":
        if re.search(r"[-+=]\s*\([\w.-]+\)", rest):
            return start
        is_factor = bool(re.search(r"[-+=]\s*\(", rest)) and rest[0] not in "(-"
    elif re.search(r"\d\.(?!\d)|\w'*\[\w\]", rest):
        return start
    else:
        is_factor = found.end() == found.end(1)
    if label.strip("(.)") != "1":
        factor = written("a factor", f"{label.strip('(.)')}*...")
        doubts.choose(label, factor, _WAY_OUT._replace(meaning="the number of the line"), is_factor)
    return start if is_factor else found.end()


def _without_last_label(text: str, doubts: Doubts) -> str:
    found = _LAST_LABEL.search(text[-60:]) if text.endswith(")") and "=" in text else None
    if not found or not (found[1] or found[2]) or is_function(found[1]):
        return text
    if found[1][-1:].isalpha() and re.search(rf"\b{found[1]}'*\s*\(\d", text[: -len(found[0])]):
        return text
    if found[1] != "0" and found[3].isspace():
        doubts.choose(found[4], _WAY_OUT, written("a factor", f"...*{found[4]}"))
    return text[: -len(found[3] + found[4])]


def _remove_prose(line: Line) -> None:
    """Words such as "solve" and "subject to" become commas."""
    tokens: list[Token] = []
    i = 0
    while i < len(line.tokens) and any(name.lower() in _ANCHORS for name in line.names - {""}):
        end = i
        while _is_word(line, end) and line.at(end).value.lower() in _PROSE:
            end += 1
        is_apart = (i == 0 or line.at(i - 1).kind in OPERAND_ENDS | {"_COMMA"}) and (
            line.at(end).kind in OPERAND_STARTS | {"SIGN", "_COMMA"} and not line.touches(end)
        )
        if is_apart and any(t.value.lower() in _ANCHORS for t in line.tokens[i:end]):
            tokens.append(line.tokens[i]._replace(kind="_COMMA"))
            i = end
        else:
            tokens += line.tokens[i : max(end, i + 1)]
            i = max(end, i + 1)
    if tokens:
        line.rewrite(tokens)
    _doubt_words(line)


def _is_word(line: Line, i: int) -> bool:
    return line.at(i).kind == "NAME" and line.at(i).value not in line.whole


def _doubt_words(line: Line) -> None:
    """A word at either end of the text, next to a formula, may be prose in any language."""
    last = len(line.tokens) - 1
    for i in {0, 1 if line.kinds(0, "_COMMA") else 0, last}:
        name = line.at(i).value
        if not _is_word(line, i) or not re.fullmatch("[A-Za-z][a-z]{3,}", name):
            continue
        if name in WORDS or name in constants() or line.is_function(name):
            continue
        if i == last:
            is_prose = line.at(i - 1).kind in OPERAND_ENDS and not line.touches(i)
        else:
            is_prose = line.at(i + 1).kind in OPERAND_STARTS | {"SIGN"} and not line.touches(i + 1)
            is_prose &= name.istitle() or len(name) > 4 and not line.is_program
        if is_prose and line.text.count(name) == 1 and not re.search("sin|cos|exp|log", name):
            line.doubts.choose(name, as_parameter(name), Reading("a word", "leave it out"))


def without_idle_commas(line: Line) -> None:
    """Drop the commas that separate nothing, as in ``, and``."""
    tokens = line.tokens
    kept = [
        token
        for i, token in enumerate(tokens)
        if token.kind != "_COMMA"
        or i
        and tokens[i - 1].kind != "_COMMA"
        or token.value == "," == line.at(i - 1).value
    ]
    if len(kept) < len(tokens):
        line.rewrite(kept)


def unwrap_solver(line: Line) -> list[str]:
    """
    Keep the equations of ``DSolve[equations, y[x], x]`` and the like; return the other names.

    The conditions may be arguments of their own, as in MATLAB.
    """
    if not line.names & SOLVERS or not line.kinds(0, "NAME", "OPEN"):
        return []
    if line.at(0).value not in SOLVERS or line.partner(1) != len(line.tokens) - 1:
        return []
    bounds = [1, *line.inside(1, "_COMMA"), line.partner(1)]
    kept, names = line.tokens[2 : bounds[1]], []
    for comma, end in zip(bounds[1:], bounds[2:], strict=False):
        argument = line.tokens[comma + 1 : end]
        if line.kinds(comma + 1, "NAME", "EQUALS") and line.at(comma + 1).value in ("ivar", "dvar"):
            argument = argument[2:]
        if {t.kind for t in argument} <= {"NAME", "OPEN", "_CLOSE", "_COMMA"}:
            names += [t.value for t in argument if t.kind == "NAME"]
        elif line.at(0).value.startswith("ND") and line.kinds(comma + 1, "OPEN", "NAME", "_COMMA"):
            names.append(argument[1].value)
        elif any(t.kind in RELATIONS for t in argument) and argument[1].kind != "EQUALS":
            kept += line.tokens[comma:end]
        else:
            raise Fault(
                "this argument of the pasted call is not read: leave it out, and give any "
                "conditions as equations, as in y(0) = 1",
                argument[0].start,
            )
    line.rewrite(kept)
    return names
