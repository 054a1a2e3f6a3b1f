"""The one way in which a layer calls a higher one. Imports only point down."""

from collections.abc import Callable
from functools import cached_property
from importlib import import_module
from typing import Any

from .threads import thread_safe


class From:
    """
    A function of a higher layer, loaded on first use.

    In a class it is a method, with the function's signature and help, and by default its name.
    Elsewhere it is called like the function.

    EXAMPLES::

        sage: from sage_dfinite.delegation import From
        sage: From("factoring", "polynomial_solutions")(differential_operator("x y' = 2 y"))
        [x^2]
    """

    def __init__(self, module: str, name: str = "") -> None:
        self._module, self._name = module, name

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = self._name or name

    def _function(self) -> Callable[..., Any]:
        return getattr(import_module(f"{__package__}.{self._module}"), self._name)

    @cached_property
    def _method(self) -> Callable[..., Any]:
        return thread_safe(self._function())

    def __get__(self, instance: object, owner: type | None = None) -> Callable[..., Any]:
        return self._method.__get__(instance, owner)

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        return self._function()(*arguments, **options)
