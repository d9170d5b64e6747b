"""Meridians and parallels on Cartopy's axes, with labels at even steps that never touch."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.lines import Line2D
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, Bbox

from .._base.types import Floats
from .._norms.locators import LINE_HEIGHT, MOST_EVEN_GAPS, WORD_GAP, text_width
from .._norms.ruler import Ruler, even_ticks
from .._norms.ticks import degree_labels
from .._raster.crs import as_crs
from .._raster.windows import is_a
from ._globe import NEAR, Bounds, View, bounds_of, traced

_STYLE: dict[str, Any] = {"color": "black", "alpha": 0.25, "linewidth": 0.4}
_INLINE_BOX = {"edgecolor": "none", "alpha": 0.7, "pad": 0.8}
_INLINE_SIZE = 0.8  # of the font size
_INSET = 1.12  # a label inside the map lies so many times nearer to its centre than the frame
_PAD = 3.5  # points between the frame and a label, as for ticks
_SAMPLES = 121  # along each line
_CENTRAL = 0.2  # of the map's size: with a pole this near its centre, parallels meet no side
_POLAR_GAPS = 4  # between parallels, whose labels then hide little of the map
_CLOSEST = 2.2  # font sizes between two lines
_FACING = 0.3  # the cosine by which the frame must face a side, for a label to count as on it
_SIDES = {"bottom": np.array([0, -1]), "left": np.array([-1, 0])}
_CARTOPY_SIDES = "left", "right", "bottom", "top", "inline"
_HAIR = 1e-7  # degrees; the meridian at which a map is cut lies on both of its sides


class Lines(NamedTuple):
    """The meridians and then the parallels of a view."""

    places: Floats
    values: tuple[Floats, Floats]
    ends: list[Floats]
    """For each line, the places at which it stops, other than a pole that is one point."""


class Label(NamedTuple):
    """The label of a line. Lengths are in points, from the axes' corner."""

    text: str
    center: Floats
    size: Floats
    side: str


class Graticule(Artist):
    """Follows the view and the size of its axes, and takes the font of their x ticks.

    Pickled figures name this class. Keep its name, its module and its attributes.
    """

    axes: Any
    zorder = 2

    def __init__(self, ax: Any, *, bottom: bool, left: bool) -> None:
        super().__init__()
        self._hidden = {side for side, shown in [("bottom", bottom), ("left", left)] if not shown}
        self._line = Line2D([], [], transform=ax.transAxes, figure=ax.figure, **_STYLE)
        self._line.set_clip_path(ax.patch)
        self._texts: list[Text] = []
        self._state: Any = None
        self._rise = 0.0
        ax.add_artist(self).set_clip_on(False)

    @property
    def label_artists(self) -> list[Text]:
        """The labels of the present view, under the name that Cartopy's graticule has for them."""
        self._update()
        return self._texts if self.get_visible() else []

    def get_children(self) -> list[Artist]:
        """Return the lines and the labels."""
        return [self._line, *self._texts]

    def get_window_extent(self, renderer: Any = None) -> Bbox:
        """Return the box around the map and the labels."""
        boxes = [text.get_window_extent(renderer) for text in self.label_artists]
        return Bbox.union([self.axes.bbox, *boxes])

    def draw(self, renderer: Any) -> None:
        """Draw the lines and the labels."""
        self._update()
        if self.get_visible():
            for artist in self.get_children():
                artist.draw(renderer)
        self.stale = False

    def _update(self) -> None:
        ax, model = self.axes, self.axes.xaxis.majorTicks[0].label1
        size = tuple((ax.bbox.size * 72 / ax.figure.dpi).round(1).clip(1).tolist())
        font, color = model.get_fontproperties(), model.get_color()
        corners, outline = tuple(ax.viewLim.extents.tolist()), _outline(ax)
        hidden = self._hidden | _sides_taken(ax)
        if (state := (corners, outline, size, hash(font), str(color), hidden)) != self._state:
            self._state = state
            view = View(as_crs(ax.projection), corners, outline)
            places, labels = _graticule(view, size, font.copy())
            self._line.set_data(*places.T)
            style: dict[str, Any] = {"ha": "center", "va": "center_baseline", "color": color}
            self._texts = []
            for label in (label for label in labels if label.side not in hidden):
                x, y = label.center / size
                text = Text(x, y, label.text, transform=ax.transAxes, font=font, **style)
                text.set_figure(ax.figure)
                if label.side == "inside":
                    text.set_fontsize(_INLINE_SIZE * font.get_size())
                    text.set_bbox({"facecolor": ax.figure.get_facecolor(), **_INLINE_BOX})
                self._texts.append(text)
        # Titles must clear the labels above a polar map.
        top = max((text.get_position()[1] for text in self._texts), default=0)
        rise = top - 1 + font.get_size() / 2 / size[1] if top > 1 else 0
        if rise or self._rise:
            self._rise, lift = rise, Affine2D().translate(0, rise)
            for title in {a for a in ax.get_children() if isinstance(a, Text)} - {*ax.texts}:
                title.set_transform(lift + ax.transAxes + ax.titleOffsetTrans)


