"""Write the catalogue's page and its pictures from the designs."""

from pathlib import Path

import numpy as np
from PIL import Image

from cetmaps import (
    circle_sine_ramp,
    colorize,
    cyclic_norm,
    info,
    list_cmaps,
    sine_ramp,
)

DOCS = Path(__file__).resolve().parents[1]
OPENING = """\
<!-- Written by `make pictures` from designs.toml. -->

# The catalogue

Each map is drawn on the [test image](auditing.md), whose ripple should be equally visible all
along the top edge. The designs are Peter Kovesi's (colorcet.com, CC BY 4.0), apart from those in
the last two sections. For advice, see [Choosing a map](choosing.md).

Use either **bold name** as `cmap=`. Add `_r` to reverse a map. Each cyclic map is also registered
rotated by a quarter of its cycle, as in `cet_cyclic_mygbm_s25` or `cet_C2s`. `get_cmap` accepts
[colorcet's names](from-colorcet.md) too.

The letters in a name stand for its colours: `k` black, `w` white, `j` grey, `r` red, `o` orange,
`y` yellow, `g` green, `c` cyan, `b` blue, `v` violet and `m` magenta. Two numbers give its nominal
range of lightness.
"""
SECTIONS = {
    "Linear": "linear",
    "Diverging": "diverging",
    "Cyclic": "cyclic",
    "Rainbow": "rainbow",
    "Isoluminant": "isoluminant",
    "For red-green colour blindness": "protanopic",
    "For blue-yellow colour blindness": "tritanopic",
    "Even for every viewer": "universal",
    "Land and sea": "hinged",
}


def section_of(entry):
    """Return the attribute under which a map is listed. Its intended viewers come first."""
    for attribute in ("universal", "hinged", "protanopic", "tritanopic"):
        if attribute in entry.attributes:
            return attribute
    return entry.attributes[0]


def row(entry):
    """Return a map's row of the table."""
    text = f"**`{entry.name}`**"
    if entry.label:
        text += f", **`cet_{entry.label}`**"
    text += f"<br>{entry.description}"
    if entry.aliases:
        aliases = ", ".join(f"`{alias}`" for alias in entry.aliases)
        text += f"<br><small>colorcet: {aliases}</small>"
    return f"| ![{entry.name}](images/catalogue/{entry.name}.png) | {text} |"


def page():
    """Return the text of catalogue.md."""
    entries = [info(name) for name in list_cmaps()]
    lines = [OPENING]
    for title, attribute in SECTIONS.items():
        lines += [f"## {title}\n", "| Test image | Names and use |", "| --- | --- |"]
        lines += [row(entry) for entry in entries if section_of(entry) == attribute]
        lines.append("")
    return "\n".join(lines)


def picture(name):
    """Return the pixels of a map's test image. All have one width, so that the rows line up."""
    if "cyclic" in info(name).attributes:
        rgba = colorize(circle_sine_ramp(192, cycles=60), name, cyclic_norm(), bytes=True)
        return np.pad(rgba, [(0, 0), (64, 64), (0, 0)])
    return colorize(sine_ramp((80, 320)), name, bytes=True)[..., :3]


if __name__ == "__main__":
    (DOCS / "catalogue.md").write_text(page(), "utf-8")
    for name in list_cmaps():
        Image.fromarray(picture(name)).save(DOCS / f"images/catalogue/{name}.png", optimize=True)
