"""What the user's data is and where it lies; reading and writing rasters.

Each kind of source has one reader in `sources`, and all give a `Grid`. A `Stack` lays the grids
of one call on the same cells. Nothing above this layer knows where a grid came from.
"""
