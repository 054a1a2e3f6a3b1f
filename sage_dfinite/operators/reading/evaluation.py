"""The value of a syntax tree. Each method is named after a rule of the grammar."""

from collections.abc import Sequence
from typing import Any

from sage.rings.rational_field import QQ
from sage.symbolic.integration.integral import definite_integral
from sage.symbolic.ring import SR

from ...constants import as_integer, to_symbolic
from ...symbolic.pieces.points import over
from ...symbolic.trees import call, is_same_tree, substitute
from ...symbolic.unspecified import unspecified
from .ambiguity import undecided, written
from .forms import Form, Operator, Term, add, differentiate, multiply, negative, operator_power
from .limits import MAX_DEGREE, require
from .nodes import Derivative, Fault, Node, Token
from .scalars import Scalars, is_literal_zero
from .steps import INDICATOR, LATE_STEP, THE_VARIABLE, as_steps
from .text.line import LOGARITHM
from .vocabulary import DIFFERENTIATIONS, EQUATIONS, SOLVERS, apply_function

_UNCLEAR_REACH = "it is not clear what is differentiated: put it in brackets, as in d/dx (x y')"


def arguments(node: Node) -> list[Node]:
    """The entries in the brackets of a call or a group."""
    return node.parts[-1].parts if node.parts[-1] else []


def equations(nodes: Sequence[Node]) -> list[Node]:
    """The formulas, taken out of lists and of ``DSolve[...]``; ``a = b = c`` is two of them."""
    found = []
    for node in nodes:
        name = node.parts[0].value if node.kind == "call" else None
        if name in SOLVERS:
            found += equations(arguments(node)[:1])
        elif node.kind == "group" or name in EQUATIONS:
            inner = arguments(node)
            found += equations([Node("equation", inner, node.start)] if name else inner)
        elif node.kind == "equation":
            *sides, last = [p for p in node.parts if isinstance(p, Node)]
            found += [Node("equation", [side, last], side.start) for side in sides] or [last]
        else:
            found.append(node)
    return found


