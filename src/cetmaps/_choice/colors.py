"""The choice of colours, and `auto_colors`, which offers it to any plot."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.colors import Colormap, Normalize, to_hex

from .._base.messages import warn
from .._base.types import ColormapLike, Extend, Levels, Robust
from .._norms.base import extend_for
from .._norms.traits import traits
from .._raster import sources, stale, units
from .._raster.grid import Grid
from .._raster.labels import quantity_label, typeset_unit
from .._raster.windows import is_a
from . import kinds, maps
from .field import Field, name_of
from .request import Kind, Request
from .scales import scale_of


class ColorChoice(Mapping[str, Any]):
    """A colour map and a fitted norm, as `auto_colors` returns them.

    It is a read-only mapping of ``cmap`` and ``norm``, so ``**`` passes it to any function that
    takes those. Printing it gives the evidence, and the arguments that make the same colours again.

    Parameters
    ----------
    cmap, norm, kind, reason, label
        The attributes.
    extend : {"neither", "min", "max", "both"}
        The ends of the scale beyond which there are values.
    source : str
        The expression that makes the map.

    Examples
    --------
    >>> colors = auto_colors([[-1.0, 0.5], [1.5, 2.0]])
    >>> colors.kind, list(colors)
    ('anomaly', ['cmap', 'norm'])
    """

    __module__ = "cetmaps"  # pickles then outlive any move of this file

    cmap: Colormap
    """The colour map."""
    norm: Normalize
    """The norm, with its limits."""
    kind: Kind
    """What the values were taken for."""
    reason: str
    """The evidence for that kind."""
    label: str
    """The name and the unit of the values, for a colorbar."""
    _extend: Extend
    _source: str

    def __init__(
        self, cmap: Any, norm: Any, kind: Kind, reason: str, label: str, extend: Extend, source: str
    ) -> None:
        vars(self).update(cmap=cmap, norm=norm, kind=kind, reason=reason, label=label)
        vars(self).update(_extend=extend, _source=source)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"a ColorChoice is read-only; pass {name} to auto_colors instead")

    def __getitem__(self, key: str) -> Any:
        return {"cmap": self.cmap, "norm": self.norm}[key]

    def __iter__(self) -> Iterator[str]:
        return iter(("cmap", "norm"))

    def __len__(self) -> int:
        return 2

    def __repr__(self) -> str:
        lines = [f"{self.kind}, {self.reason}"]
        if self._extend != "neither":
            lines += [f'values lie beyond the scale, so its colorbar has extend="{self._extend}"']
        if self.norm is not None:
            lines += [f"cmap={self._source}, norm={_norm_source(self.norm, self.cmap.N)}"]
        return "\n".join(lines)


def auto_colors(
    *data: Any,
    kind: Kind | None = None,
    cmap: ColormapLike | Mapping[float, Any] | None = None,
    norm: Normalize | str | None = None,
    vmin: float | None = None,
    vmax: float | None = None,
    robust: Robust | None = None,
    levels: Levels = None,
    center: float | bool | None = None,
    period: float | None = None,
    extend: Extend | None = None,
) -> ColorChoice:
    """Choose one colour map and one fitted norm for some values, for use in any plot.

    The keywords count most, then what the values show, then what the data declares, and last its
    name. Where the evidence is thin, the colours are those of a linear map, which claims least.
    What is inferred may improve between releases. Print the result to see how to pin it.

    Parameters
    ----------
    *data : array_like, Series, DataFrame, DataArray, Dask array or path
        Values of any shape. They share the one scale, and the first gives the name and the unit.
    kind : {"height", "magnitude", "anomaly", "angle", "classes"}, optional
        What the values are. By default it is inferred.
    cmap : Colormap, str, list of colours, array or dict, optional
        The colour map, in place of the kind's. A diverging map gets a centre if the values come
        near zero, and a hinged one keeps its edge there. A dict gives each code its colour.
    norm : Normalize or str, optional
        The norm, in place of the kind's. It takes the limits that it lacks from the values.
    vmin, vmax : float, optional
        The limits, in the data's unit. An anomaly keeps its centre: one limit sets both, and two
        give each side its own half of the map.
    robust : bool, float or pair of floats, optional
        True takes the limits from the 2nd and 98th percentiles, and False from the extremes. By
        default outliers are left beyond the scale, and a long tail is clipped or compressed.
    levels : int or sequence of float, optional
        Steps of colour: about this many edges at round values, or these edges. For angles, a
        number counts the sectors.
    center : float or False, optional
        The value at the centre of the map. False rules out an anomaly.
    period : float, optional
        The values are angles that repeat after this much, such as 180 for orientations in degrees.
    extend : {"neither", "min", "max", "both"}, optional
        The ends at which a colorbar has an arrow. By default, those beyond which there are values.

    Returns
    -------
    ColorChoice
        A mapping of ``cmap`` and ``norm``, which also has a `label` for the colorbar.

    See Also
    --------
    cetmaps.plot.auto : Draws a finished figure in these colours.

    Notes
    -----
    matplotlib's ``contourf`` picks its own levels. To give it ours, ask for `levels` here, and pass
    ``levels=colors.norm.boundaries`` to it.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> import cetmaps
    >>> model, stations = [[-1.0, 0.5], [1.5, 2.0]], [0.4, -3.0]
    >>> colors = cetmaps.auto_colors(model, stations)
    >>> image = plt.imshow(model, **colors)
    >>> points = plt.scatter([0, 1], [0, 1], c=stations, **colors)
    >>> print(colors)
    anomaly, as it has both signs
    cmap='cet_diverging_bwr_20_95', norm=cetmaps.diverging_norm(0, vmin=-3, vmax=3)
    """
    if not data:
        raise TypeError("auto_colors needs at least one array of values")
    if kind == "bands":
        raise ValueError('kind="bands" has no map and norm; draw three bands with plot.auto')
    request = Request(kind, cmap, norm, vmin, vmax, robust, levels, center, period, extend)
    grids = [_read(source) for source in data]
    if any(grid.dtype.kind == "c" for grid in grids):
        raise TypeError("data is complex, which other plots cannot colour; pass np.angle or abs")
    found = dict.fromkeys(filter(None, (quantity_label("", grid.unit) for grid in grids)))
    if len(found) > 1:
        warn(
            f"the arrays of data share one scale, but are in {' and '.join(found)}; "
            "convert them to one unit"
        )
    field = Field(grids)
    choice = choose_colors(field, kinds.infer_kind(field, request), request)

    # Other libraries learn of the arrows, and of the colour of missing cells, from map and norm.
    colormap = choice.cmap.copy()
    if norm is None and traits(choice.norm).edges is None:
        choice.norm.extend = choice._extend  # type: ignore[attr-defined]
    elif choice._extend != traits(choice.norm).extend:
        colormap.colorbar_extend = choice._extend  # type: ignore[assignment]
    has_holes = field.sample.size < sum(grid.values.size for grid in grids)
    if has_holes and not colormap.get_bad()[3] and (background := maps.background(colormap)):
        colormap = colormap.with_extremes(bad=background)
    vars(choice).update(cmap=colormap)
    return choice


def choose_colors(
    field: Field, verdict: kinds.Verdict, request: Request, shaded: bool = False
) -> ColorChoice:
    """Return the colours of a field of a known kind."""
    if not field.sample.size:
        warn("data has no known cell, so there is nothing to colour")
    if verdict.kind == "angle" and request.norm is None:
        checked = stale.checked_angles("data", field.grid, request.period or verdict.period)
        field.unit = field.unit and checked.unit
        is_other = typeset_unit(field.unit) and not units.degrees(field.unit)
        if is_other and verdict.period in (np.pi, 2 * np.pi, 180, 360):
            warn(
                f"data declares units={field.unit!r}, but wraps as angles do, and is drawn so. "
                'Correct the attribute, or pass kind="magnitude".'
            )
    cmap, norm = scale_of(field, verdict, request, shaded)
    unnamed = ""
    if verdict.kind == "height":
        unnamed = "depth" if kinds.is_depth(field) else "height"
    return describe(field, verdict, cmap, norm, request.extend, unnamed)


def describe(
    field: Field,
    verdict: kinds.Verdict,
    cmap: Any,
    norm: Normalize,
    extend: Extend | None = None,
    unnamed: str = "",
) -> ColorChoice:
    """Give a map and a fitted norm their label, and the arrows that the values need."""
    own, colormap = traits(norm), maps.build(cmap)
    is_converted = own.period and units.angle_factor(field.unit, own.period) != 1
    unit = None if is_converted or verdict.kind == "classes" else field.unit
    if own.wraps or not (norm.scaled() and field.sample.size):
        extend = "neither"
    elif extend is None:
        below = own.extend in ("min", "both") or field.values[0] < norm.vmin
        extend = extend_for(below, own.extend in ("max", "both") or field.values[-1] > norm.vmax)
    label = quantity_label(name_of(field.grid, unnamed), unit)
    source = repr(cmap) if isinstance(cmap, str | maps.Call) else _map_source(colormap)
    return ColorChoice(colormap, norm, verdict.kind, verdict.reason, label, extend, source)


def _read(source: Any) -> Grid:
    """Return the grid of values of any shape."""
    if (array := sources.as_dataarray(source)) is not None and array.ndim != 2:
        source = array
    grid = sources.read("data", source, False, False)
    if is_a(source, "pandas", "Series") and source.name is not None:
        return grid._replace(attrs={"name": str(source.name), **grid.attrs})
    return grid


def _map_source(cmap: Colormap) -> str:
    """Write a map as its name, or else as its colours."""
    if cmap.name in mpl.colormaps and mpl.colormaps[cmap.name] == cmap:
        return repr(cmap.name)
    colors = [to_hex(color, color[3] < 1) for color in cmap(np.arange(cmap.N))]
    return f"matplotlib.colors.ListedColormap({colors})"


def _norm_source(norm: Any, entries: int) -> str:
    """Write a fitted norm as a call. A norm of a sort that we never choose is only described."""
    own, digits = traits(norm), 8
    span, size = (norm.vmax - norm.vmin, abs(norm.vmax)) if norm.scaled() else (0, 0)
    while digits < 17 and span < 10.0 ** (6 - digits) * size:  # a narrow range needs more digits
        digits += 1

    def number(value: float | None) -> str:
        return "None" if value is None else f"{value:.{digits}g}"

    limits = f"vmin={number(norm.vmin)}, vmax={number(norm.vmax)}"
    edges = None if own.edges is None else f"[{', '.join(map(number, own.edges))}]"
    if own.period:
        ends = f"levels={edges}" if edges else f"start={number(own.start)}"
        shift = f", shift={number(own.shift)}" if own.shift else ""
        return f"cetmaps.cyclic_norm({number(own.period)}, {ends}{shift})"
    if own.reference is not None and own.scale in ("linear", "log", "asinh"):
        arguments = f"{number(own.reference)}, {f'levels={edges}' if edges else limits}"
        if own.two_slopes:
            arguments += ", symmetric=False"
        if own.scale != "linear":
            arguments += f", scale={own.scale!r}"
        if own.scale == "asinh":
            arguments += f", linear_width={norm.linear_width}"
        if own.extend != "neither":
            arguments += f", extend={own.extend!r}"
        return f"cetmaps.diverging_norm({arguments})"
    if edges:
        return f"matplotlib.colors.BoundaryNorm({edges}, {entries}, extend={own.extend!r})"
    if own.scale == "power":
        return f"matplotlib.colors.PowerNorm({number(norm.gamma)}, {limits})"
    name = {"linear": "Normalize", "log": "LogNorm"}.get(own.scale)
    return f"matplotlib.colors.{name}({limits})" if name else repr(norm)
