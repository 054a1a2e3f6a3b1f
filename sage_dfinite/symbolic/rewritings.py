"""Named functions in terms of simpler ones."""

from .records import Formula

# The circular functions in terms of the sine and the cosine; the hyperbolic ones likewise.
QUOTIENTS: dict[str, Formula] = {
    "sin": lambda s, c: s,
    "cos": lambda s, c: c,
    "tan": lambda s, c: s / c,
    "cot": lambda s, c: c / s,
    "sec": lambda s, c: 1 / c,
    "csc": lambda s, c: 1 / s,
}
