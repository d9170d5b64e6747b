"""Read and write the colour-map files of other programs.

Each format is one module with ``read(source) -> Ramp`` and ``write(table) -> str``, and one line
of ``FORMATS`` in `files`. The readers share `source` (the file's text), `rows` (its cells) and
`ramps` (colours at stops). The writers share `tables`.
"""
