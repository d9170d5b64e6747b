"""Run kernels over grids of any size: options, statistics, tiles and their halo, Dask, views.

Every picture is made in two passes. The first gathers global statistics, from which a kernel
takes its colour scale and its exaggeration. The second renders tile by tile. So the result is
the same however the grid is cut up.
"""
