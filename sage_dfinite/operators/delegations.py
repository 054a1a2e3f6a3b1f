"""The operator's methods that reach up to higher layers, each loaded on first use."""

from importlib import import_module
from typing import Any


class _From:
    """A layer's function of the same name as a method, with its own signature and help."""

    def __init__(self, layer: str) -> None:
        self._layer = layer

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, instance: Any, owner: type | None = None) -> Any:
        function = getattr(import_module(f"sage_dfinite.{self._layer}"), self._name)
        return function.__get__(instance, owner)


class Delegations:
    """The solvers of the higher layers, as methods of a differential operator."""

    singularities = _From("local")
    apparent_singularities = _From("local")
    indicial_polynomial = _From("local")
    newton_polygon = _From("local")
    generalized_exponents = _From("local")
    local_basis = _From("local")
    numerical_solution = _From("numerics")
    numerical_transition_matrix = _From("numerics")
    monodromy = _From("numerics")
    connection_matrix = _From("numerics.irregular")
    stokes_matrices = _From("numerics.irregular")
    stokes_directions = _From("numerics.irregular")
    polynomial_solutions = _From("factoring")
    laurent_solutions = _From("factoring")
    rational_solutions = _From("factoring")
    hyperexponential_solutions = _From("factoring")
    factor = _From("factoring.factorization")
    is_irreducible = _From("factoring.factorization")
    lclm_decomposition = _From("factoring.factorization")
    eigenring = _From("factoring.factorization")
    equivalence = _From("closed_forms.transformations")
    bessel_solutions = _From("closed_forms.confluent")
    whittaker_solutions = _From("closed_forms.confluent")
    gauss_solutions = _From("closed_forms.gauss")
    is_liouvillian = _From("closed_forms.liouvillian_solutions")
    liouvillian_solutions = _From("closed_forms.liouvillian_solutions")
    galois_group = _From("closed_forms.liouvillian")
