"""Any input as evaluated formulas: the steps from the scanner to the forms, with their errors."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from .ambiguity import Doubts
from .declarations import Declared
from .evaluation import Evaluation, equations
from .nodes import Fault, Node, Token
from .objects import applications, has_integral, tree
from .scalars import NotRational, RationalScalars, Scalars
from .steps import THE_VARIABLE
from .text.constructs import without_constructs
from .text.line import Line
from .text.passes import Equations, condition_line, formula_tokens
from .text.roles import Roles, one_variable
from .text.scanner import OPERAND_ENDS
from .text.supporting import USUALLY_GIVEN, best_unknowns
from .text.syntax import parse
from .vocabulary import DIFFERENTIATIONS, EQUATIONS, SOLVERS, constants

_APPLIED = re.compile(r"(?:^|[,;])\s*([A-Za-z]\w*)'*[(\[]")


class Formulas(NamedTuple):
    """The values of some formulas, each with the offset at which it starts."""

    values: list[Any]
    starts: list[int]
    roles: Roles
    scalars: Scalars
    points: list[Any]
    parameters: frozenset[str] = frozenset()


@contextmanager
def reporting(source: Any) -> Iterator[None]:
    """Turn the faults in reading a source into errors for the user."""
    try:
        yield
    except Fault as fault:
        raise fault.located(source if isinstance(source, str) else None) from None
    except RecursionError:
        raise ValueError("the nesting of powers, signs or functions is past the limit") from None


def joined(source: Any) -> Any:
    """One text for a list of texts, a list for one object, and a list of objects as it is."""
    if isinstance(source, str):
        return without_constructs(source)
    items = list(source) if isinstance(source, (list, tuple, set, frozenset)) else [source]
    if items and all(isinstance(item, str) for item in items):
        return without_constructs(", ".join(item.strip().rstrip(";") for item in items))
    return items


def _scalars(tokens: Sequence[Token], variable: str) -> Scalars:
    """The quickest arithmetic that may serve for the tokens."""
    commands = DIFFERENTIATIONS | EQUATIONS | SOLVERS
    names = {t.value for t in tokens if t.kind == "NAME"}
    names |= {t.value[0] for t in tokens if t.kind == "POLYNOMIAL"}
    names.discard(variable)
    if not variable or any(name in constants() or not name.isidentifier() for name in names):
        return Scalars(variable)
    if any(t.kind.endswith("FUNCTION") and t.value not in commands for t in tokens):
        return Scalars(variable)
    return RationalScalars(variable, list(names))


def _evaluated(
    nodes: list[Node], roles: Roles, scalars: Scalars, tokens: Sequence[Token]
) -> Formulas:
    touching = zip(tokens, tokens[1:], strict=False)
    glued = frozenset(b.start for a, b in touching if a.end >= b.start and a.kind in OPERAND_ENDS)
    evaluation = Evaluation(scalars, glued, roles.unknowns)
    try:
        values = [evaluation.relation(node) for node in nodes]
    except NotRational:
        return _evaluated(nodes, roles, Scalars(roles.variable), tokens)
    return Formulas(values, [node.start for node in nodes], roles, scalars, evaluation.points)


def _from_line(line: Line, roles: Roles) -> Formulas:
    tokens = line.tokens
    formulas = _evaluated(equations(parse(tokens)), roles, _scalars(tokens, roles.variable), tokens)
    parameters = line.names - {roles.variable, THE_VARIABLE} - constants().keys() | line.parameters
    return formulas._replace(parameters=frozenset(parameters))


def _object_roles(nodes: Sequence[Node], names: Declared) -> Roles:
    found = [pair for node in nodes for pair in applications(node)]
    unknowns = [str(d.name) for d, _ in found if d.order] or [str(d.name) for d, _ in found]
    symbols = [
        [str(a.parts) for a in arguments if a.kind == "VALUE" and a.parts.is_symbol()]
        for _, arguments in sorted(found, key=lambda pair: not pair[0].order)
    ]
    # Later symbols may be the points of conditions.
    variable = one_variable(next(filter(None, symbols), []), names.variable)
    variable = variable or "x"
    return Roles(names.unknowns or _counted([*dict.fromkeys(unknowns)], nodes, variable), variable)


def _counted(unknowns: list[str], nodes: Sequence[Node], variable: str) -> tuple[str, ...]:
    """As many unknowns as there are equations, if the formal functions allow that."""
    statements = [
        [str(d.name) for d, at in applications(node) if at and str(at[0].parts) == variable]
        for node in equations(nodes)
        if not has_integral(node)
    ]
    statements = [s for s in statements if {*s} & {*unknowns} or len({*s}) > 1]
    kept = [name for name in unknowns if name not in USUALLY_GIVEN]
    if kept and len(kept) == len(statements):
        return tuple(kept)
    counts = Counter(name for s in statements for name in dict.fromkeys(s) if name not in unknowns)
    ranks: dict[str, tuple[int, ...]] = {name: (0, n > 1, n) for name, n in counts.items()}
    missing = len(statements) - len(unknowns)
    return (*unknowns, *(best_unknowns(ranks, missing, None) if missing > 0 else ()))


def _equations(text: str, names: Declared, conditions: Any, doubts: Doubts) -> Equations:
    hints = _APPLIED.findall(conditions) if isinstance(conditions, str) else ()
    return Equations(text, *names, hints, doubts)


def equation_roles(source: Any, names: Declared, conditions: Any) -> Roles:
    """The roles in the result of :func:`joined`. The conditions may show the unknown."""
    if isinstance(source, str):
        return _equations(source, names, conditions, Doubts()).roles
    return _object_roles([tree(item) for item in source], names)


def equation_formulas(source: Any, names: Declared, conditions: Any, doubts: Doubts) -> Formulas:
    """The equations and conditions in the result of :func:`joined`."""
    if isinstance(source, str):
        text = _equations(source, names, conditions, doubts)
        return _from_line(text.settled(), text.roles)
    nodes = [tree(item) for item in source]
    roles = _object_roles(nodes, names)
    formulas = _evaluated(equations(nodes), roles, Scalars(roles.variable), ())
    return formulas._replace(parameters=names.parameters)


def condition_formulas(
    source: Any, names: Declared, known: frozenset[str], doubts: Doubts
) -> Formulas:
    """The conditions in a text or an object, on the given unknowns or on those that it names."""
    roles = Roles(names.unknowns, names.variable or "x")
    if isinstance(source, str):
        return _from_line(*condition_line(source, roles, names.parameters, known, doubts))
    node = tree(source)
    roles = roles._replace(
        unknowns=roles.unknowns or _object_roles([node], Declared()).unknowns[:1]
    )
    return _evaluated(equations([node]), roles, Scalars(roles.variable), ())


def scalar_values(
    sources: Sequence[Any], variable: str, symbolic: bool, parameters: frozenset[str] = frozenset()
) -> tuple[list[Any], Scalars]:
    """The values of formulas without unknowns, in one arithmetic."""
    roles, nodes, all_tokens = Roles((), variable), [], []
    doubts = Doubts()
    sources = [without_constructs(s) if isinstance(s, str) else s for s in sources]
    for source in sources:
        with reporting(source):
            is_text = isinstance(source, str)
            all_tokens.append(
                formula_tokens(source, variable, parameters, doubts) if is_text else []
            )
            found = parse(all_tokens[-1]) if all_tokens[-1] else [tree(source)]
            if len(found) > 1 or found[0].kind in ("equation", "less", "bounded"):
                raise Fault(
                    "one formula is expected here, not a list, a relation or a decimal comma",
                    found[-1].start,
                )
            nodes.append(found[0])
    symbolic = symbolic or not all(
        t or n.kind == "NUMBER" for t, n in zip(all_tokens, nodes, strict=True)
    )
    everything = [token for tokens in all_tokens for token in tokens]
    scalars = Scalars(variable) if symbolic else _scalars(everything, variable)
    values = []
    for source, node, tokens in zip(sources, nodes, all_tokens, strict=True):
        with reporting(source):
            formulas = _evaluated([node], roles, scalars, tokens)
        if formulas.scalars is not scalars:
            return scalar_values(sources, variable, True, parameters)
        if isinstance(formulas.values[0], dict):
            raise ValueError(f"{source} holds a derivative or an unspecified function")
        values.append(formulas.values[0])
    doubts.tell()
    return values, scalars
