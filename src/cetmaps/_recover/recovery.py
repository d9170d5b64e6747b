"""The values behind a picture."""

import copy
from collections.abc import Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import BoundaryNorm, Colormap, Normalize

from .._catalog.kinds import similar_map, trace
from .._catalog.lookup import as_cmap
from .._messages import check_number, warn
from .._norms.cyclic import CyclicNorm
from .._types import Array, ColormapLike, Floats
from .bars import bar_in, find_bars
from .known import nearest
from .layout import Layout, layout_of
from .pictures import Box, Picture, pictures, within
from .readings import Reading, areas_of, key_of_bar, key_of_map, own_areas, read, readings
from .repainting import repainted

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def recover(
    image: Any,
    cmap: ColormapLike | None = None,
    *,
    vmin: float | None = None,
    vmax: float | None = None,
    norm: Normalize | None = None,
    region: Sequence[int] | Sequence[Sequence[int]] | None = None,
    colorbar: Sequence[int] | bool | None = None,
) -> "Recovery":
    """Read the values back from a picture of a colour-mapped figure.

    Parameters
    ----------
    image : path, PIL image or array
        Of at most 40 million pixels. It may be a PDF of one page.
    cmap : Colormap, str, list of colours or array, optional
        By default the map is taken from the colorbar; with none, it is sought among the
        registered maps, and may be the reverse of the true one.
    vmin, vmax : float, optional
        The values at the bar's bottom and top, or left and right. No text is read.
    norm : Normalize, optional
        In place of those, the figure's norm, with its limits.
    region : box or list of boxes, optional
        The plot areas, as ``(left, top, right, bottom)`` in pixels.
    colorbar : box or False, optional
        The bar, without any arrows; or False to use none.

    Raises
    ------
    ValueError
        If no colour map is found, as in a photograph.
    """
    picture, *others = islice(pictures(image), 2)
    if others:
        raise ValueError(f"{image} has several pages; save the one with the figure as a picture")
    layout = layout_of(picture.rgb)
    given = (
        None
        if region is None
        else {
            box: np.ones((box[3] - box[1], box[2] - box[0]), bool)
            for box in _boxes("region", region, picture)
        }
    )
    bar = None
    if colorbar is not None and not isinstance(colorbar, bool):
        bar = bar_in(picture.rgb, layout, _boxes("colorbar", colorbar, picture)[0])
    if cmap is None and bar is None:
        found = readings(picture, layout, given, colorbar is not False)
        if len(found) > 1 and found[1].key.bar:
            boxes = ", ".join(str(reading.key.bar.box) for reading in found if reading.key.bar)
            warn(f"the picture has several colorbars, at {boxes}; this reads the first")
    else:
        bars = find_bars(picture.rgb, layout)
        key = (
            key_of_bar(bar)
            if bar and cmap is None
            else _given_key(cmap, bar, [] if colorbar is False else bars)
        )
        areas = given or areas_of(layout, [*bars, *filter(None, [bar])])
        if not given and len(bars) > 1 and key.bar:
            areas = own_areas(areas, key.bar, bars)
        found = [read(picture, layout, key, areas, sure=bool(given))]
    if not found or not found[0].size:
        raise ValueError(
            "no colour map was found: the picture has no colorbar that explains its colours, and "
            "they are not those of a registered map. If it does have one, give colorbar= or cmap="
            if cmap is None and bar is None
            else "no area of the picture has the colours of this map; check it, or give region="
        )
    return Recovery(picture, layout, found[0], _scale(vmin, vmax, norm))


