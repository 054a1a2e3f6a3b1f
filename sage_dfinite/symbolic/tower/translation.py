"""From Sage's expressions to the elements of a tower."""

from collections.abc import Callable, Sequence
from functools import cache, partial, reduce
from operator import add, mul
from typing import Any, TypeVar

from sage.rings.integer import Integer
from sage.rings.number_field.number_field_element import NumberFieldElement
from sage.rings.qqbar import AlgebraicNumber_base, QQbar
from sage.rings.rational import Rational
from sage.rings.rational_field import QQ
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ...errors import UndecidedError
from ..derivatives import derivative
from ..records import Formula, Record, named, record_of, template
from ..trees import ExpressionTable, head, is_rational, subexpressions
from .exponentials import Exponentials
from .fractions import Fraction
from .generators import Tower, TowerFull
from .special import SpecialFunctions

Result = TypeVar("Result")
_CAPACITIES = (16, 64, 256, 1024)


def translated(
    work: Callable[["Translation", list[Fraction]], Result],
    expressions: Sequence[Expression],
    x: Expression | None = None,
) -> Result:
    """Call ``work`` on the images of the expressions in one tower, whose variable is ``x``."""
    for capacity in _CAPACITIES:
        try:
            translation = Translation(capacity, expressions, x)
            return work(translation, [translation.fraction(e) for e in expressions])
        except TowerFull:
            continue
    raise UndecidedError(f"the expression has more than {_CAPACITIES[-1]} different kernels")