def _sides_taken(ax: Any) -> set[str]:
    """Return the sides on which our labels give way to the user's own gridlines or ticks."""
    own = [a for a in ax.artists if is_a(a, "cartopy.mpl.gridliner", "Gridliner")]
    if any(a.get_visible() and getattr(a, f"{s}_labels") for a in own for s in _CARTOPY_SIDES):
        return {*_SIDES, "around", "inside"}
    axes = zip(_SIDES, (ax.xaxis, ax.yaxis), strict=True)
    taken = {side for side, axis in axes if axis.get_visible() and len(axis.get_majorticklocs())}
    return taken | {"around"} if taken else taken


def _outline(ax: Any) -> bytes:
    """Return the corners of the frame of Cartopy's axes, anticlockwise."""
    spine = ax.spines["geo"]
    spine.get_window_extent()  # this cuts it to the view
    path = (spine.get_transform() - ax.transAxes).transform_path(spine.get_path())
    corners = path.vertices if path.codes is None else path.vertices[path.codes != Path.CLOSEPOLY]
    (x, y), (dx, dy) = corners.T, (np.roll(corners, -1, axis=0) - corners).T
    corners = corners[np.hypot(dx, dy) > 1e-6][:: 1 if np.sum(x * dy - y * dx) > 0 else -1]
    return bytes((corners.round(6) + 0.0).tobytes())


@lru_cache(maxsize=16)
def _graticule(view: View, size: tuple[float, float], font: Any) -> tuple[Floats, list[Label]]:
    """Return the lines and the labels of a view that is `size` points large."""
    if len(view.frame) < 3 or (bounds := bounds_of(view)) is None:
        return np.empty((0, 2)), []
    poles = view.projector(framed=True)([(0, -90), (0, 90)])
    polar = bool((np.hypot(*(poles - 0.5).T) < _CENTRAL).any())
    (west, east, south, north), em = bounds, font.get_size()
    width, height = (np.pi * size[0], 0.75 * size[1]) if polar else size
    # A cone shows more longitudes than meet its labelled side.
    meridians = _steps(west, east, em / width, MOST_EVEN_GAPS + 2 * (east - west < 180))
    parallels = _steps(south, north, em / height, _POLAR_GAPS if polar else MOST_EVEN_GAPS)
    lines = _lines(view, bounds, meridians, tuple(p for p in parallels if abs(p) < 90))
    return lines.places, _labels(view, lines, size, font, polar, east - west == 360)


def _labels(
    view: View, lines: Lines, size: tuple[float, float], font: Any, polar: bool, goes_round: bool
) -> list[Label]:
    """Label the parallels and then the meridians, each on the first side that has room."""
    labels: list[Label] = []
    preferences = [["around"], ["inside"]] if polar else [[*_SIDES], ["left", "bottom", "inside"]]
    for k in 1, 0:
        if not len(lines.values[k]):
            continue
        texts = degree_labels(lines.values[k], "SN" if k else "WE")
        sizes = np.array([(text_width(text, font), font.get_size()) for text in texts])
        alone: list[list[Label]] = []
        for side in preferences[k]:
            if side == "inside":
                centers, sizes = _inside(view, lines) * size, _INLINE_SIZE * sizes
            else:
                ends = lines.ends[len(lines.values[0]) :] if k else lines.ends[: len(texts)]
                centers = _outside(view.frame * size, [end * size for end in ends], sizes, side)
            candidates = [Label(*each, side) for each in zip(texts, centers, sizes, strict=True)]
            choices = _even_choices(candidates, lines.values[k], goes_round and not k)
            if chosen := next((choice for choice in choices if _are_clear(labels + choice)), None):
                labels += chosen
                break
            placed = [label for label in candidates if np.isfinite(label.center[0])]
            placed.sort(key=lambda label: np.hypot(*(label.center - np.divide(size, 2))))
            alone += [[label] for label in placed]
        else:  # no side has room for two, so label the line nearest to the middle
            labels += next((choice for choice in alone if _are_clear(labels + choice)), [])
    return labels


def _steps(low: float, high: float, font_size: float, most: int) -> tuple[float, ...]:
    """Return round angles in a range. `font_size` is a share of its length on the page."""
    ruler = Ruler(low, high + 1e-12, np.asarray, np.asarray, np.zeros_like, font_size)
    ticks = even_ticks(ruler, most, degrees=True, fewest=3, relaxed=_CLOSEST)
    return tuple(ticks[ticks < low + 360].tolist())


