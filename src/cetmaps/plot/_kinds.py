"""Tell what kind of quantity a field is, from its names, its unit and its values.

A name is believed only where the unit and the values agree with it, because xarray keeps names
through arithmetic. Where nothing tells, the field is a magnitude, which claims least.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from .._base.types import Floats
from .._raster import units
from .._raster.labels import typeset_unit

Kind: TypeAlias = Literal["height", "magnitude", "anomaly", "angle", "classes", "bands"]


def _words(text: str) -> frozenset[str]:
    """Split a name such as ``seaFloor_depth2`` into words in lower case."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", text)
    return frozenset(re.findall(r"[a-z]+", spaced.lower()))


_TERRAIN = _words(
    "elevation elevations elev topography topographic topo topobathy bathymetry bathymetric bathy "
    "orography orog terrain relief dem dtm dsm srtm etopo gebco hsurf deptho"
)
# These mean terrain only when nothing but the words below goes with them: not in "wave height".
_VERTICAL = _words("height heights hgt altitude alt depth z")
_OF_THE_GROUND = _words(
    "of the at m in surface ground land earth bed bedrock floor seafloor seabed bottom ocean sea "
    "water model geometric orthometric ellipsoidal mean"
)
_DEPTHS = _words("depth depths deptho")
_NOT_TERRAIN = _words(
    "geoid undulation dynamic free tide tidal wave ssh cloud canopy snow thickness slope aspect "
    "curvature roughness error uncertainty deviation std variance mask count solar sun angle "
    "temperature sst gravity magnetic magnetics pressure velocity speed wind flux vorticity "
    "displacement deformation uplift subsidence geopotential"
)
_ANOMALIES = _words(
    "anomaly anomalies anom ssta sla difference diff change trend tendency bias residual residuals "
    "departure perturbation disturbance correlation vorticity divergence curvature displacement "
    "deformation undulation geoid eastward northward upward zonal meridional"
)
# Zero means something for these, so they are anomalies as soon as they reach across it.
_SIGNED = _words("velocity los rate balance smb dhdt gravity bouguer magnetic magnetics tmi")
_SIGNED_UNITS = re.compile(r"nT|[mµu]?Gal|[mc]?m (a|y|yr|year)⁻¹")
_UNSIGNED = _words("absolute abs rms rmse magnitude amplitude std variance")
_BEARINGS = _words("direction dir wd wdir winddir mwd aspect azimuth bearing heading strike")
_AXES = _words("orientation strike")
_ANGLES = _BEARINGS | _AXES | _words("phase hue")
_CLASSES = _words(
    "class classes classification category categories landcover landuse lulc nlcd mask lsmask "
    "landmask icemask flag flags code codes type types zone zones label labels lithology geology "
    "basin region regions biome cluster clusters id"
)
_DATUM = re.compile(r"[\s_(](above|below|relative|wrt|over)[\s_].*", re.IGNORECASE)
_TEMPERATURES = _words("temperature temp sst tos tas tmin tmax")
_ARBITRARY_ZERO = ("°C", "C", "°F", "F", "dB", "dBZ", "dBm", "°E", "°N", "mag")

_BOTH_SIGNS = 0.1  # with this share of the cells on each side, zero is worth showing
_BOTH_SIDES = 0.15  # of the other side's mean; polar water, at −1.8 °C, stays below this
_SOME_REACH = 0.03  # of the range; less than this beyond zero is noise
_ZERO_MEAN = 1e-4  # of the spread: the mean was subtracted, whatever the name still says
_FULL_CIRCLE = 0.9  # of a period, which unnamed angles must span to count as wrapped
_ROUNDING = 1.01  # packed angles overshoot their period a little
_RADIAN_RANGES, _AT_PI = [(-np.pi, np.pi), (0, 2 * np.pi)], 0.01
_MOST_RADIANS = 60
_FEW_CODES = 20  # more whole numbers than this are classes only if a name says so
MOST_CLASSES = 256


