"""Write a PNG as its rows come. Pillow and GDAL would both want the whole image first."""

import struct
import zlib
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from .._types import Array


def write_png(path: Path, shape: tuple[int, ...], strips: Iterable[Array]) -> None:
    """Write strips of RGBA bytes, from top to bottom."""
    with path.open("wb") as file:

        def chunk(kind: bytes, data: bytes) -> None:
            file.write(struct.pack(">I", len(data)) + kind + data)
            file.write(struct.pack(">I", zlib.crc32(data, zlib.crc32(kind))))

        file.write(b"\x89PNG\r\n\x1a\n")
        chunk(b"IHDR", struct.pack(">IIBBBBB", shape[1], shape[0], 8, 6, 0, 0, 0))
        compressor = zlib.compressobj(3)
        for strip in strips:
            rows = strip.reshape(len(strip), -1)
            # Each row starts with its filter: 1, the difference from the pixel to the left.
            filtered = np.hstack(
                [np.ones((len(rows), 1), np.uint8), rows[:, :4], rows[:, 4:] - rows[:, :-4]]
            )
            chunk(b"IDAT", compressor.compress(filtered.tobytes()))
        chunk(b"IDAT", compressor.flush())
        chunk(b"IEND", b"")
