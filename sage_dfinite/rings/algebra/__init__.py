"""Exact decisions on series: normal forms, zero tests, closures and initial values."""
