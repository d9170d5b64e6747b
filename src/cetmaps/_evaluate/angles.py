"""Checks on angles in a figure."""

from typing import Any

import matplotlib as mpl
import numpy as np
import scipy
from matplotlib.collections import TriMesh
from matplotlib.colors import BoundaryNorm
from matplotlib.image import AxesImage

from .._norms.cyclic import CyclicNorm
from .._types import Array, Floats
from .drawn import Drawn

_USUAL_PERIODS = {"1": 1, "np.pi": np.pi, "2 * np.pi": 2 * np.pi, "24": 24, "180": 180, "360": 360}
_FEW = 6  # seams that may be chance
_PLAIN = "draw the original angles with cetmaps.plot.cyclic"


def cyclic_range(drawn: Drawn) -> str | None:
    """Find a cyclic map whose limits are not a period."""
    norm, low, high = drawn.norm, drawn.low, drawn.high
    if not drawn.found.curve.cyclic or isinstance(norm, CyclicNorm | BoundaryNorm):
        return None
    span = norm.vmax - norm.vmin
    is_a_period = np.isclose(span, list(_USUAL_PERIODS.values()), rtol=1e-6).any()
    guess = _period_for(span if is_a_period else high - low)
    fix = f"Fix, with your data's period: norm=cetmaps.cyclic_norm({guess})"
    if not drawn.contours and max(norm.vmin - low, high - norm.vmax) > 0.01 * span:
        return (
            f"The data runs from {low:.4g} to {high:.4g}, but {drawn.cmap.name} stops at "
            f"{norm.vmin:.4g} and {norm.vmax:.4g}, and does not wrap what lies beyond. {fix}"
        )
    if (norm.vmin, norm.vmax) != (low, high) or is_a_period:
        return None
    return (
        f"{drawn.cmap.name} was stretched to the data's range, {low:.4g} to {high:.4g}, so those "
        f"two values share a colour and no colour stands for a fixed angle. {fix}"
    )


def not_cyclic(drawn: Drawn) -> str | None:
    """Find wrapped angles in a map that does not close."""
    span, grid = drawn.high - drawn.low, drawn.grid
    fills = any(0.95 * p < span < 1.001 * p for p in (np.pi, 2 * np.pi, 180, 360))
    if drawn.found.curve.kind in ("cyclic", "categorical") or grid is None or not fills:
        return None
    steps = np.abs(np.concatenate([np.diff(grid, axis=axis).ravel() for axis in (0, 1)])) / span
    wraps = (steps > 0.8).sum()
    # Two plateaus, as in a mask, also have large steps and no others.
    spread = np.histogram(drawn.values, 5)[0].min() > 0.02 * drawn.values.size
    if wraps < 2 * _FEW or wraps < 4 * ((steps > 0.35) & (steps < 0.65)).sum() or not spread:
        return None
    return (
        f"The data wraps from {drawn.high:.4g} to {drawn.low:.4g}, as angles do, and "
        f"{drawn.cmap.name} draws a false edge there. "
        f'Fix: cmap="cet_cyclic_mygbm", norm=cetmaps.cyclic_norm({_period_for(span)})'
    )


def wrap_seam(drawn: Drawn) -> str | None:
    """Find angles that are, or were, interpolated or averaged as numbers."""
    artist, norm, grid = drawn.artist, drawn.norm, drawn.grid
    if not drawn.found.curve.cyclic:
        return None
    period = norm.period if isinstance(norm, CyclicNorm) else norm.vmax - norm.vmin
    if not drawn.high - drawn.low > period / 2:
        return None
    wraps = grid is not None and any(
        (np.abs(np.diff(grid, axis=a)) > period / 2).any() for a in (0, 1)
    )
    fix: object
    if drawn.contours:
        fix = _extremes_touch(artist) and "cetmaps.plot.cyclic with a norm that has levels"
    elif isinstance(artist, AxesImage) and wraps and not drawn.ours and _interpolates_data(artist):
        fix = 'interpolation_stage="rgba"'
    elif wraps and getattr(artist, "_shading", None) == "gouraud":
        fix = 'shading="nearest"'
    elif isinstance(artist, TriMesh):
        corners = artist.get_array()[artist._triangulation.get_masked_triangles()]  # type: ignore[attr-defined, index]
        straddles = (np.ptp(corners, axis=1) > period / 2).any()
        fix = straddles and "scatter the points, or grid their sine and cosine"
    elif grid is not None:
        fix = _smeared(grid / period) and _PLAIN
    else:
        fix = (
            _averaged(artist, period)
            and "average the angles' sine and cosine, and take arctan2 of those"
        )
    if not fix:
        return None
    return (
        f"Where the data wraps from {drawn.high:.4g} to {drawn.low:.4g} it passes through all the "
        f"values between, as if angles were numbers, which draws a false seam. Fix: {fix}"
    )


def _period_for(span: float) -> str:
    return next(
        (text for text, p in _USUAL_PERIODS.items() if p >= span * 0.999 and p != 1), "period"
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


def _extremes_touch(contours: Any) -> bool:
    """Tell whether the lowest and the highest contour come within about one cell."""
    lines = [np.asarray(path.vertices) for path in contours.get_paths() if len(path) > 1]
    if len(lines) < 4:
        return False
    cell = np.median(np.linalg.norm(np.diff(lines[len(lines) // 2], axis=0), axis=1))
    return bool(scipy.spatial.KDTree(lines[0]).query(lines[-1])[0].min() <= 1.5 * cell)


def _smeared(turns: Floats) -> bool:
    """Tell whether a grid's cliffs mostly fall a whole turn in several steps, not in one."""
    smeared = cliffs = 0
    for lines in turns, turns.T:
        steps = np.diff(lines, axis=1, append=np.nan).ravel()
        if not np.isfinite(steps).any():
            continue
        way = np.sign(steps) * (np.abs(steps) > max(0.05, 3 * np.nanmedian(np.abs(steps))))
        starts = np.flatnonzero(np.r_[True, way[1:] != way[:-1]])
        runs = np.abs(way[starts]) == 1
        drops = np.abs(np.add.reduceat(steps, starts))[runs]
        largest = np.maximum.reduceat(np.abs(np.nan_to_num(steps)), starts)[runs]
        cliffs += (drops > 0.3).sum()
        smeared += ((drops > 0.72) & (drops < 1.1) & (largest < 0.85 * drops)).sum()
    return bool(smeared >= _FEW and smeared > 0.25 * cliffs)


def _averaged(artist: Any, period: float) -> bool:
    """Tell whether cells are out of line with their neighbours at the wrap, and only there."""
    turns: Array = np.ma.filled(artist.get_array().astype(float), np.nan) / period
    places = np.ma.filled(artist.get_offsets(), np.nan)
    if len(places) != len(turns):
        places = np.array([path.vertices.mean(axis=0) for path in artist.get_paths()])
    if len(places) != len(turns) or (known := np.isfinite(turns + places.sum(axis=1))).sum() < 50:
        return False
    turns, places = turns[known], places[known] / (np.ptp(places[known], axis=0) + 1e-300)
    around = turns[scipy.spatial.KDTree(places).query(places, 13)[1][:, 1:]]
    odd = np.abs(np.angle(np.exp(2j * np.pi * (around - turns[:, None])).mean(axis=1))) > 1.2
    at_wrap = np.ptp(around, axis=1) > 0.7
    if odd[at_wrap].sum() < _FEW or at_wrap.mean() > 0.8:
        return False
    return bool(odd[at_wrap].mean() > 0.06 + 5 * odd[~at_wrap].mean())
