"""Every use of undocumented behaviour of HoloViews, hvPlot and Bokeh for colouring values.

These make HoloViews colour as matplotlib does, where its own options cannot. Each says what happens
if the library changes: a message or a plainer picture, and never a wrong one in silence.
"""

import copy
import logging
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.colorizer import ColorizingArtist
from matplotlib.colors import Colormap, LinearSegmentedColormap, Normalize, to_rgba_array

from .._base.messages import warn
from .._palettes import Palette, step_labels

_ALL_COLORS = np.linspace(0, 1, 256)  # how HoloViews asks a Colormap for its whole palette
_GLYPHS = "glyph", "selection_glyph", "nonselection_glyph", "hover_glyph", "muted_glyph"
_GLYPH_COLORS = "fill_color", "line_color", "hatch_color", "text_color"
# JavaScript that finds the step of a value by bisection, and returns the index of its middle.
_STEP_OF = """
function stepOf(value) {
    const last = edges.length - 1
    if (!Number.isFinite(value)) return NaN
    if (value < edges[0]) return -1
    if (value > edges[last]) return last + 1
    let low = 0, high = last
    while (high - low > 1) {
        const middle = (low + high) >> 1
        if (edges[middle] <= value) low = middle; else high = middle
    }
    return low + 0.5
}
"""
# Bokeh has no public way to make an image array in a transform. If this module of its goes, the
# browser reports an error and draws no image.
_IMAGES = """
const Floats = Bokeh.require("core/util/ndarray").Float32NDArray
return Array.from(xs, (image) => new Floats(Float32Array.from(image, stepOf), image.shape))
"""
# The colours are: missing, under, one for each step, over.
_COLORS = """
const top = colors.length - 1
const colorOf = (step) => colors[Number.isNaN(step) ? 0 : Math.min(2 + Math.floor(step), top)]
return Array.from(xs, (value) => colorOf(stepOf(value)))
"""


class Spread(LinearSegmentedColormap, Sequence[str]):
    """A list of colours that HoloViews takes for a Colormap.

    With `color_levels`, HoloViews takes the first few colours of a list, but spreads them over the
    whole of a Colormap. Without, it takes all of a list, but only 256 of a Colormap. This class
    gives the better answer to both. If HoloViews asks in another way, it gets 256 true colours.
    """

    def __init__(self, colors: Sequence[str]) -> None:
        rgba = to_rgba_array(list(colors))
        positions = np.linspace(0, 1, max(len(rgba), 2))
        segments: Any = {
            name: np.column_stack(np.broadcast_arrays(positions, channel, channel))
            for name, channel in zip(("red", "green", "blue"), rgba.T, strict=False)
        }
        super().__init__("cetmaps", segments, len(rgba))
        self.colors = list(colors)

    def __call__(self, X: Any, *args: Any, **kwargs: Any) -> Any:
        """Return the colours at positions, or all colours when HoloViews asks for its 256."""
        if type(X) is np.ndarray and np.array_equal(X, _ALL_COLORS):
            X = np.arange(self.N)
        return super().__call__(X, *args, **kwargs)

    def __reduce__(self) -> tuple[Any, ...]:
        return Spread, (self.colors,)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Load what 0.2.0 pickled."""
        Spread.__init__(self, state["colors"])

    def __len__(self) -> int:
        return len(self.colors)

    def __getitem__(self, index: Any) -> Any:
        return self.colors[index]

    def __iter__(self) -> Iterator[str]:
        return iter(self.colors)

    def __eq__(self, other: object) -> bool:
        return self.colors == other if isinstance(other, list) else super().__eq__(other)


def accept_color_levels_in_hvplot() -> None:
    """Put right hvPlot's log message that its own call ignores `color_levels`.

    That changes nothing but the colours of contours, so the message is dropped for other plots,
    and says what to do for contours. If its wording changes, it is only logged as it is.
    """
    logging.getLogger("param.main").addFilter(_reword)  # adding it twice has no effect


def _reword(record: logging.LogRecord) -> bool:
    """Change that message of hvPlot for contours, and tell whether a record is to be logged."""
    message = str(record.msg)
    if message.startswith("color_levels option not found for contour"):
        record.msg = (
            "hvPlot's own call ignores color_levels, and cuts the palette down to the number of "
            "levels; for matplotlib's colours write contourf(...).opts(**options)"
        )
        return True
    return not message.startswith("color_levels option not found for")


class Recolor(NamedTuple):
    """A plot hook that replaces an even palette with the exact steps of a very uneven norm.

    It finds what to change in the plot's `handles`, and warns if that is not there.
    """

    cmap: Colormap
    norm: Normalize
    palette: Palette

    def __call__(self, plot: Any, element: Any) -> None:
        """Recolour a plot of either back end."""
        if isinstance(artist := plot.handles.get("artist"), ColorizingArtist):
            artist.set_cmap(self.cmap)
            artist.set_norm(copy.deepcopy(self.norm))
        elif "glyph_renderer" in plot.handles:
            self._recolor_bokeh(plot.handles)
        else:
            warn(
                f"cetmaps cannot apply this very uneven norm to {type(element).__name__}, so its "
                "narrowest steps are lost; colour the values with cetmaps.colorize instead"
            )

    def _recolor_bokeh(self, handles: dict[str, Any]) -> None:
        """Have the browser turn each value into the index of its step, and colour that."""
        from bokeh import models
        from bokeh.models.annotations.legends import ColorBar
        from bokeh.transform import transform

        assert self.palette.steps is not None
        steps = self.palette.by_step()
        under, over = steps.extremes.get("under"), steps.extremes.get("over")
        bad = steps.extremes.get("bad", "#00000000")
        mapper = models.LinearColorMapper(
            palette=steps.colors,
            low=0,
            high=steps.high,
            low_color=under,
            high_color=over,
            nan_color=bad,
        )
        colors = [bad, under or steps.colors[0], *steps.colors, over or steps.colors[-1]]
        args = {"edges": self.palette.steps.edges.tolist(), "colors": colors}

        def computed(field: str, code: str) -> Any:
            return transform(field, models.CustomJSTransform(args=args, v_func=_STEP_OF + code))

        for kind in _GLYPHS:
            glyph = getattr(handles["glyph_renderer"], kind)
            if isinstance(glyph, models.Image):
                glyph.update(color_mapper=mapper, image=computed("image", _IMAGES))
            for name in _GLYPH_COLORS:
                spec: Any = getattr(glyph, name, None)
                if isinstance(getattr(spec, "transform", None), models.ContinuousColorMapper):
                    setattr(glyph, name, computed(spec.field, _COLORS))

        labels = step_labels(self.palette.steps, self.norm)
        for bar in handles.values():  # its key depends on the element
            if isinstance(bar, ColorBar):
                ticker = models.FixedTicker(ticks=list(labels))
                bar.update(color_mapper=mapper, ticker=ticker, major_label_overrides=labels)
