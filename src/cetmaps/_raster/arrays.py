"""The reader of arrays other than xarray's: NumPy, Dask, pandas, netCDF4, astropy and pint."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import numpy as np

from . import axes, coordinates, stale
from .grid import Grid
from .windows import Windowed, is_a, is_dask

_APPLIED_BY_NETCDF4 = ("scale_factor", "add_offset", "_Unsigned")
_MASKED_BY_NETCDF4 = ("_FillValue", "missing_value", "valid_range", "valid_min", "valid_max")


def read(name: str, source: Any) -> Grid:
    """Return the grid of anything that NumPy can make an array of."""
    attrs = getattr(source, "attrs", None)
    attrs = dict(attrs) if isinstance(attrs, Mapping) else {}
    from_file = is_a(source, "netCDF4", "Variable") or is_a(source, "h5py", "Dataset")
    if is_a(source, "netCDF4", "Variable"):
        done = list(_APPLIED_BY_NETCDF4) if source.scale else []
        if source.mask:
            done += _MASKED_BY_NETCDF4
        attrs = {key: source.getncattr(key) for key in source.ncattrs() if key not in done}
        source = source[...]
    values, unit = bare(name, source)
    attrs |= {"units": unit} if unit else {}
    return stale.checked(name, Grid(values, attrs=attrs), from_file) if attrs else Grid(values)


def located(grid: Grid, frame: Any) -> Grid:
    """Place the grid of a DataFrame by its index and its columns, unless both only count."""
    rows, columns = _coordinate(frame.index), _coordinate(frame.columns)
    if not frame.size or rows.attrs is columns.attrs is coordinates.COUNTED:
        return grid
    if axes.has_numbers(rows) and rows.attrs is not coordinates.COUNTED:
        with suppress(TypeError, ValueError):  # read_csv leaves the numbers of a header as text
            if columns.dtype.kind == "O" and frame.columns.astype(float).is_unique:
                columns = columns._replace(values=frame.columns.astype(float).to_numpy())
    return grid._replace(**coordinates.of_axes(rows, columns)._asdict())


def _coordinate(index: Any) -> axes.Coordinate:
    """Return the index or the columns of a DataFrame as a coordinate."""
    if is_a(index, "pandas", "PeriodIndex"):
        index = index.to_timestamp()
    values = (index.tz_localize(None) if getattr(index, "tz", None) else index).to_numpy()
    row_numbers = index.name is None and values.dtype.kind in "iu"
    if row_numbers and np.array_equal(values, np.arange(len(values))):
        return axes.Coordinate(None, values, coordinates.COUNTED)
    if row_numbers or not index.is_unique or any(index.to_flat_index().isna()):
        values = index.to_numpy(object)
    return axes.Coordinate(", ".join(str(n) for n in index.names if n is not None) or None, values)


def bare(name: str, source: Any) -> tuple[Any, str | None]:
    """Return an array of numbers, and the unit that it carried."""
    unit = None
    if is_a(source, "astropy.units", "Quantity"):
        source, unit = source.value, str(source.unit)
    elif hasattr(source, "magnitude") and hasattr(source, "units"):
        source, unit = source.magnitude, format(source.units, "D")
    try:
        values = _as_array(source)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be a regular array of numbers: {error}") from None
    if values.dtype.kind not in "biufc":
        raise TypeError(f"{name} must hold numbers (NaN where missing), but holds {values.dtype}")
    if np.isnan(values.shape).any():
        raise ValueError(f"{name} has chunks of unknown size; call .compute_chunk_sizes() first")
    if is_dask(values) and values.size:  # Dask cannot reverse an axis with an empty chunk
        values = values.rechunk(tuple(tuple(filter(None, sizes)) for sizes in values.chunks))
    return values, unit


def _as_array(source: Any) -> Any:
    """Convert to a plain or masked array, but leave what is lazy as it is."""
    if is_a(source, "pandas", "DataFrame") or is_a(source, "pandas", "Series"):
        values = source.to_numpy()
        return source.to_numpy(float, na_value=np.nan) if values.dtype == object else values
    if isinstance(source, list | tuple):
        return np.ma.asarray(source)  # keeps the masks of masked rows
    if is_dask(source) or isinstance(source, Windowed):
        return source
    if is_a(source, "astropy.utils.masked", "Masked"):
        return np.ma.array(source.unmasked, mask=source.mask)
    values = np.asanyarray(source)
    return values if np.ma.isMaskedArray(values) else np.asarray(values)


def check_frames(sources: Mapping[str, Any]) -> None:
    """Raise unless all DataFrames have the same index and columns."""
    frames = {name: s for name, s in sources.items() if is_a(s, "pandas", "DataFrame")}
    for name, frame in frames.items():
        first_name, first = next(iter(frames.items()))
        if not (frame.index.equals(first.index) and frame.columns.equals(first.columns)):
            raise ValueError(
                f"{name} and {first_name} differ in index or columns; use "
                f"{name}.reindex_like({first_name}), or pass {name}.values if it does fit"
            )
