r"""
The shape of what is known about a function, and the table that every layer reads.

The records themselves are in :mod:`~sage_dfinite.symbolic.functions`. A function means its
principal branch, which Arb's values define. It has one *variable*, as a rule its last argument; the
other arguments are parameters. A record is found by the class of Sage's function and never by its
name, which any user may give to a function of their own.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple, Protocol, TypeAlias, TypeVar

from sage.rings.complex_arb import ComplexBall
from sage.rings.rational import Rational
from sage.symbolic.expression import Expression
from sage.symbolic.ring import SR

Formula = Callable[..., Expression]
Constant: TypeAlias = Expression | int
Entry = TypeVar("Entry")
# From a tower's translation and the images of the arguments to the image of the function.
Reduction = Callable[..., Any]


class Function(Protocol):
    """One of Sage's symbolic functions."""

    def __call__(self, *arguments: Any, hold: bool = False) -> Any: ...

    def name(self) -> str: ...


class Cut(NamedTuple):
    """
    The segment from ``start`` to ``end``, or the ray from ``start`` in ``direction``.

    The function's value on it is the limit from where the imaginary part of :meth:`position` has
    the sign ``side``. The side is 0 if the value is neither limit.
    """

    start: Constant
    direction: Constant = -1
    side: int = 1
    end: Constant | None = None

    def position(self, z: Expression) -> Expression:
        """A Moebius transform of ``z`` that is zero or negative exactly on the cut."""
        if self.end is None:
            return (z - self.start) * (-1 / SR(self.direction))
        return 1 + (self.end - SR(self.start)) / (z - self.end)


class Branching(NamedTuple):
    """
    Off its cuts and singular points a function is analytic; along a cut it is so too.

    The ``jumps`` are those of the points at which continuation finds nothing singular.
    """

    points: tuple[Constant, ...] = ()
    cuts: tuple[Cut, ...] = ()
    jumps: tuple[Constant, ...] = ()


class Series(NamedTuple):
    """The sum of ``closed`` and of ``factor * coefficient(k) * small^k`` for `k = 0, 1, ...`."""

    closed: Expression
    factor: Expression
    small: Expression
    coefficient: Callable[[int], Expression | Rational]


UNBRANCHED = Branching()
NEGATIVE_AXIS = Branching((0,), (Cut(0),))
BEYOND_ONE = Branching((1,), (Cut(1, 1),))
BEYOND_UNITS = Branching((1, -1), (Cut(1, 1), Cut(-1)))


