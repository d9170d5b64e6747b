"""Every spelling of a catalogue name."""

import difflib
import re
from collections.abc import Iterable
from functools import cache
from typing import NamedTuple

from .designs import Design, designs


class Variant(NamedTuple):
    """What a name asks for."""

    design: Design
    turned: bool
    reversed: bool

    @property
    def name(self) -> str:
        """The name under which this variant is registered."""
        return f"cet_{self.design.name}{'_s25' * self.turned}{'_r' * self.reversed}"


def find(name: str) -> Variant | None:
    """Return the variant that `name` spells, if any."""
    return _variants().get(_plain(name))


def unknown(name: str, others: Iterable[str] = ()) -> ValueError:
    """Return the error for a name that is neither in the catalogue nor among `others`."""
    known = {spelling: variant.name for spelling, variant in _variants().items()}
    known |= {_plain(other): other for other in others if not other.startswith("cet_")}
    close = difflib.get_close_matches(_plain(name), known, n=12, cutoff=0.5)
    nearest = list(dict.fromkeys(known[spelling] for spelling in close))[:3]
    hint = f"the nearest names are {', '.join(nearest)}" if nearest else "see cetmaps.list_cmaps()"
    return ValueError(f"there is no colour map {name!r}; {hint}")


def _plain(name: str) -> str:
    name = re.sub(r"[-\s]", "_", name.strip().lower()).replace("gray", "grey")
    name = re.sub(r"^(cet_)+|_n256", "", name)
    return re.sub(r"^([a-z]+)0(?=\d)", r"\1", name)


@cache
def _variants() -> dict[str, Variant]:
    forward = {"colorwheel": (designs()["cyclic_mygbm"], True)}
    for design in designs().values():
        for spelling in filter(
            None, [design.name, design.label, design.published, *design.aliases]
        ):
            forward[_plain(spelling)] = design, False
            if design.cyclic:
                forward[_plain(f"{spelling}_s25")] = design, True
        if design.cyclic and design.label:
            forward[_plain(f"{design.label}s")] = design, True
    return {
        spelling + suffix: Variant(design, turned, bool(suffix))
        for spelling, (design, turned) in forward.items()
        for suffix in ("", "_r")
    }
