"""Grids to images.

`grids` turns users' arrays into plain `layers` and back. A painter (`shading`, `coloring`,
`bands`) is fitted to a `survey` of the whole grid, and then paints any window of it alone.
`tiles` runs it in memory or strip by strip, and `lazy` runs it in Dask.
"""