@dataclass(frozen=True, eq=False)
class Record:
    """
    All that is known of a function. Unless it says otherwise, a rule takes the function's
    arguments, and holds on every branch. A fact that is left out is not known.
    """

    function: Function
    #: What stands for it in trees, if that is not its name.
    head: str = ""
    arity: int = 1
    #: How many of its first arguments are lists.
    lists: int = 0
    variable: int = -1
    #: Its names in typed text, besides Sage's, if it may be typed; case and underscores are free.
    spellings: str = ""
    is_typed: bool = True
    #: Whether the work of evaluating it grows with its first arguments, as with a degree.
    is_costly: bool = False
    is_analytic: bool = True

    #: 1 if it is even, -1 if it is odd, else 0; or a rule that takes the parameters and gives that.
    parity: int | Callable[..., int] = 0

    #: Its singular points and cuts, or a rule that takes the parameters and gives them.
    branching: Branching | Callable[..., Branching] | None = None
    #: Whether Sage's numerical values on a cut may be those of the other side.
    is_unsteady_on_cut: bool = False
    #: For a meromorphic function, an entire one whose zeros are its poles.
    denominator: Formula | None = None

    #: Its value on balls. Without it, the definition serves.
    ball: Callable[..., ComplexBall] | None = None
    #: Whether that value comes from continuing its equation, so that a formula with the function
    #: is no shortcut. The rule then gets those parameters that hold no symbol as they are.
    is_continued: bool = False
    #: A value that takes the place of Sage's own evaluation, or ``None`` where Sage's is right.
    exact: Callable[..., Expression | None] | None = None
    #: Whether Sage's evaluation compares symbolic parameters, which may call Maxima.
    is_held: bool = False
    #: For a function that binds a symbol: its image, from itself and the values of symbols.
    substitution: Formula | None = None

    #: The derivative in the variable; the rule takes the function before the arguments.
    derivative: Formula | None = None
    parameter_derivative: Formula | None = None
    #: Whether the derivative is simpler, so that the function is best taken as its integral.
    is_integral: bool = False
    #: The coefficients of its differential equation, lowest first.
    equation: Callable[..., Sequence[Constant]] | None = None
    #: The function of which this one is the derivative.
    primitive: Function | None = None
    #: Another solution `f` of its equation, and `f g' - f' g`, where `g` is this function.
    wronskian: tuple[Function, Formula] | None = None
    #: Whether it is a polynomial if its first argument is a natural number.
    has_degree: bool = False

    #: The function in simpler ones, for general arguments.
    definition: Formula | None = None
    #: Its image in a tower, from the translation and the images of the arguments. Without it,
    #: the definition serves, and without both the tower knows only the derivative.
    reduction: Reduction | None = None
    #: Whether it belongs to a family whose members a tower relates by contiguity.
    is_contiguous: bool = False

    #: By point: the function near it, in powers, logarithms and hypergeometric series.
    series: Mapping[int, Callable[..., Expression | Series]] = field(default_factory=dict)
    #: An even or odd function with a series in the square, which serves if the argument is a root.
    in_square: Formula | None = None

    @property
    def name(self) -> str:
        """The name under which Sage prints the function."""
        return self.head or self.function.name()

    def partial_derivative(self, index: int) -> Formula | None:
        """The rule for the derivative in the argument with this index."""
        return self.derivative if index == self.variable % self.arity else self.parameter_derivative

    def split(self, arguments: Sequence[Entry]) -> tuple[list[Entry], Entry]:
        """The parameters and the variable among the arguments."""
        parameters = list(arguments)
        variable = parameters.pop(self.variable)
        return parameters, variable

    def joined(self, parameters: Sequence[Entry], variable: Entry) -> list[Entry]:
        """The arguments, from the parameters and the variable."""
        place = self.variable % self.arity
        return [*parameters[:place], variable, *parameters[place:]]


_BY_CLASS: dict[type, Record] = {}
_BY_SPELLING: dict[str, list[Record]] = {}
_BY_NAME: dict[tuple[str, int], Record] = {}


def register(function: Function, *twins: Function, **facts: Any) -> Record:
    """Enter the record of a function. Its ``twins`` are other objects that mean the same."""
    record = Record(function, **facts)
    _BY_NAME[record.name, record.arity] = record
    for each in (function, *twins):
        _BY_CLASS[type(each)] = record
    names = (record.name, *record.spellings.split()) if record.is_typed else ()
    for spelling in set(map(_key, names)):
        _BY_SPELLING.setdefault(spelling, []).append(record)
    return record


def record_of(subject: Expression | Function | None) -> Record | None:
    """
    The record of a function, or of the outer function of an expression.

    EXAMPLES::

        sage: from sage_dfinite.symbolic.records import record_of
        sage: record_of(arccosh(x)).branching.points
        (1, -1)
        sage: from sage.symbolic.function_factory import function as own_function
        sage: record_of(own_function('arccosh')(x)) is None
        True
    """
    function = subject.operator() if isinstance(subject, Expression) else subject
    return _BY_CLASS.get(type(function))


def records() -> Iterator[Record]:
    """All records."""
    return iter(_BY_NAME.values())


def named(name: str, arity: int) -> Record:
    """The record of the function with this head."""
    return _BY_NAME[name, arity]


def spelled(name: str) -> list[Record]:
    """The functions that go by this name in typed text; they differ in their arity."""
    return _BY_SPELLING.get(_key(name), [])


@cache
def template(formula: Formula, arity: int) -> tuple[list[str], Expression]:
    """The names of symbols for the arguments of a record's formula, and the formula in them."""
    names = [f"argument_{k}" for k in range(arity)]
    return names, formula(*map(SR.symbol, names))


def _key(name: str) -> str:
    return name.lower().replace("_", "")
