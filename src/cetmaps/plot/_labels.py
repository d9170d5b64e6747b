"""The style of all text that comes from a file."""

from typing import Any

import matplotlib as mpl


def literal_text() -> dict[str, Any]:
    """Return the text properties that print a label from a file as it is written."""
    families = list(mpl.rcParams["font.family"])
    if families != ["DejaVu Sans"]:
        families.append("DejaVu Sans")  # Arial and Helvetica have no superscript minus
    return {"parse_math": False, "usetex": False, "fontfamily": families}
