"""The solution of a problem by mpmath alone."""

import ast
import operator
from dataclasses import replace
from fractions import Fraction

import mpmath

_OPERATIONS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}


def number(value):
    value = Fraction(value)
    return mpmath.mpf(value.numerator) / value.denominator


def function_of(text, parameters):
    """The text as a function of x, on mpmath's numbers."""

    def build(node):
        if isinstance(node, ast.BinOp):
            combine, left, right = _OPERATIONS[type(node.op)], build(node.left), build(node.right)
            return lambda x: combine(left(x), right(x))
        if isinstance(node, ast.UnaryOp):
            inner = build(node.operand)
            return lambda x: -inner(x)
        if isinstance(node, ast.Call):
            outer, inner = getattr(mpmath, node.func.id.replace("arc", "a")), build(node.args[0])
            return lambda x: outer(inner(x))
        if isinstance(node, ast.Name) and node.id == "x":
            return lambda x: x
        constant = number(parameters[node.id] if isinstance(node, ast.Name) else node.value)
        return lambda x: constant

    return build(ast.parse(text.replace("^", "**"), mode="eval").body)


class Reference:
    """The jets of the solution, by Gragg's extrapolated midpoint rule on straight lines."""

    def __init__(self, problem):
        self._functions = [
            function_of(text, problem.parameters)
            for text in [*problem.coefficients, problem.right_side]
        ]
        if problem.posed == "series":
            self._known = dict([self._next_to_singular_point()])
        else:
            self._known = {complex(problem.start): list(map(complex, problem.values))}
        self._problem = problem
        self._is_series = problem.posed == "series"

    def _next_to_singular_point(self):
        """The coefficients are cubic at most, which gives the series by a short recurrence."""
        with mpmath.workdps(40):
            q, p, lead = (mpmath.taylor(f, 0, 3) + [0] for f in self._functions[:3])
            terms = [mpmath.mpf(1)]
            for n in range(1, 400):
                rest = sum(
                    terms[k] * (q[n - 1 - k] + k * p[n - k] + k * (k - 1) * lead[n + 1 - k])
                    for k in range(max(0, n - 3), n)
                )
                terms.append(-rest / (n * p[0] + n * (n - 1) * lead[1]))
        self._terms = [complex(term) for term in reversed(terms)]
        return 0j, [1, complex(terms[1])]

    def jet(self, point):
        """The value and the derivatives at a complex point, reached from the nearest known one."""
        point = complex(point)
        if self._is_series:
            value = slope = 0j
            for term in self._terms:
                value, slope = value * point + term, slope * point + value
            return [value, slope]
        start = min(self._known, key=lambda known: abs(known - point))
        self._known[point] = self._along(start, point, self._known[start])
        return self._known[point]

    def uncertainty(self, point):
        """How far rounding at the start may move the value, where other solutions grow fast."""
        if self._is_series:
            return 0
        values = [v + 1e-11 * (k + 1 + abs(v)) for k, v in enumerate(self._problem.values)]
        moved = Reference(replace(self._problem, values=values))
        return abs(moved.jet(point)[0] - self.jet(point)[0])

    def _slope(self, x, jet):
        *lower, lead, right_side = (complex(f(mpmath.mpc(x))) for f in self._functions)
        return [*jet[1:], (right_side - sum(map(operator.mul, lower, jet))) / lead]

    def _along(self, start, end, jet):
        if abs(end - start) <= 0.75:
            rows = []
            for k in range(1, 8):
                row = [self._midpoints(start, end, jet, 2 * k)]
                for j, old in enumerate(rows[-1] if rows else [], 1):
                    ratio = (k / (k - j)) ** 2 - 1
                    row.append([a + (a - b) / ratio for a, b in zip(row[-1], old, strict=True)])
                rows.append(row)
                size = max(map(abs, row[-1]))
                if k > 2 and max(map(abs, map(operator.sub, *row[-2:]))) <= 1e-13 * size:
                    return row[-1]
        middle = (start + end) / 2
        return self._along(middle, end, self._along(start, middle, jet))

    def _midpoints(self, start, end, jet, steps):
        h = (end - start) / steps
        old, new = jet, [a + h * b for a, b in zip(jet, self._slope(start, jet), strict=True)]
        for k in range(1, steps):
            slope = self._slope(start + k * h, new)
            old, new = new, [a + 2 * h * b for a, b in zip(old, slope, strict=True)]
        return new
