r"""
The functions of Heun and Mathieu, as symbolic functions of Sage.

Each is one solution of its equation, and has a partner ``_prime`` for its derivative. Their records
are in :mod:`~sage_dfinite.symbolic.functions.heun` and
:mod:`~sage_dfinite.symbolic.functions.mathieu`.
"""

from sage.misc.latex import latex
from sage.symbolic.expression import Expression

from .recorded_function import RecordedFunction


class _Named(RecordedFunction):
    """A function that is typeset by its name, with a semicolon before the variable."""

    def _print_latex_(self, *arguments: Expression) -> str:
        family, letter, *prime = self.name().split("_")
        *parameters, z = map(latex, arguments)
        name = rf"\operatorname{{{family.capitalize()}{letter}}}" + "'" * len(prime)
        return rf"{name}\left({', '.join(parameters)}; {z}\right)"


class HeunG(_Named):
    r"""
    Heun's general function ``heun_G(a, q, alpha, beta, gamma, delta, z)``.

    It is the solution with the value 1 that is analytic at 0 of

    .. MATH::

        y'' + \Big(\frac\gamma z + \frac\delta{z - 1} + \frac\epsilon{z - a}\Big) y'
        + \frac{\alpha\beta z - q}{z (z - 1) (z - a)} y = 0,
        \qquad \epsilon = \alpha + \beta + 1 - \gamma - \delta.

    Its cuts run from 1 and from `a` away from 0. It is undefined for `\gamma = 0, -1, \dots`

    EXAMPLES::

        sage: heun_G(3, 1, 1/2, 1/3, 1/4, 1/5, 1/2).n(digits=10)
        1.906158806
    """


class HeunGPrime(_Named):
    """
    The derivative of :func:`heun_G` in its last argument.

    EXAMPLES::

        sage: heun_G(3, 1, 1/2, 1/3, 1/4, 1/5, x).diff(x)
        heun_G_prime(3, 1, 1/2, 1/3, 1/4, 1/5, x)
    """


class HeunC(_Named):
    r"""
    The confluent Heun function ``heun_C(q, alpha, gamma, delta, epsilon, z)``.

    It is the solution with the value 1 that is analytic at 0 of

    .. MATH::

        y'' + \Big(\frac\gamma z + \frac\delta{z - 1} + \epsilon\Big) y'
        + \frac{\alpha z - q}{z (z - 1)} y = 0.

    Its cut is `z > 1`. It is undefined for `\gamma = 0, -1, \dots`

    EXAMPLES::

        sage: heun_C(1, 2, 1/2, 1/3, 1, 1/2).n(digits=10)
        0.2875923118
    """


class HeunCPrime(_Named):
    """
    The derivative of :func:`heun_C` in its last argument.

    EXAMPLES::

        sage: heun_C(1, 2, 1/2, 1/3, 1, x).diff(x)
        heun_C_prime(1, 2, 1/2, 1/3, 1, x)
    """


class HeunB(_Named):
    r"""
    The biconfluent Heun function ``heun_B(q, alpha, gamma, delta, epsilon, z)``.

    It is the entire solution with `y(0) = 1` of
    `z y'' + (\gamma + \delta z + \epsilon z^2) y' + (\alpha z - q) y = 0`, and is undefined for
    `\gamma = 0, -1, \dots`

    EXAMPLES::

        sage: heun_B(1, 2, 1/2, 1/3, 1, 1/2).n(digits=10)
        1.852339344
    """


class HeunBPrime(_Named):
    """
    The derivative of :func:`heun_B` in its last argument.

    EXAMPLES::

        sage: heun_B(1, 2, 1/2, 1/3, 1, x).diff(x)
        heun_B_prime(1, 2, 1/2, 1/3, 1, x)
    """


class HeunD(_Named):
    r"""
    The doubly confluent Heun function ``heun_D(q, alpha, gamma, delta, epsilon, z)``.

    It solves `z^2 y'' + (\gamma + \delta z + \epsilon z^2) y' + (\alpha z - q) y = 0` with
    `y(1) = 1` and `y'(1) = 0`. Its cut is `z < 0`.

    EXAMPLES::

        sage: heun_D(1, 2, 1/2, 1/3, 1, 1/2).n(digits=10)
        0.8228167432
    """


class HeunDPrime(_Named):
    """
    The derivative of :func:`heun_D` in its last argument.

    EXAMPLES::

        sage: heun_D(1, 2, 1/2, 1/3, 1, x).diff(x)
        heun_D_prime(1, 2, 1/2, 1/3, 1, x)
    """


class HeunT(_Named):
    r"""
    The triconfluent Heun function ``heun_T(q, alpha, gamma, delta, epsilon, z)``.

    It solves `y'' + (\gamma + \delta z + \epsilon z^2) y' + (\alpha z - q) y = 0` with
    `y(0) = 1` and `y'(0) = 0`, and is entire.

    EXAMPLES::

        sage: heun_T(1, 2, 1/2, 1/3, 1, 1/2).n(digits=10)
        1.074850768
    """


class HeunTPrime(_Named):
    """
    The derivative of :func:`heun_T` in its last argument.

    EXAMPLES::

        sage: heun_T(1, 2, 1/2, 1/3, 1, x).diff(x)
        heun_T_prime(1, 2, 1/2, 1/3, 1, x)
    """


class MathieuC(_Named):
    r"""
    The even solution ``mathieu_C(a, q, z)`` of `y'' + (a - 2q \cos 2z) y = 0`, with `y(0) = 1`.

    EXAMPLES::

        sage: mathieu_C(3, 1, 1/2).n(digits=10)
        0.8586648747
    """


class MathieuCPrime(_Named):
    """
    The derivative of :func:`mathieu_C` in its last argument.

    EXAMPLES::

        sage: mathieu_C(3, 1, x).diff(x)
        mathieu_C_prime(3, 1, x)
    """


class MathieuS(_Named):
    r"""
    The odd solution ``mathieu_S(a, q, z)`` of `y'' + (a - 2q \cos 2z) y = 0`, with `y'(0) = 1`.

    EXAMPLES::

        sage: mathieu_S(3, 1, 1/2).n(digits=10)
        0.4735914674
    """


class MathieuSPrime(_Named):
    """
    The derivative of :func:`mathieu_S` in its last argument.

    EXAMPLES::

        sage: mathieu_S(3, 1, x).diff(x)
        mathieu_S_prime(3, 1, x)
    """


heun_G = HeunG("heun_G", 7)
heun_G_prime = HeunGPrime("heun_G_prime", 7)
heun_C = HeunC("heun_C", 6)
heun_C_prime = HeunCPrime("heun_C_prime", 6)
heun_B = HeunB("heun_B", 6)
heun_B_prime = HeunBPrime("heun_B_prime", 6)
heun_D = HeunD("heun_D", 6)
heun_D_prime = HeunDPrime("heun_D_prime", 6)
heun_T = HeunT("heun_T", 6)
heun_T_prime = HeunTPrime("heun_T_prime", 6)
mathieu_C = MathieuC("mathieu_C", 3)
mathieu_C_prime = MathieuCPrime("mathieu_C_prime", 3)
mathieu_S = MathieuS("mathieu_S", 3)
mathieu_S_prime = MathieuSPrime("mathieu_S_prime", 3)
