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

Each map is drawn on the [test image](auditing.md#the-test-images): the ripple should be equally
plain all along the top. The designs are Peter Kovesi's (colorcet.com, CC BY 4.0), apart from those
in the last two sections.

Both **bold names** are registered, and each with `_r` for the reverse. A cyclic map also comes
turned by a quarter, as `cet_cyclic_mygbm_s25` or `cet_C2s`. `get_cmap` also answers
[colorcet's names](from-colorcet.md). The letters in a name are its colours: `k` black, `w` white,
`j` grey, `o` orange, `v` violet, and `r`, `g`, `b`, `c`, `m`, `y`.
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
    made_for = [
        kind
        for kind in ("universal", "hinged", "protanopic", "tritanopic")
        if kind in entry.attributes
    ]
    return (made_for or entry.attributes)[0]


def page():
    lines = [OPENING]
    for title, kind in SECTIONS.items():
        lines += [f"## {title}\n", "| picture | names and use |", "| --- | --- |"]
        for entry in map(info, list_cmaps()):
            if section_of(entry) == kind:
                names = [entry.name, *([f"cet_{entry.label}"] if entry.label else [])]
                ours = ", ".join(f"**`{name}`**" for name in names)
                theirs = ", ".join(f"`{alias}`" for alias in entry.aliases)
                theirs = theirs and f"<br><small>colorcet: {theirs}</small>"
                lines.append(
                    f"| ![{entry.name}](images/catalogue/{entry.name}.png) "
                    f"| {ours}<br>{entry.description}{theirs} |"
                )
        lines.append("")
    return "\n".join(lines)


def picture(name):
    if "cyclic" in info(name).attributes:
        rgba = colorize(circle_sine_ramp(192, cycles=60), name, cyclic_norm(), bytes=True)
        return np.pad(rgba, [(0, 0), (64, 64), (0, 0)])
    return colorize(sine_ramp((80, 320)), name, bytes=True)[..., :3]


if __name__ == "__main__":
    (DOCS / "catalogue.md").write_text(page(), "utf-8")
    for name in list_cmaps():
        Image.fromarray(picture(name)).save(DOCS / f"images/catalogue/{name}.png", optimize=True)
