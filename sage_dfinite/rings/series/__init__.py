"""Power series as a graph of operations, with lazily computed coefficients."""
