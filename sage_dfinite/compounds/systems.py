"""Identities among the unknowns of a system, which need none of their scalar equations."""

from collections.abc import Hashable

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..solving.problem import Trees
from ..solving.systems.cyclic import dot
from ..solving.systems.states import Component, State
from ..symbolic import is_proven_zero, substitute
from .atoms import Solved
from .compound import Compound, symbol


def _key(state: State) -> Hashable:
    """What a solution shares with its copies."""
    shape = tuple(tuple((k, unknown) for _, k, _, unknown in terms) for terms, _ in state.pairs)
    return (state.system.unlimited, shape, Trees(state.constants)) if state.is_exact else state


def follows_from_systems(compound: Compound) -> bool:
    """Whether the compound is zero once `Y' = A Y + b` has replaced the derivatives."""
    vectors: dict[Hashable, list[Expression]] = {}
    images = {}
    for i, k in compound.places:
        atom = compound.atoms[i]
        if not isinstance(atom, Solved) or not isinstance(own := atom.definition, Component):
            continue
        system = own.state.system
        entries = [SR.symbol(f"entry_of_state_{len(vectors)}_{j}") for j in range(system.size)]
        vector, projection = (
            vectors.setdefault(_key(own.state), entries),
            system.projection(own._unknown),
        )
        offset = projection.offsets(system.forcing, k + 1)[k]
        images[symbol(i, k)] = dot(projection.row(k), vector) + offset
    return bool(images) and is_proven_zero(substitute(compound.expression, images))
