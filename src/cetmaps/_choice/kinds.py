"""Tell what kind of quantity a field is. Where the evidence is thin, it is a magnitude."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from .._norms.traits import traits
from .._raster import units, values as tests
from .._raster.labels import typeset_unit
from .field import Field
from .request import Kind, Request

# Each of these names chooses between figures that are both true.
_HEIGHT = re.compile(
    r"\b(dem|dtm|dsm|srtm|e?topo|gebco)\b|\b(elev|topo|bathy|orog|terrain|relief|hsurf)\w*$"
    r"|(surface|terrain|elevation) model"
    r"|^((land |model )?surface |terrain |(sea ?)?floor |bedrock |water |ocean )?"
    r"(height|hgt|altitude|depth|deptho)s?$"
)
_DEPTH = re.compile(r"depth|bathy")
SIGNED = re.compile(
    r"anom|diff(erence)?\b|change|trend|bias|residual|correlation|velocity|displacement|ward\b"
    r"|gravity|magnetic"
)
_BEARING = re.compile(r"dir(ection)?\b|aspect|azimuth|bearing|heading|strike")
_ANGLE = re.compile(rf"{_BEARING.pattern}|phase|orientation")

MOST_CLASSES = 256
_SOME = 0.01  # of the cells; with this share beyond zero, a signed quantity is worth centring
_ZERO_MEAN = 1e-4  # of the spread: the mean was subtracted, whatever the name still says
_AT_PI = 0.01  # ends this near ±π, or 0 and 2π, do not come about by chance
_MOST_RADIANS = 60  # an unwrapped phase may run on for many turns
_LEAST_RELIEF = 10  # metres; a smaller range about zero is a tide, a change or a specimen
_SHALLOW = 0.125  # of the typical value above zero; polar water, at −1.8 °C, stays within this


class Verdict(NamedTuple):
    """A kind, and the evidence for it in a few words."""

    kind: Kind
    reason: str
    period: float | None = None
    """That of angles, where the caller or the values tell it."""


def infer_kind(field: Field, request: Request) -> Verdict:
    """Weigh the caller's keywords, and then the values, what is declared, and the names."""
    if asked := _asked(field, request):
        return asked
    if field.complex:
        return Verdict("angle", "as its values are complex")
    scaled = request.given("norm", "vmin", "vmax", "robust")
    if _declares_classes(field) and not scaled and request.levels is None:
        return Verdict("classes", "as it declares classes")
    angle = _angle(field, request) or _angle_in_each(field, request)
    if angle and request.norm is None and request.spans(angle.period or full_turn(field)):
        return angle
    if reason := _evidence_of_anomaly(field, request):
        return Verdict("anomaly", reason)
    if is_height(field):
        return Verdict("height", "as its name says so")
    return Verdict("magnitude", "as nothing marks it as another kind")


def _asked(field: Field, request: Request) -> Verdict | None:
    """Return the kind that the caller names, or implies by another keyword."""
    norm = traits(request.norm)
    if request.kind:
        return Verdict(request.kind, "as asked")
    if request.period or norm.period:
        return Verdict("angle", "as it is given a period")
    reference = norm.reference if request.reference is None else request.reference
    if request.map_kind == "hinged" or (norm.reference == 0 and is_height(field)):
        return Verdict("height" if is_height(field) else "magnitude", "as it is given a sea level")
    if reference is not None:
        return Verdict("anomaly", "as it is given a centre")
    if isinstance(request.cmap, Mapping):
        return Verdict("classes", "as it is given a colour for each code")
    is_qualitative = request.map_kind == "categorical" and tests.are_whole(field.values)
    if is_qualitative and not request.limited and request.levels is None:
        fits = field.codes(min(request.cmap.N, MOST_CLASSES)) is not None
        return Verdict("classes", "as its map is qualitative") if fits else None
    return None


def _evidence_of_anomaly(field: Field, request: Request) -> str | None:
    """Return the reason to centre the colours on zero, if there is one."""
    (low, high), values = request.limits, tests.bulk(field.values)
    if request.center is False or not low < 0 < high or request.map_kind not in (None, "diverging"):
        return None
    if request.map_kind and max(values[0], -values[-1]) <= np.abs(values).max() / 2:
        return "as its map is diverging"
    if is_height(field) and has_sea_level(field) and not _has_zero_mean(field):
        return None
    if np.isfinite(low) and low == -high:
        return "as its limits are symmetric"
    if tests.has_both_signs(values) and not _barely_crosses_zero(field):
        return "as it has both signs"
    if tests.minor_share(values) >= _SOME and field.is_called(SIGNED):
        return "as it crosses zero, and is named as a signed quantity"
    return None


def _declares_classes(field: Field) -> bool:
    """Tell whether a field declares classes, and its values agree."""
    if len(field.flags) and np.isin(field.values, field.flags).mean() <= 0.5:
        return False
    declared = {"flag_values", "flag_masks", "color_table"} & set(field.attrs)
    return bool(declared) and tests.are_whole(field.values)


