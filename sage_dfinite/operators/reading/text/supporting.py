"""
The names beside the differentiated unknowns: unspecified functions, as in ``y' = f(x)``, and the
unknowns of algebraic equations, as ``j`` in ``q' = j, 2j + q = 5``.

A system has as many unknowns as equations. So the count tells how many names are missing, or how
many of the differentiated ones are given.
"""

import re
from collections import Counter
from collections.abc import Collection, Sequence

from ..ambiguity import Reading
from ..steps import INDICATOR, SPELLINGS
from ..vocabulary import constants
from .line import Line, is_letter

# These stand for steps and for the special functions of tables, or are differentiated as data.
_RESERVED = re.compile(
    r"[JYIKHPTL]_?(\d|_n|_nu)|[HU]|delta|[Tt]heta|[uH]_(\d+|[a-dT]|pi|tau)|Pi|zeta|Gamma"
)
USUALLY_GIVEN = frozenset("fghFGpqrabckEV")


def _is_applied(line: Line, i: int, variable: str | None = None) -> bool:
    """Whether the name has brackets, which hold just the variable if that is named."""
    i += 1 + line.kinds(i + 1, "PRIMES")
    if not line.kinds(i, "OPEN") or line.at(i).value == "{":
        return False
    is_lone = line.kinds(i + 1, "NAME", "_CLOSE") and line.at(i + 1).value == variable
    return variable is None or is_lone and (line.touches(i) or line.at(i - 1).value in "fgh")


def given_functions(line: Line, unknowns: Collection[str], variable: str) -> tuple[str, ...]:
    """The letters that always have an argument, which is at least once the variable itself."""
    if "OPEN" not in line.present:
        return ()
    names = {line.at(i).value for i in line.places if _is_applied(line, i, variable)}
    names -= {line.at(i).value for i in line.places if not _is_applied(line, i)}
    names -= {*unknowns, *line.parameters, variable, "D", "pi"}
    usable = (n for n in names if is_letter(n) or re.fullmatch(r"[A-Za-z](in|out|ext)", n))
    return tuple(
        sorted(n for n in usable if not _RESERVED.fullmatch(n) and not line.is_function(n))
    )


def shows_time(line: Line) -> bool:
    """Whether there is no `x`, and `t` is the argument of a step or of a function of one letter."""
    if "t" not in line.names or any(name.startswith("x") or name == "t'" for name in line.names):
        return False
    for i in (i for i in line.places if line.kinds(i + 1, "OPEN")):
        name = line.at(i).value
        is_step = name.lower().replace("_", "") in SPELLINGS or name == INDICATOR
        is_step |= name in ("delta", "theta", "Theta", "H", "U", "u") and line.touches(i + 1)
        if is_step and line.holds(i + 2, line.partner(i + 1), "t"):
            return True
        if is_letter(name) and _is_applied(line, i, "t"):
            return True
    return False


def equations_in(line: Line, unknowns: Collection[str], variable: str) -> list[range]:
    """The places of the statements that are neither conditions nor definitions."""
    commas = [i for i in line.level(0, len(line.tokens)) if line.kinds(i, "_COMMA")]
    if not commas and line.kinds(0, "OPEN") and line.partner(0) == len(line.tokens) - 1:
        bounds = [0, *line.inside(0, "_COMMA"), len(line.tokens) - 1]
    else:
        bounds = [-1, *commas, len(line.tokens)]
    statements = (range(a + 1, b) for a, b in zip(bounds, bounds[1:], strict=False))
    return [places for places in statements if _is_equation(line, places, unknowns, variable)]


def _is_derivative(name: str, unknowns: Collection[str]) -> bool:
    return any(re.fullmatch(rf"D\d*{u}|{u}_([xtzr])\1*", name) for u in unknowns)


def _holds(line: Line, name: str, unknowns: Collection[str]) -> bool:
    """Whether the name is an unknown, a derivative such as ``Dy`` or a product such as ``ay``."""
    if name in unknowns or _is_derivative(name, unknowns):
        return True
    return name.endswith(tuple(unknowns)) and not line.is_function(name) and name not in constants()