@dataclass(frozen=True)
class Field:
    """All that the choice of colours depends on."""

    values: Floats
    """The finite values, or a sample of them with the extremes."""
    standard_name: str = ""
    names: tuple[str, ...] = ()
    """The other names, the most descriptive first."""
    unit: str | None = None
    down: bool = False
    """Whether the values are declared to grow downward."""
    looks_like_codes: bool = False
    """Whether the reader takes the values for classes, as resampling does."""
    complex: bool = False
    meanings: Mapping[float, str] = field(default_factory=dict)
    """The declared classes. A class without a name has an empty one."""
    color_table: Mapping[float, Any] = field(default_factory=dict)

    @property
    def words(self) -> frozenset[str]:
        """The words of all names, without their datum: "height above geoid" is no geoid."""
        names = (self.standard_name, *self.names)
        return _words(" ".join(_DATUM.sub("", name) for name in names))

    @property
    def limits(self) -> tuple[float, float]:
        """The least and the greatest value."""
        return float(self.values.min()), float(self.values.max())


class Verdict(NamedTuple):
    """A kind, and the evidence for it in a few words."""

    kind: Kind
    reason: str


def infer_kind(data: Field) -> Verdict:
    """Return the kind of a field of one band.

    >>> infer_kind(Field(np.array([-20.0, 5, 300]), names=("elevation",), unit="m")).kind
    'height'
    >>> infer_kind(Field(np.array([-20.0, 5, 300]), names=("geoid height",), unit="m")).kind
    'anomaly'
    """
    if data.complex:
        return Verdict("angle", "as its values are complex")
    if _has_classes(data):
        declared = data.meanings or data.color_table
        return Verdict(
            "classes", "as it declares classes" if declared else "as it holds a few codes"
        )
    if _is_angle(data):
        return Verdict("angle", "as its values lie within one turn")
    low, high = data.limits
    if low < 0 < high and abs(data.values.mean()) < _ZERO_MEAN * data.values.std():
        return Verdict("anomaly", "as its mean is zero")
    if is_terrain(data):
        return Verdict("height", "as its name says so")
    # A diverging map would leave values that are all far from zero with a sliver of its colours.
    near_zero = max(low, -high) <= 0.5 * max(-low, high) > 0
    if data.words & _ANOMALIES and near_zero and not (data.words & _UNSIGNED and low >= 0):
        return Verdict("anomaly", "as its name says so")
    signed = data.words & _SIGNED or _SIGNED_UNITS.fullmatch(typeset_unit(data.unit))
    if signed and min(-low, high) > _SOME_REACH * (high - low):
        return Verdict("anomaly", "as it is a signed quantity")
    if _has_both_signs(data.values) and not _has_arbitrary_zero(data):
        return Verdict("anomaly", "as it has both signs")
    return Verdict("magnitude", "as nothing marks it as another kind")


def is_terrain(data: Field) -> bool | None:
    """Tell whether a field is the height of the ground or the sea floor; None if nothing tells."""
    meters, words = units.meters(data.unit), data.words
    if (typeset_unit(data.unit) and meters is None) or words & (_NOT_TERRAIN | _ANOMALIES):
        return False
    if {"surface"} < words and words & {"sea", "water", "ocean"} and not words & {"floor", "land"}:
        return False
    for name in filter(None, (data.standard_name, *data.names)):
        own = _words(_DATUM.sub("", name))
        if own & _TERRAIN or {"digital", "surface", "model"} <= own:
            return True
        # GMT calls every grid z, so that name needs a unit of length.
        if own & _VERTICAL and own <= _VERTICAL | _OF_THE_GROUND and (own != {"z"} or meters):
            return True
        if name == data.standard_name or own & (_VERTICAL - {"z"}):
            return False
        if meters and own != {"z"} and len(own) > 1:  # a long name outranks the variable's "z"
            return None
    return None


