"""From a published picture back to its colour maps and values.

The work is done in stages, and each module opens with the thresholds of its stage:

1. `loading` and `pdf` turn a file into a `picture.Picture`.
2. `candidates` finds strips whose colour changes along them and not across.
3. `colorbar` reads a strip's colours and classes, and `ends` its outline and end triangles.
4. `evidence` decides which strips are colorbars.
5. `known` and `scale` name each bar's map, and make its table of colours.
6. `regions` segments the rest of the picture, and `assignment` ties each region to a bar.
7. `lighting` and `inverse` turn colours into values.
8. `swaps` chooses new colours. `recoloring` puts them into a picture, and `pdf_recoloring` into
   the objects of a PDF, which `pdf_content` lists and `pdf_paint` reads and writes.
9. `checking` compares the result with the original.

`functions` and `result` hold the public interface.
"""
