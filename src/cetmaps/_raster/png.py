"""Write a PNG strip by strip. Pillow and GDAL would both need the whole picture in memory."""

import struct
import zlib
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from .._base.types import Array

_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_BIT_DEPTH, _RGBA = 8, 6  # 6 is PNG's code for colour with alpha
_SUB_FILTER = 1  # each byte is stored as its difference from the pixel to the left
_COMPRESSION = 3  # a low level of zlib's 1 to 9, so that a large picture is written quickly


def write_png(path: Path, shape: tuple[int, ...], strips: Iterable[Array]) -> None:
    """Write strips of RGBA bytes, which come from top to bottom."""
    with path.open("wb") as file:

        def write_chunk(kind: bytes, data: bytes) -> None:
            file.write(struct.pack(">I", len(data)) + kind + data)
            file.write(struct.pack(">I", zlib.crc32(data, zlib.crc32(kind))))

        file.write(_SIGNATURE)
        # The three zeros stand for deflate, the standard filters and no interlacing.
        header = struct.pack(">IIBBBBB", shape[1], shape[0], _BIT_DEPTH, _RGBA, 0, 0, 0)
        write_chunk(b"IHDR", header)
        compressor = zlib.compressobj(_COMPRESSION)
        for strip in strips:
            rows = strip.reshape(len(strip), -1)
            filters = np.full((len(rows), 1), _SUB_FILTER, np.uint8)
            filtered = np.hstack([filters, rows[:, :4], rows[:, 4:] - rows[:, :-4]])
            write_chunk(b"IDAT", compressor.compress(filtered.tobytes()))
        write_chunk(b"IDAT", compressor.flush())
        write_chunk(b"IEND", b"")
