"""Series as sequences of coefficients: guessing, and termwise products."""
