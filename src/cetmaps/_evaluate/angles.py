"""Check angles in a figure: that their map closes, spans one period, and shows no false seam."""

import re
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import BoundaryNorm
from matplotlib.image import AxesImage, NonUniformImage, PcolorImage
from matplotlib.quiver import Barbs, Quiver

from .._base.types import Floats
from .._norms.cyclic import CyclicNorm
from .._norms.matplotlib_internals import is_gouraud, triangulation_of
from . import seams, thresholds
from .drawn import Drawn, filled
from .findings import Finding

_PERIODS = {np.pi: "np.pi", 2 * np.pi: "2 * np.pi", 24: "24", 180: "180", 360: "360"}
"""The usual periods, and how a fix spells them."""

_FULL_TURNS = 360, 2 * np.pi
_ANGLE_WORDS = re.compile(r"direction|phase|azimuth|bearing|heading|aspect|orientation", re.I)
_FILLS = 0.9  # data that wraps must span this share of its period; scattered points leave gaps
_FILLS_GRID = 0.95  # the same for contours, where a cliff is the only other sign of a wrap
_FILLS_IF_KNOWN = 0.75  # the same if a label or the arrows show that the values are angles
_NEARLY = 0.998  # this share of a period differs from the whole by less than an entry of a map
_PLATEAU = 0.08  # values within this share of the period from either extreme may be a mask's
_BETWEEN_PLATEAUS = 0.15  # angles have at least this share of their values elsewhere
_OVERSHOOT = 1.35  # cubic interpolation spreads wrapped angles over up to this many periods
_AGREEMENT = 0.98  # the mean resultant length by which colours follow their arrows' directions
_AUTO_ZOOM = 3  # pixels per cell at which matplotlib's automatic interpolation changes
_FEWEST_POINTS = 20  # among fewer, a point has no neighbours to speak of


def cyclic_keywords(period: float) -> str:
    """Return the keywords that draw angles of one of the usual periods."""
    return f'cmap="cet_cyclic_mygbm", norm=cetmaps.cyclic_norm({_PERIODS[period]})'


def spans_a_period(drawn: Drawn) -> bool:
    """Tell whether the limits or the values cover a usual period, as those of angles do."""
    if isinstance(drawn.norm, CyclicNorm):
        return True
    return _is_a_period(drawn.norm.vmax - drawn.norm.vmin) or _filled_period(drawn) is not None


def _is_a_period(span: float) -> bool:
    """Tell whether a span is a usual period, or one turn."""
    return bool(np.isclose(span, [1, *_PERIODS], rtol=1 - _NEARLY).any())


def _filled_period(drawn: Drawn, share: float = _FILLS) -> float | None:
    """Return the usual period that the values fill, if there is one."""
    span = drawn.high - drawn.low
    return next((period for period in _PERIODS if share * period < span < 1.001 * period), None)


def _starts_as_angles_do(drawn: Drawn, period: float) -> bool:
    """Tell whether the values lie between 0 and the period, or within half of it from 0."""
    low, high = drawn.low / period, drawn.high / period
    return any(start - 1e-3 <= low and high <= start + 1.001 for start in (0, -0.5))


def cyclic_range(drawn: Drawn) -> Finding | None:
    """Find a cyclic map whose limits are not a period."""
    norm, low, high = drawn.norm, drawn.low, drawn.high
    if not drawn.found.curve.cyclic or isinstance(norm, CyclicNorm | BoundaryNorm):
        return None
    span = norm.vmax - norm.vmin
    covered = span if _is_a_period(span) else high - low
    guess = next(
        (text for period, text in _PERIODS.items() if period >= _NEARLY * covered), "period"
    )
    fix = f"Fix, with your data's period: norm=cetmaps.cyclic_norm({guess})"
    if not drawn.is_contours and max(norm.vmin - low, high - norm.vmax) > thresholds.CLIPPED * span:
        return drawn.fault(
            "cyclic-range",
            f"The data runs from {low:.4g} to {high:.4g}, but {drawn.name} stops at "
            f"{norm.vmin:.4g} and {norm.vmax:.4g}, and does not wrap what lies beyond. {fix}",
        )
    if (norm.vmin, norm.vmax) != (low, high) or np.isclose(span, [1, *_PERIODS], rtol=1e-6).any():
        return None
    # Angles that fill their period get so nearly the right colours that nobody can tell.
    is_whole_turn = _is_a_period(span) and _starts_as_angles_do(drawn, span / _NEARLY)
    report = drawn.note if is_whole_turn else drawn.fault
    return report(
        "cyclic-range",
        f"{drawn.name} was stretched to the data's range, {low:.4g} to {high:.4g}, so those "
        f"two values share a colour and no colour stands for a fixed angle. {fix}",
    )


