"""What every writer takes: a map's colours, and the data values that they belong to.

matplotlib gives each entry of a map a flat step, while most other programs blend between stops.
`ColorTable` offers the map in the forms that make those programs show the same colours.
"""

import re
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from matplotlib.colors import Colormap, ListedColormap, Normalize

from .._base.messages import check_number
from .._base.types import Array, Floats
from .._catalog.kinds import trace
from .._catalog.lookup import entries
from .._design.profile import ENTRIES, FEW_ENTRIES
from .._norms.steps import steps_of
from .._norms.stops import StopsNorm
from .._norms.traits import traits
from ..color._spaces import to_bytes

_GAP = 1e-4  # of an entry: how far the end of one step stays from the start of the next
# A change between two entries is a break, as at a coast, if it is larger than _JUMP and also
# _JUMP_RATIO times the changes beside it.
_JUMP, _JUMP_RATIO = 12 / 255, 3
_HALF_LEVEL = 0.5 / 255
# GMT and GDAL look for these words in every comment.
_KEYWORDS = re.compile("COLOR_MODEL|CYCLIC|HINGE|RANGE|ENABLE_B_OPTION")


class ColorTable(NamedTuple):
    """A map to be written."""

    name: str
    rgba: Floats
    under: Floats
    over: Floats
    bad: Floats
    values: Callable[[Floats], Floats]
    """Gives the data value at each position on the map."""
    hinge: float | None
    """The value that is to be marked as a reference."""
    cyclic: bool
    smooth: bool
    """Whether the colours are samples of a curve, and not classes."""
    exact: tuple[Floats, Floats] | None = None
    """If the norm has stops of its own: the value and the colour at both ends of each interval."""

    @property
    def label(self) -> str:
        """The name on one line, with nothing that could end a comment or act as a command."""
        name = re.sub(r'["\\{}=]', "_", printable(self.name))
        return _KEYWORDS.sub(lambda word: word[0].lower(), name)

    @property
    def extremes(self) -> dict[str, Floats]:
        """The colours "under" and "over", where they differ from the map's ends."""
        ends = (self.rgba if self.exact is None else self.exact[1])[[0, -1]]
        pairs = zip(("under", "over"), (self.under, self.over), ends, strict=True)
        return {
            name: color for name, color, end in pairs if np.abs(color - end).max() > _HALF_LEVEL
        }

    def slices(self) -> tuple[Floats, Floats]:
        """Return the values and colours at both ends of each interval, as GMT wants them."""
        if self.exact is not None:
            return self.exact
        count = len(self.rgba)
        if not self.smooth:
            edges = np.arange(count + 1) / count
            return self.values(edges.repeat(2)[1:-1]), self.rgba.repeat(2, axis=0)
        places, colors = np.linspace(0, 1, count), self.rgba
        # A break gets two more stops, both on the edge between its entries.
        jumps = self._jumps()
        at = jumps.repeat(2) + 1
        places = np.insert(places, at, at / count)
        colors = np.insert(colors, at, colors[np.c_[jumps, jumps + 1].ravel()], axis=0)
        if self.hinge is not None and 0.5 not in places:  # the norm may bend there
            middle = int(np.searchsorted(places, 0.5))
            places = np.insert(places, middle, 0.5)
            colors = np.insert(colors, middle, colors[middle - 1 : middle + 1].mean(axis=0), axis=0)
        rows = (np.flatnonzero(np.diff(places))[:, None] + np.arange(2)).ravel()
        return self.values(places[rows]), colors[rows]

    def _jumps(self) -> Array:
        """Return the entries after which the colour breaks, as at a coast."""
        steps = np.pad(np.abs(np.diff(self.rgba, axis=0)).max(axis=1), 1, mode="reflect")
        beside = np.maximum(steps[:-2], steps[2:])
        return np.flatnonzero(steps[1:-1] > np.maximum(_JUMP_RATIO * beside, _JUMP))

    def steps(self) -> tuple[Floats, Floats]:
        """Return values and colours that blend to exactly the flat steps that matplotlib draws.

        The first stop of a step falls just short of the second, because programs differ in
        what they do with two stops in one place.
        """
        if self.exact is None:
            count = len(self.rgba)
            positions = (np.arange(count)[:, None] + [0, 1 - _GAP]).ravel() / count
            positions[-1] = 1
            return self.values(positions), self.rgba.repeat(2, axis=0)
        values, colors = self.exact[0].copy(), self.exact[1]
        doubled = np.r_[np.diff(values) == 0, False]
        step = doubled & np.r_[np.diff(to_bytes(colors).astype(int), axis=0).any(axis=1), False]
        values[step] = np.nextafter(values[step], -np.inf)
        return values[step | ~doubled], colors[step | ~doubled]

    def outer_steps(self) -> tuple[Floats, Floats]:
        """Return `steps`, with the colours for values out of range as stops just past the ends."""
        values, colors = self.steps()
        if "under" in self.extremes:
            values = np.r_[np.nextafter(values[0], -np.inf), values]
            colors = np.vstack([self.under, colors])
        if "over" in self.extremes:
            values = np.r_[values, np.nextafter(values[-1], np.inf)]
            colors = np.vstack([colors, self.over])
        return values, colors

    def stops(self) -> tuple[Floats, Floats]:
        """Return one stop for each entry if the steps are too fine to see, and else `steps`."""
        count = len(self.rgba)
        if self.exact is not None or count < ENTRIES or (self.smooth and len(self._jumps())):
            return self.steps()
        return self.values(np.linspace(0, 1, count)), self.rgba

    def places(self) -> tuple[Floats, Floats]:
        """Return `stops`, with positions from 0 to 1 in place of the values."""
        values, colors = self.stops()
        return (values - values[0]) / np.ptp(values), colors

    def sampled(self, count: int) -> Floats:
        """Return `count` colours, for formats of a fixed length."""
        rows = (np.arange(count) + 0.5) / count * len(self.rgba)
        return np.asarray(self.rgba[rows.astype(int)])


