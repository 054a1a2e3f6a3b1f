"""
Equations and systems with steps, impulses and pieces.

Between two switching points the equation is analytic, and all other means apply to it. At a
switching point the *state*, which holds the unknowns and their lower derivatives, is continuous or
jumps by an amount that the impulses dictate. So a solution is its state at one point.
"""
