"""Kovesi's method of designing a colour map, as functions of plain arrays.

`path` runs a spline through colour space, and `spacing` places colours on it at equal steps of
contrast. `optimum` searches for a path that suits colour-blind viewers too. `profile` has the
tools for smoothing and measuring a sequence of colours.
"""
