"""The operator's methods that reach up to higher layers, each loaded on first use."""

from ..delegation import From


class Delegations:
    """The solvers of the higher layers, as methods of a differential operator."""

    subs = substitute = From("operators.substitutions", "subs")
    theta_form = From("operators.euler_form")
    p_curvature = From("operators.curvature")
    algebraic_change_of_variable = From("operators.algebraic_changes")
    desingularize = From("local.desingularization")
    singularities = From("local")
    apparent_singularities = From("local")
    indicial_polynomial = From("local")
    newton_polygon = From("local")
    generalized_exponents = From("local")
    local_basis = From("local")
    numerical_solution = From("numerics")
    numerical_transition_matrix = From("numerics")
    monodromy = From("numerics")
    floquet_multipliers = From("solving.floquet")
    connection_matrix = From("numerics.irregular")
    stokes_matrices = From("numerics.irregular")
    stokes_directions = From("numerics.irregular")
    polynomial_solutions = From("factoring")
    laurent_solutions = From("factoring")
    rational_solutions = From("factoring")
    hyperexponential_solutions = From("factoring")
    factor = From("factoring.factorization")
    is_irreducible = From("factoring.factorization")
    lclm_decomposition = From("factoring.factorization")
    eigenring = From("factoring.factorization")
    equivalence = From("closed_forms.transformations")
    bessel_solutions = From("closed_forms.confluent")
    whittaker_solutions = From("closed_forms.confluent")
    gauss_solutions = From("closed_forms.gauss")
    is_liouvillian = From("closed_forms.liouvillian_solutions")
    liouvillian_solutions = From("closed_forms.liouvillian_solutions")
    galois_group = From("closed_forms.liouvillian")
