"""Proven numbers of levels below a point, by counting the zeros of a solution."""