class Evaluation:
    """Values of trees. ``points`` lists the points at which unknowns were taken."""

    def __init__(self, scalars: Scalars, glued: frozenset[int], unknowns: Sequence[str]) -> None:
        self.scalars, self._unknowns = scalars, unknowns
        self._glued = glued  # the offsets of the tokens that have no space before them
        self.points: list[Any] = []

    def value(self, node: Node) -> Any:
        """A scalar, an operator or a form."""
        try:
            return getattr(self, f"_{node.kind.lower()}", self._misplaced)(node)
        except Fault:
            raise
        except (ValueError, ArithmeticError) as error:
            raise Fault(str(error), node.start) from None
        except RuntimeError as error:
            # Sage says so of such as oo - oo and sin(oo).
            if "indeterminate" not in str(error) and "infinity" not in str(error):
                raise
            raise Fault("this is not a finite number", node.start) from None

    def relation(self, node: Node) -> Any:
        """The left side minus the right side. A bound ``|y(p)| < oo`` is `0 y(p)`."""
        if node.kind in ("less", "bounded"):
            subject = node.parts[0]
            value = self.value(subject.parts[1] if subject.kind == "modulus" else subject)
            is_finite = node.kind == "bounded" or repr(self.value(node.parts[2])) == "+Infinity"
            if not (is_finite and isinstance(value, Form) and len(value) == 1):
                raise Fault("the only inequality that is supported is |y(p)| < oo", node.start)
            return Form(dict.fromkeys(value, QQ.zero()))
        if node.kind != "equation":
            return self.value(node)
        left, right = map(self.value, node.parts)
        for operator, other in ((left, right), (right, left)):
            if isinstance(operator, Operator) and (
                isinstance(other, dict) or not is_literal_zero(other)
            ):
                raise Fault("apply the operator to an unknown, as in (Dx^2 + x) y = 1", node.start)
        return add([left, negative(right)])

    def _misplaced(self, node: Node) -> Any:
        raise ValueError("malformed input: a relation stands inside a formula")

    def _scalar(self, node: Node, place: str) -> Any:
        value = self.value(node)
        if isinstance(value, Form):
            raise Fault(f"the equation is not linear: the unknown occurs in {place}", node.start)
        if isinstance(value, Operator):
            raise Fault(f"the derivation cannot occur in {place}", node.start)
        return value

    def _count(self, node: Node) -> int:
        count = as_integer(self._scalar(node, "an order"))
        if count is None or count < 0:
            raise Fault("the order of a derivative must be a nonnegative integer", node.start)
        return int(count)

    def _number(self, node: Node) -> Any:
        return node.parts

    def _value(self, node: Node) -> Any:
        return self.scalars.symbolic(node.parts)

    def _name(self, node: Node) -> Any:
        return self.scalars.name(
            self.scalars.variable if node.parts == THE_VARIABLE else node.parts
        )

    def _polynomial(self, node: Node) -> Any:
        require(max(node.parts[1]), MAX_DEGREE, "the degree")
        return self.scalars.polynomial(*node.parts)

    def _derivation(self, node: Node) -> Any:
        if node.parts is None:
            return Operator({1: self.scalars.name(self.scalars.variable)})
        return Operator({node.parts.order: QQ.one()})

    def _unknown(self, node: Node) -> Any:
        if self._unknowns and node.parts.name not in self._unknowns:
            x = self.scalars.symbolic(self.scalars.name(self.scalars.variable))
            return unspecified(node.parts.name, x, node.parts.order)
        return Form({Term(node.parts.name, node.parts.order): QQ.one()})

    def _applied(self, node: Node) -> Any:
        unknown: Derivative = node.parts[0].value
        if len(arguments(node)) != 1:
            raise ValueError(
                f"{unknown.name} must depend on one variable: partial equations are not supported"
            )
        point = to_symbolic(self._scalar(arguments(node)[0], "an argument"))
        x = self.scalars.variable
        if unknown.name not in self._unknowns and (self._unknowns or node.start < 0):
            return unspecified(str(unknown.name), self.scalars.symbolic(point), unknown.order)
        if str(point) == x:
            return Form({Term(str(unknown.name), unknown.order): QQ.one()})
        if x in map(str, point.variables()):
            raise ValueError(
                f"the argument of {unknown.name} must be {x}, not {point}: delay and functional "
                f"equations are not supported; for a product write {unknown.name}*(...)"
            )
        return Form({Term(str(unknown.name), unknown.order, self._index(point)): QQ.one()})

    def _index(self, point: Any) -> int:
        if not any(is_same_tree(point, p) for p in self.points):
            self.points.append(point)
        return next(i for i, p in enumerate(self.points) if is_same_tree(point, p))

    def _integral(self, integrand: Node, *limits: Node) -> Any:
        """A definite integral. One of unknowns is a form, whose points are weighted intervals."""
        t, start, end = (self.scalars.symbolic(self._scalar(n, "a limit")) for n in limits)
        value, x = self.value(integrand), SR.symbol(self.scalars.variable)
        if not t.is_symbol() or isinstance(value, Operator):
            raise ValueError("a definite integral is written as integrate(y, x, 0, 1)")
        if not isinstance(value, Form):
            return call(definite_integral, value, t, start, end)
        if (
            start.has(x)
            or end.has(x)
            or str(t) != str(x)
            and any(SR(c).has(x) for c in value.values())
        ):
            raise ValueError("integral equations are not supported: differentiate the equation")
        terms = []
        for term, c in value.items():
            if term is None:
                raise ValueError("the integrand must be linear in the unknown: integrate the rest")
            if str(x if term.point is None else self.points[term.point]) != str(t):
                raise ValueError(f"the unknown in this integral must be taken at {t}")
            interval = over(substitute(SR(c), {t: x}), x, start, end)
            terms.append(Form({term._replace(point=self._index(interval)): QQ.one()}))
        return add(terms)

    def _group(self, node: Node) -> Any:
        if len(arguments(node)) != 1:
            raise ValueError("malformed input: these brackets must hold one formula")
        return self.value(arguments(node)[0])

    def _sum(self, node: Node) -> Any:
        terms, sign = [], "+"
        for part in node.parts:
            if isinstance(part, Token):
                sign = part.value
            else:
                terms.append(negative(self.value(part)) if sign == "-" else self.value(part))
        return add(terms)

    def _product(self, node: Node) -> Any:
        factors: list[Any] = []
        for place, part in enumerate(node.parts):
            previous = node.parts[place - 1] if place else part
            if isinstance(part, Token):
                continue
            if previous.kind == "SLASH":
                factors.append(self._reciprocal(part))
                self._refuse_glued(node.parts[place : place + 2])
            elif place and previous.kind == "DERIVATION":
                factors[-1:] = self._after_derivation(previous, part, part is node.parts[-1])
            else:
                factors.append(self.value(part))
        kinds = [type(factor) for factor in factors]
        if Form in kinds[:-1] and Operator in kinds[: kinds.index(Form)]:
            raise ValueError(_UNCLEAR_REACH)
        return self._multiplied(factors)

    def _multiplied(self, factors: list[Any]) -> Any:
        """The product by halves; a scalar acts as an operator, so the order is free."""
        if len(factors) == 1:
            return factors[0]
        middle = len(factors) // 2
        left, right = self._multiplied(factors[:middle]), self._multiplied(factors[middle:])
        return multiply(left, right, self.scalars)

    def _after_derivation(self, derivation: Node, operand: Node, is_last: bool) -> list[Any]:
        """The factors for ``D f``: in ``d/dx (x^2)`` the derivation is applied, not composed."""
        operator, value = self.value(derivation), self.value(operand)
        if isinstance(value, Form):
            return [multiply(operator, value, self.scalars)]
        if derivation.parts and derivation.parts.name == "" and not isinstance(value, Operator):
            if is_last:
                return [differentiate(value, derivation.parts.order, self.scalars)]
            if operand.kind == "group":
                raise ValueError(_UNCLEAR_REACH)
        return [operator, value]

    def _refuse_glued(self, parts: Sequence[Any]) -> None:
        """People read ``1/2x`` as `1/(2x)`, and programs as `x/2`."""
        is_glued = len(parts) == 2 and isinstance(parts[1], Node) and parts[1].start in self._glued
        if is_glued and not isinstance(self.value(parts[1]), dict):
            below = written("a part of the denominator", "brackets as in 1/(2x)")
            raise undecided("this factor", below, written("a factor", "(1/2)x"), parts[1].start)

    def _reciprocal(self, node: Node) -> Any:
        return self.scalars.power(self._scalar(node, "a denominator"), -QQ.one())

    def _fraction(self, node: Node) -> Any:
        return multiply(self._reciprocal(node.parts[2]), self.value(node.parts[1]), self.scalars)

    def _root(self, node: Node) -> Any:
        return self.scalars.power(
            self._scalar(node.parts[2], "a root"), self._reciprocal(node.parts[1])
        )

    def _power(self, node: Node) -> Any:
        base, exponent = self.value(node.parts[0]), self._scalar(node.parts[2], "an exponent")
        if not isinstance(base, dict):
            return self.scalars.power(base, exponent)
        count = as_integer(exponent)
        if isinstance(base, Operator):
            if count is None or count < 0:
                raise ValueError("the exponent of an operator must be a nonnegative integer")
            return operator_power(base, int(count), self.scalars)
        if count != 1:
            raise ValueError("the equation is not linear: the unknown is raised to a power")
        return base

    def _primed(self, node: Node) -> Any:
        return differentiate(self.value(node.parts[0]), node.parts[1].value, self.scalars)

    def _method(self, node: Node) -> Any:
        return self._differentiated(node.parts[0], arguments(node))

    def _differentiated(self, subject: Node, directions: Sequence[Node]) -> Any:
        """The derivative along ``x, x``, ``x, 2``, ``x$2``, ``(x, 2)`` or ``{x, 2}``."""
        entries: list[Node] = []
        for node in directions:
            is_pair = node.kind == "repetition"
            inner = arguments(node) if node.kind == "group" else [node]
            entries += node.parts[::2] if is_pair else inner
        order = 0 if entries else 1
        for previous, node in zip([None, *entries], entries, strict=False):
            if node.kind == "NAME":
                order += 1
            else:
                order += self._count(node) - (previous is not None and previous.kind == "NAME")
        return differentiate(self.value(subject), order, self.scalars)

    def _function(self, name: str, nodes: Sequence[Node]) -> Any:
        def argument(node: Node) -> Any:
            if node.kind == "group" and (len(arguments(node)) != 1 or "yper" in name):
                return [argument(entry) for entry in arguments(node)]
            return self.scalars.symbolic(self._scalar(node, f"the argument of {name}"))

        if name in EQUATIONS or name in SOLVERS or name in DIFFERENTIATIONS:
            raise ValueError(f"malformed input: {name} is misplaced")
        if name == "integrate" and len(nodes) == 4:
            return self._integral(*nodes)
        values = [argument(node) for node in nodes]
        if name == INDICATOR:
            return as_steps(SR(values[0]), SR.symbol(self.scalars.variable))
        if late := LATE_STEP.fullmatch(name):
            start = QQ(late[1]) if late[1].isdigit() else self.scalars.name(late[1])
            return apply_function("heaviside", [values[0] - start])
        if base := LOGARITHM.fullmatch(name):
            values.append(SR(QQ(base[1])) if base[1].isdigit() else Scalars("").name(base[1]))
            name = "log"
        if name in ("log", "Log") and len(values) == 2:
            # Mathematica puts the base first; Sage and SymPy, last.
            top, bottom = (
                apply_function("log", [v]) for v in values[:: 1 if name == "log" else -1]
            )
            return top * self.scalars.power(bottom, -QQ.one())
        return apply_function(name, values)

    def _call(self, node: Node) -> Any:
        name, (first, *rest) = node.parts[0].value, arguments(node)
        if name in DIFFERENTIATIONS:
            return self._differentiated(first, rest)
        return self._function(name, [first, *rest])

    def _factorial(self, node: Node) -> Any:
        return self._function("factorial", node.parts[:1])

    def _modulus(self, node: Node) -> Any:
        return self._function("abs", node.parts[1:])
