r"""
Notations with a grammar of their own, rewritten as ordinary formulas before the text is scanned.

These are functions in pieces, as LaTeX, Maple, Mathematica, SymPy and Sage write them; the brackets
of ``\lfloor x \rfloor``; the derivatives of an impulse; and definite integrals.
"""

import re
from collections.abc import Callable, Iterator
from itertools import pairwise

from ..steps import INDICATOR, THE_VARIABLE

_LONGEST = 100_000
_MOST_CASES = 200
_HINT = re.compile(
    r"(?i)piecewise|boole|if\[|which\[|begin|floor|ceil|delta|dirac|int|max|min|sgn|[⌊⌈∫δ]"
)
_CALL = re.compile(r"\b([Pp]iecewise|Boole|If|Which|[Ii]nt(?:egra(?:te|l))?|N?Integrate)[(\[]")
_CASES = re.compile(
    r"""(?:\\left\s*\\\{\s*)?\\begin\{(?P<kind>d?cases\*?|array)\}(?:\{[lcr|\ ]*\})?
    (?P<rows>(?:(?!\\begin).)*?)\\end\{(?P=kind)\}(?:\s*\\right\s*\.)?""",
    re.VERBOSE | re.DOTALL,
)
_WORDS = re.compile(r"\\(?:text(?:rm)?|mbox|mathrm)\s*\{([A-Za-z ,.]*)\}")
_RELATION = re.compile(r"(<=|>=|==|!=|<>|[<>=])")
_SIGNS = {r"\\leq?(?:slant)?": "<=", r"\\geq?(?:slant)?": ">=", r"\\lt": "<", r"\\gt": ">"}
_SIGNS |= {r"\\neq?": "!=", r"\\infty": "oo"}
_OTHERWISE = frozenset(["true", "otherwise", "else", "elsewhere"])
_INFINITE = re.compile(r"[-+]?\s*(?:oo|∞|[Ii]nfinity|inf)")
_ROUNDING = {"floor": r"\\lfloor|⌊", "ceil": r"\\lceil|⌈"}
_DERIVED_IMPULSE = re.compile(
    r"""(?:\b(?:dirac_delta|[Dd]irac(?:Delta)?)|(?:\\|\b)delta|δ)(?P<primes>'+)(?=[(\[])
    |\bD\[(?P<zeros>0(?:,\ ?0)*)\]\(dirac_delta\)(?=\()
    |\bDerivative\[(?P<order>\d)\]\[DiracDelta\](?=\[)""",
    re.VERBOSE,
)
_LIMIT = r"(\{(?:[^{}]|\{[^{}]*\})*\}|\\[A-Za-z]+|[^\s{\\])"
_SIGN_OF_INTEGRAL = re.compile(
    rf"""(?:\\int(?:\\limits)?|∫)\s*_\s*{_LIMIT}\s*\^\s*{_LIMIT}(.+?)
    (?:\\[,;\ ]|\s)*(?:\\mathrm\{{d\}}\s*|d)([a-z])(?![A-Za-z(])""",
    re.VERBOSE,
)


def without_constructs(text: str) -> str:
    """The text with formulas in place of those notations."""
    if len(text) > _LONGEST or not _HINT.search(text):
        return text
    text = re.sub(r"\\(max|min|sgn)(?![A-Za-z])", r" \1", text)
    for name, opening in _ROUNDING.items():
        text = re.sub(rf"(?:\\left\s*)?(?:{opening})", f" {name}(", text)
    text = re.sub(r"(?:\\right\s*)?(?:\\rfloor|\\rceil|[⌋⌉])", ")", text)
    text = _SIGN_OF_INTEGRAL.sub(r" integrate(\3, \4, \1, \2)", text)
    text = _CASES.sub(_from_latex, text)
    return _calls(_calls(text, _DERIVED_IMPULSE, _derived_impulse), _CALL, _from_call)


def _levels(text: str) -> Iterator[int]:
    """For each character, the number of brackets around it; a bracket lies outside itself."""
    depth = 0
    for character in text:
        depth -= character in ")]}"
        yield depth
        depth += character in "([{"


def _split(text: str, separator: str) -> list[str]:
    levels = list(_levels(text))
    cuts = [found.span() for found in re.finditer(separator, text) if not levels[found.start()]]
    spans = pairwise([(0, 0), *cuts, (len(text), 0)])
    return [text[start:end].strip() for (_, start), (end, _) in spans]


def _inside(text: str) -> str | None:
    """What the brackets hold, if the text is one pair of them."""
    is_pair = len(text) > 1 and text[0] in "([{" and all(list(_levels(text))[1:-1])
    return text[1:-1].strip() if is_pair else None


def _entries(text: str) -> list[str]:
    return [entry for entry in _split(_inside(text) or text, ",") if entry]


def _calls(
    text: str, pattern: re.Pattern[str], rule: Callable[[re.Match[str], list[str]], str | None]
) -> str:
    """The text with the calls that start so rewritten, the inner ones first."""
    for found in list(pattern.finditer(text))[:_MOST_CASES][::-1]:
        opening = found.end() - (found[0][-1] in "([")
        closing = next((k for k, d in enumerate(_levels(text[opening:])) if k and not d), None)
        if closing is not None and len(text) < _LONGEST:
            new = rule(found, _entries(text[opening : opening + closing + 1]))
            if new is not None:
                text = f"{text[: found.start()]} {new}{text[opening + closing + 1 :]}"
    return text