def is_depth(data: Field) -> bool:
    """Tell whether heights grow downward: they say so, or are a depth and are mostly positive."""
    named = bool(data.words & (_DEPTHS | {"bathymetry", "bathy"})) and not data.words & {"topo"}
    undeclared = named and (data.limits[0] >= 0 or bool(data.words & _DEPTHS))
    return data.down or (undeclared and bool(np.median(data.values) >= 0))


def is_bearing(data: Field) -> bool:
    """Tell whether angles run clockwise from north, as CF's directions and GDAL's aspect do."""
    true_north = re.search(r"true|from.?north", data.unit or "", re.IGNORECASE)
    return bool(data.words & _BEARINGS or true_north)


def full_turn(data: Field) -> float:
    """Return a whole turn in the unit of some angles. Without a unit, their size tells."""
    if data.complex:
        return 2 * np.pi
    if degrees := units.degrees(data.unit):
        return 360 / degrees
    if str(data.unit).lower() in ("h", "hr", "hour", "hours"):
        return 24.0
    largest = np.abs(data.limits).max()
    if data.words & (_BEARINGS | _AXES):
        in_degrees = largest > _ROUNDING * 2 * np.pi
    else:  # an unwrapped phase runs on for many turns
        in_degrees = _MOST_RADIANS < largest <= _ROUNDING * 360
    return 360.0 if in_degrees else 2 * np.pi


def period(data: Field) -> float:
    """Return the period of angles: half a turn for an orientation, which has no front or back."""
    turn = full_turn(data)
    if data.words & _AXES and np.ptp(data.limits) <= _ROUNDING * turn / 2:
        return turn / 2
    return turn


def _has_both_signs(values: Floats) -> bool:
    """Tell whether many cells lie on each side of zero, and not all of one side close to it."""
    below, above = values[values < 0], values[values > 0]
    if min(below.size, above.size) < _BOTH_SIGNS * values.size:
        return False
    smaller, larger = sorted([-below.mean(), above.mean()])
    return bool(smaller >= _BOTH_SIDES * larger)


def _has_arbitrary_zero(data: Field) -> bool:
    """Tell whether zero is only a convention of the unit, as it is for temperatures in Celsius."""
    unit = typeset_unit(data.unit)
    if data.words & {"log", "ln"}:
        return True
    return unit in _ARBITRARY_ZERO or (not unit and bool(data.words & _TEMPERATURES))


def _is_angle(data: Field) -> bool:
    """Tell wrapped angles from slopes, latitudes and unwrapped phases, which do not come round."""
    angular = units.degrees(data.unit) is not None
    if (typeset_unit(data.unit) and not angular) or data.words & {"unwrapped", "unw"}:
        return False
    turns = np.ptp(data.limits) / full_turn(data)
    if turns > _ROUNDING or np.abs(data.limits).max() > _ROUNDING * full_turn(data):
        return False
    if data.words & _ANGLES:
        return angular or turns > 0.25  # a "phase" of 0 to 1 is a fraction, or ice and water
    if not angular:  # ends at ±π, or at 0 and 2π, do not come about by chance
        return any(np.allclose(data.limits, ends, rtol=0, atol=_AT_PI) for ends in _RADIAN_RANGES)
    longitudes = typeset_unit(data.unit) == "°E"
    return not longitudes and bool(turns > _FULL_CIRCLE)


def _has_classes(data: Field) -> bool:
    """Tell whether the values are codes."""
    named = data.words & _CLASSES or {"land", "cover"} <= data.words or data.color_table
    if not (data.meanings or named or data.looks_like_codes):
        return False
    if data.meanings and np.isin(data.values, list(data.meanings)).mean() > 0.5:
        return True
    if (data.values % 1).any():
        return False
    if data.color_table:
        return True
    if typeset_unit(data.unit) and not data.words & {"mask", "code", "class"}:
        return False
    if not named and is_terrain(data):
        return False
    return len(np.unique(data.values)) <= (MOST_CLASSES if named else _FEW_CODES)
