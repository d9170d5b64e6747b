"""Type aliases that the layers share."""

from collections.abc import Sequence
from os import PathLike
from typing import Any, Literal, TypeAlias

import numpy as np
from matplotlib.colors import Colormap, Normalize
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]
Floats: TypeAlias = NDArray[np.float64]
ColormapLike: TypeAlias = Colormap | str | Sequence[Any] | Array
NormLike: TypeAlias = Normalize | str | None
Contrast: TypeAlias = Literal["lightness", "cie76", "ciede2000"] | Sequence[float]
Space: TypeAlias = Literal["lab", "lch", "rgb"]
Origin: TypeAlias = Literal["upper", "lower"]
Toward: TypeAlias = Literal["black", "white", "grey", "terrain"]
Tone: TypeAlias = Literal["deep", "bright", "even"]
Resampling: TypeAlias = Literal["nearest", "bilinear", "average"]
Azimuth: TypeAlias = float | Literal["multi"]
Robust: TypeAlias = bool | float | tuple[float, float]
Levels: TypeAlias = int | Sequence[float] | Array | None
Extend: TypeAlias = Literal["neither", "min", "max", "both"]
AxisScale: TypeAlias = Literal["linear", "log", "asinh"]
Limits: TypeAlias = tuple[float | None, float | None]
GridLike: TypeAlias = ArrayLike | str | PathLike[str]
Exaggeration: TypeAlias = float | Literal["auto"] | None
Period: TypeAlias = float | Literal["phase", "orientation"]
