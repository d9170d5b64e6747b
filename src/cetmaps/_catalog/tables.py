"""The precomputed tables, and the names that they are registered under.

``tables.npy`` repeats each design's name, label and attributes, so that importing the
package reads one small file and parses nothing.
"""

import os
from functools import cache
from typing import NamedTuple

import numpy as np

from .._types import Array, Floats

PATH = os.path.join(os.path.dirname(__file__), "tables.npy")
_RECORD = [("name", "S64"), ("label", "S8"), ("attributes", "S64"), ("rgb", "<f4", (256, 3))]


class Stored(NamedTuple):
    """A design's table of 256 sRGB colours."""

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
    """Return every registered name with its table: turned, reversed or as stored."""
    tables = {}
    for name, entry in stored().items():
        variants = [(name, entry.label, entry.rgb)]
        if "cyclic" in entry.attributes:
            variants.append(
                (f"{name}_s25", entry.label and f"{entry.label}s", np.roll(entry.rgb, 64, axis=0))
            )
        for *spellings, rgb in variants:
            rgb.flags.writeable = False  # the hosts' copies of a map all share it
            for spelling in filter(None, spellings):
                tables[f"cet_{spelling}"] = entry._replace(rgb=rgb)
                tables[f"cet_{spelling}_r"] = entry._replace(rgb=rgb[::-1])
    return tables


def compute() -> Array:
    """Compute the content of ``tables.npy`` from the designs."""
    from .designs import designs

    records = [
        (d.name, d.label or "", " ".join(d.attributes), d.table()) for d in designs().values()
    ]
    return np.array(records, dtype=_RECORD)


def rebuild() -> None:
    """Write ``tables.npy`` anew, as ``make tables`` does."""
    from .._atomic import replacing

    with replacing(PATH) as temporary:
        np.save(temporary, compute())


def hex_colors(colors: Floats) -> tuple[str, ...]:
    """Round RGB or RGBA colours to ``#rrggbb`` or ``#rrggbbaa``."""
    from ..color._spaces import to_bytes

    digits = to_bytes(colors).tobytes().hex(" ", colors.shape[1])
    return tuple(f"#{color}" for color in digits.split())