def _angle(field: Field, request: Request) -> Verdict | None:
    """Tell wrapped angles from slopes, latitudes and unwrapped phases, which do not come round."""
    if period := wrapping_period(field):
        return Verdict("angle", f"as neighbours jump by {period:.4g}", period)
    values, turn = tests.bulk(field.values), full_turn(field)
    is_angular = units.degrees(field.unit) is not None and typeset_unit(field.unit) != "°E"
    if is_angular and request.map_kind == "cyclic":
        return Verdict("angle", "as its map is cyclic")
    is_direction = _BEARING.search(str(field.attrs.get("standard_name")).replace("_", " "))
    if is_angular and is_direction and np.abs(values).max() <= turn:
        return Verdict("angle", "as it is declared to be a direction")
    # Scattered points and noise have no neighbours to tell, but they fill the circle.
    if turn < 360 and tests.are_whole(values):
        return None
    is_named = not typeset_unit(field.unit) and field.is_called(_ANGLE)
    ends = field.inliers[[0, -1]]
    at_pi = any(np.allclose(ends, [start, start + 2 * np.pi], 0, _AT_PI) for start in (0, -np.pi))
    if (is_angular or is_named or (at_pi and not field.unit)) and tests.fills(values, turn):
        return Verdict("angle", "as its values fill one turn")
    return None


def _angle_in_each(field: Field, request: Request) -> Verdict | None:
    """Tell angles whose grids count from different starts, as 0 to 360 and −180 to 180 do."""
    if len(field.grids) < 2 or np.ptp(field.inliers) > 2 * full_turn(field):
        return None
    first, last = (_angle(Field([field.grids[i]]), request) for i in (0, -1))
    return first if first and last and first.period == last.period else None


def wrapping_period(field: Field, turn: float | None = None) -> float | None:
    """Return the period by which a field's values jump, if they do. `turn` is a likely one."""
    if field.complex:
        return None
    size = units.degrees(field.unit)
    period = tests.wrapping_period(field.values, field.pairs, 360 / size if size else turn)
    # The offset across a fault jumps from its greatest to its least value too.
    return None if units.meters(field.unit) and period not in (2 * np.pi, 360) else period


def full_turn(field: Field) -> float:
    """Return a whole turn in the unit of some angles. Without a unit, their size tells."""
    if size := units.degrees(field.unit):
        return 360 / size
    if str(field.unit).lower() in ("h", "hr", "hour", "hours"):
        return 24.0
    largest = np.abs(tests.bulk(field.values)).max()
    least = 1.01 * 2 * np.pi if is_bearing(field) else _MOST_RADIANS
    return 360.0 if least < largest <= 1.01 * 360 else 2 * np.pi


def is_bearing(field: Field) -> bool:
    """Tell whether angles run clockwise from north, as CF's directions and GDAL's aspect do."""
    true_north = re.search(r"true|from.?north", field.unit or "", re.IGNORECASE)
    return bool(true_north) or field.is_called(_BEARING)


def is_height(field: Field) -> bool:
    """Tell whether a field is named as the height of a surface, and its unit agrees."""
    meters = units.meters(field.unit)
    if (typeset_unit(field.unit) and not meters) or field.is_called(SIGNED):
        return False
    # GMT calls every grid z, so that name needs a unit of length.
    is_z = meters and field.attrs.get("name") == field.attrs.get("long_name") == "z"
    return bool(is_z) or field.is_called(_HEIGHT)


def is_depth(field: Field) -> bool:
    """Tell whether heights grow downward: they say so, or are called depths and are positive."""
    if "positive" in field.attrs or field.grid.down:
        return field.grid.down
    return field.is_called(_DEPTH) and bool(np.median(field.values) >= 0)


def has_sea_level(field: Field) -> bool:
    """Tell whether heights are those of the Earth, by their range and the size of their cells."""
    geometry = field.grid.geometry
    if geometry and geometry.crs.unit and geometry.crs.unit < 0.01:  # under a microscope
        return False
    return bool(np.abs(field.inliers).max() * (units.meters(field.unit) or 1) >= _LEAST_RELIEF)


def has_arbitrary_zero(field: Field) -> bool:
    """Tell whether zero is only a convention of the unit, as it is for temperatures in Celsius."""
    return typeset_unit(field.unit).startswith(("°C", "°F", "dB")) or field.unit == "C"


def _has_zero_mean(field: Field) -> bool:
    sample = field.sample
    return bool(sample.size and abs(sample.mean()) < _ZERO_MEAN * sample.std())


def _barely_crosses_zero(field: Field) -> bool:
    """Tell whether values stay just below an arbitrary zero, as those of sea water do."""
    below, above = field.values[field.values < 0], field.values[field.values > 0]
    return has_arbitrary_zero(field) and bool(-np.median(below) < _SHALLOW * np.median(above))
