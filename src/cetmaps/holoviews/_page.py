"""Write what `auto` returns as one web page, which needs no network and no Python."""

import html
from typing import Any

from .._base.messages import require
from .._raster.labels import in_words
from ..bokeh._keys import literal

_hv = require("holoviews", "holoviews")
_models = require("bokeh.models", "bokeh")
# Pixels in one picture and in all. With its value, each takes up to 11 bytes of the page.
_MOST_PIXELS, _MOST_IN_ALL = 2**21, 2**23
_MOST_STEPS = 400  # which leaves each about 140 pixels a side
_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<title>{title}</title>
{library}
</head>
<body>
{figure}
{script}
</body>
</html>
"""
_SLIDE = """
const step = sliders.reduce((step, slider) => step * (slider.end + 1) + slider.value, 0)
sources.forEach((source, i) => source.data = {...frames[step][i].data})
title.text = titles[step]
"""


def as_html(view: Any, title: str = "cetmaps") -> str:
    """Return the text of a page. Large grids and long series are reduced, and a note says so."""
    from bokeh.embed import components
    from bokeh.resources import Resources

    is_dynamic = isinstance(view, _hv.DynamicMap)
    layout = _with_sliders(view.callback.callable) if is_dynamic else _hv.render(view, "bokeh")
    for figure in layout.select({"type": _models.Plot}):
        figure.sizing_mode = None  # HoloViews sets one of which Bokeh complains
    # Bokeh's own page would link to the scripts of Panel, which HoloViews has imported.
    scripts = Resources("inline", components=["bokeh", "bokeh-gl", "bokeh-widgets"]).js_raw
    library = "\n".join(f"<script>\n{script}\n</script>" for script in scripts)
    script, figure = components(layout)
    return _PAGE.format(title=html.escape(title), library=library, figure=figure, script=script)


def _with_sliders(views: Any) -> Any:
    """Render every step, and return a figure under sliders that swap its data in the browser."""
    steps = views.steps
    if len(steps) > _MOST_STEPS:
        raise ValueError(
            f"a page holds up to {_MOST_STEPS} steps, but the series has {len(steps)}; select "
            "some, or call explore() in a notebook"
        )
    pixels = min(_MOST_PIXELS, _MOST_IN_ALL / len(steps))
    frames = _hv.HoloMap({index: views.whole(index, pixels) for index in range(len(steps))})
    plot = _hv.renderer("bokeh").get_plot(frames)
    figure = plot.state
    if not steps.dimensions:
        return figure
    sources, kept, titles = [renderer.data_source for renderer in figure.renderers], [], []
    for index in range(len(steps)):  # this also gives the key the marks of all steps
        plot.update((index,))
        kept.append([_models.ColumnDataSource(dict(source.data)) for source in sources])
        titles.append(figure.title.text)
    plot.update((0,))
    sliders = [
        _models.Slider(
            start=0,
            end=len(names) - 1,
            value=0,
            title=literal(in_words(dim)),
            format=_models.CustomJSTickFormatter(args={"names": names}, code="return names[tick]"),
        )
        for dim, names in zip(steps.dims, steps.names, strict=True)
    ]
    args = {"sliders": sliders, "sources": sources, "frames": kept}
    slide = _models.CustomJS(args=args | {"title": figure.title, "titles": titles}, code=_SLIDE)
    for slider in sliders:
        slider.js_on_change("value", slide)
    return _models.Column(children=[*sliders, figure])
