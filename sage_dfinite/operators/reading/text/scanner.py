"""From text without typography to tokens. Brackets are checked; names have no roles yet."""

import re
from collections.abc import Iterator
from typing import Any

from sage.rings.integer import Integer
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.rings.real_arb import RealBallField
from sage.structure.element import Expression
from sage.symbolic.ring import SR

from ..expanded import collected_terms, integer, main_symbol
from ..limits import MAX_DIGITS, MAX_NESTING, require
from ..nodes import Fault, Token
from ..vocabulary import ELEMENTARY, GREEK, WORDS
from . import derivatives
from .typography import SUBSCRIPTS, SUPERSCRIPTS, lowered, plain_name

_BULK_LENGTH = 2000
_DECIMAL = r"[\d.]+(?:[eE][-+]?\d+)?"
_PLUS_MINUS = r"(?:\+/?-|±|\\pm)"
_ARROW = r"->|→|\\(?:to|rightarrow)(?![A-Za-z])"
_LETTER = rf"[A-Za-z{''.join(GREEK)}]|\\[a-z]+"
_SUBSCRIPT = rf"_\{{\s*\\?\w+\s*\}}|_\ *\\?[A-Za-z0-9](?:_?[A-Za-z0-9])*|[{SUBSCRIPTS}]+"
_PATTERNS = {
    "space": r"[ \t\r\f\v\n]+",
    "side": r"(?:\^\s*\{\s*[-+]\s*\}|\^?[-+]|[⁺⁻])(?=\s*[)\]])",
    "ARROW": _ARROW,
    "at": rf"(?:when|at|as)\s+(?:{_LETTER})\s*(?:==?|{_ARROW})",
    "taken": r"\|_\{\s*\\?\w+\s*=[^{}=]+\}|\|_?\(?[a-z]\s*=\s*[\w.]+\)?(?=\s*=)",
    "accented": r"""\\(?:bar|hat|tilde|overline)
        (?:\s*\{\s*\\?[A-Za-z]+\s*\}|\s+[A-Za-z]|\\[A-Za-z]+)""",
    "far": r"[TCcUp]∞",
    "SIGN": r"-|\+(?!/-)",
    "EQUALS": "==?",
    "_CLOSE": r"[)\]}]",
    "leibniz": rf"(?=[d∂(\\])(?:{derivatives.LEIBNIZ})",
    "functional": derivatives.FUNCTIONAL,
    "dotted": derivatives.DOTTED,
    "derivation": derivatives.DERIVATION,
    "ball": rf"\[\s*(?:[-+]?{_DECIMAL}\s*)?{_PLUS_MINUS}\s*{_DECIMAL}\s*\]",
    "number": r"(?:\d+\{,\}\d+|\d+\.(?![A-Za-z]{4})\d*|\.\d+|\d+)(?:(?:[eE]|\*\^)[-+]?\d+)?",
    "vulgar": "[¼½¾⅓⅔⅕⅙⅛]",
    "primes": r"""['"‴⁗]+|\^\s*(?:\{(?:\s*(?:\\prime|'))+\s*\}|\\prime)""",
    "superscript": f"[{SUPERSCRIPTS}]+",
    "FRACTION": r"\\[dt]?frac(?![A-Za-z])",
    "ROOT": r"\\sqrt\s*(?=\[)",
    "STAR": r"\.?\*(?!\*)|\\(?:cdot|times)(?![A-Za-z])",
    "METHOD": r"\.(?:diff|derivative)(?=\()",
    "BOUNDED": r"(?:(?:is|remains|stays)\s+)?(?:finite|bounded)\b",
    "_COMMA": r"[,;∧]|(?:and|And|AND|und)\b|\\(?:land|wedge)\b|\.(?=\s)",
    "PLUS_MINUS": r"±|\+/-|\\pm(?![A-Za-z])",
    "logarithm": r"log\[\w+\](?=\()",
    "name": rf"""%[a-z]+|_\w*|[√∞]|Subscript\[[\w\\\[\]]+,\ ?\w+\]
        |(?:(?:\\\[[A-Z][A-Za-z]+\]|\\(?:{"|".join(sorted(WORDS - {"pi"}))})(?![A-Za-z]))\d*
           |\\[A-Za-z]+|Δ[A-Za-z](?![A-Za-z])|[{"".join(GREEK)}]\d*
           |[A-Za-z][A-Za-z0-9_]*(?<!_))(?:{_SUBSCRIPT})?""",
    "POWER": r"\.?\^|\*\*",
    "SLASH": r"\.?/",
    "OPEN": r"[(\[{]",
    "bar": r"\|",
    "LESS": "<",
    "BANG": "!",
    "DOLLAR": r"\$",
}
_TOKEN = re.compile("|".join(f"(?P<{k}>{p})" for k, p in _PATTERNS.items()), re.VERBOSE)
_PLAIN_KINDS = frozenset(kind for kind in _PATTERNS if kind.isupper()) - {"OPEN", "_CLOSE"}
_COMMANDS = {*WORDS, *ELEMENTARY, "infty", "lg", "tg", "ctg", "cosec", "sh", "ch", "th"}
_BEFORE_D = re.compile(r"(?:[^\W_]{1,4}?|\w{1,9}?\d[A-Za-z]{0,3}?)(?=d)")
_CLOSING = {"(": ")", "[": "]", "{": "}", "|": "|"}
_HINTS = {
    ">": "inequalities are not supported",
    "lim": "write a limit as a value, as in y(oo) = 0",
    "over": "write \\frac{a}{b}",
    "int": "integral equations are not supported",
    ":": "give conditions as equations, as in y(0) = 1",
    "°": "give angles in radians",
    "%": "write a percentage as a decimal",
}
OPERAND_ENDS = frozenset(
    ["NUMBER", "VALUE", "POLYNOMIAL", "NAME", "DERIVATION", "UNKNOWN", "PRIMES", "BANG", "_CLOSE"]
)


