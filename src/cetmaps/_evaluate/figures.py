"""The audit of a finished figure."""

from collections.abc import Callable, Iterator
from typing import Any

import matplotlib as mpl
import numpy as np
import scipy
from matplotlib import colors
from matplotlib.collections import PathCollection
from matplotlib.figure import FigureBase

from .._catalog.kinds import similar_map
from .._catalog.lookup import entries
from .._recover.known import name_of_field
from .._types import Array
from ..color import cie76, srgb_to_lab
from . import angles, features, thresholds
from .drawn import Drawn, artists_of, axes_of
from .findings import Finding
from .verdicts import class_fault, sides_note, verdicts


def audit_figure(fig: FigureBase | None = None) -> list[Finding]:
    """Check how a finished matplotlib figure uses colour maps. The figure is not changed.

    Parameters
    ----------
    fig : Figure, optional
        By default, pyplot's current figure.

    Returns
    -------
    list of Finding
        Each with its artist, the data values concerned and the line that fixes it:

        - ``uneven-map``: a map that fails `audit`, or classes in no order;
        - ``off-center``: a diverging map whose centre is not at the reference;
        - ``merged-classes``: two classes that got one colour;
        - ``clipped``: data beyond the limits, and no arrow on the colorbar;
        - ``wrong-colorbar``: a colorbar for panels whose scales differ;
        - ``cyclic-range``: a cyclic map whose limits are not a period;
        - ``not-cyclic``: wrapped angles in a map that does not close;
        - ``wrap-seam``: angles interpolated or averaged across the wrap;
        - ``baked-map``: an RGB image in the colours of a map that fails `audit`;
        - ``washed-relief``: colour and a hillshade blended by transparency;
        - ``color-blind``, a note: two sides that red-green colour-blind readers confuse.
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
    axes = list(dict.fromkeys(axes_of(fig)))
    bars = [ax._colorbar for ax in axes if hasattr(ax, "_colorbar")]
    checks: dict[str, Callable[[Drawn], str | None]] = {
        "uneven-map": _uneven_map,
        "off-center": _off_center,
        "merged-classes": _merged_classes,
        "clipped": lambda drawn: _clipped(drawn, bars),
        "wrong-colorbar": lambda drawn: _wrong_colorbar(drawn, bars),
        "cyclic-range": angles.cyclic_range,
        "not-cyclic": angles.not_cyclic,
        "wrap-seam": angles.wrap_seam,
    }
    findings: list[Finding] = []
    for artists in map(artists_of, axes):
        findings += _washed_relief(artists)
        for artist in artists:
            if len(artist.get_array().shape) == 3:
                findings += _baked_map(artist)
            elif (drawn := Drawn(artist)).values.size:
                found = ((code, check(drawn)) for code, check in checks.items())
                findings += [Finding(code, message, artist) for code, message in found if message]
                if message := sides_note(drawn.found):
                    findings.append(
                        Finding("color-blind", f"{drawn.cmap.name}: {message}", artist, False)
                    )
    return findings


def _uneven_map(drawn: Drawn) -> str | None:
    found, name = drawn.found, drawn.cmap.name
    fix = f'Fix: cmap="{similar_map(found.curve)}"'
    if drawn.classes is not None:
        message = class_fault(found, drawn.classes.rgba[:, :3])
        return message and f"{name}: {message} {fix}"
    trimmed = drawn.neutral not in (None, 0.5)
    faults = [f for f in verdicts(found) if f.fault and not (trimmed and f.code == "asymmetric")]
    flats = [
        flat for flat in found.flats if not flat.accepted and not (trimmed and flat.at_reversal)
    ]
    if not faults or (trimmed and not (flats or found.steeps or found.edges)):
        return None

    def at(position: float) -> str:
        return f"{drawn.value_at(position):.4g}"

    def spans(stretches: list[Any]) -> list[str]:
        return [
            f"{at(start)} to {at(stop)}" for stretch in stretches for start, stop in stretch.pieces
        ]

    effects = {
        "hides detail in values from": spans(flats),
        "overstates values from": spans(found.steeps),
        "draws a false edge at": [at(position) for position, _ in found.edges],
    }
    said = [f"{effect} {', '.join(places[:5])}" for effect, places in effects.items() if places]
    fault = (
        " and ".join(said)
        or f"fails its audit between {at(0)} and {at(1)}: {faults[0].message[:-1]}"
    )
    return f"{name} {fault}. {fix}"


def _off_center(drawn: Drawn) -> str | None:
    norm, neutral, hinged = drawn.norm, drawn.neutral, drawn.found.hinged
    declared = getattr(norm, "reference", getattr(norm, "vcenter", None))
    ratio = isinstance(norm, colors.LogNorm) or getattr(norm, "scale", "") == "log"
    reference = float(ratio) if declared is None else declared
    # A trimmed map under a plain norm was centred on purpose, on a value that is not recorded.
    if neutral is None or drawn.lost_levels or (declared is None and neutral != 0.5):
        return None
    if not drawn.low < reference < drawn.high and not (
        hinged and drawn.low < drawn.value_at(0.5) < drawn.high
    ):
        return None
    nudge = 1e-7 * (reference if ratio else drawn.high - drawn.low)
    below, above = drawn.positions(reference + np.array([-nudge, nudge])) - neutral
    tolerance = 0.004 if hinged else thresholds.OFF_CENTER
    if drawn.classes is not None and below == above:  # a class holds it, and must be the palest
        others = np.abs(drawn.positions(drawn.classes.edges[:-1]) - neutral)
        tolerance = (
            max(tolerance, others.min() + 1e-9) if others.min() < 0.4 / len(others) else tolerance
        )
    if drawn.classes is not None and below != above:
        if below * above < 0 and min(abs(below), abs(above)) > 0.1 * abs(above - below):
            return None
    elif abs(below + above) / 2 <= tolerance:
        return None
    options = ', scale="log"' * ratio + ", symmetric=False" * hinged
    if drawn.classes is not None:
        options += f", levels=[{', '.join(f'{edge:g}' for edge in drawn.classes.edges.round(12))}]"
    twice = "leave out center=, which trims the map, and keep " * (neutral != 0.5)
    return (
        f"The data runs from {drawn.low:.4g} to {drawn.high:.4g}, and the centre of "
        f"{drawn.cmap.name} lies at {drawn.value_at(neutral):.4g}, so values between that and "
        f"{reference:g} get the colours of the wrong side. "
        f"Fix: {twice}norm=cetmaps.diverging_norm({reference:g}{options})"
    )


def _merged_classes(drawn: Drawn) -> str | None:
    if drawn.classes is None:
        return None
    edges, rgba = drawn.classes
    if drawn.lost_levels:
        return (
            "The map was cut into one colour for each of some levels, but the norm ignores them "
            f"and changes colour at {', '.join(f'{edge:.3g}' for edge in edges[1:-1])}. Fix: give "
            "the levels to the norm alone, as in norm=cetmaps.diverging_norm(0, levels=...)"
        )
    if drawn.found.curve.kind == "categorical" and not isinstance(drawn.norm, colors.BoundaryNorm):
        kinds = np.unique(drawn.values)
        if (
            len(kinds) > 40
            or (kinds % 1).any()
            or len(np.unique(drawn.cmap(drawn.norm(kinds)), axis=0)) == len(kinds)
        ):
            return None
        return (
            f"{len(kinds)} categories share fewer colours of {drawn.cmap.name}. Fix: number them "
            "from 0, and use a map with one colour for each"
        )
    lab = srgb_to_lab(rgba[:, :3])
    alike = (cie76(lab[:-1], lab[1:]) < 0.5) & (rgba[:-1, 3] == rgba[1:, 3])
    # Two blank classes round zero are a custom, and mean "no change".
    alike &= (
        (edges[1:-1] > drawn.low)
        & (edges[1:-1] < drawn.high)
        & ((edges[1:-1] != 0) | (lab[1:, 0] < 90))
    )
    # Contours finer than a norm's own classes change nothing that is seen.
    if not alike.any() or (drawn.contours and drawn.found.curve.cyclic):
        return None
    first = int(alike.argmax())
    return (
        f"The classes from {edges[first]:.4g} to {edges[first + 1]:.4g} and on to "
        f"{edges[first + 2]:.4g} have one colour. Fix: use the whole map, with "
        "norm=matplotlib.colors.BoundaryNorm(levels, 256) "
        "or cetmaps.diverging_norm(0, levels=levels)"
    )


def _shows(bar: Any, drawn: Drawn) -> bool:
    same = (bar.norm.vmin, bar.norm.vmax) == (drawn.norm.vmin, drawn.norm.vmax)
    return bool(bar.mappable is drawn.artist or (same and _same_map(bar.cmap, drawn.cmap)))


def _same_map(first: Any, second: Any) -> bool:
    return first.N == second.N and np.array_equal(entries(first), entries(second))


def _clipped(drawn: Drawn, bars: list[Any]) -> str | None:
    own = [bar for bar in bars if bar.mappable is drawn.artist] or [
        bar for bar in bars if _shows(bar, drawn)
    ]
    if not own or drawn.found.curve.cyclic or isinstance(drawn.norm, colors.NoNorm):
        return None
    if drawn.contours and not drawn.artist.filled:
        return None
    (low, high), values = sorted(drawn.limits), drawn.values
    if isinstance(drawn.norm, colors.LogNorm) or getattr(drawn.norm, "scale", "") == "log":
        (low, high), values = np.log([low, high]), np.log(values[values > 0])
    slack = thresholds.CLIPPED * (high - low)
    beyond = {"min": values < low - slack, "max": values > high + slack}
    labels = "".join(
        label.get_text() for label in own[0].long_axis.majorTicks for label in (label.label1,)
    )
    said = {"min": set(labels) & set("<≤"), "max": set(labels) & set(">≥+")}
    sides = [side for side, where in beyond.items() if where.any()]
    if all(own[0].extend in (side, "both") or said[side] for side in sides):
        return None
    extend = sides[0] if len(sides) == 1 and own[0].extend == "neither" else "both"
    return (
        f"The data runs from {drawn.low:.4g} to {drawn.high:.4g}, beyond the limits "
        f"{drawn.limits[0]:.4g} and {drawn.limits[1]:.4g}, and the colorbar does not say so. "
        f'If panels share a norm, its fit(*arrays) covers them all. Fix: extend="{extend}"'
    )


def _wrong_colorbar(drawn: Drawn, bars: list[Any]) -> str | None:
    if any(_shows(bar, drawn) for bar in bars):
        return None
    for bar in bars:
        parents = getattr(bar.ax, "_colorbar_info", {}).get("parents", [])
        other = getattr(bar.mappable, "axes", None) is not drawn.artist.axes
        if (
            len(parents) > 1
            and other
            and drawn.artist.axes in parents
            and _same_map(bar.cmap, drawn.cmap)
        ):
            ends = bar.norm.vmin, bar.norm.vmax
            if not np.allclose(
                ends,
                (drawn.norm.vmin, drawn.norm.vmax),
                0,
                thresholds.CLIPPED * abs(ends[1] - ends[0]),
            ):
                return (
                    f"This panel is coloured from {drawn.norm.vmin:.4g} to {drawn.norm.vmax:.4g}, "
                    f"but its colorbar runs from {ends[0]:.4g} to {ends[1]:.4g}. "
                    "Fix: give all panels the same limits"
                )
    return None


def _glance(artist: Any) -> Array:
    """Return up to about 512 × 512 of an image's cells."""
    data = artist.get_array()
    if not isinstance(data, np.ndarray):  # it is read on demand, so take a window
        return np.asarray(data[:512, :512])
    step = max(max(data.shape[:2]) // 512, 1)
    return data[::step, ::step]


def _baked_map(artist: Any) -> Iterator[Finding]:
    pixels = np.ma.filled(_glance(artist), 0)
    pixels = np.nan_to_num(
        pixels.reshape(-1, pixels.shape[-1]) * (255 if pixels.dtype.kind == "f" else 1)
    )
    name = name_of_field(pixels[pixels[:, 3] > 0, :3] if pixels.shape[1] == 4 else pixels)
    found = features.find(mpl.colormaps[name]) if name else None
    if found and any(finding.fault for finding in verdicts(found)):
        message = (
            f"This RGB image has the colours of {name}, which fails its audit. "
            f'Fix: draw the values with cmap="{similar_map(found.curve)}"; '
            "cetmaps.recover gets them back from the image"
        )
        yield Finding("baked-map", message, artist)


def _washed_relief(artists: list[Any]) -> Iterator[Finding]:
    layers = [
        a for a in artists if not isinstance(a, PathCollection) and getattr(a, "filled", True)
    ]
    for index, upper in enumerate(layers):
        if index and 0.05 < _opacity(upper) < 0.95:
            greys = [_grey(artist) for artist in layers[: index + 1]]
            shades = [grey is not None and _is_hillshade(grey) for grey in greys]
            if (greys[-1] is None and any(shades)) or (
                shades[-1] and any(g is None for g in greys)
            ):
                message = (
                    "Colour and a hillshade are blended by transparency, which washes out both, "
                    "and gives colours that are not the colorbar's. Fix: multiply them, with "
                    'cetmaps.plot.relief(z, drape=values, tone="bright")'
                )
                yield Finding("washed-relief", message, upper)


def _opacity(artist: Any) -> float:
    alpha, data = artist.get_alpha(), artist.get_array()
    own = entries(artist.cmap)[:, 3]
    if len(data.shape) == 3:
        own = _glance(artist)[..., 3:] / (255 if data.dtype == np.uint8 else 1)
    parts = [
        np.ma.masked_invalid(part).compressed() for part in (own, 1.0 if alpha is None else alpha)
    ]
    return float(np.prod([np.median(part[part > 0]) for part in parts if part.any()]))


def _grey(artist: Any) -> Array | None:
    """Return a layer's values, if it is a grey picture."""
    shape = artist.get_array().shape
    rgb = _glance(artist)[..., :3] if len(shape) == 3 else entries(artist.cmap)[:, :3]
    if len(shape) < 2 or np.ptp(rgb, axis=-1).max() > 0.02 * rgb.max():
        return None
    return np.asarray(
        np.ma.filled((rgb[..., 0] if len(shape) == 3 else _glance(artist)).astype(float), np.nan)
    )


def _is_hillshade(grey: Array) -> bool:
    """Tell a shading, whose light and dark cancel along the light, from a photograph or a scan."""
    known = np.isfinite(grey)
    if min(grey.shape) < 8 or not known.any() or not np.ptp(grey[known]):
        return False
    grey = np.where(known, grey - grey[known].mean(), 0)
    return bool(scipy.ndimage.gaussian_filter(grey, min(grey.shape) / 8).std() < 0.42 * grey.std())
