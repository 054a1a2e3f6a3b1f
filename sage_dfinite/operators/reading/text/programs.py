"""What a paste from another program brings with it. Like typography, it is overwritten in place."""

import re

_IDLE = re.compile(
    r"""\b(?:sp|sym|sympy|smp|np|numpy|math)\.(?=[A-Za-z])
    |\b(?:S|Integer|sym)(?=\(\d+\)\s*/)
    |^\s*(?:In|Out)\s?\[\d+\]\s*:?=|^\s*(?:sage:|>{1,3})\s
    |^\s*syms\s[\w\ ()]+[;\n]|\(\*\s.*?\*\)
    |//\s*(?:Full)?(?:Simplify|Flatten|First)\b""",
    re.VERBOSE,
)
_RATIONAL = re.compile(r"\bRational(\(\s*-?\d+\s*),(\s*\d+\s*\))")
_QUOTED_CALL = re.compile(r"""\s*(?:\w+\s*=\s*)?dsolve\(\s*(['"])""")
_QUOTED_ARGUMENT = re.compile(r"""(?<=[(,])(\s*)(['"])([^'"]*)\2(?=\s*[,)])""")
_MAPLE_INDEX = re.compile(r"\b(?!D\[|log\[)([A-Za-z]+)\[(\d+)\]")
_DICTIONARY = re.compile(r"\bics\s*=\s*\{[^{}]*\}")
_SUBSTITUTED = re.compile(r"\b(\w+)\((\w)\)\.diff\(\2(?:, ?(\d))?\)\.subs\(\2,([^()]+)\)")


def without_program_marks(text: str) -> str:
    """The text without prompts, modules and quotes, at the same length."""
    if len(text) > 100_000:
        return text
    text = _IDLE.sub(lambda found: " " * len(found[0]), text)
    text = _RATIONAL.sub(lambda found: f"{found[1]}/{found[2]}".rjust(len(found[0])), text)
    if _QUOTED_CALL.match(text):
        text = _QUOTED_ARGUMENT.sub(r"\1 \3 ", text)
    if "diff(" in text and "==" not in text:
        text = _MAPLE_INDEX.sub(r" \1_\2", text)
    if ".subs(" in text:
        text = _SUBSTITUTED.sub(_with_primes, text)
    return _DICTIONARY.sub(_as_equations, text)


def _with_primes(found: re.Match[str]) -> str:
    """SymPy's ``f(x).diff(x).subs(x, 0)`` as ``f'(0)``."""
    primes = "'" * int(found[3] or 1)
    return f"{found[1]}{primes}({found[4]})".rjust(len(found[0]))


def _as_equations(dictionary: re.Match[str]) -> str:
    """SymPy's ``ics={f(0): 1}`` as ``{f(0) = 1}``."""
    entries = dictionary[0][dictionary[0].index("{") :]
    return entries.replace(":", "=").rjust(len(dictionary[0]))
