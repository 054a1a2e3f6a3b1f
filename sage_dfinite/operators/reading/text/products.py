"""
Which names are products: ``kx`` is one, ``Ta`` and ``ymax`` are not.

People write the factors first and the unknown last, and an index after its letter. The evidence is
the order of the pieces of a name, and which of them stand alone elsewhere.
"""

import re
from collections.abc import Collection, Iterator, Sequence

from ..ambiguity import Reading, as_parameter, written
from ..nodes import Token
from ..vocabulary import ELEMENTARY, WORDS, constants
from .line import FOREIGN, OPERAND_STARTS, TERM_ENDS, USUAL_VARIABLES, Line, is_letter
from .scanner import decimal

_LONGEST = 12
_INDEX = (
    "max|min|out|ext|int|inf|init|in|env|amb|ref|eq|ss|tot|sat|crit|eff|avg|set|start|end|final"
    "|last|rest|opt|net|cut|hot|inlet|exit|limit|target|dot|hat"
)
_FUNCTIONS = ELEMENTARY | {"cosec", "ctg", "arctg"}


def _longest_first(words: Collection[str]) -> str:
    return "|".join(sorted(words, key=lambda word: (-len(word), word)))


_LETTER = f"(?:{_longest_first(WORDS)}|[A-Za-z])"
_PIECE = re.compile(
    rf"{_longest_first(_FUNCTIONS)}|{_LETTER}(?:_?\d+|_(?:{_INDEX})|_{_LETTER})?|\d+|."
)
_INDEXED = re.compile(rf"{_LETTER}_?(?:{_INDEX})\d*|max|min")
_SHORT_CALL = re.compile(r"(tg|sh|ch|lg)(\d*[a-z])")
_USUAL_LAST = frozenset("xyzuvwqiT") | {"theta", "phi", "psi"}


def pieces(name: str, known: Collection[str] = ()) -> list[str]:
    """The name cut into letters, numbers, functions and the longer names that are known."""
    if len(name) > _LONGEST:
        return [name]
    longer = sorted((word for word in known if len(word) > 1), key=len, reverse=True)
    found, rest = [], name
    while rest:
        match = _PIECE.match(rest)
        piece = match[0] if match else rest
        piece = next((w for w in longer if len(w) > len(piece) and rest.startswith(w)), piece)
        found.append(piece)
        rest = rest[len(piece) :]
    return found if all(piece[0].isalnum() for piece in found) else [name]


def _product(parts: Sequence[str]) -> Reading:
    return written("a product", " ".join(parts) if _FUNCTIONS & {*parts} else "*".join(parts))


def _sounds_like_word(parts: Sequence[str]) -> bool:
    return len(parts) > 2 and any(part in ("a", "e", "o") for part in parts[1:-1])


def differentiated_factor(line: Line, name: str, hints: Collection[str]) -> str:
    """The unknown in a name that carries primes, such as ``xy``, ``mv`` or ``vel``."""
    if len(name) == 1 or name in line.whole or _INDEXED.fullmatch(name):
        return name
    parts = list(name) if name in ("mu", "nu") else pieces(name)
    last, others = parts[-1], line.names - {name}
    if not 1 < len(parts) <= 4 or not is_letter(last) or last.isdigit() or name in hints:
        return name
    is_usual = last.partition("_")[0].rstrip("0123456789") in _USUAL_LAST
    if last in hints or {*parts[:-1]} <= line.parameters or last in others and is_usual:
        return last
    is_repeated = any(
        line.at(i).value == name and line.at(i + 1).kind != "PRIMES" for i in line.places
    )
    has_sibling = any(
        line.at(i).value in others and line.at(i).value[:-1] == name[:-1]
        for i in line.places
        if line.at(i + 1).kind == "PRIMES"
    )
    if has_sibling or _sounds_like_word(parts) and last != "y":
        return name
    if last == "y" and (len(parts) < 4 or not _sounds_like_word(parts)):
        return last
    if is_usual and parts[0] in ("x", "t") and len(parts) == 2:
        return last
    is_shared = any(pieces(other)[-1] == last and other not in WORDS for other in others)
    if is_shared and (is_usual or not is_repeated):
        return last
    if is_repeated or name in WORDS or len(parts) > 2 and not is_usual:
        return name
    whole = Reading(f"the unknown {name}", f"give unknown={name!r}")
    is_product = is_usual and not line.is_program and "_" not in parts[0]
    return last if line.doubts.choose(name, _product(parts), whole, is_product) else name


