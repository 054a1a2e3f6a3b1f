"""Series as sequences: guessing, far terms, least equations, algebraicity and asymptotics."""
