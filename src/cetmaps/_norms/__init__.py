"""Norms: from data values to positions on a map."""
