"""An eigenfunction's values at one point, to any precision; and the solution that they define."""
