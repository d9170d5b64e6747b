"""Coordinate reference systems. All questions about a CRS go to pyproj from here.

A grid that declares only degrees or a unit of length needs no pyproj, which is an extra.
"""

import json
import math
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .._base.messages import require
from .._base.types import Array
from . import units
from .windows import is_a

Mapper: TypeAlias = Callable[[Array, Array], tuple[Array, Array]]
"""A function from one pair of coordinate arrays to another."""

_WGS84 = 6378137.0, 6.69437999014e-3  # the equatorial radius, and the square of the eccentricity
_SAME_UNIT = 1e-5  # the two kinds of foot differ by 2e-6, and files mix them up
# CF's appendix F has several names for one parameter, and files use them for any projection.
_MERIDIANS = (
    "straight_vertical_longitude_from_pole",
    "longitude_of_central_meridian",
    "longitude_of_projection_origin",
)
_FARTHEST_ORIGIN = 1e8  # metres; the false easting of the last Gauss-Krüger zone is 6e7


class CRS(NamedTuple):
    """A coordinate reference system, as far as a grid declares it."""

    pyproj: Any = None
    """The horizontal part as a `pyproj.CRS`, or None if no CRS is declared."""
    degrees: bool = False
    """Whether x and y are longitude and latitude. They are then held in degrees."""
    unit: float | None = None
    """Otherwise the unit of x in metres, if it is known. It may differ from that of `pyproj`."""
    height_unit: str | None = None
    """The unit of the vertical axis of a compound CRS."""
    down: bool = False
    """Whether that axis points down."""
    y_scale: float = 1.0
    """The unit of y over the unit of x. With a declared CRS it is always 1."""

    @property
    def on_globe(self) -> bool:
        """Whether a point's place on a planet is known."""
        return self.degrees or (self.pyproj is not None and self.pyproj.is_projected)

    @property
    def ellipsoid(self) -> tuple[float, float]:
        """The equatorial radius in metres, and the square of the eccentricity."""
        if self.pyproj is None or (shape := self.pyproj.ellipsoid) is None:
            return _WGS84
        return shape.semi_major_metre, 1 - (shape.semi_minor_metre / shape.semi_major_metre) ** 2

    @property
    def geographic(self) -> "CRS":
        """The longitude and latitude that the CRS is built on."""
        return self if self.degrees else as_crs(self.pyproj.geodetic_crs)

    @property
    def base(self) -> "CRS":
        """The true longitude and latitude, also of a rotated pole."""
        return as_crs(_base(self.pyproj)) if self.on_globe else CRS(None, True)

    @property
    def native_unit(self) -> float:
        """The unit of the CRS, in the unit of the coordinates."""
        if self.pyproj is None:
            return 1.0
        size = float(self.pyproj.axis_info[0].unit_conversion_factor)
        return round(float(np.degrees(size)), 12) if self.degrees else size / (self.unit or size)

    def matches(self, other: "CRS") -> bool:
        """Tell whether the same numbers mean the same place, as far as is declared."""
        if self.pyproj is not None and other.pyproj is not None:
            ours, theirs = self.pyproj, other.pyproj
            same = ours == theirs or ours.equals(theirs, ignore_axis_order=True)
        else:
            same = self.degrees == other.degrees or not (self.on_globe and other.on_globe)
        if self.unit and other.unit and not math.isclose(self.unit, other.unit, rel_tol=_SAME_UNIT):
            return False
        return same and self.y_scale == other.y_scale

    def to(self, other: "CRS") -> Mapper:
        """Return a function that turns coordinates into those of `other`, NaN off its map."""
        if self.matches(other):
            return lambda x, y: (x, y)
        if not (self.on_globe and other.on_globe):
            if self.pyproj is not None and other.pyproj is not None:
                raise ValueError(
                    f"nothing relates the CRS {self.pyproj.name} to {other.pyproj.name}"
                )
            ratio = (self.unit or 1) / (other.unit or 1)
            return lambda x, y: (x * ratio, y * (ratio * self.y_scale / other.y_scale))
        source, target = self.pyproj or _base(other.pyproj), other.pyproj or _base(self.pyproj)
        transformer = _transformer(source, target)
        before, after = self.native_unit, other.native_unit

        def transform(x: Array, y: Array) -> tuple[Array, Array]:
            x, y = np.broadcast_arrays(x, y)
            # PROJ refuses longitudes beyond 10 radians, and pyproj takes one point for a scalar.
            x = (x + 180) % 360 - 180 if self.degrees else x
            pair = transformer.transform(np.append(x, 0) / before, np.append(y, 0) / before)
            east, north = (np.where(np.isfinite(c), c * after, np.nan)[:-1] for c in pair)
            return east.reshape(x.shape), north.reshape(x.shape)

        return transform


