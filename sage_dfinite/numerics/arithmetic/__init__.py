"""Numbers, balls and precision: what all numerical methods compute with."""
