"""The functions and constants that may be named in a text, in the spellings of several systems."""

import unicodedata
from collections.abc import Sequence
from functools import cache
from typing import Any

from sage.symbolic.ring import SR

from ...symbolic import held_integral
from ...symbolic.records import Record, spelled
from ...symbolic.trees import call, head, is_rational, power, subexpressions
from .limits import MAX_DEGREE, MAX_INDEX, require
from .steps import INDICATOR, SPELLINGS, apply_step


def _spelled(letter: str) -> str:
    word = unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    return word.title() if letter.isupper() else word


GREEK = {letter: _spelled(letter) for letter in "αβγδεζηθικλμνξρστυφχψωπΓΔΘΛΞΣΦΨΩ"} | {
    "ϑ": "theta",
    "ϕ": "phi",
    "ϵ": "epsilon",
    "µ": "mu",
    "ℏ": "hbar",
    "ħ": "hbar",
    "ℓ": "ell",
}
WORDS = frozenset(GREEK.values())

# These may be written without brackets, as in ``sin 2x``.
_CIRCULAR = ("sin", "cos", "tan", "cot", "sec", "csc")
_HYPERBOLIC = tuple(f"{name}h" for name in _CIRCULAR)
ELEMENTARY = frozenset(
    [f"{arc}{name}" for arc in ("", "arc") for name in _CIRCULAR + _HYPERBOLIC]
    + ["exp", "log", "ln", "sqrt"]
)

# These have no record under their name; the numbers are those of their arguments.
_OTHER = {"sqrt": 1, "integrate": 2, "hypergeometric2f1": 4}
DIFFERENTIATIONS = frozenset(["diff", "Diff", "derivative", "Derivative"])
EQUATIONS = frozenset(["Eq", "Equal"])
SOLVERS = frozenset(
    ["DSolve", "DSolveValue", "NDSolve", "NDSolveValue", "dsolve", "desolve", "ode2"]
)


def _key(name: str) -> str:
    return name.lower().replace("_", "")


def is_function(name: str) -> bool:
    """Whether the name denotes a function when a bracket follows it."""
    if len(name) < 4 and _key(name) in ("ai", "bi", "ci", "ei", "si") and not name.istitle():
        return False
    commands = DIFFERENTIATIONS | EQUATIONS | SOLVERS
    is_step = _key(name) in SPELLINGS or name == INDICATOR
    return bool(spelled(name)) or _key(name) in _OTHER or name in commands or is_step


def _require_small_powers(exponent: Any) -> None:
    """Sage computes the exponential of ``n * log(a)`` as a power."""
    for part in subexpressions(exponent):
        if head(part) == "*" and any(head(factor) == "log" for factor in part.operands()):
            for factor in filter(is_rational, part.operands()):
                require(abs(factor.pyobject()), MAX_DEGREE, "the exponent")


def apply_function(name: str, arguments: Sequence[Any]) -> Any:
    """The named function of symbolic expressions, or of lists of them."""
    if _key(name) in SPELLINGS:
        return apply_step(name, _key(name), arguments)
    key, records = _key(name), {record.arity: record for record in spelled(name)}
    counts = sorted(records) or [_OTHER[key]]
    if len(arguments) not in counts:
        numbers = " or ".join(map(str, counts))
        plural = "s" * (counts != [1])
        raise ValueError(f"{name} takes {numbers} argument{plural}, not {len(arguments)}")
    record = records.get(len(arguments))
    if any(isinstance(a, list) for a in arguments[record.lists if record else 0 :]):
        raise ValueError(f"a list is no argument for {name}")
    if record is not None:
        return _apply_record(name, record, arguments)
    if key == "sqrt":
        return power(arguments[0], SR.one() / 2)
    if key == "integrate":
        if not arguments[1].is_symbol():
            raise ValueError(f"the second argument of {name} must be a variable")
        return held_integral(*arguments)
    return apply_function("hypergeometric", [[*arguments[:2]], *arguments[2:]])


def _apply_record(name: str, record: Record, arguments: Sequence[Any]) -> Any:
    lists = [a if isinstance(a, list) else [a] for a in arguments[: record.lists]]
    others = arguments[record.lists :]
    if record.is_costly:
        for index in filter(is_rational, others[:2]):
            require(abs(index.pyobject()), MAX_INDEX, f"the argument of {name}")
    if record.name == "exp":
        _require_small_powers(arguments[0])
    value = call(record.function, *lists, *others)
    if value.is_infinity():
        raise ValueError(f"{name} is not finite at this argument")
    return value


@cache
def constants() -> dict[str, Any]:
    """The names of constants."""
    from sage.rings.infinity import Infinity
    from sage.symbolic.constants import I, e, euler_gamma, pi

    spellings = {
        "pi Pi %pi": pi,
        "e %e": e,
        "I i %i": I,
        "oo inf infinity Infinity infty": Infinity,
        "euler_gamma EulerGamma %gamma": euler_gamma,
    }
    return {name: SR(value) for names, value in spellings.items() for name in names.split()}
