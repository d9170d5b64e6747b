"""The image artist, which holds data and renders only what each view needs.

matplotlib interpolates values and then colours them, which invents colours at class edges and
at the wrap of an angle. This artist colours and shades the cells, and then averages the colours.
"""

from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import PIL.Image
from matplotlib.image import AxesImage
from matplotlib.transforms import Affine2D, Bbox

from .._base.types import Array
from .._norms.fitting import as_norm
from .._pipeline.options import Bands
from .._pipeline.pickling import Plain, from_plain, to_plain
from .._pipeline.placement import Placement
from .._pipeline.scene import Scene, contents, has_sectors, sector_image
from .._pipeline.statistics import SAMPLE
from .._pipeline.ternary import NAMES
from .._pipeline.views import Viewer
from .._pipeline.warping import Warp
from .._raster.grid import Grid
from .._raster.sources import three_bands
from .._raster.stack import Stack
from .._raster.windows import Window, is_a

_TRUE_CELLS = 1.25  # the most cells to a pixel that are left for matplotlib to resample
_FILTER_REACH = 12  # cells; more than any of matplotlib's filters reads outside the view
_AUTOMATIC = ("auto", "antialiased")
_BLOCKY = ("nearest", "none", *_AUTOMATIC)
_PROBES = 33  # rows and columns at which two grids are compared
_WARPS: WeakKeyDictionary[Any, tuple[Any, Warp]] = WeakKeyDictionary()  # the last of each figure
_NOTHING = None, 0, 0, None


