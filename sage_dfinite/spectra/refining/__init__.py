"""Narrowing the bracket of a level to any number of digits, and normalising its function."""
