"""How a function depends on its parameters: as a power series, and over balls."""
