"""Read the colours of a PDF's paints, images and shadings, and make others in their place.

A PDF has a dozen colour spaces, image codecs and kinds of function. None is decoded here. PDFium
draws each on a page of its own, so its colours are those of the page on which the bar was read.
"""

import io
from typing import Any

import numpy as np

from .._base.types import Array
from .pdf import pdf_pixels
from .pdf_content import Paint, pikepdf, stream_like
from .picture import check_size, distinct_colors

_STOPS = 1024  # colours that are read along a gradient
_RGB = pikepdf.Name.DeviceRGB
_MESHES = {4: (1, 1), 5: (1, 1), 6: (12, 4), 7: (16, 4)}  # points and colours in a record
_MASKS = "/SMask", "/Mask"


def paint_colors(pdf: Any, paints: list[Paint]) -> Array:
    """Return the RGB of each of some colours."""
    places: dict[str, int] = {}
    spaces, index = {}, []
    for space, components, *_ in paints:
        if not isinstance(name := space, str):
            spaces[name := f"/C{abs(hash(space.unparse()))}"] = space
        color = "".join(f"{value:f} " for value in components) + "scn" * bool(components)
        index.append(places.setdefault(f"{name} cs {color}", len(places)))
    lines = [f"{paint} {at % _STOPS} {at // _STOPS} 1 1 re f" for paint, at in places.items()]
    swatches = _drawn(pdf, lines, {"/ColorSpace": spaces}, (_STOPS, len(places) // _STOPS + 1))
    return np.asarray(swatches[::-1].reshape(-1, 4)[index, :3])


def image_pixels(pdf: Any, image: Any) -> Array:
    """Return the RGBA of an image."""
    size = int(image.Width), int(image.Height)
    check_size("an image in the PDF", *size)
    lines = [f"{size[0]} 0 0 {size[1]} 0 0 cm /I Do"]
    bare = stream_like(pdf, image, b"", _MASKS)
    bare.write(image.read_raw_bytes())
    for key in {"/Filter", "/DecodeParms"} & set(image.keys()):
        bare[key] = image[key]
    rgba = _drawn(pdf, lines, {"/XObject": {"/I": bare}}, size)
    if any(key in image for key in _MASKS):
        rgba[..., 3] = _drawn(pdf, lines, {"/XObject": {"/I": image}}, size)[..., 3]
    return rgba


def image_like(pdf: Any, image: Any, rgba: Array) -> Any:
    """Return an image with other colours, stored without loss, and with a palette if it can be."""
    colors, index = distinct_colors(rgba)
    has_palette = len(colors) <= 256
    data = index.astype(np.uint8) if has_palette else rgba[..., :3]
    new = stream_like(pdf, image, data.tobytes(), ("/Decode", "/SMaskInData"))
    palette = [pikepdf.Name.Indexed, _RGB, len(colors) - 1, colors.astype(np.uint8).tobytes()]
    new.ColorSpace, new.BitsPerComponent = palette if has_palette else _RGB, 8
    # These two masks lie in the old samples, so they are written apart.
    if isinstance(image.get("/Mask"), pikepdf.Array) or image.get("/SMaskInData"):
        new.SMask = stream_like(pdf, new, rgba[..., 3].tobytes(), _MASKS)
        new.SMask.ColorSpace, new.Mask = pikepdf.Name.DeviceGray, pikepdf.Array()
        del new.Mask
    return new


def shading_colors(pdf: Any, shading: Any) -> Array:
    """Return the RGB along a gradient or at a mesh's vertices, or none if it is of another kind."""
    if mesh := _mesh(shading):
        return np.asarray(mesh[1][..., 0].reshape(-1, 3))
    if "/Function" not in shading or shading.ShadingType == 1:
        return np.zeros((0, 3), np.uint8)
    strip = {key: shading[key] for key in ("/Function", "/ColorSpace")}
    strip |= {"/ShadingType": 2, "/Coords": [0, 0, _STOPS, 0], "/Domain": _domain(shading)}
    return _drawn(pdf, ["/S sh"], {"/Shading": {"/S": strip}}, (_STOPS, 1))[0, :, :3]


def shading_like(pdf: Any, shading: Any, colors: Array) -> Any:
    """Return a shading that has other `shading_colors`."""
    if mesh := _mesh(shading):
        records, corners = mesh
        corners[:] = colors.reshape(len(records), -1, 3, 1)
        return stream_like(pdf, shading, records.tobytes())
    if isinstance(shading, pikepdf.Stream):
        new = stream_like(pdf, shading, shading.read_bytes())
    else:
        new = pdf.make_indirect(pikepdf.Dictionary(dict(shading.items())))
    table = {"FunctionType": 0, "Size": [len(colors)], "BitsPerSample": 8, "Range": [0, 1] * 3}
    new.Function = pdf.make_stream(colors.tobytes(), Domain=_domain(shading), **table)
    new.ColorSpace = _RGB
    return new


def _domain(shading: Any) -> list[Any]:
    """Return the range of the number that a shading's function turns into a colour."""
    return list(shading.get("/Decode", shading.get("/Domain", [0, 1])))[-2:]


def _mesh(shading: Any) -> tuple[Array, Array] | None:
    """Return a mesh's bytes and a view of its corners' RGB, if all its records have one size."""
    kind = shading.get("/ShadingType")
    if kind not in _MESHES or "/Function" in shading or shading.ColorSpace != _RGB:
        return None
    bits = [int(shading.get(f"/BitsPer{name}", 0)) for name in ("Flag", "Coordinate", "Component")]
    (points, corners), (flag, coordinate, depth) = _MESHES[kind], np.divide(bits, 8).astype(int)
    start, data = flag + 2 * points * coordinate, np.frombuffer(shading.read_bytes(), np.uint8)
    size = start + 3 * corners * depth
    if any(count % 8 for count in bits) or list(shading.Decode)[4:] != [0, 1] * 3:
        return None
    records = data[: len(data) // size * size].reshape(-1, size).copy()
    if corners > 1 and records[:, 0].any():  # a patch that shares an edge is shorter
        return None
    return records, records[:, start:].reshape(len(records), corners, 3, depth)


def _drawn(pdf: Any, lines: list[str], resources: dict[str, Any], size: tuple[int, int]) -> Array:
    """Return the RGBA of some instructions, on a clear page with one pixel to a point."""
    with pikepdf.new() as scratch:
        page = scratch.add_blank_page()
        page.MediaBox, page.Contents = [0, 0, *size], scratch.make_stream("\n".join(lines).encode())
        page.Resources = scratch.copy_foreign(pdf.make_indirect(pikepdf.Dictionary(resources)))
        scratch.save(file := io.BytesIO(), compress_streams=False)
    return pdf_pixels(file.getvalue(), 0, 72, clear=True)
