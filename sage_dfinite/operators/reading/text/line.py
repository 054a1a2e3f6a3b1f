"""The tokens of one text, with what the passes ask about them."""

import re
from collections.abc import Iterator
from functools import cached_property

from ..ambiguity import Doubts
from ..nodes import Token
from ..vocabulary import ELEMENTARY, WORDS, is_function
from .scanner import Whole

END = Token("END", None, -1, -1)
RELATIONS = frozenset(["EQUALS", "LESS", "BOUNDED"])
TERM_ENDS = RELATIONS | {"END", "_COMMA", "SIGN", "_CLOSE"}
OPENINGS = frozenset(["OPEN", "OPEN_BAR", "_CALL"])
OPERAND_STARTS = frozenset(
    ["NUMBER", "VALUE", "NAME", "UNKNOWN", "DERIVATION", "FUNCTION", "BARE_FUNCTION", "POLYNOMIAL"]
    + ["OPEN", "OPEN_BAR", "FRACTION", "ROOT"]
)
USUAL_VARIABLES = ("x", "t", "z", "r", "s")
# The spellings of other countries. The short ones may also be parameters.
FOREIGN = {"cosec": "csc", "cosech": "csch", "cotan": "cot", "cotg": "cot", "ctg": "cot"}
FOREIGN |= {"arctg": "arctan", "arcctg": "arccot", "arccosec": "arccsc", "sen": "sin"}
FOREIGN |= {"senh": "sinh", "tgh": "tanh", "cth": "coth", "ctgh": "coth", "arcsen": "arcsin"}
FOREIGN |= {"tg": "tan", "sh": "sinh", "ch": "cosh", "th": "tanh", "lg": "log_10"}
LOGARITHM = re.compile(r"log_?(\d{1,9}|(?<=_)[A-Za-z])")
_SYSTEMS = {
    "Mathematica": r"DSolve|\\\[[A-Z]\w+\]|[\w']\[[a-z]\].*==|==.*\w\[[a-z]\]",
    "SymPy": r"\bEq\(|\bDerivative\(",
    "Maxima": r"'diff\(|\bode2\(|%[eip]",
    "MATLAB": r"\bsyms\s|dsolve\(\s*'",
    "Maple": r"^[^=]*:=|\bD\(\w+\)\(|D@@|\w\$\d|^(?!.*==)(?=.*=).*\bdiff\(\w+\(",
}


def is_letter(name: str) -> bool:
    """Whether the name is one Latin or Greek letter, with any index."""
    stem = name.partition("_")[0].rstrip("0123456789")
    return len(stem) == 1 or stem in WORDS


