"""The exceptions that users catch. Other bad input raises ``ValueError`` or ``TypeError``."""


class UndecidedError(ArithmeticError):
    """
    A question could not be decided. The message says why; it never means "no".

    EXAMPLES::

        sage: raise UndecidedError("cannot decide whether the constant is zero")
        Traceback (most recent call last):
        ...
        UndecidedError: cannot decide whether the constant is zero
    """


class UndecidedConditions(UndecidedError, ValueError):
    """
    The conditions cannot be used, because their solutions cannot be counted.

    EXAMPLES::

        sage: dsolve("y'' + (x^3 + 1) y = x", "y(0) = 0, y(a) = 1")
        Traceback (most recent call last):
        ...
        UndecidedConditions: ...
    """


class ManySolutions(ValueError):
    """
    Infinitely many solutions meet the conditions; they have ``free`` arbitrary constants.

    EXAMPLES::

        sage: try:
        ....:     dsolve("y'' + y = 0", "y(0) = 0, y(pi) = 0")
        ....: except ManySolutions as many:
        ....:     many.free
        1
    """

    def __init__(self, free: int, family: str = "") -> None:
        self.free, self.family = free, family
        super().__init__(free, family)

    def __str__(self) -> str:
        count = f"with {self.free} free constant{'s' * (self.free > 1)}"
        return (
            "these conditions have no unique solution: infinitely many meet them, "
            f"{self.family or count}; add conditions, or give none for the general solution"
        )


class NoSuchLevel(IndexError, ValueError):
    """
    A spectrum is proven to have no level with this index.

    EXAMPLES::

        sage: spectrum("-y'' - 2 sech(x)^2 y = E y", "y(-oo) = 0, y(oo) = 0", "E")[1]
        Traceback (most recent call last):
        ...
        NoSuchLevel: the index 1 is past the last level: ...
    """


class IrregularPoint(ValueError):
    """
    The solutions have no expansion in powers and logarithms at the point.

    EXAMPLES::

        sage: dsolve("x^2 y' = y", "y(1) = 1").local_coordinates(0)
        Traceback (most recent call last):
        ...
        IrregularPoint: ...
    """


class FormulaDomainWarning(UserWarning):
    """
    A formula is not proven up to the nearest singular points: ``formula_domain()`` says how far.

    EXAMPLES::

        sage: import warnings
        sage: with warnings.catch_warnings():
        ....:     warnings.simplefilter("error", FormulaDomainWarning)
        ....:     dsolve("x y' = 1", "y(1) = 0").expression()
        log(x)
    """


class AmbiguousInputWarning(UserWarning):
    """
    A text has two readings. The message says which was taken, and how to write each.

    EXAMPLES::

        sage: import warnings
        sage: with warnings.catch_warnings():
        ....:     warnings.simplefilter("error", AmbiguousInputWarning)
        ....:     dsolve("dT/dt = -k(T - Ta)")
        Traceback (most recent call last):
        ...
        AmbiguousInputWarning: Ta is ambiguous: it is read as one parameter
        (to confirm, give parameters='Ta'). For a product, write T*a.
    """