def _is_equation(line: Line, places: range, unknowns: Collection[str], variable: str) -> bool:
    tokens = [(i, line.at(i)) for i in places]
    own = [
        i
        for i, t in tokens
        if t.kind == "UNKNOWN" or t.kind == "NAME" and _holds(line, t.value, unknowns)
    ]
    if any(t.kind in ("BOUNDED", "LESS") or t.value == "integrate" for _, t in tokens):
        return False
    if own:
        return not all(_is_at_point(line, i, variable) for i in own)
    names = {t.value for _, t in tokens if t.kind == "NAME" and not line.is_function(t.value)}
    is_definition = line.kinds(places.start + 1, "OPEN") and len(_applied(line, places)) == 1
    has_relation = any(t.kind == "EQUALS" for _, t in tokens)
    is_value = line.kinds(places.start + 1, "EQUALS") and len(names - constants().keys()) < 2
    return has_relation and not is_definition and not is_value


def _applied(line: Line, places: range) -> set[str]:
    names = (i for i in places if line.kinds(i, "NAME") and is_letter(line.at(i).value))
    letters = {line.at(i).value for i in names if line.kinds(i + 1, "OPEN") and line.touches(i + 1)}
    return {name for name in letters if not _RESERVED.fullmatch(name)}


def _is_at_point(line: Line, i: int, variable: str) -> bool:
    opening = next((j for j in range(i + 1, i + 7) if line.kinds(j, "OPEN")), None)
    while opening is not None and line.kinds(opening - 1, "POWER"):
        opening = line.partner(opening) + 1
    if opening is None or not line.kinds(opening, "OPEN"):
        return False
    is_own = (
        opening == i + 1 or line.at(i + 1).kind in ("PRIMES", "POWER") and line.touches(opening)
    )
    is_own &= opening <= i + 2 or line.kinds(i + 1, "POWER", "OPEN")
    return is_own and not line.holds(opening, line.partner(opening), variable)


def algebraic_unknowns(
    line: Line, unknowns: Sequence[str], variable: str, hints: Collection[str]
) -> list[str]:
    """The unknowns that are never differentiated, if there are more equations than others."""
    equations = equations_in(line, unknowns, variable)
    if (missing := len(equations) - len(unknowns)) <= 0:
        return []
    others = {*unknowns, *line.parameters, *constants(), variable} - {"i", "I", "e"}
    counts, alone = Counter[str](), set(hints)
    for places in equations:
        names = {line.at(i).value for i in places if line.kinds(i, "NAME")}
        names = {name for name in names if not _is_derivative(name, unknowns)}
        counts.update(names - others - {*line.parameters, *unknowns, variable})
        if line.kinds(places.start, "NAME", "EQUALS") or line.kinds(
            places.start, "NAME", "OPEN", "NAME", "_CLOSE", "EQUALS"
        ):
            alone.add(line.at(places.start).value)
    applied = {line.at(i).value for i in line.places if _is_applied(line, i, variable)}
    ranks: dict[str, tuple[int, ...]] = {
        name: (name in alone, count > 1, name in applied, count)
        for name, count in counts.items()
        if not line.is_function(name) and not _RESERVED.fullmatch(name) or name[:2] in ("u_", "I_")
    }
    return best_unknowns(ranks, missing, line)


def best_unknowns(ranks: dict[str, tuple[int, ...]], missing: int, line: Line | None) -> list[str]:
    """So many names with the highest ranks; none if there are too few."""
    names = sorted(ranks, key=lambda name: ranks[name], reverse=True)
    chosen, rest = names[:missing], names[missing:]
    if len(chosen) < missing:
        return []
    if rest and ranks[rest[0]] == ranks[chosen[-1]]:
        tied = [name for name in names if ranks[name] == ranks[rest[0]]]
        raise ValueError(
            f"a system needs one equation for each unknown, and it is not clear which of "
            f"{', '.join(sorted(tied))} are unknowns: name all unknowns with unknown="
        )
    doubtful = [name for name in chosen if not ranks[name][0]]
    if line is not None and doubtful and rest and (ranks[rest[0]][1] or not ranks[chosen[-1]][1]):
        way = "name all unknowns with unknown="
        line.doubts.choose(doubtful[-1], Reading("an unknown", way), Reading(f"{rest[0]}", way))
    if line is not None:
        return sorted(chosen, key=[token.value for token in line.tokens].index)
    return sorted(chosen, key=list(ranks).index)


def without_given(line: Line, unknowns: Sequence[str], variable: str) -> list[str]:
    """The differentiated names, less those like ``f`` in ``y' + y = f'(x)``."""
    bare = {line.at(i).value for i in line.places if not _is_applied(line, i)}
    kept = [name for name in unknowns if name not in USUALLY_GIVEN or name in bare]
    if len(kept) == len(unknowns) or "AT" in line.present:
        return list(unknowns)
    fits = kept and len(equations_in(line, unknowns, variable)) == len(kept)
    return kept if fits else list(unknowns)
