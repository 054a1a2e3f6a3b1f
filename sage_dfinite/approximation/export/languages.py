"""Programs in NumPy and in C. Both run the operations that were analysed, in the same order."""

from collections.abc import Callable, Sequence
from math import inf

import numpy as np
from numpy.typing import ArrayLike

from ..proof.accuracy import rounded_up
from .pieces import Export, Piece
from .programs import LIBRARY, Constant, Horner, Program, Truncated, Variable
from .translation import is_left_out

_IN_NUMPY: dict[str, Callable[..., np.ndarray]] = {
    **{name: getattr(np, name) for name in ("negative", *LIBRARY) if name != "atan"},
    "atan": np.arctan,
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "pow": np.power,
}
_C_WORDS = """auto break case char complex const continue default do double else enum extern float
    for goto if inline int long register restrict return short signed sizeof static struct switch
    typedef union unsigned void volatile while main pow I NAN y0 y1 yn j0 j1 jn gamma erf"""
_LONGEST_INLINE = 8


def _is_complex(export: Export) -> bool:
    return not all(is_left_out(piece.parts.imaginary) for piece in export.pieces)


def numpy_function(
    export: Export | None, formula: Callable[[complex], complex]
) -> Callable[[ArrayLike], np.ndarray]:
    """A function that maps arrays to arrays. The slow ``formula`` serves where no piece does."""
    pieces = [] if export is None else [*export.pieces, *export.limits]
    kind = complex if export is not None and _is_complex(export) else float

    def evaluate(points: ArrayLike) -> np.ndarray:
        array = np.asarray(points)
        flat = array.astype(complex if np.iscomplexobj(array) else float).ravel()
        values, is_left = np.full(flat.shape, np.nan, np.result_type(kind, flat)), np.isfinite(flat)
        for piece in pieces:
            inside = (
                is_left & (flat.imag == 0) & (piece.low <= flat.real) & (flat.real <= piece.high)
            )
            if inside.any():
                real, imaginary = (_run(part, flat.real[inside]) for part in piece.parts)
                values[inside] = real + 1j * imaginary if kind is complex else real
                is_left &= ~inside
        if is_left.any():
            others = np.array([complex(formula(point)) for point in flat[is_left].tolist()])
            values = values.astype(complex) if others.imag.any() else values
            values[is_left] = others if np.iscomplexobj(values) else others.real
        return values.reshape(array.shape)[()]

    return evaluate


def _run(program: Program, x: np.ndarray) -> np.ndarray | float:
    if isinstance(program, Variable):
        return x
    if isinstance(program, Constant):
        return program.double
    if isinstance(program, Truncated):
        return _run(program.kept, x)
    if isinstance(program, Horner):
        variable, result = _run(program.variable, x), _run(program.coefficients[-1], x)
        for c in program.coefficients[-2::-1]:
            result = result * variable + c.double
        return result
    return _IN_NUMPY[program.name](*(_run(operand, x) for operand in program.operands))


def c_function(export: Export, name: str) -> str:
    """The source of a function from ``double`` to ``double``, or to ``double complex``."""
    is_name = isinstance(name, str) and name.isascii() and name.isidentifier()
    if not is_name or name in LIBRARY or name in _C_WORDS.split():
        raise ValueError(f"{name!r} is not a free name for a C function")
    is_complex, pieces, lines = _is_complex(export), export.pieces, []
    for limit in export.limits:
        lines += [f"if (x == {limit.low!r})", *_indented(_returning(limit, is_complex))]
    if not export.is_formula:
        lines += [f"if (!({pieces[0].low!r} <= x && x <= {pieces[-1].high!r}))", "    return NAN;"]
    bound = rounded_up(export.bound.upper())
    interval = f"[{export.setting.low}, {export.setting.high}]"
    return "\n".join(
        [
            *["#include <complex.h>"] * is_complex,
            "#include <math.h>",
            "",
            f"/* |{name}(x) - y| <= {bound}*max(1, |y|) on {interval}, rounding included */",
            f"{'double complex' if is_complex else 'double'} {name}(double x)",
            "{",
            *_indented(lines + _search(pieces, is_complex)),
            "}",
        ]
    )


def _indented(lines: Sequence[str]) -> list[str]:
    return [f"    {line}" for line in lines]


def _search(pieces: Sequence[Piece], is_complex: bool) -> list[str]:
    if len(pieces) == 1:
        return _returning(pieces[0], is_complex)
    left, right = pieces[: len(pieces) // 2], pieces[len(pieces) // 2 :]
    return [
        f"if (x < {right[0].low!r}) {{",
        *_indented(_search(left, is_complex)),
        "} else {",
        *_indented(_search(right, is_complex)),
        "}",
    ]


def _returning(piece: Piece, is_complex: bool) -> list[str]:
    writer = _Writer()
    value = writer.text(piece.parts.real)
    if is_complex:
        value += f" + {writer.operand(piece.parts.imaginary)}*I"
    return [*writer.lines, f"return {value};"]


class _Writer:
    """Expressions, and in ``lines`` the statements that must come before them."""

    def __init__(self) -> None:
        self.lines: list[str] = []

    def text(self, program: Program) -> str:
        if isinstance(program, Variable):
            return "x"
        if isinstance(program, Constant):
            return repr(program.double) if abs(program.double) < inf else "NAN"
        if isinstance(program, Truncated):
            return self.text(program.kept)
        if isinstance(program, Horner):
            return self._polynomial(program)
        if program.name == "negative":
            return f"-{self.operand(program.operands[0])}"
        if program.name in "+-*/":
            sign = f" {program.name} " if program.name in "+-" else program.name
            return sign.join(map(self.operand, program.operands))
        return f"{program.name}({', '.join(map(self.text, program.operands))})"

    def operand(self, program: Program) -> str:
        text = self.text(program)
        is_call = getattr(program, "name", None) in (*LIBRARY, "pow")
        is_positive = isinstance(program, Constant) and program.double >= 0
        return text if is_call or is_positive or text.isidentifier() else f"({text})"

    def _polynomial(self, program: Horner) -> str:
        variable, numbers = self.text(program.variable), list(map(self.text, program.coefficients))
        index = len(self.lines)
        if not variable.isidentifier():
            self.lines.append(f"const double u{index} = {variable};")
            variable = f"u{index}"
        if len(numbers) <= _LONGEST_INLINE:
            text = numbers.pop()
            for number in reversed(numbers):
                text = (
                    f"{variable}*({text})" if number == "0.0" else f"{number} + {variable}*({text})"
                )
            return text
        rows = (", ".join(numbers[k : k + 3]) + "," for k in range(0, len(numbers), 3))
        self.lines += [
            f"static const double c{index}[] = {{",
            *_indented(list(rows)),
            "};",
            f"double p{index} = c{index}[{len(numbers) - 1}];",
            f"for (int k = {len(numbers) - 2}; k >= 0; k--)",
            f"    p{index} = p{index}*{variable} + c{index}[k];",
        ]
        return f"p{index}"
