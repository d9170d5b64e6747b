"""The catalogue of colour maps, and the public functions that look up or make a map.

The designs are data, in ``designs.toml``. Their 256-entry tables are computed ahead of time and
stored in ``tables.npy``, so that importing cetmaps is fast.
"""