class Products:
    """The splitting of the names of a line, once the unknowns and the variable are known."""

    def __init__(
        self, line: Line, unknowns: Sequence[str], variable: str, operators: Collection[str]
    ) -> None:
        self._line, self._unknowns, self._variable = line, unknowns, variable
        self._roles = {*unknowns, variable, *operators}
        self._standing = {name for name in line.names | line.known if is_letter(name)} - {"e"}

    def split(self, in_conditions: Collection[str]) -> None:
        """Write the products with a token for each factor."""
        line = self._line
        products, kept = {}, {}
        for name in sorted(name for name in line.names if len(name) > 1):
            parts = self._pieces(name)
            if len(parts) > 1:
                if name in in_conditions and {*parts} & self._roles and not {*parts} & _FUNCTIONS:
                    continue
                if self._is_product(name, parts):
                    products[name] = parts
                else:
                    kept[name] = parts
        factors = self._standing.union(*products.values(), line.parameters) - {"e"}
        for name, parts in kept.items():
            self._doubt_parameter(name, parts, factors)
        if products:
            line.rewrite([new for token in line.tokens for new in _factors(token, products)])
        if line.whole & {"omega", "tau"}:
            self._join_indices()

    def _pieces(self, name: str) -> list[str]:
        line = self._line
        if name in self._roles or name in line.whole or name in constants():
            return [name]
        factors = self._standing | self._roles | line.parameters
        is_word = _INDEXED.fullmatch(name) and not {*pieces(name)} <= factors
        if line.is_function(name) or is_word:
            return [name]
        if name in ("mu", "nu") and "u" in self._unknowns:
            return list(name) if self._is_last_of_term(name) else [name]
        call = _SHORT_CALL.fullmatch(name)
        if call and call[2].endswith(self._variable) and not line.is_program:
            return [call[1], *pieces(call[2])]
        return pieces(name, self._roles | line.parameters)

    def _places(self, name: str) -> list[int]:
        return [i for i in self._line.places if self._line.tokens[i].value == name]

    def _is_last_of_term(self, name: str) -> bool:
        """Whether ``mu`` carries primes, or alone could bring `u` into ``u'' + mu``."""
        after = {self._line.at(i + 1).kind for i in self._places(name)}
        if "PRIMES" in after:
            return True
        if name[0] in self._line.parameters and after <= TERM_ENDS:
            return True
        if not after & (OPERAND_STARTS | {"STAR", "SLASH", "POWER"}) and not self._is_bare("u"):
            self._line.doubts.choose(name, as_parameter(name), _product(name))
        return False

    def _is_bare(self, name: str) -> bool:
        """Whether a name stands somewhere without primes."""
        line = self._line
        return any(
            not line.kinds(i + 1, "PRIMES") and not line.kinds(i + 1, "OPEN", "NUMBER", "_CLOSE")
            for i in self._places(name)
        )

    def _is_raised(self, name: str) -> bool:
        return all(self._line.at(i + 1).kind == "POWER" for i in self._places(name))

    def _is_exponential(self, name: str) -> bool:
        """Whether the name ends in the base of such as ``e^x`` or ``e^(-x)``."""
        line = self._line
        is_square = any(
            line.kinds(i + 2, "NUMBER") and not line.touches(i + 3) for i in self._places(name)
        )
        return name[-1] == "e" and self._is_raised(name) and not is_square

    def _choose(self, name: str, parts: Sequence[str], is_product: bool) -> bool:
        return self._line.doubts.choose(name, _product(parts), as_parameter(name), is_product)

    def _is_product(self, name: str, parts: list[str]) -> bool:
        line = self._line
        certain = self._roles | line.parameters | _FUNCTIONS | FOREIGN.keys()
        if is_exponential := parts[-1] == "e" and self._is_exponential(name):
            certain |= {"e"}
        others = [p for p in parts if p not in certain and not p.isdigit()]
        strangers = [p for p in others if p not in WORDS and p not in self._standing]
        if not others:
            return self._is_product_of_roles(name, parts)
        if {*parts} & _FUNCTIONS:
            return self._is_call(name, parts, strangers)
        if is_exponential and len(strangers) <= 2 and not _sounds_like_word(parts):
            return not line.is_program or self._choose(name, parts, False)
        if not {*parts} & self._roles:
            return False
        if parts[-1] in self._unknowns or parts[-1] in self._roles - {self._variable}:
            return self._is_term(name, parts, strangers)
        if line.is_program:
            return {*others} <= WORDS or parts == ["e", self._variable]
        if parts[-1] == self._variable:
            return self._ends_in_variable(name, parts, strangers)
        if parts[0] in self._roles and len(parts) == 2:
            return self._is_reversed_product(name, parts, strangers)
        return not strangers

    def _is_product_of_roles(self, name: str, parts: list[str]) -> bool:
        """``yx`` is a product, but the terminal velocity ``vt`` is not."""
        if len(parts) != 2 or parts[0] not in self._unknowns or parts[1] != self._variable:
            return True
        if any(self._line.kinds(i - 1, "SLASH") for i in self._places(name)):
            return self._choose(name, parts, False)
        is_doubtful = parts[0].isupper() or self._is_compared(name, parts[0])
        return not is_doubtful or self._choose(name, parts, True)

    def _is_call(self, name: str, parts: list[str], strangers: list[str]) -> bool:
        """Whether a name such as ``Fcos``, ``sinwt`` or ``tank`` holds a function."""
        line = self._line
        place = next(k for k, part in enumerate(parts) if part in _FUNCTIONS)
        argument = parts[place + 1 :]
        if len(strangers) > 3 or place > 3 or _sounds_like_word(parts[: place + 1]):
            return False
        if not argument:
            after = {line.at(i + 1).kind for i in self._places(name)}
            if parts[0] in ("a", "A") and len(parts) == 2 and after <= {"OPEN"}:
                inverse = written("the inverse function", f"arc{parts[1]}")
                line.doubts.choose(name, _product(parts), inverse)
            return after <= OPERAND_STARTS | {"POWER"}
        if argument[-1] in self._roles or argument[0].isdigit() or argument[-1] in WORDS:
            return not _sounds_like_word(["", *argument]) or self._choose(name, parts, True)
        if len(argument) <= 2 and not place:
            is_variable = argument[-1] in USUAL_VARIABLES and not line.is_program
            return self._choose(name, parts, is_variable or not strangers)
        return False

    def _is_term(self, name: str, parts: list[str], strangers: list[str]) -> bool:
        """Whether a name that ends in an unknown, such as ``ky``, is a multiple of it."""
        line = self._line
        if all(line.at(i + 1).kind == "PRIMES" for i in self._places(name)):
            return True
        if any(self._multiplies_unknown(i) for i in self._places(name)):
            return len(parts) == 2 and self._choose(name, parts, False)
        if parts[-2] == self._variable:
            return not _sounds_like_word(parts[:-1]) or self._choose(name, parts, True)
        if len(strangers) > (1 if line.is_program else 2):
            is_short = len(parts) <= 5 and not _sounds_like_word(parts)
            is_needed = not line.is_program and not self._is_bare(parts[-1])
            return (is_short or is_needed) and self._choose(
                name, parts, is_short and not line.is_program
            )
        if _sounds_like_word(parts) or _has_open_index(parts) or line.system == "Mathematica":
            return self._choose(name, parts, True)
        return True

    def _multiplies_unknown(self, i: int) -> bool:
        """Whether a star joins the name to the one unknown, so that only a parameter is linear."""
        line = self._line
        return (
            len(self._unknowns) == 1
            and line.kinds(i + 1, "STAR", "NAME")
            and line.at(i + 2).value in self._unknowns
        )

    def _ends_in_variable(self, name: str, parts: list[str], strangers: list[str]) -> bool:
        if len(strangers) > 2:
            is_short = len(parts) <= 5 and not _sounds_like_word(parts)
            return is_short and self._choose(name, parts, True)
        is_index = parts[0] in self._unknowns and len(parts) == 2
        if _sounds_like_word(parts) or _has_open_index(parts) or self._line.system == "Mathematica":
            return is_index or self._choose(name, parts, True)
        return True

    def _is_reversed_product(self, name: str, parts: list[str], strangers: list[str]) -> bool:
        """Whether ``Ta`` or ``xk`` is a product, and not a letter with an index."""
        head, tail = parts
        if not strangers:
            return head.islower() or self._choose(name, parts, True)
        is_index = head.isupper() and tail.islower() or tail == "o" or self._is_compared(name, head)
        if head in self._unknowns:
            is_index |= self._is_bare(head)
        return self._choose(name, parts, not is_index)

    def _is_compared(self, name: str, head: str) -> bool:
        """Whether the text has the difference of the two names."""
        line = self._line
        return any(
            line.at(i + step).value == "-" and line.at(i + 2 * step).value == head
            for i in self._places(name)
            for step in (1, -1)
        )

    def _doubt_parameter(self, name: str, parts: list[str], factors: set[str]) -> None:
        """Warn of a name that stays one parameter, if the text suggests a product too."""
        line = self._line
        if parts[-1] == "e" and self._is_exponential(name) and not line.is_program:
            self._choose(name, parts, False)
        if len(parts) > 3 or any(part.isdigit() for part in parts) or re.match(r"._\D", name):
            return
        known = [part in factors or part in self._roles for part in parts]
        if line.is_program or line.system:
            has_star = any(
                "STAR" in (line.at(i - 1).kind, line.at(i + 1).kind) for i in self._places(name)
            )
            is_doubtful = parts[-1] == self._variable and (all(known) or not has_star)
            is_doubtful &= len(parts) == 2
        elif len(parts) == 2:
            is_doubtful = (
                any(known) or self._is_raised(name) or "pi" in parts or name in ("ik", "iw")
            )
        else:
            is_doubtful = all(known) or bool({*parts} & self._roles) and name not in ("eps", "lam")
        if is_doubtful:
            self._choose(name, parts, False)

    def _join_indices(self) -> None:
        """``ωn`` is a natural frequency, unless `n` stands alone elsewhere."""
        line = self._line
        pairs = [
            i
            for i in line.places
            if line.at(i).value in ("omega", "tau") and line.touches(i + 1)
            if line.at(i + 1).kind == "NAME" and line.at(i + 1).value in tuple("ncdopr")
            if line.at(i + 1).value not in self._roles | line.parameters
        ]
        tokens: list[Token | None] = list(line.tokens)
        apart = {line.at(j).value for j in {*line.places} - {i + 1 for i in pairs}}
        for i in pairs:
            head, index = line.at(i), line.at(i + 1)
            name = f"{head.value}_{index.value}"
            is_index = index.value not in apart
            one = written("one parameter", name)
            product = _product([head.value, index.value])
            if line.doubts.choose(line.piece(i, i + 2), one, product, is_index):
                tokens[i : i + 2] = Token("NAME", name, head.start, index.end), None
        line.rewrite([token for token in tokens if token])


def _has_open_index(parts: Sequence[str]) -> bool:
    """Whether the last piece may continue an index, as in ``k_ax`` and the velocity ``v_0x``."""
    return bool(re.fullmatch(r"\w+_\D+|[vu]_?0", parts[-2]))


def _factors(token: Token, products: dict[str, list[str]]) -> Iterator[Token]:
    if token.kind != "NAME" or token.value not in products:
        yield token
        return
    parts = products[token.value]
    # The text may be shorter or longer than the name, as for Greek letters.
    start = token.start
    for k, part in enumerate(parts, 1):
        end = token.end if k == len(parts) else min(start + len(part), token.end)
        if part.isdigit():
            yield Token("NUMBER", decimal(part), start, end)
        else:
            yield Token("NAME", part, start, end)
        start = end