class Recovery:
    """What `recover` finds. Boxes are ``(left, top, right, bottom)`` in pixels."""

    values: np.ma.MaskedArray[Any, Any]
    """Of the picture's height and width; from 0 to 1 along the bar, unless limits were given."""
    error: np.ma.MaskedArray[Any, Any]
    """How far each value may be off, in its unit. Nine in ten are nearer than this."""
    cmap: Colormap
    """The map, from its low end to its high end."""
    name: str | None
    """Its name, if it is a registered map."""
    levels: Floats | None
    """The edges of its bands, in the unit of the values, if it is stepped."""
    regions: list[Box]
    """The plot areas."""
    colorbar: Box | None
    """The bar, without its arrows."""

    def __init__(self, picture: Picture, layout: Layout, reading: Reading, scale: Any) -> None:
        key = reading.key
        self._picture, self._page, self._reading = picture, layout.page, reading
        self.cmap, self.name, self.regions = key.cmap, key.name, list(reading.fields)
        self.colorbar = key.bar.box if key.bar else None
        edges = np.linspace(0, 1, len(key.table) + 1) if key.edges is None else key.edges
        bounds = _values_at(edges, scale, key.bar is not None, key.edges is not None)
        self.levels = None if key.edges is None else bounds
        middles = (bounds[:-1] + bounds[1:]) / 2
        values, error = np.full((2, *picture.rgb.shape[:2]), np.nan)
        slip = 0.0 if key.name or not key.bar else 1 / abs(key.bar.ends[1] - key.bar.ends[0])
        for box, field in reading.fields.items():
            rows = field.rows[field.known]
            spread = np.abs(np.diff(bounds))[rows] / 2
            if key.edges is None:
                places, doubt = (edges[rows] + edges[rows + 1]) / 2, field.error[field.known] + slip
                sides = (np.interp(places + side * doubt, edges, bounds) for side in (-1, 1))
                spread = np.maximum(*(np.abs(side - middles[rows]) for side in sides))
            values[within(box)][field.known], error[within(box)][field.known] = (
                middles[rows],
                spread,
            )
        self.values, self.error = (
            np.ma.array(a, mask=np.isnan(a), fill_value=np.nan) for a in (values, error)
        )

    def __repr__(self) -> str:
        bands = "" if self.levels is None else f" in {len(self.levels) - 1} bands"
        error = np.median(self.error.compressed())
        return (
            f"{self.name or 'an unknown map'}{bands}, colorbar {self.colorbar}, regions "
            f"{self.regions}: {self.values.count():,} values, median error {error:.2g}"
        )

    def recolor(self, cmap: ColormapLike | None = None, *, bytes: bool = False) -> Array:
        """Return the whole picture as RGBA, with field and bar in another map.

        Parameters
        ----------
        cmap : Colormap, str, list of colours or array, optional
            By default the catalogue's most similar map of the same kind.
        bytes : bool
            Return uint8 in place of float32 in 0..1.
        """
        key, (rgb, alpha, _) = self._reading.key, self._picture
        if cmap is None:
            cmap = similar_map(
                trace(colormaps[key.name] if key.name and key.name in colormaps else key.cmap)
            )
        target, count = as_cmap(cmap), len(key.table)
        places = np.linspace(0, 1, count)
        if key.edges is not None and trace(target).cyclic:
            places = (np.arange(count) + 0.5) / count
        colors = repainted(
            rgb, self._page, self._reading, 255 * target(places)[:, :3].astype(np.float32)
        )
        if alpha is not None:  # take the white from under it again
            colors = (255 - (255 - colors) * 255 / np.maximum(alpha[..., None], 1)).clip(0, 255)
        rgba = np.dstack(
            [colors + 0.5, np.full(rgb.shape[:2], 255) if alpha is None else alpha]
        ).astype(np.uint8)
        return rgba if bytes else rgba / np.float32(255)

    def plot(self) -> "Figure":
        """Draw the picture with the boxes that were found, the values, and their error."""
        import matplotlib.pyplot as plt

        height, width = self.values.shape
        size = 13, min(0.9 + 4.2 * height / width, 10)
        figure, axes = plt.subplots(
            1, 3, figsize=size, sharex=True, sharey=True, layout="constrained"
        )
        axes[0].imshow(self._picture.rgb)
        for left, top, right, bottom in filter(None, [self.colorbar, *self.regions]):
            x, y = (
                np.array([[left, right, right, left, left], [top, top, bottom, bottom, top]]) - 0.5
            )
            axes[0].plot(x, y, color="magenta", linewidth=1)
        for ax, data, cmap in (
            (axes[1], self.values, "cet_linear_universal_cool"),
            (axes[2], self.error, "cet_linear_kry"),
        ):
            figure.colorbar(
                ax.imshow(data, cmap, interpolation="nearest"), location="bottom", shrink=0.8
            )
        for ax, title in zip(axes, [self.name or "unknown map", "values", "error"], strict=True):
            ax.set_title(title, parse_math=False)
            ax.set_axis_off()
        return figure


