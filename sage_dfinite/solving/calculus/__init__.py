"""Series of solutions, and the equations that they satisfy."""
