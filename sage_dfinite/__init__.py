"""Closed forms, exact functions and proven values for linear differential equations."""

from importlib import import_module
from typing import Any

from . import _sage  # noqa: F401

# Each public name with its module. They load on first use, to keep the import quick.
_PUBLIC = {
    "UndecidedError": "errors",
    "AmbiguousInputWarning": "errors",
    "UndecidedConditions": "errors",
    "ManySolutions": "errors",
    "NoSuchLevel": "errors",
    "IrregularPoint": "errors",
    "FormulaDomainWarning": "errors",
    "whittaker_M": "symbolic",
    "whittaker_W": "symbolic",
    "heun_B": "symbolic",
    "heun_B_prime": "symbolic",
    "heun_C": "symbolic",
    "heun_C_prime": "symbolic",
    "heun_D": "symbolic",
    "heun_D_prime": "symbolic",
    "heun_G": "symbolic",
    "heun_G_prime": "symbolic",
    "heun_T": "symbolic",
    "heun_T_prime": "symbolic",
    "mathieu_C": "symbolic",
    "mathieu_C_prime": "symbolic",
    "mathieu_S": "symbolic",
    "mathieu_S_prime": "symbolic",
    "meijer_G": "symbolic",
    "parabolic_cylinder_D": "symbolic",
    "DifferentialOperatorRing": "operators",
    "DifferentialOperator": "operators",
    "differential_operator": "operators.reading",
    "LocalSolutionSpace": "local",
    "LocalSolution": "local",
    "Continuations": "numerics",
    "Continuation": "numerics",
    "numerical_kernel": "numerics.kernel",
    "HyperexponentialGroup": "factoring",
    "Hyperexponential": "factoring",
    "TransformationSpace": "closed_forms.transformations",
    "Transformation": "closed_forms.transformations",
    "DifferentiallyDefinableRing": "rings",
    "DFiniteRing": "rings",
    "DDFiniteRing": "rings",
    "DefinableFunction": "rings",
    "FunctionRing": "compounds",
    "CompoundFunction": "compounds",
    "approximate": "approximation",
    "ApproximationSpace": "approximation",
    "Approximation": "approximation",
    "dsolve": "solving",
    "dsolve_many": "solving",
    "SolutionSpace": "solving",
    "Solution": "solving",
    "SystemSolutionSpace": "solving",
    "SystemSolution": "solving",
    "BatchResult": "solving",
    "spectrum": "spectra",
    "Spectrum": "spectra",
    "Eigenpair": "spectra",
    "extend_ore_algebra": "ore_extension",
}
__all__ = sorted(_PUBLIC)


def __getattr__(name: str) -> Any:
    if name not in _PUBLIC:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"{__name__}.{_PUBLIC[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *_PUBLIC})
