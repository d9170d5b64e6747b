"""Tell which registered map some colours come from."""

from functools import lru_cache

import matplotlib as mpl
import numpy as np

from .._catalog.tables import stored
from .._types import Array, Floats
from .bars import Bar
from .pictures import ycc

_LINE = (np.arange(256) + 0.5) / 256


def tables() -> dict[str, Array]:
    """Return the bytes of each registered map that is a curve, under the first of its names."""
    return _tables(tuple(mpl.colormaps))


@lru_cache(maxsize=1)
def _tables(names: tuple[str, ...]) -> dict[str, Array]:
    found: dict[bytes, tuple[str, Array]] = {}
    first = [
        "gray",
        *(n for n in names if not n.startswith("cet_")),
        *(f"cet_{n}" for n in stored()),
    ]
    for name in dict.fromkeys([*first, *names]):
        if not name.endswith("_r") and (cmap := mpl.colormaps[name]).N >= 64:
            table = cmap(_LINE, bytes=True)[:, :3]
            if (table[::-1] // 2).tobytes() not in found and name not in ("flag", "prism"):
                found.setdefault((table // 2).tobytes(), (name, table.astype(np.float32)))
    return dict(found.values())


def nearest(colors: Array, table: Array) -> tuple[Array, Array]:
    """Return the nearest row of a table to each colour, and its distance."""
    rows, squares = np.empty(len(colors), np.intp), (table * table).sum(axis=1) / 2
    for start in range(0, len(colors), 2048):
        scores = colors[start : start + 2048] @ table.T
        scores -= squares
        rows[start : start + 2048] = scores.argmax(axis=1)
    return rows, np.linalg.norm(colors - table[rows], axis=1)


def name_of_bar(bar: Bar) -> tuple[str, Bar] | None:
    """Return the name of a bar's map, and the bar with its ends where the map has them."""
    tolerance = 2.2 + 0.9 * min(bar.noise, 3)
    if bar.edges is not None:
        return _name_of_bands(bar, tolerance)
    both = tables() | {f"{name}_r": table[::-1] for name, table in tables().items()}
    colors, stack = ycc(bar.colors, 0.6), ycc(np.array([*both.values()]), 0.6)

    def misfit(maps: Array, places: Floats) -> Array:
        rows = (places * 256).astype(int).clip(0, 255)
        return np.asarray(np.linalg.norm(maps[..., rows, :] - colors, axis=-1).mean(axis=-1))

    pixel, fits = 1 / abs(bar.ends[1] - bar.ends[0]), []
    shifts = np.array([0, -0.5, 0.5, -1, 1, -2, 2, -3, 3, -5, 5, -8, 8, -12, 12]) * pixel
    low, high = (grid.ravel() for grid in np.meshgrid(*[shifts[np.abs(shifts) < 0.06]] * 2))
    places = (bar.places - low[:, None]) / (1 + high - low)[:, None]
    for index in np.argsort(misfit(stack, bar.places), kind="stable")[:6]:
        errors = misfit(stack[index], places) + 0.03 * (np.abs(low) + np.abs(high)) / pixel
        fits.append((round(float(errors.min()), 1), int(index), int(errors.argmin())))
    error, index, best = min(fits)
    if error > tolerance:
        return None
    start, length = bar.ends[0], bar.ends[1] - bar.ends[0]
    ends = start + low[best] * length, start + (1 + high[best]) * length
    return list(both)[index], bar._replace(ends=ends, places=places[best])


def _name_of_bands(bar: Bar, tolerance: float) -> tuple[str, Bar] | None:
    colors, fits = ycc(bar.band_colors(), 0.6), []
    for name, table in tables().items():
        rows, distances = nearest(colors, ycc(table, 0.6))
        steps = np.diff(rows)
        if np.ptp(rows) > 100 and max((steps >= 0).mean(), (steps <= 0).mean()) > 0.85:
            fits.append((distances.mean(), name + "_r" * bool(np.median(steps) < 0)))
    error, name = min(fits, default=(np.inf, ""))
    return (name, bar) if error < 0.7 * tolerance and len(colors) > 3 else None


def name_of_field(pixels: Array) -> str | None:
    """Name the map of the pixels of solid shapes, if they are mostly from one and span much of it.

    Grey is never named, since a photograph is as grey as a map.
    """
    pixels = pixels[:: max(len(pixels) // 1500, 1)].astype(np.float32)
    colored = np.ptp(pixels, axis=1) > 12
    if colored.sum() < max(50, 0.25 * len(pixels)):
        return None
    colors, fits = pixels[colored], []
    for name, table in tables().items():
        rows, distances = nearest(ycc(colors, 0.6), ycc(table, 0.6))
        near = distances < 3 * np.median(distances) + 1
        used = np.flatnonzero(np.bincount(rows[near] // 4, minlength=64) > 0.002 * len(rows))
        if len(used) >= 7 and np.ptp(used) >= 24:
            spread = np.linalg.norm(ycc(colors[near], 0.6).std(axis=0))
            fits.append(
                (
                    float(distances.clip(0, 12).mean()),
                    float(np.percentile(distances, 70)),
                    spread,
                    name,
                )
            )
    if not fits:
        return None
    _, typical, spread, name = min(fits)
    return name if typical < min(5, 1 + 0.08 * spread) else None