class Translation:
    """A tower for some expressions. ``names`` are those of the special functions in them."""

    def __init__(
        self, capacity: int, expressions: Sequence[Expression], x: Expression | None
    ) -> None:
        self.tower = Tower(capacity)
        self.exponentials = Exponentials(self.tower)
        self.special = SpecialFunctions(self)
        self._x = x
        self._known = self._known_outside = ExpressionTable()
        self._binding: dict[str, Fraction] | None = None
        self._symbols: dict[str, Fraction] = {}
        members: list[Expression] = []
        for expression in expressions:
            _collect_members(expression, members)
        self.names = {name for member in members for name in _names(record_of(member))}
        for member in members:
            self._announce(member)

    def fraction(self, expression: Expression) -> Any:
        """The image of an expression; a list of images for a tuple."""
        name = head(expression)
        if not name:
            return self._leaf(expression)
        operands = expression.operands()
        if name in ("+", "*"):
            return reduce(add if name == "+" else mul, map(self.fraction, operands))
        if name == "tuple":
            return [self.fraction(operand) for operand in operands]
        if name == "^" and operands[1].is_integer() and operands[1].is_numeric():
            return self.fraction(operands[0]) ** int(operands[1])
        known = self._known.get(expression)
        if known is None:
            known = self._known.put(expression, self._function(name, expression, operands))
        return known

    def _announce(self, member: Expression) -> None:
        arguments = [self.fraction(operand) for operand in member.operands()]
        self.special.announcing = True
        self._image(record_of(member), arguments)
        self.special.announcing = False

    def _image(self, record: Record | None, arguments: Sequence[Fraction]) -> Fraction | None:
        if record is not None and record.reduction is not None:
            return record.reduction(self, *arguments)
        if record is None or record.definition is None:
            return None
        return self._of_formula(record.definition, arguments)

    def wronskian(self, name: str, arguments: Sequence[Fraction]) -> Fraction:
        """The Wronskian in the record of the function with this name."""
        pair = named(name, len(arguments)).wronskian
        assert pair is not None
        return self._of_formula(pair[1], arguments)

    def _of_formula(self, formula: Formula, arguments: Sequence[Fraction]) -> Fraction:
        names, expression = template(formula, len(arguments))
        return self._within(dict(zip(names, arguments, strict=True)), expression)

    def _within(self, binding: dict[str, Fraction] | None, expression: Expression) -> Fraction:
        """The image of an expression whose symbols stand for given images, or for themselves."""
        outer = self._binding, self._known
        self._binding = binding
        self._known = self._known_outside if binding is None else ExpressionTable()
        try:
            return self.fraction(expression)
        finally:
            self._binding, self._known = outer

    def _function(self, name: str, expression: Expression, operands: list[Expression]) -> Fraction:
        if name == "^":
            exponent = self.fraction(operands[1])
            if exponent.integer() is not None:
                return self.exponentials.power(self.fraction(operands[0]), exponent)
            return self.exponentials.exp(exponent * self._log(operands[0]))
        if name == "log" and len(operands) == 1:
            return self._log(operands[0])
        arguments = [self.fraction(operand) for operand in operands]
        if (image := self._image(record_of(expression), arguments)) is not None:
            return image
        if any(isinstance(argument, list) for argument in arguments):
            raise UndecidedError(f"nothing is known about {expression}")
        return self.special.kernel(name, arguments, partial(self._slope, expression, self._binding))

    def _slope(self, expression: Expression, binding: dict[str, Fraction] | None) -> Fraction:
        if binding is None:
            return self._within(None, derivative(expression, self._x))
        terms = (
            self._within(binding, derivative(expression, SR.symbol(name))) * image.derivative()
            for name, image in binding.items()
            if not image.derivative().is_zero()
        )
        return sum(terms, self.tower.number(0))

    def _log(self, argument: Expression) -> Fraction:
        """The logarithm, split where that is right on every branch."""
        name, operands = head(argument), argument.operands()
        if name == "exp" and is_rational(operands[0]):
            return self.fraction(operands[0])
        if name == "^" and is_rational(operands[1]):
            exponent = QQ(operands[1])
            if _is_positive(operands[0]) or -1 < exponent < 1:
                return self._log(operands[0]) * exponent
        if name == "*" and (positive := [f for f in operands if _is_positive(f)]):
            rest = [f for f in operands if not _is_positive(f)]
            parts = [*positive, reduce(mul, rest)] if rest else positive
            return reduce(add, map(self._log, parts))
        return self.exponentials.log(self.fraction(argument))

    def _leaf(self, leaf: Expression) -> Fraction:
        if leaf.is_numeric():
            return self._number(leaf.pyobject())
        name = str(leaf)
        if leaf.is_symbol():
            if self._binding is not None:
                return self._binding[name]
            if name not in self._symbols:
                is_variable = self._x is not None and name == str(self._x)
                change = (lambda: self.tower.number(1)) if is_variable else None
                self._symbols[name] = self.tower.generator(change, independent=True)
            return self._symbols[name]
        if name == "pi":
            return self.exponentials.pi()
        if name == "golden_ratio":
            return (1 + self.exponentials.sqrt(self.tower.number(5))) / 2
        if leaf.is_infinity() or name == "NaN":
            raise ZeroDivisionError(f"{leaf} is not a number")
        return self.special.kernel(name, [], lambda: self.tower.number(0))

    def _number(self, number: Any) -> Fraction:
        if isinstance(number, int | Integer | Rational):
            return self.tower.number(number)
        if isinstance(number, AlgebraicNumber_base):
            field, number, embedding = number.as_number_field_element()
            if field.degree() == 1:
                return self.tower.number(number)
            root = QQbar(embedding(field.gen()))
        elif isinstance(number, NumberFieldElement) and number.parent().coerce_embedding():
            root = QQbar(number.parent().gen())
        else:
            raise UndecidedError(f"{number} is not an exact complex number")
        generator = self.tower.algebraic(root)
        return reduce(lambda s, c: s * generator + c, number.list()[::-1], self.tower.number(0))


@cache
def _names(record: Record) -> frozenset[str]:
    """The name of a function, and those in its definition."""
    inner = () if record.reduction else subexpressions(template(record.definition, record.arity)[1])
    return frozenset([record.name, *map(head, inner)])


def _collect_members(expression: Expression, members: list[Expression]) -> None:
    name = head(expression)
    if name:
        for operand in expression.operands():
            _collect_members(operand, members)
        if (record := record_of(expression)) is not None and record.is_contiguous:
            members.append(expression)


def _is_positive(expression: Expression) -> bool:
    """Whether the form of a constant shows it to be positive."""
    name, operands = head(expression), expression.operands()
    if not name:
        return expression.pyobject() > 0 if is_rational(expression) else str(expression) == "pi"
    if name in ("+", "*"):
        return all(map(_is_positive, operands))
    if name == "^":
        return _is_positive(operands[0]) and is_rational(operands[1])
    return name == "exp" and is_rational(operands[0])
