"""Choose how to show two fields side by side, and their difference."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .._kernels.lookup import angle
from .._norms.traits import traits
from .._pipeline.placement import bounds
from .._raster import units
from .._raster.grid import Grid
from .._raster.labels import typeset_unit
from .._raster.stack import Stack
from .._raster.windows import whole
from .field import name_of
from .figures import choose_panels
from .panels import Grids, Panels, Split
from .request import Request

_ROUNDING = 1e-6  # of a value: resampling in float32 makes differences of less than this


def choose_comparison(
    before: Sequence[Any],
    after: Sequence[Any],
    request: Request,
    relief: Any,
    options: Mapping[str, Any],
    split: Split,
    projected: bool,
) -> tuple[Panels, Panels]:
    """Return the panels of all the fields, `before` and then `after`, and those of each difference.

    Unless the panels are `projected` onto a map, they must share their coordinates.
    """
    firsts, seconds = list(Grids("before", before)), list(Grids("after", after))
    _check_units(firsts[0], seconds[0])
    origin = options.get("origin") or "upper"

    def twice(argument: Any) -> list[Any]:
        return [*split(argument)] * 2

    pair = choose_panels(firsts + seconds, request, relief, options, twice)
    if pair.choice.kind in ("classes", "bands"):
        raise ValueError(f'the kind "{pair.choice.kind}" has no difference to compare')
    norm, count = pair.choice.norm, len(firsts)
    shown = list(pair.colored)
    differences = [_difference(shown[i], shown[count + i], norm, origin) for i in range(count)]
    if not (projected or _share_axes(firsts[0], seconds[0])):
        moved = [_moved(*two, norm, origin) for two in zip(firsts, seconds, strict=True)]
        pair = choose_panels(firsts + moved, request, relief, options, twice)

    own = {name: value for name, value in options.items() if name != "convention"}
    ground = None
    if "z" in pair.grids:  # the difference lies on the later relief, lit in the same way
        ground = list(pair.grids["z"])[count:]
        own["vert_exag"] = pair.options.get("vert_exag")

    def each(argument: Any) -> Sequence[Any]:
        return ground if ground and argument is ground else split(argument)

    centered = Request("anomaly", contourf=request.contourf)
    return pair, choose_panels(differences, centered, ground or False, own, each)


def _check_units(before: Grid, after: Grid) -> None:
    """Refuse fields whose numbers cannot be subtracted as they are."""
    first, second = before.unit, after.unit
    sizes = [(units.meters(unit), units.degrees(unit)) for unit in (first, second)]
    have_one_size = any(sizes[0]) and sizes[0] == sizes[1]
    if first and second and not (have_one_size or typeset_unit(first) == typeset_unit(second)):
        raise ValueError(
            f"before is in {first!r} and after in {second!r}; convert one to the other's unit"
        )
    if before.down != after.down:
        raise ValueError("of before and after, only one holds depths; negate it, and say so")


def _difference(before: Grid, after: Grid, norm: Any, origin: Any) -> Grid:
    """Return `after` less `before`, on the cells of the coarser. Angles differ the short way."""
    grids, moved, is_finer = {"before": before, "after": after}, "after", _is_finer(after, before)
    if _is_finer(before, after):
        grids, moved, is_finer = {"after": after, "before": before}, "before", True
    # A coarse cell stands for its whole area, and not for the finer grid's value at its centre.
    is_averaged = is_finer and not grids[moved].classes
    stack = Stack(grids, origin, norm, "average" if is_averaged else None, colored=moved)
    first, second = (stack.layers[name].read(whole(stack.shape)) for name in ("before", "after"))
    unit = before.unit or after.unit
    if period := traits(norm).period:
        if first.dtype.kind == "c":
            first, second, unit = angle(first, period), angle(second, period), None
        period /= units.angle_factor(unit, period)
        values = (second - first + period / 2) % period - period / 2
    else:
        values = second - first
        if stack.grids["before"].geometry is not stack.grids["after"].geometry:
            values[np.abs(values) < _ROUNDING * np.abs(first)] = 0
    name = name_of(before) or name_of(after)
    attrs = {"long_name": f"{name} difference".strip(), "units": unit}
    return _on_cells_of(stack, grids[stack.name], values, attrs)


def _moved(before: Grid, after: Grid, norm: Any, origin: Any) -> Grid:
    """Return `after` on the cells of `before`."""
    stack = Stack({"before": before, "after": after}, origin, norm, colored="after")
    return _on_cells_of(stack, before, stack.plain("after"), after.attrs)


def _on_cells_of(stack: Stack, grid: Grid, upright: Any, attrs: Mapping[str, Any]) -> Grid:
    """Return other values in the place and the layout of the first grid of a stack."""
    own = stack.grids[stack.name]
    labels = grid.labels if own.orientation == grid.orientation else None
    values = own.orientation.restore(upright)  # type: ignore[union-attr]
    own = own._replace(values=values, attrs=attrs, labels=labels)
    return own._replace(encoding=None, files=(), source=None, integers=False)


def _share_a_crs(first: Grid, second: Grid) -> bool:
    """Tell whether two grids have one CRS. A grid without coordinates goes with any."""
    one, other = first.geometry, second.geometry
    return not (one and other) or one.crs.matches(other.crs)


def _share_axes(first: Grid, second: Grid) -> bool:
    """Tell whether two grids have one CRS, and count their longitudes in the same turn."""
    if not (first.geometry and second.geometry and first.geometry.crs.degrees):
        return _share_a_crs(first, second)
    middles = [np.mean(bounds(geometry)[:2]) for geometry in (first.geometry, second.geometry)]
    return _share_a_crs(first, second) and bool(np.ptp(middles) < 90)


def _is_finer(first: Grid, second: Grid) -> bool:
    """Tell whether the cells of one grid are clearly smaller than those of another."""
    if not (first.geometry and second.geometry):
        return False
    page = None if _share_a_crs(first, second) else first.geometry.crs
    boxes = bounds(first.geometry), bounds(second.geometry, page)
    areas = [np.prod(np.diff(np.reshape(box, (2, 2)))) for box in boxes]
    return bool(areas[0] / first.values.size < 0.99 * areas[1] / second.values.size)
