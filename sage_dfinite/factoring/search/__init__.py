"""The search for hyperexponential solutions: local parts, and filters on their combinations."""
