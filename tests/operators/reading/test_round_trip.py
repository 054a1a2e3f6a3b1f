"""Random problems, printed as textbooks and programs print them, are never silently misread."""

import warnings
from random import Random

import pytest
from sage.functions.all import cos, exp, sin
from sage.rings.rational_field import QQ
from sage.symbolic.constants import pi
from sage.symbolic.ring import SR

from sage_dfinite import AmbiguousInputWarning
from sage_dfinite.operators.reading import read_problem

GREEK = {"omega": "ω", "gamma": "γ", "lambda": "λ", "theta": "θ", "psi": "ψ", "beta": "β"}
ROLES = ["y x", "y x", "y t", "x t", "u r", "w z", "T t", "V t", "q t", "v t", "psi x", "theta t"]
LETTERS = ["a", "b", "k", "m", "R", "L", "E", "omega", "gamma", "lambda", "beta"]
INDEXED = ["k_1", "omega_0", "F_0", "Ta", "Vs", "ymax", "c1"]
TEXTBOOKS = ["primes", "leibniz", "unicode", "latex", "dots"]
PROGRAMS = ["maple", "mathematica", "sympy", "matlab"]
FUNCTIONS = {"sin": sin, "cos": cos, "exp": exp}


class Printer:
    """Each method returns a text and its value."""

    def __init__(self, random, notation):
        self.random, self.notation = random, notation
        self.unknown, self.variable = random.choice(ROLES).split()
        if notation == "dots":
            self.variable = "t"
        self.is_latex = notation in ("latex", "dots")
        self.times = random.choice(["", "", " ", " ", "*"]) if notation in TEXTBOOKS else "*"
        if notation == "mathematica":
            self.times = " "
        self.space = random.choice(["", " ", " "])
        names = random.sample(LETTERS, 3) + random.sample(INDEXED, 1)
        self.parameters = [n for n in names if "_" not in n or notation != "mathematica"]

    def name(self, name):
        stem, _, index = name.partition("_")
        if stem in GREEK and self.notation != "matlab":
            spellings = {"unicode": GREEK[stem], "mathematica": rf"\[{stem.title()}]"}
            stem = f"\\{stem}" if self.is_latex else spellings.get(self.notation, stem)
        return f"{stem}_{index}" if index else stem

    def symbol(self, name):
        return self.name(name), SR.symbol(name)

    def product(self, factors):
        text, value = factors[0]
        last = text
        for part, factor in factors[1:]:
            # No one lets a word run into its neighbour.
            is_word = any(len(s) > 1 and s[:2].isascii() and s[:2].isalpha() for s in (last, part))
            is_command = last[0] == "\\" and last[-1].isalpha()
            text += (self.times or " " * (is_word or is_command)) + part
            value, last = value * factor, part
        return text, value

    def number(self):
        text = self.random.choice(["2", "3", "12", "0.5", "2.25"])
        return text, QQ(int(float(text) * 4)) / 4

    def square(self, base):
        marks = {"unicode": "²", "sympy": "**2", "latex": "^{2}"}
        return base[0] + marks.get(self.notation, "^2"), base[1] ** 2

    def monomial(self, has_variable):
        random = self.random
        factors = [self.number()] * (random.random() < 0.5)
        for name in random.sample(self.parameters[-3:], random.choice([0, 1, 1, 2])):
            factor = self.symbol(name)
            factors.append(self.square(factor) if random.random() < 0.2 else factor)
        return factors + [self.symbol(self.variable)] * has_variable

    def call(self):
        random, name = self.random, self.random.choice(list(FUNCTIONS))
        factors = self.monomial(True)
        if name != "exp" and random.random() < 0.2:
            factors.insert(-1, (r"\pi" if self.is_latex else "Pi", pi))
        text, value = self.product(factors)
        value = FUNCTIONS[name](value)
        if self.notation == "mathematica":
            return f"{name.title()}[{text}]", value
        if self.notation in TEXTBOOKS and name == "exp":
            return f"e^{{{text}}}" if self.is_latex else f"e^({text})", value
        is_bare = self.notation in TEXTBOOKS and random.random() < 0.5
        return "\\" * self.is_latex + name + (f" {text}" if is_bare else f"({text})"), value

    def coefficient(self):
        random = self.random
        factors = self.monomial(random.random() < 0.3)
        if (choice := random.random()) < 0.2:
            text, value = self.sum([self.number(), self.square(self.symbol(self.variable))])
            factors.append((f"({text})", value))
        elif choice < 0.35:
            (a, top), (b, bottom) = self.number(), self.symbol(random.choice(self.parameters))
            factors.append(
                (rf"\frac{{{a}}}{{{b}}}" if self.is_latex else f"({a}/{b})", top / bottom)
            )
        return factors

    def sum(self, terms):
        text, value = terms[0]
        for part, term in terms[1:]:
            sign = self.random.choice([1, -1])
            text += f"{self.space}{'+' if sign > 0 else '-'}{self.space}{part}"
            value += sign * term
        return text, value

    def derivative(self, k):
        y, x = self.name(self.unknown), self.name(self.variable)
        n, above = (f"^{k}", "²³"[k - 2]) if k > 1 else ("", "")
        plain = {"maple": f"{y}({x})", "sympy": f"{y}({x})", "mathematica": f"{y}[{x}]"}
        forms = {
            "primes": y + "'" * k,
            "leibniz": f"d{n}{y}/d{x}{n}",
            "unicode": f"d{above}{y}/d{x}{above}",
            "latex": rf"\frac{{d{n}{y}}}{{d{x}{n}}}",
            "dots": rf"\{'d' * k}ot{{{y}}}",
            "maple": f"diff({y}({x}), {x}${k})",
            "mathematica": y + "'" * k + f"[{x}]",
            "sympy": f"Derivative({y}({x}), ({x}, {k}))",
            "matlab": f"diff({y},{x},{k})",
        }
        return forms[self.notation] if k else plain.get(self.notation, y), SR.symbol(f"jet{k}")

    def equation(self, order):
        orders = [order] + [k for k in reversed(range(order)) if self.random.random() < 0.7]
        terms = [self.product([*self.coefficient(), self.derivative(k)]) for k in orders]
        if order == 2 and self.notation in TEXTBOOKS and self.random.random() < 0.2:
            self.parameters.insert(0, "I")
            terms[0] = self.product([self.symbol("I"), self.derivative(order)])
        left, value = self.sum(terms)
        right, forcing = "0", 0
        if self.random.random() < 0.7:
            right, forcing = self.product([*self.monomial(False), self.call()])
        if self.notation == "sympy":
            return f"Eq({left}, {right})", value - forcing
        return self.equals(left, right), value - forcing

    def equals(self, left, right):
        sign = "==" if self.notation in ("mathematica", "matlab") else "="
        return self.space.join([left, sign, right])

    def conditions(self, order):
        y, texts, values = self.name(self.unknown), [], []
        for k in range(order):
            text, value = self.random.choice([self.number(), self.symbol(self.parameters[-1])])
            left = y + "'" * k + ("[0]" if self.notation == "mathematica" else "(0)")
            if k and self.notation in ("maple", "matlab"):
                left = f"(D@@{k})({y})(0)" if self.notation == "maple" else f"D{k}{y}(0)"
            texts.append(self.equals(left, text))
            values.append(value)
        gaps = [", ", ",", "; ", " and ", " ", "\t", r" \quad ", " & ", "\n"]
        return self.random.choice(gaps if self.notation in TEXTBOOKS else gaps[:2]).join(
            texts
        ), values


