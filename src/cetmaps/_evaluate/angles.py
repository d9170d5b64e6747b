"""Check angles in a figure: that their map closes, spans one period, and shows no false seam."""

import re
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.contour import ContourSet
from matplotlib.image import AxesImage, NonUniformImage, PcolorImage
from matplotlib.quiver import Barbs, Quiver

from .._base.types import Floats
from .._raster.values import fills, neighbor_pairs, wrapping_period
from . import seams, thresholds
from .drawn import Drawn, filled
from .findings import Finding

_PERIODS = {np.pi: "np.pi", 2 * np.pi: "2 * np.pi", 24: "24", 180: "180", 360: "360"}
"""The usual periods, and how a fix spells them."""

_FULL_TURNS = 360, 2 * np.pi
_ANGLE_WORDS = re.compile(r"direction|phase|azimuth|bearing|heading|aspect|orientation", re.I)
_FILLS = 0.75  # values that are known to be angles have a period if they span this share of it
_FILLS_CONTOURS = 0.95  # the same for unnamed contours, where a cliff is the only other sign
_NEARLY = 0.998  # this share of a period differs from the whole by less than an entry of a map
_OVERSHOOT = 1.35  # cubic interpolation spreads wrapped angles over up to this many periods
_AGREEMENT = 0.98  # the mean resultant length by which colours follow their arrows' directions
_AUTO_ZOOM = 3  # pixels per cell at which matplotlib's automatic interpolation changes
_FEWEST_POINTS = 20  # among fewer, a point has no neighbours to speak of


def cyclic_keywords(period: float) -> str:
    """Return the keywords that draw angles of one of the usual periods."""
    return f'cmap="cet_cyclic_mygbm", norm=cetmaps.cyclic_norm({_PERIODS[period]})'


def spans_a_period(drawn: Drawn) -> bool:
    """Tell whether the limits or the values cover a usual period, as those of angles do."""
    if drawn.traits.period or _is_a_period(drawn.norm.vmax - drawn.norm.vmin):
        return True
    return any(fills(drawn.rising, period, anywhere=True) for period in _PERIODS)


def _is_a_period(span: float) -> bool:
    """Tell whether a span is a usual period, or one turn."""
    return bool(np.isclose(span, [1, *_PERIODS], rtol=1 - _NEARLY).any())


def cyclic_range(drawn: Drawn) -> Finding | None:
    """Find a cyclic map whose limits are not a period."""
    norm, low, high = drawn.norm, drawn.low, drawn.high
    if not drawn.found.curve.cyclic or drawn.traits.wraps or drawn.traits.edges is not None:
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
    is_whole_turn = _is_a_period(span) and fills(drawn.rising, span)
    report = drawn.note if is_whole_turn else drawn.fault
    return report(
        "cyclic-range",
        f"{drawn.name} was stretched to the data's range, {low:.4g} to {high:.4g}, so those "
        f"two values share a colour and no colour stands for a fixed angle. {fix}",
    )


def wrapped_period(drawn: Drawn) -> float | None:
    """Return the period of values that behave as wrapped angles do, whatever their map."""
    span = drawn.high - drawn.low
    period = next((period for period in _PERIODS if _FILLS < span / period < 1.001), None)
    if period is None or _colors_direction(drawn, period):
        return period
    label = drawn.label.lower()
    is_named = bool(_ANGLE_WORDS.search(label)) and "unwrap" not in label
    turn = period if is_named else None
    if drawn.is_contours:
        is_likely = is_named or (fills(drawn.rising, period) and span > _FILLS_CONTOURS * period)
        return period if is_likely and seams.contours_meet(drawn.artist, period / 2) else None
    if (grid := drawn.grid) is not None:
        return wrapping_period(drawn.rising, lambda: neighbor_pairs(grid), turn)
    if is_named and period in _FULL_TURNS:  # stations may lie too far apart to show their wrap
        return period
    if (points := drawn.points) is None or len(points[1]) < _FEWEST_POINTS:
        return None
    if wrapping_period(drawn.rising, lambda: seams.point_pairs(*points), turn):
        return period
    is_height = hasattr(drawn.artist, "do_3d_projection")  # a surface is coloured by its height
    may_be_smeared = period in _FULL_TURNS and fills(drawn.rising, period) and not is_height
    return period if may_be_smeared and _seam(drawn, period) else None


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
    if drawn.traits.period:
        period: float | None = drawn.traits.period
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
        # A plain ContourSet was given its outlines, and may have found them the short way round.
        if type(artist) is not ContourSet and seams.contours_meet(artist, period / 2):
            return 'cetmaps.plot.auto(angles, kind="angle", contourf=True)'
    elif grid is not None and not drawn.is_ours and _interpolates_data(artist):
        steps = np.ptp(neighbor_pairs(grid), axis=0)
        if (steps > period / 2).any():
            return 'interpolation_stage="rgba"'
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
    else:  # points and arrows show the values as given, and Gouraud shading blends their colours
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
