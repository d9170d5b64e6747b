"""What makes HoloViews colour as matplotlib does, where its own options cannot."""

import copy
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.colorizer import ColorizingArtist
from matplotlib.colors import Colormap, ListedColormap, Normalize

from .._palettes import Palette, bar_ticks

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
_IMAGES = """
const Floats = Bokeh.require("core/util/ndarray").Float32NDArray
return Array.from(xs, (image) => new Floats(Float32Array.from(image, stepOf), image.shape))
"""
_COLORS = """
const top = colors.length - 1
const colorOf = (step) => colors[Number.isNaN(step) ? 0 : Math.min(2 + Math.floor(step), top)]
return Array.from(xs, (value) => colorOf(stepOf(value)))
"""


class Spread(Colormap, Sequence[str]):
    """A list of colours that HoloViews takes for a map.

    Asked for a few colours, as by hvPlot's contourf, it takes a list's first but spreads a map's.
    """

    def __init__(self, colors: Sequence[str]) -> None:
        super().__init__("cetmaps", len(colors))
        self.colors = list(colors)

    def __call__(self, X: Any, *args: Any, **kwargs: Any) -> Any:
        """Return colours. HoloViews asks for 256 when it wants all, and is given all."""
        if type(X) is np.ndarray and np.array_equal(X, np.linspace(0, 1, 256)):
            X = np.arange(self.N)
        return super().__call__(X, *args, **kwargs)

    def _init(self) -> None:
        ListedColormap._init(self)  # type: ignore[attr-defined]

    def __len__(self) -> int:
        return len(self.colors)

    def __getitem__(self, index: Any) -> Any:
        return self.colors[index]

    def __iter__(self) -> Iterator[str]:
        return iter(self.colors)

    def __eq__(self, other: object) -> bool:
        return self.colors == other if isinstance(other, list) else super().__eq__(other)


class Recolor(NamedTuple):
    """A plot hook that replaces the even palette with the exact steps."""

    cmap: Colormap
    norm: Normalize
    palette: Palette

    def __call__(self, plot: Any, element: Any) -> None:
        """Recolour a plot of either back end."""
        if isinstance(artist := plot.handles.get("artist"), ColorizingArtist):
            artist.set_cmap(self.cmap)
            artist.set_norm(copy.deepcopy(self.norm))
        elif "glyph_renderer" in plot.handles:
            self._in_bokeh(plot.handles)

    def _in_bokeh(self, handles: dict[str, Any]) -> None:
        from bokeh import models
        from bokeh.transform import transform

        assert self.palette.steps is not None
        steps, renderer = self.palette.by_step(), handles["glyph_renderer"]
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

        def coded(field: str, code: str) -> Any:
            return transform(field, models.CustomJSTransform(args=args, v_func=_STEP_OF + code))

        for kind in "", "selection_", "nonselection_", "hover_", "muted_":
            glyph = getattr(renderer, f"{kind}glyph")
            if isinstance(glyph, models.Image):
                glyph.update(color_mapper=mapper, image=coded("image", _IMAGES))
            for name in "fill_color", "line_color", "hatch_color", "text_color":
                spec = getattr(glyph, name, None)
                if isinstance(getattr(spec, "transform", None), models.ContinuousColorMapper):
                    setattr(glyph, name, coded(spec.field, _COLORS))  # type: ignore[union-attr]
        if "colorbar" in handles:
            labels = bar_ticks(self.palette.steps, self.norm)
            ticker = models.FixedTicker(ticks=list(labels))
            handles["colorbar"].update(
                color_mapper=mapper, ticker=ticker, major_label_overrides=labels
            )
