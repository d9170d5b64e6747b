"""Audit a finished matplotlib figure: run each check on the artists that it applies to."""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
from matplotlib.colors import Colormap
from matplotlib.figure import FigureBase

from .._catalog.lookup import entries
from . import angles, centers, clipping, colorbars, overlays, scales
from .contents import ValueKind, kind_of
from .drawn import Drawn, holds_data, is_covered, is_rgb, visible_artists
from .findings import Finding, not_judged


def audit_figure(fig: FigureBase | None = None) -> list[Finding]:
    """Check how a finished matplotlib figure uses colour maps.

    A fault is something that would mislead a reader of this figure, with this data. Smaller
    matters are notes. Masks, labels, photographs and a few categories are not held to the rules
    for continuous data. The figure is neither drawn nor changed.

    Parameters
    ----------
    fig : Figure or SubFigure, optional
        The figure to check. By default, pyplot's current figure.

    Returns
    -------
    list of Finding
        Each has its artist, and a message with the data values concerned and a fix. The codes are:

        - ``uneven-map``: a map that hides or invents features, or classes in no order;
        - ``qualitative-map``: continuous data in colours that have no order;
        - ``off-center``: a diverging map whose centre is not at the reference;
        - ``merged-classes``: two classes that got one colour;
        - ``clipped``: data beyond the limits of a colorbar that does not say so;
        - ``wrong-colorbar``: a colorbar whose map or scale is not its panel's;
        - ``cyclic-range``: a cyclic map whose limits are not a period;
        - ``not-cyclic``: wrapped angles in a map that does not close;
        - ``wrap-seam``: angles interpolated or averaged as numbers;
        - ``baked-map``: colours that were looked up in a misleading map before drawing;
        - ``washed-relief``: colour and a hillshade blended by transparency;
        - ``color-blind``: two sides that red-green colour-blind readers confuse (a note);
        - ``not-judged``: an artist that could not be checked, with the reason (no fault).

    See Also
    --------
    audit : Judge a colour map alone.
    audit_image : Judge a figure that exists only as a picture.

    Examples
    --------
    >>> import cetmaps
    >>> from matplotlib.figure import Figure
    >>> fig = Figure()
    >>> image = fig.subplots().imshow([[-2.0, 0.5], [3.0, 6.0]], cmap="RdBu_r")
    >>> [finding.code for finding in cetmaps.audit_figure(fig) if finding.fault]
    ['off-center']
    >>> image.set_norm(cetmaps.diverging_norm(0))
    >>> cetmaps.audit_figure(fig)
    []
    """
    if fig is None:
        import matplotlib.pyplot as plt

        if not plt.get_fignums():
            raise ValueError("pyplot has no open figure to audit; pass one as fig=")
        fig = plt.gcf()
    if not isinstance(fig, FigureBase):
        raise TypeError(
            f"fig must be a matplotlib Figure, but is {fig!r}; for an Axes pass ax.figure"
        )
    # A norm may warn of the values that the checks try on it, which are not the user's.
    with np.errstate(all="ignore"), warnings.catch_warnings(action="ignore"):
        findings: list[Finding] = []
        # If even listing the artists fails, the findings so far are kept.
        failure = _guarded(lambda: findings.extend(_findings(fig)), fig)
    return findings + failure


def _findings(fig: FigureBase) -> Iterator[Finding]:
    """Yield the findings on each artist of a figure, from the bottom layer up."""
    everything = list(dict.fromkeys(visible_artists(fig)))
    bars = colorbars.bars_of(everything)
    artists = [artist for artist in everything if holds_data(artist) and not is_covered(artist)]
    mapped: dict[Any, tuple[Drawn, ValueKind]] = {}
    for artist in artists:
        yield from _guarded(partial(_read, artist, mapped), artist)
    yield from _guarded(partial(_pool, mapped), fig)
    all_drawn = [drawn for drawn, _ in mapped.values()]
    fields: list[Any] = []
    for artist in artists:
        checks: list[Callable[[], Finding | None]] = []
        is_field = is_rgb(artist)
        if is_field:
            checks.append(partial(overlays.baked_map, artist))
            checks.append(partial(colorbars.bar_of_rgb, artist, bars))
        elif artist in mapped:
            drawn, kind = mapped[artist]
            is_field = kind == "continuous"
            checks += [partial(check, drawn) for check in _checks(kind, bars, all_drawn)]
        if is_field:
            below = [other for other in fields if other.axes is artist.axes]
            checks.append(partial(overlays.washed_relief, artist, below))
            fields.append(artist)
        found = [finding for check in checks for finding in _guarded(check, artist)]
        yield from {finding.message: finding for finding in found}.values()
    for bar in bars:
        yield from _guarded(partial(colorbars.misleading_key, bar), bar.colorbar.ax)


def _read(artist: Any, mapped: dict[Any, tuple[Drawn, ValueKind]]) -> Finding | None:
    """Add an artist to `mapped` if it shows any value through a map, or say why it is left out."""
    if not isinstance(artist.cmap, Colormap):
        return not_judged("Maps of several variables at once are not checked.", artist=artist)
    if not is_rgb(artist) and (drawn := Drawn(artist)).values.size:
        mapped[artist] = drawn, kind_of(drawn)
    return None


def _pool(mapped: dict[Any, tuple[Drawn, ValueKind]]) -> None:
    """Let one collection stand for all on its scale and panel that are too small to be a field.

    GeoPandas makes one for each type of shape, and a loop may make one for each point.
    """
    groups = defaultdict(list)
    for artist, (drawn, kind) in mapped.items():
        if kind == "categories" and drawn.grid is None and not drawn.is_contours:
            scale = type(drawn.norm), drawn.limits, entries(drawn.cmap).tobytes()
            groups[artist.axes, scale].append(drawn)
    for group in groups.values():
        artist = next((d.artist for d in group if d.artist.colorbar), group[0].artist)
        pooled = Drawn(artist, np.concatenate([drawn.values for drawn in group]))
        if (kind := kind_of(pooled)) == "continuous":
            for drawn in group:
                del mapped[drawn.artist]
            mapped[artist] = pooled, kind


def _checks(
    kind: ValueKind, bars: list[colorbars.PanelBar], all_drawn: list[Drawn]
) -> list[Callable[[Drawn], Finding | None]]:
    """Return the checks that apply to values of some kind."""
    wrong_colorbar = partial(colorbars.wrong_colorbar, bars=bars, others=all_drawn)
    if kind == "categories":
        return [
            scales.merged_categories,
            partial(clipping.clipped, bars=bars, is_field=False),
            partial(wrong_colorbar, is_field=False),
        ]
    if kind != "continuous":
        return []
    return [
        scales.uneven_map,
        scales.qualitative_map,
        centers.off_center,
        scales.merged_classes,
        partial(clipping.clipped, bars=bars),
        wrong_colorbar,
        partial(colorbars.unshared_colorbar, bars=bars),
        angles.cyclic_range,
        angles.not_cyclic,
        angles.wrap_seam,
        scales.color_blind,
    ]


def _guarded(check: Callable[[], Finding | None], artist: Any) -> list[Finding]:
    """Run one check. If it fails, say that the artist was not judged, and let the others run."""
    try:
        finding = check()
    except Exception as error:  # artists, norms and maps can be anybody's subclasses
        reason = (
            f"This {type(artist).__name__} could not be checked in full, because reading it raised "
            f"{type(error).__name__}: {error}"
        )
        finding = not_judged(reason, artist=artist)
    return [] if finding is None else [finding]