class GridImage(AxesImage):
    """An image that holds data, and colours, shades and averages it for each view."""

    _A: Any
    _array: Any
    _inputs: Plain  # only in an image from a pickle, until it is first used

    def __init__(
        self, ax: Any, scene: Scene, placement: Placement, alpha: Any, **options: Any
    ) -> None:
        super().__init__(ax, **options)
        self._hold_alpha(alpha)
        self._placement = placement
        self._show(scene)

    def __getstate__(self) -> dict[str, Any]:
        state: dict[str, Any] = super().__getstate__()  # type: ignore[assignment]
        if "_inputs" not in state:
            state["_inputs"] = to_plain(self._colored(), self._placement)
        for name in "_scene", "_placement", "_viewer":
            state.pop(name, None)
        return state | {"_array": None}

    def __getattr__(self, name: str) -> Any:
        # An image from a pickle is rebuilt at its first use. While the pickle is still loading,
        # the norm may be incomplete, because the two refer to each other.
        if name not in ("_scene", "_placement", "_viewer") or "_inputs" not in vars(self):
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
        self._scene, self._placement = from_plain(self._inputs)
        self._viewer = Viewer(self._scene.shape)
        del self._inputs
        return getattr(self, name)

    @property
    def _is_ternary(self) -> bool:
        return isinstance(self._scene.options.colors, Bands)

    @property
    def _is_colormapped(self) -> bool:
        return self._scene.coloring is not None

    @property
    def _grid(self) -> Grid:
        """The grid whose cells are drawn, where it was found to lie."""
        return self._scene.stack.reference._replace(geometry=self._scene.stack.geometry)

    @property
    def vert_exag(self) -> float | None:
        """The exaggeration of the relief, as given or as chosen."""
        return self._scene.shading.exaggeration if self._scene.shading else None

    @property
    def bands(self) -> Array:
        """The three bands of a ternary image, along the last axis."""
        scene = self._scene
        return np.asarray(scene.stack.orientation.restore(scene.values(scene.window)))

    def get_array(self) -> Any:
        """Return what is coloured, or a finished picture, laid out as the input was.

        Of a large grid it is a view, or something that is read when it is sliced.
        """
        if self._array is None:
            self._array = contents(self._scene)
        return self._array

    def get_shape(self) -> Any:
        """Return the shape of `get_array`."""
        return self._scene.stack.stored_shape + (() if self._scene.coloring else (4,))

    def set_data(self, A: Any) -> None:
        """Replace what is coloured: the heights, the drape, the angles or the three bands.

        The colour scale and the exaggeration stay as they are.
        """
        stack = self._scene.stack
        if self._is_ternary:
            for name, band in zip(NAMES, three_bands(A), strict=True):
                stack = stack.replaced(name, band)
        elif len(stack.layers) == 1 and stack.geometry is None:
            stack = Stack({stack.name: A}, stack.origin, self.norm)
        else:
            stack = stack.replaced(stack.colored, A, self.norm)
        self._refill(stack)

    def set_alpha(self, alpha: Any) -> None:
        """Set one opacity, or one for each cell."""
        each = np.ndim(alpha) > 0
        if each or self._alphas is not None:
            stack = self._scene.stack.replaced("alpha", alpha if each else None)
            self._refill(stack)
        self._hold_alpha(alpha)

    def _hold_alpha(self, alpha: Any) -> None:
        # A colorbar knows an array of opacities only as an ndarray. A lazy one is not loaded.
        values = alpha.data if is_a(alpha, "xarray", "DataArray") else alpha
        in_memory = isinstance(values, np.ndarray | list)
        held = np.asanyarray(values) if in_memory else np.ones((1, 1))
        self._alphas = held if np.ndim(alpha) else None
        super().set_alpha(None if np.ndim(alpha) else alpha)

    def get_alpha(self) -> Any:
        """Return the opacity as it was set; for a lazy array of them, a placeholder."""
        return super().get_alpha() if self._alphas is None else self._alphas

    def can_composite(self) -> bool:
        """Stay apart from other images if translucent: joining them applies the opacity again."""
        return super().get_alpha() is None and super().can_composite()

    def set_norm(self, norm: Any) -> None:
        """Set a norm, or the name of a scale. It takes the limits that it lacks from the grid."""
        norm = as_norm(norm)
        self._scene.autoscale(norm)  # a colorbar is redrawn at once, and needs the limits
        super().set_norm(norm)

    def autoscale_None(self) -> None:
        """Take the limits that are not set from the whole grid."""
        self._scene.autoscale(self.norm)  # type: ignore[arg-type]

    def autoscale(self) -> None:
        """Take both limits from the whole grid."""
        with self.norm.callbacks.blocked():
            self.norm.vmin = self.norm.vmax = None  # type: ignore[misc]
            self.autoscale_None()
        self.changed()

    def get_cursor_data(self, event: Any) -> Any:
        """Return the value of the cell under the cursor, or those of its three bands."""
        scene = self._scene
        row, column = np.floor(self._cell_at(np.array([event.x]), np.array([event.y]))).ravel()
        if not (0 <= row < scene.shape[0] and 0 <= column < scene.shape[1]):
            return None
        cell = range(int(row), int(row) + 1), range(int(column), int(column) + 1)
        if scene.coloring:
            return np.ma.masked_invalid(scene.values(cell))[0, 0]
        return scene.values(cell)[0, 0] if self._is_ternary else scene.image(cell)[0, 0] / 255

    def format_cursor_data(self, data: Any) -> str:
        """Write three bands with more digits than matplotlib gives a colour."""
        if not self._is_ternary:
            return super().format_cursor_data(data)
        return "[]" if data is None else f"[{', '.join(f'{value:.6g}' for value in data)}]"

    def write_png(self, fname: Any) -> None:
        """Write the finished picture, north up, with one pixel for each cell."""
        PIL.Image.fromarray(self._colored().image()).save(fname, format="png")

    def make_image(self, renderer: Any, magnification: float = 1.0, unsampled: bool = False) -> Any:
        """Render the view. Colours are resampled, so that no value is ever interpolated."""
        scene, placement = self._colored(), self._placement
        if scene.small and placement.geometry is None and not (has_sectors(scene) or scene.classes):
            return self._resampled(scene, scene.window, renderer, magnification, unsampled)
        scale = renderer.get_image_magnification() if unsampled else magnification
        seen = Bbox.intersection(self._outline(), self._clip())
        if seen is None:
            return _NOTHING
        left, bottom, right, top = np.floor(np.multiply(seen.extents, scale) + 0.5).astype(int)
        if left == right or bottom == top:
            return _NOTHING

        def cell_at(rows: Array, columns: Array, edges: bool = False) -> tuple[Array, Array]:
            return self._cell_at((left + columns) / scale, (bottom + rows) / scale, edges)

        shape = top - bottom, right - left
        smooth = self.get_interpolation() not in _BLOCKY
        uneven = placement.geometry is not None
        if placement.separable and self.get_transform().is_separable and not (smooth and uneven):
            rows = cell_at(np.arange(shape[0] + 1), np.array(shape[1] / 2), edges=True)[0]
            columns = cell_at(np.array(shape[0] / 2), np.arange(shape[1] + 1), edges=True)[1]
            coarsest = max(np.abs(np.diff(edges)).max() for edges in (rows, columns))
            if coarsest <= _TRUE_CELLS and not uneven:
                window = _around(rows, scene.shape[0]), _around(columns, scene.shape[1])
                return self._resampled(scene, window, renderer, magnification, unsampled)
            pixels = self._viewer.straight(scene, rows, columns).copy()
        elif self._has_like_panels():
            warp, (left, bottom) = self._shared_warp(scale, smooth)
            pixels = self._viewer.warped(scene, warp)
        else:
            pixels = self._viewer.warped(scene, Warp(scene, cell_at, shape, smooth))
        if (alpha := super().get_alpha()) is not None and not unsampled:
            pixels[..., 3] = pixels[..., 3] * alpha
        return pixels, left / scale, bottom / scale, Affine2D().scale(1 / scale)

    def _has_like_panels(self) -> bool:
        """Tell whether other axes show the same view, and this image is placed by its geometry."""
        ax: Any = self.axes
        shared = len(ax.get_shared_x_axes().get_siblings(ax)) > 1
        linear = self.get_transform() is ax.transData and ax.transData.is_affine
        return shared and linear and self.get_clip_on() and self._placement.geometry is not None

    def _shared_warp(self, scale: float, smooth: bool) -> tuple[Warp, Array]:
        """Return a warp over the axes, and its corner. It serves all panels on the same cells.

        Panels lie between pixels in different ways, so each picture is moved by up to half of one.
        """
        ax: Any = self.axes
        place, scene = self._placement, self._scene
        assert place.geometry
        size = (ax.bbox.size * scale).round(2)
        width, height = pixels = np.ceil(size).astype(int) + 1
        corner = (ax.bbox.min + ax.bbox.max) * scale / 2 - pixels / 2
        cells = np.array(place.geometry.xy(*place.geometry.lattice(_PROBES))).tobytes()
        key = *size, *ax.viewLim.extents, smooth, scene.shape, cells, place.geometry.crs, place.page
        if _WARPS.get(ax.figure, [None])[0] != key:

            def cell_at(rows: Array, columns: Array) -> tuple[Array, Array]:
                return self._cell_at((corner[0] + columns) / scale, (corner[1] + rows) / scale)

            _WARPS[ax.figure] = key, Warp(scene, cell_at, (height, width), smooth, kept=True)
        return _WARPS[ax.figure][1], corner.round()

    def _sample(self) -> Array:
        """Return values that stand for the whole grid, with its extremes, for `audit_figure`."""
        scene, name = self._scene, self._scene.stack.colored
        if scene.small:
            return scene.values(scene.window)
        return scene.blocks.statistics({name: SAMPLE})[name].values

    def _show(self, scene: Scene) -> None:
        self._scene, self._viewer = scene, Viewer(scene.shape)
        self._array = None
        # matplotlib asks this private array only whether there are data, and of what kind.
        self._A = np.ma.zeros((1, 1) if scene.coloring else (1, 1, 4))
        self.stale = True

    def _refill(self, stack: Stack) -> None:
        """Show other grids on the same scales."""
        self._show(Scene(stack, self._colored().options))

    def _colored(self) -> Scene:
        return self._scene.recolored(self.cmap, self.norm)  # type: ignore[arg-type]

    def _place(self) -> Placement:
        """Return the placement, with any extent that was set since."""
        left, right, bottom, top = self.get_extent()
        return self._placement._replace(extent=(left, right, bottom, top))

    def _cell_at(self, x: Array, y: Array, edges: bool = False) -> tuple[Array, Array]:
        """Return the cells at places on the canvas, which may be the `edges` of pixels."""
        points = np.stack(np.broadcast_arrays(x, y), axis=-1).astype(float)
        data = self.get_transform().inverted().transform(points.reshape(-1, 2))
        x, y = np.moveaxis(data.reshape(points.shape), -1, 0)
        place = self._place()
        return (place.edges_at if edges else place.cell_at)(x, y, self._scene.shape)

    def _outline(self) -> Any:
        """Return the part of the canvas that the grid may cover."""
        transform = self.get_transform()
        if self._placement.page or not transform.is_affine:
            return self._clip()
        left, right, bottom, top = self.get_extent()
        corners = transform.transform([(x, y) for x in (left, right) for y in (bottom, top)])
        return Bbox([corners.min(axis=0), corners.max(axis=0)])

    def _clip(self) -> Any:
        if self.get_clip_on():
            return self.get_clip_box() or self.axes.bbox
        return self.axes.get_figure(root=True).bbox  # type: ignore[union-attr]

    def _resampled(self, scene: Scene, window: Window, *arguments: Any) -> Any:
        """Have matplotlib resample the true cells of a window."""
        if not all(window):
            return _NOTHING
        (rows, columns), (height, width) = window, self._scene.shape
        left, right, bottom, top = self._place().extent
        across = left + (right - left) * np.array([columns.start, columns.stop]) / width
        down = top + (bottom - top) * np.array([rows.stop, rows.start]) / height
        interpolation = self.get_interpolation()
        if scene.classes and interpolation in _AUTOMATIC:
            interpolation = "nearest"
        image = AxesImage(
            self.axes,
            extent=(*across, *down),
            origin=self.origin,
            interpolation=interpolation,
            filternorm=self.get_filternorm(),
            filterrad=self.get_filterrad(),
            resample=self.get_resample(),
            transform=self.get_transform(),
            clip_box=self._clip(),
        )
        factor = 1
        if has_sectors(scene) and interpolation not in ("nearest", "none"):
            pixels = np.abs(self._clip().size).max() * arguments[0].get_image_magnification()
            factor = int(np.ceil(pixels / max(map(len, window))))
        rendered = sector_image(scene, window, factor) if factor > 1 else scene.image(window)
        image.set_data(rendered[:: 1 if self.origin == "upper" else -1])
        image.set_alpha(super().get_alpha())
        return image.make_image(*arguments)


def _around(edges: Array, length: int) -> range:
    first, last = int(edges.min()) - _FILTER_REACH, int(edges.max()) + _FILTER_REACH + 1
    return range(max(first, 0), min(last, length))