def _given_key(cmap: Any, bar: Any, bars: list[Any]) -> Any:
    """Return the key of the caller's map, with the bar that shows it, if one does."""
    colormap = as_cmap(cmap)
    key = key_of_map(colormap, colormap.name if colormap.name in colormaps else None)
    for candidate in [bar] if bar else bars:
        colors = candidate.colors if candidate.edges is None else candidate.band_colors()
        if bar or np.median(nearest(colors.astype(np.float32), key.table)[1]) < 8:
            return key_of_map(colormap, key.name, candidate)
    return key


def _boxes(name: str, boxes: Any, picture: Picture) -> list[Box]:
    height, width = picture.rgb.shape[:2]
    array = np.atleast_2d(np.round(np.asarray(boxes, dtype=float)))
    if (
        array.ndim != 2
        or array.shape[1] != 4
        or not (
            (array >= 0).all()
            and (array[:, :2] < array[:, 2:]).all()
            and (array[:, 2:] <= [width, height]).all()
        )
    ):
        raise ValueError(
            f"{name} must be (left, top, right, bottom) within {width} × {height} pixels, but is "
            f"{boxes!r}"
        )
    return [(left, top, right, bottom) for left, top, right, bottom in array.astype(int).tolist()]


def _scale(vmin: float | None, vmax: float | None, norm: Any) -> Any:
    """Return the two ends, or a norm that has limits."""
    if norm is None:
        if (vmin is None) != (vmax is None) or (vmin is not None and vmin == vmax):
            raise ValueError("give two different values as vmin and vmax, or neither")
        return (0, 1) if vmin is None else (check_number("vmin", vmin), check_number("vmax", vmax))
    if not isinstance(norm, Normalize):
        raise TypeError(f"norm must be a matplotlib norm, but is {norm!r}")
    norm = copy.deepcopy(norm)
    for name, limit in ("vmin", vmin), ("vmax", vmax):
        if limit is not None:
            setattr(norm, name, limit)
    if not norm.scaled() and not isinstance(norm, CyclicNorm):
        raise ValueError("norm has no limits; give it those of the figure, or give vmin and vmax")
    return norm


def _values_at(places: Floats, scale: Any, on_bar: bool, stepped: bool) -> Floats:
    """Return the values at places along the bar, or along the map."""
    if isinstance(scale, tuple):
        return np.asarray(scale[0] + places * (scale[1] - scale[0]), float)
    if isinstance(scale, BoundaryNorm):
        edges = np.array(scale.boundaries, float)
        if stepped and len(edges) != len(places):
            raise ValueError(
                f"norm has {len(edges) - 1} classes, but the bar has {len(places) - 1}"
            )
        return edges if stepped else np.interp(places, np.linspace(0, 1, len(edges)), edges)
    if isinstance(scale, CyclicNorm):
        return (scale.start if on_bar else scale.shift * scale.period) + places * scale.period
    if on_bar and (axis := getattr(scale, "_scale", None)):  # a bar need not follow its norm
        transform = axis.get_transform()
        low, high = transform.transform(np.array([scale.vmin, scale.vmax], float))
        return np.asarray(transform.inverted().transform(low + places * (high - low)))
    return np.asarray(scale.inverse(places), float)
