"""One step: local series, their summation and the bounds on their tails."""
