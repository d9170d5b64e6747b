"""Print a label as it is written, and break it into lines."""

from typing import Any

import matplotlib as mpl
from matplotlib.text import Text

from .._norms.locators import text_width

SHORTEST_LINE = 1.1  # inches; a label is not wrapped more tightly than this


def literal_text() -> dict[str, Any]:
    """Return the text properties that print a label from a file as it is written."""
    families = list(mpl.rcParams["font.family"])
    if families != ["DejaVu Sans"]:
        families.append("DejaVu Sans")  # Arial and Helvetica have no superscript minus
    return {"parse_math": False, "usetex": False, "fontfamily": families}


def wrap(text: Text, length: float, shortest: float = SHORTEST_LINE) -> bool:
    """Break a text into lines of similar length, at most `length` inches. Tell if it changed."""
    if not (words := text.get_text().split()):
        return False
    # A unit in brackets stays on one line.
    opening = max((i for i, word in enumerate(words) if word.startswith("(")), default=len(words))
    if 0 < len(words) - opening <= 4:
        words[opening:] = [" ".join(words[opening:])]
    font, limit = text.get_fontproperties().copy(), 72 * max(length, shortest)

    def lines_within(points: float) -> list[str]:
        lines = words[:1]
        for word in words[1:]:
            if text_width(f"{lines[-1]} {word}", font) <= points:
                lines[-1] += f" {word}"
            else:
                lines.append(word)
        return lines

    whole = text_width(" ".join(words), font)
    lines = [" ".join(words)] if whole <= limit else lines_within(limit)
    if len(lines) > 1:
        balanced = lines_within(min(limit, 1.2 * whole / len(lines)))
        lines = balanced if len(balanced) == len(lines) else lines
    before = text.get_text()
    text.set_text("\n".join(lines))
    return text.get_text() != before
