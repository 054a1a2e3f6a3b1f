"""The two ways to ask for accuracy: a tolerance ``eps``, or a number of ``digits``."""

from sage.rings.rational_field import QQ

from .inputs import checked_digits

EPS = 1e-16


def tolerance(eps: object, digits: object) -> object:
    """The tolerance that the caller asks for; ``digits=n`` means ``eps=10^-n``."""
    if digits is None:
        return eps
    if eps is not EPS:
        raise TypeError("eps and digits say the same: give only one of them")
    return QQ(10) ** -checked_digits(digits)
