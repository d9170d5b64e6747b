"""The titles of panels, and the style of all text that comes from a file."""

from typing import Any

import matplotlib as mpl
import numpy as np

from .._raster.labels import in_words, typeset_unit


def panel_titles(coordinate: Any) -> list[str]:
    """Return a title for each value of the one-dimensional DataArray that facets run along."""
    values = coordinate.values
    if values.dtype.kind == "M":
        # The coarsest unit that still tells the panels apart, but no coarser than a day.
        for resolution in "D", "m", "s", "auto":
            dates = np.datetime_as_string(values, resolution)
            if len(set(dates)) == len(set(values)):
                break
        return [date.replace("T", " ") for date in dates]
    if values.dtype.kind == "m":
        hours = values / np.timedelta64(1, "h")
        return [f"{in_words(coordinate.name)} = {value:g} h" for value in hours]
    if values.dtype.kind not in "iuf":  # names, or the dates of another calendar
        return [str(value).removesuffix(" 00:00:00") for value in values]
    unit = typeset_unit(coordinate.attrs.get("units"))
    if unit not in ("", "°", "°E", "°N"):
        unit = f" {unit}"
    digits = 6 if values.dtype.kind == "f" else 20
    numbers = [f"{value:.{digits}g}".replace("-", "\N{MINUS SIGN}") for value in values]
    return [f"{in_words(coordinate.name)} = {number}{unit}" for number in numbers]


def literal_text() -> dict[str, Any]:
    """Return the text properties that print a label from a file as it is written."""
    families = list(mpl.rcParams["font.family"])
    if families != ["DejaVu Sans"]:
        families.append("DejaVu Sans")  # Arial and Helvetica have no superscript minus
    return {"parse_math": False, "usetex": False, "fontfamily": families}