def wrapped_period(drawn: Drawn) -> float | None:
    """Return the period of values that behave as wrapped angles do, whatever their map."""
    period = _filled_period(drawn, _FILLS_IF_KNOWN)
    if period is None:
        return None
    is_usual = _starts_as_angles_do(drawn, period)
    label = drawn.label.lower()
    is_named = bool(_ANGLE_WORDS.search(label)) and "unwrap" not in label
    if _colors_direction(drawn, period):
        return period
    if not is_named and _filled_period(drawn) is None:
        return None
    if drawn.is_contours:
        is_likely = is_usual and (is_named or _filled_period(drawn, _FILLS_GRID) is not None)
        return period if is_likely and seams.contours_meet(drawn.artist, period / 2) else None
    if (period == 24 and not is_usual) or _has_two_plateaus(drawn, period):
        return None
    if is_named and is_usual and period in _FULL_TURNS:
        return period
    if drawn.grid is not None:
        # On a grid, a smeared wrap looks too much like any soft edge to tell that these are angles.
        return period if seams.wraps((seams.grid_pairs(drawn.grid) - drawn.low) / period) else None
    if drawn.points is None or len(drawn.points[1]) < _FEWEST_POINTS:
        return None
    if seams.wraps((seams.point_pairs(*drawn.points) - drawn.low) / period):
        return period
    is_height = hasattr(drawn.artist, "do_3d_projection")  # a surface is coloured by its height
    may_be_smeared = is_usual and period in _FULL_TURNS and not is_height
    return period if may_be_smeared and _seam(drawn, period) else None


def _has_two_plateaus(drawn: Drawn, period: float) -> bool:
    """Tell whether nearly all values lie at the two extremes, as those of a noisy mask do."""
    margin = np.minimum(drawn.values - drawn.low, drawn.high - drawn.values)
    return bool((margin > _PLATEAU * period).mean() < _BETWEEN_PLATEAUS)


def _colors_direction(drawn: Drawn, period: float) -> bool:
    """Tell whether arrows are coloured by their own direction, from any zero and either way."""
    artist = drawn.artist
    if isinstance(artist, Quiver):
        direction = np.arctan2(artist.V, artist.U)
    elif isinstance(artist, Barbs):
        direction = np.arctan2(artist.v, artist.u)
    else:
        return False
    angle = 2 * np.pi * filled(artist.get_array()) / period
    if direction.shape != angle.shape:
        return False
    agreement = [abs(np.nanmean(np.exp(1j * (filled(direction) + way * angle)))) for way in (-1, 1)]
    return bool(max(agreement) > _AGREEMENT)


def not_cyclic(drawn: Drawn) -> Finding | None:
    """Find wrapped angles in a map that does not close."""
    curve = drawn.found.curve
    if curve.kind in ("cyclic", "categorical") or (period := wrapped_period(drawn)) is None:
        return None
    return drawn.fault(
        "not-cyclic",
        f"The data wraps from {drawn.high:.4g} to {drawn.low:.4g}, as angles do, and "
        f"{drawn.name} draws a false edge there. Fix: {cyclic_keywords(period)}",
    )