def ranged(
    cmap: Colormap, vmin: float | None, vmax: float | None, hinge: float | None
) -> ColorTable:
    """Return the table of a map that is spread over a range."""
    curve = trace(cmap)
    diverging = curve.kind == "diverging" or hinge is not None
    if (vmin is None) != (vmax is None):
        raise ValueError("give both vmin and vmax, or neither")
    if vmin is None:
        vmin, vmax = (-1, 1) if diverging else (0, 1)
    low, high = check_number("vmin", vmin), check_number("vmax", vmax)
    center = (low + high) / 2 if hinge is None else check_number("hinge", hinge)
    if not low < center < high:
        raise ValueError(
            f"vmin, hinge and vmax must rise, but are {low:g}, {center:g} and {high:g}"
        )
    # With an odd number of entries the centre lies inside one, and is no edge to mark.
    hinged = hinge is not None or (diverging and cmap.N % 2 == 0)
    return ColorTable(
        name=cmap.name,
        rgba=entries(cmap),
        under=cmap.get_under(),
        over=cmap.get_over(),
        bad=cmap.get_bad(),
        values=lambda positions: np.interp(positions, [0, 0.5, 1], [low, center, high]),
        hinge=center if hinged else None,
        cyclic=curve.cyclic,
        smooth=cmap.N >= FEW_ENTRIES and not curve.classes and curve.kind != "categorical",
    )


def normed(cmap: Colormap, norm: Any) -> ColorTable:
    """Return the table of a map under a norm."""
    if not isinstance(norm, Normalize):
        raise TypeError(f"norm must be a matplotlib norm, but is {norm!r}")
    wraps = traits(norm).wraps
    if not norm.scaled() and not wraps:
        raise ValueError("norm has no limits yet; give it some, or fit it to the data")
    edges, rgba = steps_of(cmap, norm)
    table = ranged(ListedColormap(rgba, cmap.name), None, None, None)
    center = traits(norm).reference
    hinge = center if center is not None and edges[0] < center < edges[-1] else None
    places = np.linspace(0, 1, len(edges))
    with np.errstate(all="ignore"):
        beyond = np.ma.filled(norm(edges[[0, -1]] + np.diff(edges)[[0, -1]] * [-0.5, 0.5]), -1)
    under, over = rgba[[0, -1]] if wraps else cmap(beyond)
    table = table._replace(
        under=under,
        over=over,
        bad=cmap.get_bad(),
        values=lambda positions: np.interp(positions, places, edges),
        hinge=hinge,
        cyclic=wraps,
    )
    if traits(norm).edges is not None:
        return table._replace(exact=(edges.repeat(2)[1:-1], rgba.repeat(2, axis=0)))
    if isinstance(norm, StopsNorm) and norm.entries[-1] == cmap.N:
        # The norm's own stops will do if the map is linear between them, as read_scale makes it.
        rows = (norm.entries.repeat(2)[1:-1].reshape(-1, 2) - [0, 1]).ravel()
        colors = entries(cmap)
        blended = np.transpose([np.interp(np.arange(cmap.N), rows, c[rows]) for c in colors.T])
        if np.abs(blended - colors).max() < 1e-6:
            return table._replace(exact=(norm._edges().repeat(2)[1:-1], colors[rows]))
    return table


def flattened(table: ColorTable) -> ColorTable:
    """Return a table whose entries are evenly spaced in value, for formats that hold none."""
    values, colors = table.steps()
    edges = table.values(np.linspace(0, 1, len(table.rgba) + 1))
    if table.exact is None and np.allclose(np.diff(edges), np.ptp(edges) / len(table.rgba), atol=0):
        return table
    at = values[0] + np.ptp(values) * (np.arange(ENTRIES) + 0.5) / ENTRIES
    rgba = np.transpose([np.interp(at, values, channel) for channel in colors.T])
    return table._replace(rgba=rgba, exact=table.slices())


def printable(name: str) -> str:
    """Replace the line breaks and other control characters in a name by blanks."""
    return "".join(c if c.isprintable() else " " for c in name)


def joined(color: Array, separator: str = " ") -> str:
    """Write a colour as whole numbers from 0 to 255."""
    return separator.join(map(str, to_bytes(color)))