def agree(a, b, random):
    a, b = SR(a), SR(b)
    point = {v: QQ(random.randint(10, 99)) / 101 for v in {*a.variables(), *b.variables()}}
    a, b = (complex(f.subs(point).n()) for f in (a, b))
    return abs(a - b) <= 1e-9 * (1 + abs(a))


def outcome(seed, notation, is_declared=False):
    """How a random problem is read: "same", "warned", "refused" or "misread"; and its text."""
    random = Random(f"{notation} {seed}")
    printer, order = Printer(random, notation), random.choice([1, 2, 2, 3])
    (text, value), (conditions, values) = printer.equation(order), printer.conditions(order)
    source = (text, conditions) if random.random() < 0.5 else (f"{text}, {conditions}", None)
    names = {"var": printer.variable, "unknown": printer.unknown, "parameters": printer.parameters}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", AmbiguousInputWarning)
        try:
            operator, right_side, unknown, pairs = read_problem(
                *source, **names if is_declared else {}
            )
        except ValueError:
            return "refused", source
    if caught:
        return "warned", source
    jets = enumerate(operator.symbolic_coefficients())
    found = sum(c * SR.symbol(f"jet{k}") for k, c in jets) - right_side
    # Two letters that occur only side by side may as well be one parameter.
    absent = [name for name in printer.parameters if not found.has(SR.symbol(name))]
    found = found.subs(
        {SR.symbol(a + b): SR.symbol(a) * SR.symbol(b) for a in absent for b in absent}
    )
    # Where the variable does not occur, its name does not matter.
    is_named = str(operator.parent().symbol()) == printer.variable
    is_same = is_named or not value.has(SR.symbol(printer.variable))
    is_same = is_same and unknown == printer.unknown and agree(found, value, random)
    is_same = is_same and [terms for terms, _ in pairs] == [[(1, k, 0)] for k in range(order)]
    is_same = is_same and all(agree(a, b, random) for (_, a), b in zip(pairs, values, strict=True))
    return "same" if is_same else "misread", source


@pytest.mark.parametrize("notation", TEXTBOOKS + PROGRAMS)
def test_nothing_is_silently_misread(notation):
    outcomes = [outcome(seed, notation) for seed in range(40)]
    assert not [source for kind, source in outcomes if kind == "misread"]
    assert sum(kind == "same" for kind, _ in outcomes) >= 5
    assert sum(kind == "refused" for kind, _ in outcomes) <= 4


@pytest.mark.parametrize("notation", TEXTBOOKS + PROGRAMS)
def test_declared_names_settle_nearly_everything(notation):
    outcomes = [outcome(seed, notation, is_declared=True) for seed in range(30)]
    assert not [source for kind, source in outcomes if kind in ("misread", "refused")]
    assert sum(kind == "same" for kind, _ in outcomes) >= 20
