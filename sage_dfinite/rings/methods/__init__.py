"""The methods of :class:`~sage_dfinite.DefinableFunction`, by topic."""
