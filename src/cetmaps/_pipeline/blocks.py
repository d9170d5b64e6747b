"""Bring layers into memory a block at a time, wherever they lie: in a file, in Dask, in memory."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from .._messages import Progress
from .._raster.stack import Stack
from .._raster.windows import Layer, Window, cut, is_dask
from .._types import Array
from . import tiles
from .scaling import autoscale, need_of
from .statistics import Glimpse, Need, Survey, merge, sampled_share

_BLOCK = 2**23
_STRIP_ROWS = 256  # strips end where the blocks of a tiled GeoTIFF do


class Blocks:
    """A stack cut into blocks. The survey keeps the heights along the cuts of a Dask array.

    A block can then be shaded without loading its neighbours' chunks for one row of each.
    """

    def __init__(self, stack: Stack, in_strips: bool = False) -> None:
        self.stack = stack
        height, width = stack.shape
        lazy = [la.values for la in stack.layers.values() if is_dask(la.values)]
        if lazy and not in_strips:
            rows = _grouped(lazy[0].chunks[0], int(_BLOCK**0.5))
            self._cuts = rows, _grouped(lazy[0].chunks[1], _BLOCK // max(map(len, rows)))
        else:
            strip = _STRIP_ROWS * max(1, _BLOCK // (_STRIP_ROWS * max(width, 1)))
            self._cuts = cut(range(height), strip), [range(width)]
        self._lines: tuple[dict[int, Array], dict[int, Array]] | None = None

    def each(
        self, window: Window | None = None, names: Collection[str] | None = None
    ) -> Iterator[tuple[Window, dict[str, Layer]]]:
        """Yield the parts of a window, north first, with layers in memory that cover them."""
        window = window or (range(self.stack.shape[0]), range(self.stack.shape[1]))
        rows, columns = (
            [range(max(c.start, span.start), min(c.stop, span.stop)) for c in cuts]
            for cuts, span in zip(self._cuts, window, strict=True)
        )
        for part in ((r, c) for r in rows for c in columns if r and c):
            yield part, self._load(part, self.stack.layers if names is None else names)

    def survey(self, needs: Mapping[str, Need]) -> dict[str, Survey]:
        """Survey the layers in one pass."""
        stack, shape = self.stack, self.stack.shape
        found: dict[str, list[Glimpse]] = {name: [] for name in needs}
        lines: tuple[dict[int, Array], dict[int, Array]] = {}, {}
        keeps_lines = "z" in needs and is_dask(stack.layers["z"].values)
        for name, layer in stack.layers.items():
            if layer.seam and is_dask(layer.seam.values):
                stack.layers[name] = layer._replace(seam=Layer(layer.seam.floats()))
        progress = Progress(shape[0] * shape[1])
        for window, layers in self._unpadded(needs):
            for name, need in needs.items():
                found[name] += tiles.look(layers[name], need, shape)
            for axis in (0, 1) if keeps_lines else ():
                span, other = window[axis], window[1 - axis]
                for line in span[0], span[-1]:
                    edge = (range(line, line + 1), other)[:: 1 - 2 * axis]
                    values = layers["z"].read((edge[0], edge[1])).ravel()
                    empty = np.empty(shape[1 - axis], values.dtype)
                    lines[axis].setdefault(line, empty)[other.start : other.stop] = values
            progress.add(len(window[0]) * len(window[1]))
            del layers
        self._lines = lines if keeps_lines else self._lines
        return {name: merge(name, found[name], need, shape) for name, need in needs.items()}

    def _unpadded(self, names: Collection[str]) -> Iterator[tuple[Window, dict[str, Layer]]]:
        for window in ((r, c) for r in self._cuts[0] for c in self._cuts[1]):
            yield window, _computed({name: self.stack.layers[name].part(window) for name in names})

    def _load(self, window: Window, names: Collection[str]) -> dict[str, Layer]:
        parts = {name: self.stack.layers[name].part(window) for name in names if name != "z"}
        if "z" not in names:
            return _computed(parts)
        z = self.stack.layers["z"]
        wide = [
            range(max(s.start - 1, 0), min(s.stop + 1, n))
            for s, n in zip(window, self.stack.shape, strict=True)
        ]
        if self._lines is None:
            return _computed(parts | {"z": z.part((wide[0], wide[1]))})
        # Load the margin where it lies in this block, and take it from the kept lines elsewhere.
        rows, columns = (
            range(
                w.start + (w.start < s.start and w.start in kept),
                w.stop - (w.stop > s.stop and s.stop in kept),
            )
            for w, s, kept in zip(wide, window, self._lines, strict=True)
        )
        parts = _computed(parts | {"z": z.part((rows, columns))})
        inner = parts["z"].floats()
        padded = Layer(np.empty([*map(len, wide)], inner.dtype), corner=(wide[0][0], wide[1][0]))
        padded.part((rows, columns)).values[...] = inner
        for axis, loaded in enumerate([rows, columns]):
            other = wide[1 - axis]
            for end in 0, -1:
                if wide[axis][end] not in loaded:
                    line = self._lines[axis][wide[axis][end]]
                    padded.values.swapaxes(0, axis)[end] = line[other.start : other.stop]
        return parts | {"z": padded._replace(seam=z.seam)}


def pooled_sample(sources: Sequence[Any]) -> Array:
    """Return values that stand for several grids together, and their extremes."""
    if not sources:
        raise TypeError("fit needs at least one array")
    found = []
    for source in sources:
        stack = Stack({"data": source})
        if stack.layers["data"].dtype.kind == "c":
            raise TypeError("a norm takes real values, but got complex ones; pass np.angle or abs")
        survey = Blocks(stack).survey({"data": Need.SAMPLE | Need.LEAST_POSITIVE})["data"]
        found.append((survey, sampled_share(stack.shape)))
    least, parts = min(share for _, share in found), []
    for survey, share in found:
        if share > least:  # else a small grid would count as much as a large one
            count = round(len(survey.sample) * least / share)
            ranks = (np.arange(count) + 0.5) * len(survey.sample) / max(count, 1)
            sample = np.sort(survey.sample)[ranks.astype(int)]
            survey = survey._replace(sample=sample, complete=False)
        parts.append(survey.values)
    if not (values := np.concatenate(parts)).size:
        raise ValueError("there is nothing to fit the norm to: all values are missing")
    return values


def scale_to_data(norm: Any, data: Any) -> None:
    """Give a norm the limits that it lacks, from a grid of any kind."""
    autoscale(norm, Blocks(Stack({"data": data})).survey({"data": need_of(norm)})["data"])


def render(painter: tiles.Painter, stack: Stack) -> Array:
    """Fit a painter, and paint the whole picture in memory."""
    blocks = Blocks(stack)
    painter.fit(blocks.survey(painter.needs))
    return paint(painter, blocks)


def paint(painter: tiles.Painter, blocks: Blocks, window: Window | None = None) -> Array:
    """Paint a window, or all, with a fitted painter."""
    stack = blocks.stack
    window = window or stack.layers[stack.name].window
    out: Array = np.empty((*map(len, window), *painter.channels), painter.dtype)
    target = Layer(out, corner=(window[0].start, window[1].start))
    for part, layers in [(window, stack.layers)] if stack.in_memory else blocks.each(window):
        tiles.paint(painter, layers, part, target.part(part).values)
    return out


def _grouped(chunks: tuple[int, ...], length: int) -> list[range]:
    """Join chunks into runs of up to `length`, or of one chunk."""
    ends = [0]
    for start, stop in pairwise(accumulate(chunks, initial=0)):
        if stop - ends[-1] > length and start > ends[-1]:
            ends.append(start)
    return [range(*pair) for pair in pairwise([*ends, sum(chunks)])]


def _computed(layers: dict[str, Layer]) -> dict[str, Layer]:
    lazy = {name: layer.values for name, layer in layers.items() if is_dask(layer.values)}
    if lazy:
        import dask

        for name, values in dask.compute(lazy)[0].items():
            layers[name] = layers[name]._replace(values=values)
    return layers
