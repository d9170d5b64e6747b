"""Read what the text above a table says of its numbers: their colour space and their scale.

Three columns of HSV or CIELAB would otherwise be read as RGB, and give wrong colours unnoticed.
"""

import re
from itertools import islice

from .source import Line, Source

_SPACES = {
    "HSV": "h s v|h s b|hue sat(uration)? (val(ue)?|bright(ness)?)",
    "HSL": "h s l|h l s|hue sat(uration)? light(ness)?|hue light(ness)? sat(uration)?",
    "CIELAB": "(l|lightness) a b",
    "LCh": "l c h|h c l|light(ness)? chroma hue",
    "CIELUV": "l u v",
    "CMY": "c m y|cyan magenta yellow",
    "XYZ": "x y z",
}
_MODEL = re.compile(
    r"\b(model|space|format|mode|values in|given in) (hs[vlb]|hls|(cie ?|ok)?l(ab|ch|uv)|cmyk?)\b"
)
_RGB = re.compile(r"\b(r|red)( percent)? (g|green)( percent)? (b|blue)\b")
_PERCENT = re.compile(r"%|\b0 ?(-|\.\.|to) ?100\b|\bpct\b|percent\w*")
_DATA = re.compile(r'"?[-+.]?\d')


def check_rgb(source: Source) -> None:
    """Refuse a table whose heading names another colour space, and not RGB too."""
    heading = _heading(source)
    if any(_RGB.search(words) for _, words in heading):
        return
    for line, words in heading:
        plain = re.sub(r" (percent|deg\w*|star)\b", "", words)
        named = [space for space, names in _SPACES.items() if re.search(rf"\b({names})\b", plain)]
        named += [match[2].upper() for match in _MODEL.finditer(words)]
        if named:
            raise line.error(
                f"its colours are {named[0]}, not RGB; convert them first, as with cetmaps.color"
            )


def says_percent(source: Source) -> bool:
    """Tell whether a heading says that colours run to 100."""
    said = r"\b(r|red|rgb|values|units?|colou?rs)( are)?( in)? percent|^percent (r|red|rgb)\b"
    return any(re.search(said, words) for _, words in _heading(source))


def _heading(source: Source) -> list[tuple[Line, str]]:
    """Return the lines above the numbers, each with its words in lower case."""
    heading = []
    for line in islice(source.lines(comments=True), 100):
        if _DATA.match(line.text):
            break
        if not line.text.startswith("# Colour map: "):  # a name, as we write it
            text = _PERCENT.sub(" percent ", line.text[:400].lower().lstrip("%").replace("_", " "))
            heading.append((line, " ".join(re.findall("[a-z]+", text))))
    return heading
