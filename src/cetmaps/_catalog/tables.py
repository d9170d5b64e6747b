"""Load the precomputed colour tables, and list the names that they are registered under.

``tables.npy`` repeats each design's name, label and attributes, so that importing the
package reads one small file and parses nothing.
"""

import os
from functools import cache
from typing import NamedTuple

import numpy as np

from .._base.types import Array, Floats

PATH = os.path.join(os.path.dirname(__file__), "tables.npy")
_RECORD = [("name", "S64"), ("label", "S8"), ("attributes", "S64"), ("rgb", "<f4", (256, 3))]


class Stored(NamedTuple):
    """A design's label (empty if it has none), its attributes and its 256 sRGB colours."""

    label: str
    attributes: list[str]
    rgb: Floats


@cache
def stored() -> dict[str, Stored]:
    """Return every stored table by its design's name."""
    return {
        name.decode(): Stored(label.decode(), attributes.decode().split(), rgb.astype(float))
        for name, label, attributes, rgb in np.load(PATH).tolist()
    }


@cache
def registered() -> dict[str, Stored]:
    """Return the table of every registered name, including the rotated and reversed maps."""
    tables = {}

    def add(name: str, entry: Stored) -> None:
        entry.rgb.flags.writeable = False  # all of matplotlib's copies of a map share it
        tables[f"cet_{name}"] = entry
        tables[f"cet_{name}_r"] = entry._replace(rgb=entry.rgb[::-1])

    for name, entry in stored().items():
        add(name, entry)
        if entry.label:
            add(entry.label, entry)
        if "cyclic" in entry.attributes:
            rotated = entry._replace(rgb=np.roll(entry.rgb, len(entry.rgb) // 4, axis=0))
            add(f"{name}_s25", rotated)
            if entry.label:
                add(f"{entry.label}s", rotated)
    return tables


def compute() -> Array:
    """Compute the content of ``tables.npy`` from the designs."""
    from .designs import designs

    records = [
        (d.name, d.label or "", " ".join(d.attributes), d.table()) for d in designs().values()
    ]
    return np.array(records, dtype=_RECORD)


def rebuild() -> None:
    """Write ``tables.npy`` again. ``make tables`` calls this."""
    from .._base.atomic import replacing

    with replacing(PATH) as temporary:
        np.save(temporary, compute())


def hex_colors(colors: Floats) -> tuple[str, ...]:
    """Round RGB or RGBA colours to ``#rrggbb`` or ``#rrggbbaa``."""
    from ..color._spaces import to_bytes

    digits = to_bytes(colors).tobytes().hex(" ", colors.shape[1])
    return tuple(f"#{color}" for color in digits.split())
