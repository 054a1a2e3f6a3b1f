"""The notations for derivatives that are one symbol in all but spelling, such as `d^2y/dx^2`."""

import re
import unicodedata

from ..expanded import integer
from ..limits import MAX_ORDER, require
from ..nodes import Derivative
from ..vocabulary import GREEK, WORDS
from .typography import DIGITS_ABOVE, SUBSCRIPTS, lowered, plain_name

_GREEK = "".join(GREEK)
_NAME = (
    rf"(?:Δ?\\?[A-Za-z]+\d*|[{_GREEK}]\d*|\\\[\w+\]\d*)"
    rf"(?:_\{{\s*\\?\w+\s*\}}|_\\?[A-Za-z0-9]+|[{SUBSCRIPTS}]+)?"
)
_ORDER = rf"(?:\s*(?:\^|\*\*)\s*(?:\{{\s*\d+\s*\}}|\(\d+\)|\d+)|[{DIGITS_ABOVE}]+|\d+)"
_D = r"(?:d|∂|\\partial)"
_BRACKET = r"\((?:[^()]|\((?:[^()]|\([^()]*+\))*+\))*+\)"
_TOP = rf"{_D}{_ORDER}?\s*(?:{_NAME}(?:\s*\(\s*[\w.\\]+\s*\))?|{_BRACKET})?"
_LETTER = rf"(?:\\?(?:var)?(?:{'|'.join(sorted(WORDS))})|[A-Za-z{_GREEK}])"
_BOTTOM = rf"{_D}\s*{_LETTER}{_ORDER}?"
_PARTS = re.compile(
    rf"""(?:\\[dt]?frac\s*\{{\s*|\()?{_D}({_ORDER})?\s*({_NAME})?\s*({_BRACKET})?
    [\s)}}/{{(]+{_D}\s*({_LETTER})({_ORDER})?""",
    re.VERBOSE,
)
_DOTS = "\u0307\u0308\u20db"

LEIBNIZ = rf"""\\[dt]?frac\s*\{{\s*{_TOP}\s*\}}\s*\{{\s*{_BOTTOM}\s*\}}
    |(?:{_TOP}|\({_TOP}\))\s*/\s*(?:{_BOTTOM}|\({_BOTTOM}\))"""
FUNCTIONAL = rf"""Derivative\[\d+\]\[{_NAME}\]|D\[0(?:,\ ?0)*\]\({_NAME}\)
    |(?:\(D@@\d+\)|D@@\d+|D)\({_NAME}\)(?=\()"""
DOTTED = (
    rf"\\d{{1,4}}ot(?:\s*\{{\s*{_NAME}\s*\}}(?:_\{{\w+\}}|_\w)?|\s+{_NAME}|(?=\\){_NAME})"
    rf"|(?:[^\W\d][{_DOTS}]+|[ẋẍẏÿżṙṡṗẇüṅṁḣṪẊẌẎŸṄ])(?:_?\d+|[{SUBSCRIPTS}]+)?"
)
DERIVATION = r"(?:D|∂|\\partial)_(?:\{[a-z]\}|\{?\\[a-z]+\}?|[a-z])|∂[a-z]?|\\partial"


def order_in(text: str | None) -> int:
    """The order that the digits of a text give, 1 if there is no text."""
    order = integer(re.sub(r"\D", "", lowered(text or "1"))[:20])
    require(order, MAX_ORDER, "the order")
    return order


def leibniz(text: str) -> tuple[Derivative, str]:
    """The derivative, and the bracket above the bar: its argument, or what is differentiated."""
    found = _PARTS.match(text)
    if not found:
        raise ValueError("this derivative is malformed: write as in d^2y/dx^2")
    above, name, bracket, variable, below = found.groups()
    if order_in(above) != order_in(below):
        raise ValueError("the orders above and below the bar of this derivative differ")
    name = plain_name(name) if name else ""
    return Derivative(name, order_in(above), plain_name(variable)), bracket or ""


def functional(text: str) -> Derivative:
    """The derivative in ``Derivative[2][y]``, ``D[0, 0](y)`` or ``(D@@2)(y)``."""
    head, name = re.split(r"\(|(?<=\])\[", text[1:-1], maxsplit=1)
    order = head.count("0") if text.startswith("D[") else order_in(head or None)
    return Derivative(plain_name(name), order)


def dotted(text: str) -> Derivative:
    """The derivative that Newton's dots denote."""
    if text.startswith("\\"):
        dots, name = text[1:].split("ot", 1)
        return Derivative(plain_name(name), len(dots), "")
    letters = unicodedata.normalize("NFD", text)
    order = sum(_DOTS.index(mark) + 1 for mark in letters if mark in _DOTS)
    return Derivative(plain_name(re.sub(f"[{_DOTS}]", "", letters)), order, "")


def derivation(text: str) -> Derivative:
    """The operator ``D_x`` or ``∂``."""
    variable = re.sub(r"^(?:D|∂|\\partial)_?", "", text).strip("{}")
    return Derivative(None, 1, plain_name(variable) if variable else None)
