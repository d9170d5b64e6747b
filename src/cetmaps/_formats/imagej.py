"""ImageJ's look-up tables (.lut): 256 reds, then greens, then blues, as bytes."""

import numpy as np

from ..color._spaces import to_bytes
from . import delimited
from .ramps import Ramp, listed
from .source import Source
from .tables import ColorTable

_RAW_BYTES = 3 * 256
_NIH_HEADER = 32  # bytes; it begins with ICOL


def write(table: ColorTable) -> bytes:
    """Write the raw table, which always has 256 colours and no alpha."""
    return to_bytes(table.sampled(256)[:, :3]).T.tobytes()


def is_binary(source: Source) -> bool:
    """Tell a binary table from text that happens to be as long."""
    data = source.data
    if len(data) != _RAW_BYTES:
        return data.startswith(b"ICOL")
    letters = data.replace(b"\0", b"").decode("latin-1").lstrip("ÿþï»¿")
    is_text = all(c.isprintable() or c in "\t\r\n" for c in letters) and letters.isascii()
    return not (is_text and any(map(str.isdigit, letters)) and len(letters.splitlines()) > 3)


def read(source: Source) -> Ramp:
    """Read a raw table, one with NIH Image's header, or one saved as text."""
    if not is_binary(source):
        if b"\0" in source.data and "\0" in source.text:
            raise source.error(
                f"a binary ImageJ table has 768 bytes, but this has {len(source.data)}"
            )
        return delimited.read(source, 255)
    data, count = source.data, 256
    if len(data) != _RAW_BYTES:
        data, count = data[_NIH_HEADER:], int.from_bytes(data[6:8], "big")
        if len(data) < 3 * count:
            raise source.error(f"its header promises {count} colours, but it is cut short")
    return listed(source, np.frombuffer(data[: 3 * count], np.uint8).reshape(3, count).T / 255)
