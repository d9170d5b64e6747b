"""The audit of a finished figure."""

import copy
from collections.abc import Iterator
from typing import Any

import matplotlib as mpl
import numpy as np
import scipy
from matplotlib import colors
from matplotlib.contour import ContourSet
from matplotlib.figure import FigureBase
from matplotlib.image import AxesImage

from .._catalog.kinds import Curve
from .._catalog.tables import registered, stored
from .._design.profile import ENTRIES
from .._norms.cyclic import CyclicNorm
from .._norms.diverging import DivergingNorm
from .._types import Floats
from ..color import cie76, lab_to_lch, srgb_to_lab
from . import features, thresholds
from .features import Features
from .findings import Finding
from .verdicts import verdicts

_CENTERING = (DivergingNorm, colors.CenteredNorm, colors.TwoSlopeNorm)
_USUAL_PERIODS = {"1": 1, "np.pi": np.pi, "2 * np.pi": 2 * np.pi, "24": 24, "180": 180, "360": 360}


def audit_figure(fig: FigureBase | None = None) -> list[Finding]:
    """Check how a finished matplotlib figure uses colour maps. The figure is not changed.

    Parameters
    ----------
    fig : Figure, optional
        By default, pyplot's current figure.

    Returns
    -------
    list of Finding
        Each with its artist, the data values concerned and the line that fixes it:

        - ``uneven-map``: a map that fails `audit`;
        - ``off-center``: a diverging map on data that crosses zero, with zero off its centre;
        - ``cyclic-range``: a cyclic map whose limits were just autoscaled to the data;
        - ``wrap-seam``: cyclic data interpolated across the wrap before it is coloured.
    """
    if fig is None:
        import matplotlib.pyplot as plt

        if not plt.get_fignums():
            raise ValueError("pyplot has no open figure to audit; pass one as fig=")
        fig = plt.gcf()
    if not isinstance(fig, FigureBase):
        raise TypeError(
            f"fig must be a matplotlib Figure, but is {fig!r}; for an Axes pass ax.figure"
        )
    checks = {
        "uneven-map": _uneven_map,
        "off-center": _off_center,
        "cyclic-range": _cyclic_range,
        "wrap-seam": _wrap_seam,
    }
    findings = []
    for artist in _mapped_artists(fig):
        data: Any = artist.levels if isinstance(artist, ContourSet) else artist.get_array()
        values = np.ma.masked_invalid(data).compressed().astype(float)
        if values.size and (found := features.find(artist.cmap)).curve.kind != "categorical":
            norm = copy.deepcopy(artist.norm)
            norm.autoscale_None(values)
            for code, check in checks.items():
                if message := check(artist, found, norm, values):
                    findings.append(Finding(code, message, artist))
    return findings


def _mapped_artists(parent: Any) -> Iterator[Any]:
    """Yield the visible artists that colour values through a map, outside colorbars."""
    if not parent.get_visible() or hasattr(parent, "_colorbar"):
        return
    for artist in [*parent.images, *getattr(parent, "collections", [])]:
        values = artist.get_array()
        fixed_colors = isinstance(artist, ContourSet) and artist.colors is not None
        if artist.get_visible() and values is not None and values.ndim < 3 and not fixed_colors:
            yield artist
    children: Any = parent.axes if isinstance(parent, FigureBase) else parent.child_axes
    for ax in children:
        yield from _mapped_artists(ax)


def _uneven_map(artist: Any, found: Features, norm: Any, values: Floats) -> str | None:
    faults = [finding for finding in verdicts(found) if finding.fault]
    if not faults:
        return None

    def at(position: float) -> str:
        if isinstance(norm, colors.BoundaryNorm):
            return f"{np.interp(position, np.linspace(0, 1, norm.N), norm.boundaries):.4g}"
        return f"{float(norm.inverse(position)):.4g}"

    def spans(stretches: list[Any]) -> list[str]:
        return [
            f"{at(start)} to {at(stop)}" for stretch in stretches for start, stop in stretch.pieces
        ]

    effects = {
        "hides detail in values from": spans([flat for flat in found.flats if not flat.accepted]),
        "overstates values from": spans(found.steeps),
        "draws a false edge at": [at(position) for position, _ in found.edges],
    }
    said = [f"{effect} {', '.join(places[:5])}" for effect, places in effects.items() if places]
    fault = (
        " and ".join(said)
        or f"fails its audit between {at(0)} and {at(1)}: {faults[0].message[:-1]}"
    )
    return f'{artist.cmap.name} {fault}. Fix: cmap="{_replacement(found.curve)}"'


