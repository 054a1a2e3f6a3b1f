"""Between series and the formulas, equations and text that users bring and read."""