def wrap_seam(drawn: Drawn) -> Finding | None:
    """Find angles that are, or were, interpolated or averaged as numbers."""
    period: float | None
    if isinstance(drawn.norm, CyclicNorm):
        period = drawn.norm.period
    elif drawn.found.curve.cyclic:
        period = drawn.norm.vmax - drawn.norm.vmin
    else:
        period = wrapped_period(drawn)
    if not period or drawn.high - drawn.low <= period / 2 or not (fix := _seam(drawn, period)):
        return None
    return drawn.fault(
        "wrap-seam",
        f"Where the data wraps from {drawn.high:.4g} to {drawn.low:.4g} it passes through all the "
        f"values between, as if angles were numbers, which draws a false seam. Fix: {fix}",
    )


def _seam(drawn: Drawn, period: float) -> str | None:
    """Return the fix for a false seam, or None if there is no seam."""
    artist, grid = drawn.artist, drawn.grid
    if drawn.is_contours:
        if seams.contours_meet(artist, period / 2):
            return "cetmaps.plot.cyclic with a norm that has levels"
    elif grid is not None and (np.ptp(seams.grid_pairs(grid), axis=0) > period / 2).any():
        if not drawn.is_ours and _interpolates_data(artist):
            return 'interpolation_stage="rgba"'
        if is_gouraud(artist):
            return 'shading="nearest"'
    elif (triangulation := triangulation_of(artist)) is not None:
        corners = filled(artist.get_array())[triangulation.get_masked_triangles()]
        if (np.ptp(corners, axis=1) > period / 2).any():
            return "scatter the points, or grid their sine and cosine"
    return _averaged_seam(drawn, period)


def _averaged_seam(drawn: Drawn, period: float) -> str | None:
    """Return the fix for a seam that is already in the artist's values, if there is one."""
    artist = drawn.artist
    if drawn.high - drawn.low > _OVERSHOOT * period:  # unwrapped angles have no wrap to smear
        return None
    if drawn.grid is not None:
        values, triples = drawn.grid.ravel(), seams.grid_triples(drawn.grid)
        fix = "draw the original angles with cetmaps.plot.cyclic"
    elif drawn.points is None or len(drawn.points[1]) < _FEWEST_POINTS:
        return None
    elif isinstance(artist, LineCollection):
        values = _along_lines(artist)
        triples = seams.grid_triples(values[None])
        fix = "colour each segment by arctan2 of its own sine and cosine"
    elif isinstance(artist, PolyCollection) and not isinstance(artist, Quiver | Barbs):
        places, values = drawn.points
        triples = seams.point_triples(places)
        fix = "average the angles' sine and cosine, and take arctan2 of those"
    else:  # points and arrows show the values that they were given
        return None
    return fix if seams.is_smeared(values / period, triples) else None


def _along_lines(lines: Any) -> Floats:
    """Return the values of line segments, such as streamlines, with NaN between separate lines."""
    ends = np.array([path.vertices[[0, -1]] for path in lines.get_paths()])
    breaks = np.flatnonzero((ends[1:, 0] != ends[:-1, 1]).any(axis=1)) + 1
    return np.insert(filled(lines.get_array()), breaks.repeat(max(seams.REACHES)), np.nan)


def _interpolates_data(image: Any) -> bool:
    """Tell whether matplotlib will interpolate an image's values, on screen or in a file."""
    # The two irregular kinds of image are coloured first, whatever their settings.
    if not isinstance(image, AxesImage) or isinstance(image, NonUniformImage | PcolorImage):
        return False
    method, stage = image.get_interpolation(), image.get_interpolation_stage()
    if method in ("nearest", "none") or stage == "rgba":
        return False
    rows, columns = image.get_size()
    box = image.get_window_extent()
    zoom = min(abs(box.width) / columns, abs(box.height) / rows)
    if method in ("auto", "antialiased"):
        return stage == "data" and zoom <= _AUTO_ZOOM
    if mpl.rcParams["savefig.dpi"] != "figure":
        zoom *= max(1, mpl.rcParams["savefig.dpi"] / image.figure.dpi)
    return stage == "data" or zoom >= _AUTO_ZOOM
