"""Integrals, zeros and extrema of functions of all kinds, from their Taylor models."""
