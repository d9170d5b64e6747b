"""Slope, shade, horizon and colour, as functions from arrays to arrays.

A kernel takes a tile with a halo of extra cells on every side, in which holes and cells beyond
the grid are NaN. It states how wide a halo it needs, and its result does not depend on how the
grid was cut into tiles. Rows run from north to south, and columns from west to east.
"""
