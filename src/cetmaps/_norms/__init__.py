"""Norms, which turn data values into positions from 0 to 1 on a colour map, and their colorbars."""