class Line:
    """A text, its tokens as the passes have left them, and the doubts that they met."""

    def __init__(
        self, text: str, tokens: list[Token], parameters: frozenset[str], doubts: Doubts
    ) -> None:
        self.known: frozenset[str] = frozenset()  # for conditions, the parameters of the equation
        self.text, self.parameters, self.doubts = text, parameters, doubts
        self.is_program = any(t.kind == "STAR" and t.value == "*" for t in tokens)
        self.whole = {t.value for t in tokens if type(t.value) is Whole} | parameters
        self.ranged: set[str] = set()  # the names whose range was given, as in ``t > 0``
        self.rewrite(tokens)

    def rewrite(self, tokens: list[Token]) -> None:
        """Put other tokens in place of the present ones."""
        self.tokens = tokens
        self.places = [i for i, t in enumerate(tokens) if t.kind == "NAME"]
        self.names = {tokens[i].value for i in self.places}
        self.present = {t.kind for t in tokens}
        self._partners: dict[int, int] | None = None
        self._functions: dict[str, bool] = {}
        self._unfollowed: dict[str, set[str]] = {}

    def at(self, i: int) -> Token:
        """The token at a place, which may lie beyond the ends."""
        return self.tokens[i] if 0 <= i < len(self.tokens) else END

    def kinds(self, i: int, *kinds: str) -> bool:
        """Whether tokens of these kinds start at a place."""
        for kind in kinds:
            if self.at(i).kind != kind:
                return False
            i += 1
        return True

    def touches(self, i: int) -> bool:
        """Whether no space stands before a token."""
        return 0 < i < len(self.tokens) and self.tokens[i - 1].end >= self.tokens[i].start

    def piece(self, first: int, end: int) -> str:
        """The text of the tokens from ``first`` up to ``end``."""
        return self.text[self.at(first).start : self.at(min(end, len(self.tokens)) - 1).end]

    def partner(self, i: int) -> int:
        """The place of the bracket that matches one."""
        if self._partners is None:
            self._partners, stack = {}, []
            for j, token in enumerate(self.tokens):
                if token.kind in OPENINGS:
                    stack.append(j)
                elif token.kind == "_CLOSE":
                    self._partners[j] = stack.pop()
                    self._partners[self._partners[j]] = j
        return self._partners[i]

    def level(self, first: int, end: int) -> Iterator[int]:
        """The places in a range that lie inside none of its brackets."""
        while first < end:
            yield first
            first = self.partner(first) + 1 if self.tokens[first].kind in OPENINGS else first + 1

    def inside(self, opening: int, kind: str) -> list[int]:
        """The places of the tokens of a kind that belong to a bracket itself."""
        inner = self.level(opening + 1, self.partner(opening))
        return [i for i in inner if self.tokens[i].kind == kind]

    def term(self, i: int) -> range:
        """The places of the product in which a token stands."""
        first, end = i, i
        while (before := self.at(first - 1)).kind == "_CLOSE" or not (
            before.kind in TERM_ENDS or before.kind in OPENINGS
        ):
            first = self.partner(first - 1) if before.kind == "_CLOSE" else first - 1
        while (after := self.at(end)).kind not in TERM_ENDS:
            end = self.partner(end) + 1 if after.kind in OPENINGS else end + 1
        return range(first, end)

    def holds(self, first: int, end: int, name: str) -> bool:
        """Whether a name stands in a range."""
        return any(
            t.value == name if t.kind == "NAME" else t.kind == "POLYNOMIAL" and t.value[0] == name
            for t in self.tokens[first:end]
        )

    def holds_unknown(self, first: int, end: int) -> bool:
        """Whether an unknown stands in a range, once the names have their roles."""
        return any(t.kind in ("UNKNOWN", "DERIVATION") for t in self.tokens[first:end])

    @property
    def uncalled(self) -> set[str]:
        """The names that stand somewhere without a bracket after them."""
        return self._without("OPEN")

    @property
    def unraised(self) -> set[str]:
        """The names that stand somewhere without an exponent."""
        return self._without("POWER")

    def _without(self, kind: str) -> set[str]:
        if kind not in self._unfollowed:
            places = (i for i in self.places if self.at(i + 1).kind != kind)
            self._unfollowed[kind] = {self.tokens[i].value for i in places}
        return self._unfollowed[kind]

    @cached_property
    def system(self) -> str | None:
        """The program from which the text was pasted, if it shows."""
        sample = self.text[:2000]
        return next((name for name, mark in _SYSTEMS.items() if re.search(mark, sample)), None)

    def is_function(self, name: str) -> bool:
        """Whether the name denotes a function in this text."""
        if len(name) == 1:
            return False
        if name not in self._functions:
            self._functions[name] = name not in self.parameters and self._is_function(name)
        return self._functions[name]

    def _is_function(self, name: str) -> bool:
        if name in ELEMENTARY or LOGARITHM.fullmatch(name):
            return True
        if name == "gamma" and name in self.whole or re.fullmatch("A(sin|cos)h?", name):
            return False
        if name.lower() in ELEMENTARY and (name.istitle() or name.isupper()):
            return len(name) > 2 or self._has_arguments(name)
        if name in FOREIGN or name.lower() in FOREIGN and len(name) > 2:
            return self._has_arguments(name)
        if not is_function(name):
            return False
        is_word = len(name) > 2 and name not in WORDS
        return name not in self.uncalled or is_word and self._has_arguments(name)

    def _has_arguments(self, name: str) -> bool:
        """Whether an argument may follow the name wherever it stands."""
        for i in self.places:
            if self.tokens[i].value == name:
                after = self.at(i + 1 + 2 * self.kinds(i + 1, "POWER", "NUMBER"))
                if after.kind not in ("NAME", "NUMBER", "OPEN", "OPEN_BAR", "FRACTION"):
                    return False
                if after.kind == "NAME" and after.value == "y":
                    return False
        return True
