"""Kernels on plain arrays: colour, shade and ternary.

A painter is fitted to a survey of the whole grid, and then paints any window of it alone.
"""
