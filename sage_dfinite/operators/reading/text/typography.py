"""
The many ways to print one symbol.

Typography that carries no meaning (LaTeX's spaces and fonts, the many dashes of Unicode) is
overwritten in place, so that offsets still point into the user's text.
"""

import re
import unicodedata

from ..vocabulary import GREEK, WORDS

DIGITS_ABOVE = "⁰¹²³⁴⁵⁶⁷⁸⁹"
SUPERSCRIPTS = f"{DIGITS_ABOVE}⁺⁻⁽⁾ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻᵝᵞᵟᶿᵠᵡ"
SUBSCRIPTS = "₀₁₂₃₄₅₆₇₈₉ₐₑₒₓₕₖₗₘₙₚₛₜᵢⱼᵣᵤᵥ"
_SAME = {"'": "’‘′´`ʹʼ", '"': "″”“ʺ", "-": "−–—‐‑‒", "*": "·⋅×∗∙•\u2062", "/": "÷⁄∕", "^": "ˆ"}
# Other code points for Ohm's Omega, the increment and the long equals sign of Mathematica.
_TWINS = {"\u2126": "Ω", "∆": "Δ", "\uf7d9": "=", "ϱ": "ρ", "ϰ": "κ"}
_NAMED_SYMBOLS = {
    "Prime": "'",
    "DoublePrime": '"',
    "Equal": "==",
    "LongEqual": "==",
    "Times": "*",
    "CenterDot": "*",
    "Minus": "-",
    "Divide": "/",
    "PlusMinus": "±",
    "And": "&&",
    "InvisibleTimes": "",
    "InvisibleSpace": "",
    "IndentingNewLine": "",
}
_NAMED_LETTERS = {"ExponentialE": "%e", "ImaginaryI": "%i", "ImaginaryJ": "%i", "Infinity": "oo"}
_NAMED_LETTERS |= {"HBar": "hbar", "Micro": "mu", "ScriptL": "ell", "Sqrt": "sqrt"}
_SPELLINGS = {"√": "sqrt", "∞": "oo", "Inf": "oo", "INF": "oo", "Infty": "oo", "PI": "pi"}
_SPELLINGS |= dict.fromkeys(["INFINITY", "infinite", "Infinite", "infin", "infinit"], "oo")
_TYPOGRAPHY = re.compile(
    r"""\\(?:math(?:rm|it|bf|sf)|operatorname|text(?:rm|it)?|mbox|rm)\s*\{(?P<kept>[A-Za-z ,]*)\}
    |\\\[(?P<named>[A-Z][A-Za-z]+)\]|(?P<row>\\\\|&&)
    |\\(?:left|[bB]igg?l?)\s*(?P<opening>[(\[])
    |\\(?:begin|end|tag|label)\*?\{[^{}]*\}|\\[,;:!\ ()\[\]]|[&~]|\\(?=[{}])
    |\\(?:left|right|[bB]igg?[lr]?|q?quad|displaystyle|rm|nonumber|notag)(?![A-Za-z])\.?""",
    re.VERBOSE,
)


def plain(text: str) -> str:
    """The text without typography, at the same length."""
    if not text.isascii():
        text = text.translate({ord(c): _plain_character(c) for c in set(text) if c > "~"})
    if "\\" in text or "&" in text:
        text = _TYPOGRAPHY.sub(_without_typography, text)
    if "d[" in text and re.search(r"d\[[A-Z]\w*\]\s*(?:/|\}\s*\{)\s*d", text):
        # Chemists put a concentration in square brackets.
        text = re.sub(r"\[([A-Z]\w*)\]", r" \1 ", text)
    return text


def lowered(text: str) -> str:
    """Superscripts or subscripts on the line."""
    return unicodedata.normalize("NFKC", text).replace("−", "-")


def plain_name(text: str) -> str:
    r"""The name that ``\omega_{0}``, ``ω₀`` or ``\[Omega]0`` spells."""
    if text.isalnum() and text.isascii():
        return _SPELLINGS.get(text) or _without_variant(text)
    if text.startswith("Subscript["):
        return "_".join(plain_name(part.strip()) for part in text[10:-1].split(","))
    text = re.sub(r"\\\[(\w+)\]", lambda found: _named_letter(found[1]), text)
    text = re.sub(f"(?=[{SUBSCRIPTS[10:]}])", "_", text, count=1)
    name = lowered("".join(GREEK.get(c, c) for c in re.sub(r"[\\{}\s]", "", text)))
    return _SPELLINGS.get(name) or _without_variant(name)


def _without_variant(name: str) -> str:
    return name[3:] if name.startswith("var") and name[3:].partition("_")[0] in WORDS else name


def _named_letter(word: str) -> str:
    if word in _NAMED_LETTERS:
        return _NAMED_LETTERS[word]
    stem = re.sub("^(?:Curly|Script|Gothic|DoubleStruck|Formal)", "", word)
    letter = stem[7:] if stem.startswith("Capital") else stem.lower()
    if len(letter) > 1 and letter.lower() not in WORDS:
        raise ValueError(f"Mathematica's character \\[{word}] is not known")
    return letter


def _without_typography(found: re.Match[str]) -> str:
    if found["named"]:
        symbol = _NAMED_SYMBOLS.get(found["named"])
        return found[0] if symbol is None else symbol.replace("&&", ",").rjust(len(found[0]))
    if found["opening"]:
        # The bracket still touches the name before it.
        return found["opening"].ljust(len(found[0]))
    return ("," if found["row"] else found["kept"] or "").rjust(len(found[0]))


def _plain_character(c: str) -> str:
    for symbol, others in _SAME.items():
        if c in others:
            return symbol
    if c.isspace() or unicodedata.category(c) == "Cf":
        return " "
    is_styled = unicodedata.decomposition(c).startswith(("<font>", "<wide>")) and c not in GREEK
    return _TWINS.get(c) or (unicodedata.normalize("NFKC", c)[0] if is_styled else c)