@lru_cache(maxsize=16)
def _lines(
    view: View, bounds: Bounds, meridians: tuple[float, ...], parallels: tuple[float, ...]
) -> Lines:
    """Project some meridians and parallels."""
    project, (west, east, south, north) = view.projector(framed=True), bounds
    before, after = (
        view.projector(framed=False)([(m + hair, (south + north) / 2) for m in meridians])
        for hair in (-_HAIR, _HAIR)
    )
    twins = np.array(meridians)[np.hypot(*(after - before).T) > NEAR]
    longitudes = np.r_[np.add(meridians, _HAIR), twins - _HAIR]
    # The lines reach beyond the bounds, which are known only from a lattice.
    shares = np.r_[np.linspace(-1, 1, _SAMPLES), np.nan]
    reach = min(0.6 * (east - west), 180)
    along = (west + east) / 2 + reach * shares
    up = ((south + north) / 2 + 0.6 * (north - south) * shares).clip(-90, 90)
    lines = [np.c_[m + 0 * up, up] for m in longitudes]  # each ends in NaN, as `up` does
    lines += [np.c_[along, p + 0 * up] for p in parallels]
    places, indexes = traced(project, np.concatenate(lines))

    shown = np.isfinite(places[:, 0])
    is_end = shown & ~(np.roll(shown, 1) & np.roll(shown, -1))
    for latitude in -90, 90:
        poles, beside = (project([(m + shift, latitude) for m in longitudes]) for shift in (0, 1))
        for pole in poles[np.hypot(*(poles - beside).T) < NEAR / 100]:
            is_end &= ~(np.hypot(*(places - pole).T) < NEAR)
    ends = [places[is_end & (indexes // len(shares) == line)] for line in range(len(lines))]
    return Lines(places, (np.r_[meridians, twins], np.array(parallels)), ends)


def _outside(frame: Floats, ends: list[Floats], sizes: Floats, side: str) -> Floats:
    """Return the centre of a label for each line that meets one side of the frame, else NaN."""
    edges = np.roll(frame, -1, axis=0) - frame
    lengths = np.hypot(*edges.T)
    normals = edges[:, ::-1] * (1, -1) / lengths[:, None]
    facing = normals @ _SIDES[side] if side in _SIDES else np.ones(len(frame))
    centers = np.full(sizes.shape, np.nan)
    for index, places in enumerate(ends):
        for place in sorted(places, key=lambda place: place @ _SIDES.get(side, (0, 0))):
            shares = (((place - frame) * edges).sum(axis=1) / lengths**2).clip(0, 1)
            distances = np.hypot(*(frame + shares[:, None] * edges - place).T)
            is_near = (distances < NEAR * np.ptp(frame, axis=0).max()) & (facing > _FACING)
            if is_near.any():
                normal = normals[np.where(is_near, facing - 1e-3 * distances, -np.inf).argmax()]
                # The label's nearest corner, or the middle of its side, points at the line's end.
                reach = (2 * normal).clip(-1, 1) * sizes[index] / 2
                centers[index] = place + _PAD * normal + reach
    return centers


def _inside(view: View, lines: Lines) -> Floats:
    """Return a place on each parallel, between the two meridians that cross the most of them."""
    meridians, parallels = np.unique(lines.values[0]), lines.values[1]
    between = meridians + np.diff(meridians).min(initial=360) / 2
    project = view.projector(framed=True)
    places = project([(m, p) for m in between for p in parallels]).reshape(len(between), -1, 2)
    has_room = Path(view.frame).contains_points(0.5 + _INSET * (places.reshape(-1, 2) - 0.5))
    places[~has_room.reshape(places.shape[:2])] = np.nan
    # Of equally good ones, take the one toward the upper right.
    merits = np.nansum(10 + places @ (0.9, 1), axis=1)
    return np.asarray(places[merits.argmax()])


def _even_choices(labels: list[Label], values: Floats, goes_round: bool) -> Iterator[list[Label]]:
    """Yield the labels of all lines, then of every second one, and so on. Each has two or more."""
    step = np.diff(np.unique(values)).min(initial=360)
    numbers, placed = np.round(values / step), np.isfinite([label.center[0] for label in labels])
    for every in range(1, len(labels)):
        for first in range(0 if goes_round and round(360 / step) % every else every):
            if len(chosen := np.flatnonzero(placed & (numbers % every == first))) > 1:
                yield [labels[index] for index in chosen]


def _are_clear(labels: list[Label]) -> bool:
    """Tell whether no two labels come too near."""
    centers, sizes = np.array([(label.center, label.size) for label in labels]).swapaxes(0, 1)
    room = sizes + sizes[:, 1:] * (WORD_GAP, LINE_HEIGHT - 1)
    touching = (np.abs(centers[:, None] - centers) < (room[:, None] + room) / 2).all(axis=2)
    return bool(touching.sum() == len(labels))
