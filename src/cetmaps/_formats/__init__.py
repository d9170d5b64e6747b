"""Colour-map files: one module for each format, and the table of them in `files`."""
