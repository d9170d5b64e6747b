"""What an audit reports."""

from dataclasses import dataclass, field

from matplotlib.artist import Artist

from .._types import Array


@dataclass(frozen=True)
class Finding:
    """One thing that an audit found."""

    code: str
    """A fixed name for its kind, such as ``"flat-spot"``."""
    message: str
    """What is wrong, where, and what to do, in plain words."""
    artist: Artist | None = None
    """The part of the figure concerned, from `audit_figure`."""
    fault: bool = True
    """False for a note, which does not fail a map."""
    where: Array | None = field(default=None, compare=False, repr=False)
    """The pixels concerned, as a mask of the picture's height and width, from `audit_image`."""
    page: int | None = field(default=None, repr=False)
    """The page of a PDF, counted from 1."""

    def __str__(self) -> str:
        return f"{self.code}: {self.message}"
