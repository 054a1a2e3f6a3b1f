"""The closed forms of an equation: searched once, when first needed, and within a time limit."""

from collections.abc import Callable, Sequence
from functools import cached_property

from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

from ..closed_forms import closed_form_basis, particular_solution
from ..closed_forms.finding import Finding
from ..errors import UndecidedError
from .equation import Equation
from .time_limit import Budget, Result


class Search:
    """
    The search for the closed forms of an equation, and its results.

    ``homogeneous`` is the search for the equation without right-hand side. A search with a time
    limit shares what it completes with ``unlimited``, the search without one.
    """

    def __init__(
        self,
        equation: Equation,
        timeout: float | None,
        homogeneous: "Search | None" = None,
        unlimited: "Search | None" = None,
    ) -> None:
        self._equation, self._timeout, self.budget = equation, timeout, Budget(timeout)
        self._homogeneous, self._unlimited = homogeneous or self, unlimited or self

    def ran_out_of_time(self) -> bool:
        """Whether the time limit cut the search short."""
        return self.budget.ran_out or self._homogeneous.budget.ran_out

    @cached_property
    def finding(self) -> Finding:
        """The closed forms of the homogeneous equation."""
        if self._homogeneous is not self:
            return self._homogeneous.finding
        if "finding" in vars(self._unlimited):
            return self._unlimited.finding
        operator = self._equation.operator
        found = self.budget.run(lambda report: closed_form_basis(operator, report))
        if not self.ran_out_of_time():
            self._unlimited.finding = found
        return found or Finding((), "")

    @cached_property
    def particular_formula(self) -> Expression | None:
        """A closed form of one solution, if one is found."""
        if self._equation.is_homogeneous:
            return SR.zero()
        if "particular_formula" in vars(self._unlimited):
            return self._unlimited.particular_formula
        # The first attempt spares the search for a basis, which may be long.
        found = self._particular(())
        if found is None and len(self.finding.solutions) == self._equation.order:
            self.budget.spent += self._homogeneous.budget.spent
            found = self._particular(self.finding.solutions)
        if not self.ran_out_of_time():
            self._unlimited.particular_formula = found
        return found

    def _particular(self, basis: Sequence[Expression]) -> Expression | None:
        operator, right_side = self._equation.operator, self._equation.right_side
        try:
            return self.budget.run(lambda _: particular_solution(operator, right_side, basis))
        except UndecidedError:
            return None

    def within_limit(self, work: Callable[[], Result]) -> Result | None:
        """The result of work on the closed forms, or ``None`` if it takes the time that is left."""
        if self._timeout is None:
            return work()
        # What another process finds is lost, so the search itself is made from here.
        if self.particular_formula is not None:
            _ = self.finding
        return self.budget.run_rest(work, self._homogeneous.budget.spent)

    def results(self) -> dict[str, object]:
        """What has been found so far, and the time that it took."""
        names = ("finding", "particular_formula", "budget")
        return {name: value for name, value in vars(self).items() if name in names}
