"""From a basis of closed forms to the formula of one solution, and its verification."""
