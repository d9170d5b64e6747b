"""Two fields on one scale, and their difference."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .._base.types import GridLike
from .._choice.differences import choose_comparison
from .._choice.panels import with_axes
from .._pipeline.placement import place
from .._raster.grid import Grid
from .._raster.labels import fills_its_axes
from .._raster.stack import Stack
from ._auto import Keywords, auto
from ._facets import Facets
from ._figure import FigureContent, Page, lay_out
from ._layout import is_narrow
from ._overlays import Overlays
from ._panels import content_of

_WIDE = 1.6  # a row reads better, unless a column makes the maps this many times as wide


def compare(
    before: GridLike, after: GridLike, *, titles: Sequence[str] | None = None, **keywords: Any
) -> tuple[Any, Any, Any]:
    """Draw two fields on one scale with one key, and their difference on a centred scale.

    Angles differ the short way round. The difference of grids on other cells is taken on the
    coarser one. Two DEMs share one exaggeration, and their difference lies on the later relief.

    Parameters
    ----------
    before, after : array_like, DataArray or path
        The two fields, in one unit. The difference is ``after - before``.
    titles : two or three str, optional
        The titles of the panels. By default "before", "after" and "after − before".
    **keywords
        Those of `auto`. The keywords of colour, `contour_levels` and `cbar_kwargs` act on the two
        fields, and `stipple` on the difference. `ax` takes three axes. With `row` or `col`, each
        step of that dimension gets a row of three panels.

    Returns
    -------
    tuple of AxesImage
        The panels of `before`, `after` and their difference, as `auto` returns them. With `row` or
        `col`, an array for each.

    Examples
    --------
    >>> first, second, change = compare([[280.0, 285], [290, 295]], [[281.0, 287], [290, 294]])
    >>> first.norm is second.norm, change.get_clim()
    (True, (-2.0, 2.0))
    """
    titles = _titles(titles)
    given = Keywords("compare", keywords)
    dims = [keywords[name] for name in ("row", "col") if keywords.get(name) is not None]
    if len(dims) > 1 or keywords.get("col_wrap") is not None:
        raise ValueError("compare has three columns, so it takes row or col alone, and no col_wrap")
    row = dims[0] if dims else None
    firsts, seconds = (Facets(with_axes(data, *given.axes), row=row) for data in (before, after))
    if firsts.titles != seconds.titles:
        raise ValueError(f"before and after differ in their steps of {row!r}; select the same")
    page, steps = replace(given.page, new_figure=True), len(firsts.panels)
    pair, change = choose_comparison(
        firsts.panels,
        seconds.panels,
        given.request,
        keywords.get("relief"),
        given.options,
        given.splitter(firsts),
        page.projection is not None,
    )
    of_pair = Overlays(pair, **{n: v for n, v in given.overlays.items() if n != "stipple"})
    if given.overlays.get("contour") is True:  # the lines of the difference have other values
        given.overlays.pop("contour_levels", None)
    of_change = Overlays(change, **given.overlays)
    fields, differences = content_of(auto, pair, of_pair), content_of(auto, change, of_change)

    def draw(index: int, ax: Any) -> Any:
        step, column = divmod(index, 3)
        return differences.draw(step, ax) if column == 2 else fields.draw(column * steps + step, ax)

    def keys(artists: list[Any], page: Page) -> list[Any]:
        bars = fields.add_keys([artist for i, artist in enumerate(artists) if i % 3 < 2], page)
        return bars + differences.add_keys(artists[2::3], replace(page, cbar_kwargs=None))

    columns = 1 if not dims and _suits_a_column(pair.colored[0], page.figsize) else 3
    facets = Facets.titled(titles + [""] * 3 * (steps - 1), columns)
    facets.row_titles = firsts.titles if dims else []
    artists = np.reshape(lay_out(facets, page, FigureContent(draw, keys)), (steps, 3))
    of_pair.label_lines()
    of_change.label_lines()
    first, second, difference = artists.T if dims else artists[0]
    return first, second, difference


def _titles(titles: Sequence[str] | None) -> list[str]:
    """Return the titles of the three panels."""
    titles = ("before", "after") if titles is None else titles
    if isinstance(titles, str) or len(titles) not in (2, 3):
        raise ValueError(f"titles must be two or three texts, but is {titles!r}")
    first, second, *third = map(str, titles)
    is_plain = (first + second).isalnum()  # a minus sign would be lost among dashes and spaces
    return [first, second, *(third or [f"{second} − {first}" if is_plain else "difference"])]


def _suits_a_column(grid: Grid, figsize: Any) -> bool:
    """Tell whether three maps would be much larger above one another than side by side."""
    width, height = figsize or (1, 1)
    if height is None:  # a journal's column has room below
        height = width * (2 if is_narrow(width) else 1)
    placement = place(Stack({"data": grid}, "upper"), None)
    left, right, bottom, top = placement.extent
    if not placement.aspect or fills_its_axes(grid):
        return True
    return bool((right - left) / (top - bottom) / placement.aspect * height > _WIDE * width)