class Whole(str):
    r"""A name that its spelling shows to be one symbol, such as ``μ`` or ``k_{1x}``."""


def scan(text: str, start: int) -> list[Token]:
    """The tokens of a text from an offset on."""
    bulk = None
    if len(text) > _BULK_LENGTH:
        _require_shallow(text)
        bulk = main_symbol(text)
    return _Scanner(text, bulk).tokens(start)


def _require_shallow(text: str) -> None:
    """Refuse deep nesting before the slower scan gets there: each pass removes a level."""
    table = bytes.maketrans(b"[{]}", b"(())")
    others = bytes(set(range(256)) - set(b"()[]{}"))
    brackets = text.encode(errors="ignore").translate(table, others)
    for depth in range(MAX_NESTING + 1):
        if b"(" * (MAX_NESTING + 1 - depth) in brackets:
            require(MAX_NESTING + 1, MAX_NESTING, "the nesting of brackets")
        if b"()" not in brackets or depth == 3:
            return
        brackets = brackets.replace(b"()", b"")


def decimal(text: str) -> Rational:
    """The rational number that a decimal numeral spells."""
    digits, _, exponent = text.lower().replace("*^", "e").partition("e")
    whole, _, fraction = digits.partition(".")
    require(len(exponent), 12, "the number of digits of an exponent")
    shift = int(exponent or 0) - len(fraction)
    require(abs(shift), MAX_DIGITS, "the number of digits of a number")
    value = QQ(integer(whole + fraction))
    return value * Integer(10) ** shift if shift else value


def ball(middle: Rational, radius: Rational, characters: int) -> Expression:
    """The uncertain number, at a precision that suits the length of its text."""
    field = RealBallField(max(53, 4 * characters))
    return SR(field(middle).add_error(field(radius)))


def _name(text: str) -> str:
    if text.isalpha() and text.isascii():
        return plain_name(text)
    name = plain_name(text)
    stem = name.partition("_")[0].rstrip("0123456789")
    if text[0] == "\\" and text[1] != "[" and stem not in _COMMANDS:
        hint = f": {_HINTS[stem]}" if stem in _HINTS else ""
        raise ValueError(f"the LaTeX command {text} is not known{hint}")
    if not name.isascii():
        raise ValueError(f"the name {text} has a letter that is not known")
    is_marked = not text[0].isalpha() or not text[0].isascii() or text.startswith("Subscript[")
    if "_" in text:
        is_marked = (is_marked or len(stem) == 1) and text.endswith("}")
    return Whole(name) if is_marked else name


