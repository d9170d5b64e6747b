"""Find a design by any spelling of its name: ours, Kovesi's label, or one of colorcet's."""

import difflib
import re
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from .designs import Design, designs


class Variant(NamedTuple):
    """A design, as it is or rotated or reversed."""

    design: Design
    rotated: bool
    """Whether a cyclic map is rotated by a quarter of its cycle, which ``_s25`` asks for."""
    reversed: bool

    @property
    def name(self) -> str:
        """The name under which this variant is registered."""
        name = f"cet_{self.design.name}"
        if self.rotated:
            name += "_s25"
        if self.reversed:
            name += "_r"
        return name


def find(name: str) -> Variant | None:
    """Return the variant that `name` stands for, or None if it is not in the catalogue."""
    return _variants().get(_normalize(name))


def unknown(name: str, others: Iterable[str] = ()) -> ValueError:
    """Return the error for a name that is neither in the catalogue nor among `others`."""
    known = {spelling: variant.name for spelling, variant in _variants().items()}
    known |= {_normalize(other): other for other in others if not other.startswith("cet_")}
    # Each map has several spellings, so it takes a dozen matches to find three different maps.
    close = difflib.get_close_matches(_normalize(name), known, n=12, cutoff=0.5)
    nearest = list(dict.fromkeys(known[spelling] for spelling in close))[:3]
    hint = f"the nearest names are {', '.join(nearest)}" if nearest else "see cetmaps.list_cmaps()"
    return ValueError(f"there is no colour map {name!r}; {hint}")


def _normalize(name: str) -> str:
    """Reduce a name to one spelling: ``"CET-L04"`` becomes ``"l4"``."""
    name = re.sub(r"[-\s]", "_", name.strip().lower()).replace("gray", "grey")
    name = re.sub(r"^(cet_)+|_n256", "", name)  # Kovesi's files have the length in their names
    return re.sub(r"^([a-z]+)0(?=\d)", r"\1", name)  # a label's leading zero


@cache
def _variants() -> dict[str, Variant]:
    """Return the variant for every normalised spelling."""
    variants = {}

    def add(spelling: str, design: Design, rotated: bool) -> None:
        variants[_normalize(spelling)] = Variant(design, rotated, reversed=False)
        variants[_normalize(spelling) + "_r"] = Variant(design, rotated, reversed=True)

    add("colorwheel", designs()["cyclic_mygbm"], rotated=True)  # a nickname of colorcet's
    for design in designs().values():
        spellings = [design.name, design.label, design.published, *design.aliases]
        for spelling in filter(None, spellings):
            add(spelling, design, rotated=False)
            if design.cyclic:
                add(f"{spelling}_s25", design, rotated=True)
        if design.cyclic and design.label:
            add(f"{design.label}s", design, rotated=True)
    return variants
