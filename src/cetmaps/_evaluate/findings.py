"""What an audit reports."""

from dataclasses import dataclass

from matplotlib.artist import Artist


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

    def __str__(self) -> str:
        return f"{self.code}: {self.message}"