def as_crs(declared: Any, unit: object = None) -> CRS:
    """Return the CRS of anything that pyproj takes, or of a CF grid mapping's attributes.

    `unit` is that of the coordinates, if it is not the CRS's own.
    """
    if is_a(declared, "cartopy.crs", "PlateCarree") and declared.is_projected:
        # Before Cartopy 0.26 this is a projection whose unit is a degree, and it would not wrap.
        terms = {key: term for key, term in declared.proj4_params.items() if "to_meter" not in key}
        terms |= {"proj": "latlong", "pm": terms.pop("lon_0")}
        declared = " ".join(f"+{key}={value}" for key, value in terms.items())
    if isinstance(declared, Mapping):
        whole = _parse(json.dumps(_for_pyproj(declared, unit), default=str), cf=True)
    else:
        whole = _parse(declared.to_wkt() if hasattr(declared, "to_wkt") else str(declared))
    crs = _unbound(whole)
    height = next((axis for axis in crs.axis_info if axis.direction in ("up", "down")), None)
    crs = _unbound(crs.sub_crs_list[0]) if crs.is_compound else crs
    if crs.is_geocentric or len(crs.axis_info) < 2:
        raise ValueError(f"the CRS {crs.name} has no map coordinates; assign the grid's true CRS")
    size = None
    if not crs.is_geographic:
        size = units.meters(unit) or crs.axis_info[0].unit_conversion_factor
    horizontal = crs.to_2d() if len(crs.axis_info) > 2 else crs
    return CRS(
        whole if whole.is_bound else horizontal,  # a bound CRS holds its own datum shift
        degrees=crs.is_geographic,
        unit=size,
        height_unit=height.unit_name if height else None,
        down=bool(height and height.direction == "down"),
    )


def of_lengths(x_unit: object, y_unit: object) -> CRS:
    """Return the CRS of plain x and y. An axis without a known unit takes the other's."""
    x_size, y_size = units.meters(x_unit), units.meters(y_unit)
    if x_size and y_size:
        return CRS(unit=x_size, y_scale=y_size / x_size)
    return CRS(unit=x_size or y_size)


def _for_pyproj(mapping: Mapping[str, Any], unit: object) -> dict[str, Any]:
    """Return a CF grid mapping in the terms that pyproj reads as CF's appendix F means them."""
    found = {key: np.squeeze(value).tolist() for key, value in mapping.items()}
    kind = found.get("grid_mapping_name")
    if meridians := [found[key] for key in _MERIDIANS if key in found]:
        found = dict.fromkeys(_MERIDIANS, meridians[0]) | found
    if kind == "transverse_mercator" and "scale_factor_at_projection_origin" in found:
        factor = found["scale_factor_at_projection_origin"]
        found.setdefault("scale_factor_at_central_meridian", factor)
    parallel = found.get("standard_parallel")
    if isinstance(parallel, int | float):
        origin = found.get("latitude_of_projection_origin", parallel)
        if kind in ("lambert_conformal_conic", "albers_conical_equal_area"):
            # Of a cone with one parallel, pyproj would lose the origin, or add the equator.
            found |= {"standard_parallel": [parallel] * 2, "latitude_of_projection_origin": origin}
        elif kind == "polar_stereographic":  # pyproj tells the pole by the parallel's sign
            found["standard_parallel"] = math.copysign(parallel, float(origin))
    size = units.meters(unit) or 1.0
    if kind == "geostationary" and (angle := units.degrees(unit)):
        size = math.radians(angle) * float(found.get("perspective_point_height", 0))
    for key in {"false_easting", "false_northing"} & set(found):
        # These have the unit of the coordinates, though some files give metres regardless.
        if abs(meters := float(found[key]) * size) < _FARTHEST_ORIGIN:
            found[key] = meters
    return found


@lru_cache(maxsize=32)
def _parse(text: str, cf: bool = False) -> Any:
    """Parse a CRS, or the JSON of a CF grid mapping. This takes pyproj milliseconds."""
    pyproj = require("pyproj", "pyproj")
    try:
        return pyproj.CRS.from_cf(json.loads(text)) if cf else pyproj.CRS(text)
    except (pyproj.exceptions.CRSError, KeyError) as error:
        raise ValueError(f"the grid's CRS cannot be read; correct or drop it: {error}") from None


def _unbound(crs: Any) -> Any:
    """Return a CRS without the shift to WGS 84 that may be bound to it."""
    return crs.source_crs if crs.is_bound else crs


def _base(crs: Any) -> Any:
    """Return the CRS that bare longitudes and latitudes are taken to be in, beside `crs`."""
    crs = _unbound(crs)
    return _base(crs.source_crs) if crs.is_derived else crs


@lru_cache(maxsize=16)
def _transformer(source: Any, target: Any) -> Any:
    """Return pyproj's transformer between two of its CRSs, with x before y."""
    pyproj = require("pyproj", "pyproj")
    try:
        return pyproj.Transformer.from_crs(source, target, always_xy=True)
    except pyproj.exceptions.ProjError as error:
        raise ValueError(f"nothing relates {source.name} to {target.name}: {error}") from None
