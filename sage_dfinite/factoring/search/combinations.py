r"""
Which combinations of local parts to test, and over which fields.

Over a given field, filters cut the combinations down before the exact test. A class of solutions
that needs a larger field has conjugates, at most as many as there is room for. They differ at some
point, where they fall into groups by their exponent. Adjoining the point and the exponent of the
smallest group at least halves their number (Cluzeau and van Hoeij). So only a few small fields are
tried, and never a splitting field.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from math import prod

from ...constants import parameters
from ...local import is_regular
from .local_parts import Part
from .modular_filter import compatible_parts
from .numerical_filter import surviving_choices
from .problem import Combination, Problem, SimilarSolutions, size

ALGORITHMS = ("combinatorial", "modular", "numerical")

# So many checks of Fuchs's relation, or so many exact tests, take as long as the modular filter.
_FEW_TO_LIST = 256
_FEW_TO_TEST = 8
_MANY_TO_LIST = 2**16
# So many exact tests take as long as the numerical filter does at one place.
_TESTS_FOR_CONTINUATION = 64
_TESTS_FOR_BOREL_SUM = 2048


class Search:
    """
    The solutions of a problem; ``tested`` counts the combinations that were tested exactly.

    ``admit`` sees each extension of the constants before it is entered, and may raise.

    EXAMPLES::

        sage: from sage_dfinite.factoring.search.problem import Problem
        sage: from sage_dfinite.factoring.search.combinations import Search
        sage: R.<x, Dx> = DifferentialOperatorRing(QQ)
        sage: r = sum((-1)^k / (x - k) for k in range(8))
        sage: problem = Problem.of((Dx - r/5).lclm(Dx - 2*r/5).polynomial_coefficients(), 2)
        sage: for algorithm in ("combinatorial", "modular"):
        ....:     search = Search(problem, algorithm)
        ....:     print(len(list(search.solutions())), search.tested)
        2 50
        2 2
    """

    def __init__(
        self,
        problem: Problem,
        algorithm: str | None = None,
        admit: Callable[..., None] | None = None,
    ) -> None:
        self.problem, self.algorithm, self._admit = problem, algorithm, admit
        self.tested = 0
        self._used: Counter[Part] = Counter()

    def solutions(self) -> Iterator[SimilarSolutions]:
        """One or more of each conjugacy class."""
        if self.problem.is_hopeless():
            return
        room = self.problem.order
        for combination in self._candidates():
            self.tested += 1
            found = self.problem.solve(combination)
            if found.polynomials:
                self._used.update(dict.fromkeys(combination, len(found.polynomials)))
                room -= len(found.polynomials)
                yield found
            if not room:
                return
        if (conjugates := min(room, self.problem.conjugates)) > 1:
            for part, bound in self._extensions(conjugates):
                if self._admit and part.exponents.tower:
                    self._admit(part.exponents.tower[-1])
                above = self.problem.over(part.tower, bound)
                yield from Search(above, self.algorithm, self._admit).solutions()

    def _candidates(self) -> Iterator[Combination]:
        problem = self.problem
        choices = [[part for part in parts if part.is_rational] for parts in problem.choices]
        if self.algorithm is None and size(choices) <= _FEW_TO_LIST:
            listed = list(problem.balanced(choices))
            if len(listed) <= (problem.order if parameters(problem.constants) else _FEW_TO_TEST):
                yield from listed
                return
        if self.algorithm in (None, "modular"):
            yield from self._by_single_series(choices)
        options: list[list[Sequence[Part]]] = [list(choices)]
        if all(choices) and (places := self._places_for_numerics(choices)):
            options = surviving_choices(problem, choices, places)
        for narrowed in options:
            yield from problem.balanced(narrowed)

    def _places_for_numerics(self, choices: list[list[Part]]) -> list[int]:
        """The places at which an evaluation costs less than the exact tests that it saves."""
        places = [k for k, parts in enumerate(choices) if len(parts) > 1]
        if self.algorithm is not None:
            return places if self.algorithm == "numerical" else []
        tests = size(choices)
        if tests <= _MANY_TO_LIST:
            tests = sum(1 for _ in self.problem.balanced(choices))
        regular = {
            k: k > 0 and is_regular(self.problem.coefficients, choices[k][0].place) for k in places
        }
        chosen = []
        for k in sorted(places, key=lambda k: not regular[k]):
            if tests > (_TESTS_FOR_CONTINUATION if regular[k] else _TESTS_FOR_BOREL_SUM):
                chosen.append(k)
                # The first place has nothing to be intersected with.
                tests //= len(choices[k]) if len(chosen) > 1 else 1
        return chosen

    def _by_single_series(self, choices: list[list[Part]]) -> Iterator[Combination]:
        """The combinations with a part that has one series. Such parts leave ``choices``."""
        for parts in sorted(choices, key=_cost_of_place):
            for part in list(parts):
                if not all(choices):
                    return
                if len(part.starts) > 1 or size(choices) == 1:
                    continue
                compatible = [] if self._used[part] else compatible_parts(self.problem, part)
                if compatible:
                    pairs = zip(choices, compatible, strict=True)
                    yield from self.problem.balanced([[p for p in a if p in b] for a, b in pairs])
                if compatible is not None:
                    parts.remove(part)

    def _room(self, part: Part) -> int:
        return len(part.starts) - self._used[part]

    def _extensions(self, conjugates: int) -> list[tuple[Part, int]]:
        """The parts whose fields must be tried, each with the conjugates left over that field."""
        choices = []
        for parts in self.problem.choices:
            # Conjugates share a part that lies over the constants.
            choices.append([p for p in parts if self._room(p) > (0 if p.tower else 1)])
            if not choices[-1]:
                return []
        simple = [parts for parts in choices if all(self._room(p) == 1 for p in parts)]
        if simple:
            choices, conjugates = [min(simple, key=_cost_of_fields)], 2
        else:
            # Conjugates cannot differ at a place that leaves no choice.
            choices = [parts for parts in choices if len(parts) > 1 or not parts[0].is_rational]
        fields: dict[object, tuple[Part, int]] = {}
        for part in (part for parts in choices for part in parts if part.tower):
            bound = min(conjugates // 2, self._room(part))
            key = part.exponents.field, tuple(extension.polynomial for extension in part.tower)
            if (key not in fields or fields[key][1] < bound) and self._is_possible(part):
                fields[key] = part, bound
        return list(fields.values())

    def _is_possible(self, part: Part) -> bool:
        if self.algorithm not in (None, "modular") or len(part.starts) > 1:
            return True
        compatible = compatible_parts(self.problem, part)
        # The other places tell nothing: a solution may have different parts at conjugate points.
        return compatible is None or any(compatible)


def _cost_of_place(parts: list[Part]) -> tuple[int, int]:
    shared = sum(len(part.exponents.shifts) > 1 for part in parts)
    return shared, max((part.place.degree for part in parts), default=0)


def _cost_of_fields(parts: list[Part]) -> int:
    return sum(prod(extension.degree for extension in part.tower) ** 2 for part in parts)
