"""Closed forms in exponentials, powers and integrals of these."""