class _Scanner:
    def __init__(self, text: str, bulk: str | None) -> None:
        self._text, self._bulk = text, bulk
        self._tokens: list[Token] = []
        self._open: list[Token] = []
        # For each open fraction of LaTeX: the depth of its brackets, and the arguments still due.
        self._fractions: list[list[int]] = []

    def tokens(self, position: int) -> list[Token]:
        text, tokens = self._text, self._tokens
        while position < len(text):
            if self._bulk and (end := self._collect(position)) > position:
                position = end
                continue
            found = self._match(position)
            kind, end = str(found.lastgroup), found.end()
            if kind in _PLAIN_KINDS:
                tokens.append(Token(kind, found[0], position, end))
            else:
                try:
                    for name, value in self._meaning(kind, found):
                        tokens.append(Token(name, value, position, end))
                except ValueError as error:
                    raise Fault(str(error), position) from None
            if kind != "space" and (self._fractions or kind == "FRACTION"):
                self._count_argument(kind)
            position = end
        if self._open:
            last = self._open[-1]
            raise Fault(f"the bracket {last.value!r} is never closed", last.start)
        return tokens

    def _match(self, position: int) -> re.Match[str]:
        text, end = self._text, len(self._text)
        if self._fractions and self._fractions[-1][0] == len(self._open):
            # An argument without braces is one character.
            end = position + 1 if text[position].isalnum() else end
        found = _TOKEN.match(text, position, end)
        if not found:
            hint = f": {_HINTS[text[position]]}" if text[position] in _HINTS else ""
            raise Fault(f"the character {text[position]!r} has no meaning here{hint}", position)
        if found.lastgroup == "name" and (factor := _BEFORE_D.match(found[0])):
            # A factor may touch a derivative, as in ``mdv/dt``.
            inner = _TOKEN.match(text, position + factor.end())
            if inner and inner.lastgroup == "leibniz":
                return _TOKEN.match(text, position, position + factor.end()) or found
        return found

    def _count_argument(self, kind: str) -> None:
        fractions, depth = self._fractions, len(self._open)
        if kind == "FRACTION":
            fractions.append([depth, 2])
            return
        while fractions and fractions[-1][0] >= depth:
            fractions[-1][1] -= 1
            if fractions[-1][1]:
                return
            fractions.pop()

    def _after_operand(self) -> bool:
        return bool(self._tokens) and self._tokens[-1].kind in OPERAND_ENDS

    def _collect(self, position: int) -> int:
        """Read a run of expanded terms at once, if a term of a sum starts here."""
        tokens, name = self._tokens, str(self._bulk)
        starts_sum = not tokens or tokens[-1].kind in ("OPEN", "EQUALS", "_COMMA")
        if not (starts_sum or self._text[position] in "+-" and self._after_operand()):
            return position
        groups, end = collected_terms(self._text, position, name)
        if end - position < _BULK_LENGTH // 20:
            return position
        star = "*" if self._text.find("*", position, end) >= 0 else " "
        for (before, after), terms in groups.items():
            parts = [Token("SIGN", "+", 0, 0), *_Scanner(before, None).tokens(0)]
            parts.append(Token("POLYNOMIAL", (name, terms), 0, 0))
            if after:
                parts += [Token("STAR", star, 0, 0), *_Scanner(after, None).tokens(0)]
            tokens += [t._replace(start=t.start + position, end=t.end + position) for t in parts]
        return end

    def _meaning(self, kind: str, found: re.Match[str]) -> Iterator[tuple[str, Any]]:
        text = found[0]
        if kind == "space":
            if "\n" in text and self._ends_equation(found.end()):
                yield "_COMMA", text
        elif kind == "name":
            yield "NAME", _name(text)
        elif kind == "number":
            yield "NUMBER", decimal(text.replace("{,}", "."))
        elif kind in ("OPEN", "_CLOSE", "bar"):
            yield self._bracket(text, found.start()), text
        elif kind == "primes":
            yield from self._primes(text, found.end())
        elif kind == "vulgar":
            if self._after_operand():
                raise ValueError(f"an operator is missing before {text}")
            yield "NUMBER", QQ(lowered(text).replace("⁄", "/"))
        elif kind == "superscript":
            yield "POWER", text
            # There is no second level of superscripts, so a digit after a letter is its power.
            inner = re.sub(r"(?<=[^\W\d])(?=\d)", "^", lowered(text))
            yield from _inner(inner if inner.isdigit() or inner[0] == "(" else f"{{{inner}}}")
        elif kind == "leibniz":
            yield from self._leibniz(text, found.end())
        elif kind == "derivation":
            yield "DERIVATION", derivatives.derivation(text)
        elif kind == "functional":
            yield "UNKNOWN", derivatives.functional(text)
        elif kind == "dotted":
            yield "UNKNOWN", derivatives.dotted(text)
        elif kind == "ball":
            middle, radius = (part.strip() or "0" for part in re.split(_PLUS_MINUS, text[1:-1]))
            yield "VALUE", ball(decimal(middle), decimal(radius), len(text))
        elif kind == "at":
            yield "AT", plain_name(re.split(rf"=|{_ARROW}", text.split(None, 1)[1])[0].strip())
        elif kind == "taken":
            if not self._tokens or self._tokens[-1].kind not in ("NAME", "PRIMES", "UNKNOWN"):
                raise ValueError("give this point as an argument, as in y'(0) = 1")
            point = text.partition("=")[2]
            yield from _inner(f"({point[:-1] if point[-1] in ')}' else point})")
        elif kind == "accented":
            accent, letter = re.findall("[A-Za-z]+", text)
            yield "NAME", Whole(f"{plain_name(letter)}_{accent}")
        elif kind == "far":
            yield "NAME", Whole(f"{text[0]}_infty")
        elif kind == "logarithm":
            yield "NAME", Whole(f"log_{text[4:-1]}")
        else:
            yield "SIDE", text

    def _leibniz(self, text: str, end: int) -> Iterator[tuple[str, Any]]:
        derivative, bracket = derivatives.leibniz(text)
        if derivative.name:
            if text[-1].isalpha() and self._text[end : end + 1].isalpha():
                raise ValueError(
                    "the variable of this derivative must be one letter: put a space after it"
                )
            yield "UNKNOWN", derivative
            yield from _inner(bracket)
        elif bracket:
            yield from [
                ("OPEN", "("),
                ("DERIVATION", derivative),
                *_inner(bracket),
                ("_CLOSE", ")"),
            ]
        else:
            yield "DERIVATION", derivative

    def _primes(self, text: str, end: int) -> Iterator[tuple[str, Any]]:
        # Maxima quotes a derivative to keep it unevaluated.
        if text == "'" and self._text.startswith("diff(", end):
            return
        order = text.count("'") + text.count("prime") + 2 * text.count('"')
        yield "PRIMES", order + 3 * text.count("‴") + 4 * text.count("⁗")

    def _ends_equation(self, position: int) -> bool:
        """Whether a line break separates equations: it does between two lines with ``=``."""
        if (
            self._open
            or not self._after_operand()
            or self._text[position : position + 1] in "+*/=^"
        ):
            return False
        end = self._text.find("\n", position)
        if "=" not in self._text[position : end if end >= 0 else None]:
            return False
        return "=" in self._text[:position].rstrip().rpartition("\n")[2]

    def _bracket(self, text: str, position: int) -> str:
        innermost = self._open[-1].value if self._open else None
        if text in "([{" or text == "|" and not (innermost == "|" and self._after_operand()):
            self._open.append(Token("OPEN", text, position, position + 1))
            require(len(self._open), MAX_NESTING, "the nesting of brackets")
            return "OPEN_BAR" if text == "|" else "OPEN"
        if innermost is None or _CLOSING[innermost] != text:
            raise ValueError(f"the bracket {text!r} closes no matching bracket")
        self._open.pop()
        return "_CLOSE"


def _inner(text: str) -> Iterator[tuple[str, Any]]:
    return ((token.kind, token.value) for token in _Scanner(text, None).tokens(0))
