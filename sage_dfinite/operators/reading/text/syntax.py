"""From tokens to a syntax tree, by the grammar in ``grammar.lark``."""

from collections.abc import Iterator, Sequence
from importlib.resources import files
from typing import Any

from lark import Lark, UnexpectedToken
from lark import Token as LarkToken
from lark.lexer import Lexer

from ..nodes import Fault, Node, Token


class _Builder:
    """Lark calls the method of a rule's name; all rules are built alike."""

    def __getattr__(self, rule: str) -> Any:
        if rule.startswith("_") or rule.isupper():
            raise AttributeError(rule)
        return lambda parts: _node(rule, parts)


def _node(rule: str, parts: list[Any]) -> Node:
    parts = [p if p is None or isinstance(p, Node) else p.value for p in parts]
    first = next((p for p in parts if p is not None), None)
    start = first.start if first else -1
    if rule == "leaf":
        return Node(parts[0].kind, parts[0].value, start)
    return Node(rule, parts, start)


class _Scanned(Lexer):
    """Hands the tokens of our own scanner to Lark."""

    def __init__(self, configuration: Any) -> None:
        pass

    def lex(self, tokens: Any) -> Iterator[Any]:  # type: ignore[override]
        for token in tokens:
            wrapped = LarkToken(token.kind, "")
            wrapped.value = token
            yield wrapped


_GRAMMAR = files(__package__).joinpath("grammar.lark").read_text()
_PARSER: Any = Lark(_GRAMMAR, parser="lalr", lexer=_Scanned, transformer=_Builder())


def parse(tokens: Sequence[Token]) -> list[Node]:
    """The trees of the formulas that commas separate."""
    if not tokens:
        raise Fault("the text holds no formula")
    try:
        return list(_PARSER.parse(tokens).parts)
    except UnexpectedToken as error:
        if error.token.type == "$END":
            raise Fault("the text ends where a term is expected", tokens[-1].end) from None
        needs_term = "NUMBER" in error.expected and "POWER" not in error.expected
        cause = "a term is missing before this symbol" if needs_term else "this symbol is misplaced"
        raise Fault(f"malformed input: {cause}", error.token.value.start) from None
