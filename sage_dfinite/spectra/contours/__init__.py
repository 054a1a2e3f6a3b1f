"""Eigenvalues in the complex plane: the zeros of a determinant, counted by Rouché's theorem."""
