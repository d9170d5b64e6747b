"""Find the sidecars of a picture: the files from which GDAL takes its overviews, mask or position.

They are out of date once the picture is replaced, and a GIS would go on showing the old overviews.
But some are named after the picture's stem only, so they may belong to another file: ``map.tfw``
serves ``map.tif`` and ``map.tiff``, and ``map.aux`` may be LaTeX's.
"""

import mmap
import os
from pathlib import Path

# These follow the picture's whole name, so they can belong to nothing else.
_AFTER_NAME = (
    *(".aux.xml", ".aux", ".vat.dbf", ".vat.cpg", "w"),
    *(".ovr", ".ovr.aux.xml", ".ovr.ovr", ".msk", ".msk.aux.xml", ".msk.ovr"),
)
# These follow the stem: a world file for any format, and a satellite's camera model.
_AFTER_STEM = (".wld", ".rpb", "_rpc.txt")
# These follow the stem, begin as shown, and hold the name of their picture. They are the
# overviews of Erdas Imagine and the georeference of MapInfo.
_SIGNATURES = {".aux": b"EHFA_HEADER_TAG", ".rrd": b"EHFA_HEADER_TAG", ".tab": b"!table"}
_PICTURES = (
    *(".tif", ".tiff", ".png", ".jpg", ".jpeg", ".jp2", ".gif", ".bmp", ".webp"),
    *(".img", ".sid", ".ecw", ".ntf", ".bil", ".bip", ".bsq", ".pgm", ".ppm"),
)


def sidecars_of(path: Path) -> list[Path]:
    """Return the sidecars that belong to `path` and to no other file, also behind a link."""
    found = []
    for picture in {path.parent.resolve() / path.name, path.resolve()}:
        if os.access(picture.parent, os.R_OK) and picture.parent.is_dir():
            related = [f for f in picture.parent.iterdir() if f.name.startswith(picture.stem)]
            rivals = [file for file in related if _is_rival(file, picture)]
            found += [f for f in related if f.is_file() and _belongs(f, picture, rivals)]
    return found


def _is_rival(file: Path, picture: Path) -> bool:
    """Tell whether `file` is another picture with the same stem."""
    if file.stem != picture.stem or file.suffix.lower() not in _PICTURES:
        return False
    return file.resolve() != picture.resolve()


def _belongs(file: Path, picture: Path, rivals: list[Path]) -> bool:
    """Tell whether `file` is a sidecar of `picture`, and not of one of its `rivals`."""
    if file.name.startswith(picture.name) and file.name[len(picture.name) :].lower() in _AFTER_NAME:
        return True
    ending = file.name[len(picture.stem) :].lower()
    if ending in _SIGNATURES:
        return _names(file, _SIGNATURES[ending], picture)
    if not picture.exists():  # then the user has put the file there for the new picture
        return False
    if ending == _world_suffix(picture):
        return ending not in map(_world_suffix, rivals)
    return ending in _AFTER_STEM and not rivals


def _world_suffix(picture: Path) -> str:
    """Return the usual extension of a picture's world file, such as .tfw or .pgw."""
    suffix = picture.suffix.lower()
    return f"{suffix[:2]}{suffix[-1:]}w"


def _names(file: Path, signature: bytes, picture: Path) -> bool:
    """Tell whether `file` begins with `signature` and refers to `picture` by name."""
    with file.open("rb") as opened:
        if opened.read(len(signature)) != signature:
            return False
        name = os.fsencode(picture.name)
        with mmap.mmap(opened.fileno(), 0, access=mmap.ACCESS_READ) as content:
            return content.find(name + b"\0") >= 0 or content.find(b'"' + name + b'"') >= 0
