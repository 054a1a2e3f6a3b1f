"""
From text to syntax trees.

A text becomes a :class:`.line.Line` of tokens, which passes rewrite until nothing in it has two
meanings: :mod:`.programs` and :mod:`.frames` remove what is no mathematics, :mod:`.numerals`
settles the numbers, :mod:`.roles` finds the unknown and the variable, :mod:`.points` the points of
conditions, :mod:`.products` splits names such as ``kx``,
:mod:`.kinds` and :mod:`.brackets` find the functions, :mod:`.separators` the ends of equations, and
:mod:`.reach` the ends of arguments. :mod:`.letters` asks whether ``I``, ``e`` or ``t`` may mean
something else. The grammar that follows is free of ambiguity.
"""