def _derived_impulse(found: re.Match[str], arguments: list[str]) -> str | None:
    order = len(found["primes"] or "") or (found["zeros"] or "").count("0") or found["order"]
    return f"dirac_delta({arguments[0]}, {order})" if len(arguments) == 1 else None


def _from_call(found: re.Match[str], arguments: list[str]) -> str | None:
    name = found[1]
    if not arguments:
        return None
    if name.lower().startswith(("int", "nint")):
        return _definite_integral(arguments)
    if name == "Boole":
        return _first_that_holds([("1", arguments[0])])
    if name == "Piecewise":
        is_listed = arguments[0].startswith("{")
        pairs = [_entries(pair) for pair in (_entries(arguments[0]) if is_listed else arguments)]
        pairs += [[default, "True"] for default in arguments[1:2] if is_listed]
    elif name == "piecewise" and arguments[0].startswith("["):
        variable = arguments[-1].partition("=")[2] if arguments[1:] else ""
        pairs = [_on_interval(_entries(pair), variable) for pair in _entries(arguments[0])]
    else:
        arguments = [*arguments[:-1], "True", arguments[-1]] if len(arguments) % 2 else arguments
        pairs = [[v, c] for c, v in zip(arguments[::2], arguments[1::2], strict=True)]
    if any(len(pair) != 2 for pair in pairs):
        raise ValueError(f"each piece of {name} needs a formula and a condition")
    return _first_that_holds([(value, condition) for value, condition in pairs])


def _definite_integral(arguments: list[str]) -> str | None:
    if len(arguments) == 2:
        maple = re.fullmatch(r"(\w+)\s*=(.+?)\.\.(.+)", arguments[1])
        arguments = [arguments[0], *(maple.groups() if maple else _entries(arguments[1]))]
    return f"integrate({', '.join(arguments)})" if len(arguments) == 4 else None


def _on_interval(pair: list[str], variable: str) -> list[str]:
    """Sage's ``((a, b), formula)``, which names no variable."""
    ends = _entries(pair[0]) if len(pair) == 2 else []
    if len(ends) != 2:
        return []
    x = variable.strip() or THE_VARIABLE
    return [pair[1], f"{ends[0]} < {x} < {ends[1]}"]


def _from_latex(found: re.Match[str]) -> str:
    """The environment may also hold a system, whose rows are equations."""
    rows = _WORDS.sub(r" \1 ", re.sub(r"\\[,;:!]|(?<!\\)\\ |\\q?quad", " ", found["rows"]))
    pairs = []
    for row in filter(str.strip, re.split(r"\\\\(?:\[\w+\])?", rows)):
        value, *condition = (cell.strip(" \n\t,.;") for cell in row.split("&", 1))
        if "=" in value or not condition or condition[0].startswith("="):
            return found[0]
        pairs.append((value, re.sub(r"^(?:if|for|when)\b", "", condition[0].strip("& "))))
    return _first_that_holds(pairs) if pairs else found[0]


def _first_that_holds(pairs: list[tuple[str, str]]) -> str:
    if len(pairs) > _MOST_CASES:
        raise ValueError(f"a function has {len(pairs)} pieces, past the limit of {_MOST_CASES}")
    terms, earlier = [], ""
    for value, condition in pairs:
        indicator = _indicator(_with_plain_signs(condition))
        terms.append(f"({value}) {INDICATOR}({earlier}({indicator}))")
        earlier += f"(1 - {indicator}) "
    return f"({' + '.join(terms)})"


def _with_plain_signs(condition: str) -> str:
    for command, sign in _SIGNS.items():
        condition = re.sub(rf"{command}(?![A-Za-z])", f" {sign} ", condition)
    return condition.replace("≤", "<=").replace("≥", ">=").replace("≠", "!=").strip()


def _indicator(condition: str) -> str:
    if (inner := _inside(condition)) is not None:
        return _indicator(inner)
    if condition.lower() in _OTHERWISE or condition.lower() == "false":
        return str(int(condition.lower() != "false"))
    logic = re.fullmatch(r"(And|Or|Not)([(\[].*)", condition, re.DOTALL)
    name = logic[1] if logic and _inside(logic[2]) is not None else ""
    parts = _entries(logic[2]) if logic and name else []
    for word, separator in (("Or", r"\|\||(?<=\) )\|(?= \()|\bor\b"), ("And", r"&&?|\band\b")):
        if not name and len(parts := _split(condition, separator)) > 1:
            name = word
    if name == "And":
        return " ".join(f"({_indicator(part)})" for part in parts)
    if name:
        none = " ".join(f"(1 - {_indicator(part)})" for part in parts)
        return none if name == "Not" else f"(1 - {none})"
    parts = [part.strip() for part in _RELATION.split(condition)]
    if len(parts) < 3:
        raise ValueError(f"the condition of a piece is a comparison such as x < 1, not {condition}")
    triples = zip(parts[::2], parts[1::2], parts[2::2], strict=False)
    return " ".join(_compared(*triple) for triple in triples)


def _compared(left: str, relation: str, right: str) -> str:
    if _INFINITE.fullmatch(left) or _INFINITE.fullmatch(right):
        is_less = left.startswith("-") if _INFINITE.fullmatch(left) else not right.startswith("-")
        return f"({int(is_less == (relation[0] == '<'))})"
    above, below = f"unit_step(({left}) - ({right}))", f"unit_step(({right}) - ({left}))"
    values = {">=": above, "<=": below, "<": f"(1 - {above})", ">": f"(1 - {below})"}
    return values.get(
        relation, f"{above} {below}" if "=" in relation[0] else f"(1 - {above} {below})"
    )
