"""Liouvillian solutions and the differential Galois group."""

from .groups import GaloisGroup, galois_group

__all__ = ["GaloisGroup", "galois_group"]