def _replacement(curve: Curve) -> str:
    """Name the catalogue's map of the same kind that looks most like the audited one."""
    names = [
        f"cet_{name}{suffix}"
        for name, entry in stored().items()
        if curve.kind == entry.attributes[0]
        for suffix in ("", "_r")
    ]
    return min(names, key=lambda n: cie76(srgb_to_lab(registered()[n].rgb), curve.lab).mean())


def _off_center(artist: Any, found: Features, norm: Any, values: Floats) -> str | None:
    low, high = values.min(), values.max()
    if found.curve.kind != "diverging" or isinstance(norm, _CENTERING) or not low < 0 < high:
        return None
    sides = np.ma.filled(norm(np.array([-1e-9, 1e-9]) * (high - low)), 0)
    position, tolerance = float(sides.mean()), thresholds.OFF_CENTER
    if isinstance(norm, colors.BoundaryNorm):
        position, tolerance = (position + 0.5) / artist.cmap.N, 0.51 / (norm.N - 1)
    # seaborn's center= trims the map, so that its neutral colour is no longer its middle one.
    neutral = lab_to_lch(found.curve.lab)[:, 1].argmin() / (ENTRIES - 1)
    if min(abs(position - 0.5), abs(position - neutral)) <= tolerance:
        return None
    center = (
        np.median(norm.boundaries) if isinstance(norm, colors.BoundaryNorm) else norm.inverse(0.5)
    )
    return (
        f"The data runs from {low:.4g} to {high:.4g}, and the centre of {artist.cmap.name} lies at "
        f"{float(center):.4g}, so values between that and 0 get the colours of the wrong sign. "
        "Fix: norm=cetmaps.diverging_norm(0)"
    )


def _cyclic_range(artist: Any, found: Features, norm: Any, values: Floats) -> str | None:
    low, high = values.min(), values.max()
    if found.curve.kind != "cyclic" or isinstance(norm, CyclicNorm | colors.BoundaryNorm):
        return None
    is_a_period = np.isclose(high - low, list(_USUAL_PERIODS.values()), rtol=1e-6).any()
    if (norm.vmin, norm.vmax) != (low, high) or is_a_period:
        return None
    guess = next(
        (text for text, p in _USUAL_PERIODS.items() if p >= high - low and p != 1), "period"
    )
    return (
        f"{artist.cmap.name} was stretched to the data's range, {low:.4g} to {high:.4g}, so those "
        "two values share a colour and no colour stands for a fixed angle. "
        f"Fix, with your data's period: norm=cetmaps.cyclic_norm({guess})"
    )


def _wrap_seam(artist: Any, found: Features, norm: Any, values: Floats) -> str | None:
    if found.curve.kind != "cyclic":
        return None
    half = (norm.period if isinstance(norm, CyclicNorm) else norm.vmax - norm.vmin) / 2
    low, high = values.min(), values.max()
    if isinstance(artist, AxesImage) and _interpolates_data(artist):
        grid: Floats = np.ma.filled(np.ma.asarray(artist.get_array(), float), np.nan)
        if not any((np.abs(np.diff(grid, axis=axis)) > half).any() for axis in (0, 1)):
            return None
        fix = 'interpolation_stage="rgba", or draw it with cetmaps.plot.cyclic'
    elif isinstance(artist, ContourSet) and high - low > half and _extremes_touch(artist):
        fix = "draw it with cetmaps.plot.cyclic or pcolormesh, or unwrap it before contouring"
    else:
        return None
    return (
        f"Where the data wraps from {high:.4g} to {low:.4g} it is interpolated through all the "
        f"values between, which draws a false seam. Fix: {fix}"
    )


def _interpolates_data(image: AxesImage) -> bool:
    """Follow matplotlib's choice of method and stage, at the screen's and the file's dpi."""
    method, stage = image.get_interpolation(), image.get_interpolation_stage()
    if method in ("nearest", "none") or stage == "rgba":
        return False
    rows, columns = image.get_size()
    box, dpi = image.get_window_extent(), image.figure.dpi
    zoom = min(abs(box.width) / columns, abs(box.height) / rows)
    if method in ("auto", "antialiased"):
        return stage == "data" and zoom <= 3
    saved = mpl.rcParams["savefig.dpi"]
    return stage == "data" or zoom * max(1, 1 if saved == "figure" else saved / dpi) >= 3


def _extremes_touch(contours: ContourSet) -> bool:
    """Tell whether the lowest and the highest contour come within about one cell."""
    lines = [np.asarray(path.vertices) for path in contours.get_paths() if len(path) > 1]
    if len(lines) < 4:
        return False
    cell = np.median(np.linalg.norm(np.diff(lines[len(lines) // 2], axis=0), axis=1))
    return bool(scipy.spatial.KDTree(lines[0]).query(lines[-1])[0].min() <= 1.5 * cell)
