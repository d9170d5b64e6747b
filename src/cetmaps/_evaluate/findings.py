"""The findings that every audit reports: faults, notes, and what could not be judged."""

from __future__ import annotations

import textwrap
from dataclasses import dataclass, field
from typing import Literal

from matplotlib.artist import Artist

from .._base.types import Array

NOT_JUDGED = "not-judged"


@dataclass(frozen=True)
class Finding:
    """One result of an audit: a fault, a note, or something that could not be judged.

    The audit functions make these. Printing one gives its code and its message.

    Parameters
    ----------
    code : str
        A fixed name for the kind of finding, such as ``"flat-spot"``. The code ``"not-judged"``
        means that the audit could not check something; the message gives the reason.
    message : str
        What was found, where, and what to do about it.
    artist : Artist, optional
        The part of the figure concerned. Only `audit_figure` sets it.
    fault : bool, default: True
        Whether the finding would mislead a reader. It is False for a note, and for something
        that was not judged.
    where : 2-D ndarray of bool, optional
        The pixels concerned, as a mask of the picture. Only `audit_image` sets it.
    page : int, optional
        The page of a document, counted from 1.

    Examples
    --------
    >>> import cetmaps
    >>> finding = cetmaps.audit("jet").findings[0]
    >>> finding.code, finding.fault, finding.verdict
    ('flat-spot', True, 'fault')
    """

    code: str
    message: str
    artist: Artist | None = None
    fault: bool = True
    where: Array | None = field(default=None, compare=False, repr=False)
    page: int | None = field(default=None, repr=False)

    @property
    def verdict(self) -> Literal["fault", "note", "not judged"]:
        """Whether this is a ``"fault"``, a ``"note"``, or something that was ``"not judged"``."""
        if self.code == NOT_JUDGED:
            return "not judged"
        return "fault" if self.fault else "note"

    def __str__(self) -> str:
        return f"{self.code}: {self.message}"


def not_judged(reason: str, *, artist: Artist | None = None, page: int | None = None) -> Finding:
    """Return the finding which says that something could not be checked, and why."""
    return Finding(NOT_JUDGED, reason, artist, fault=False, page=page)


def as_report(title: str, lines: list[str]) -> str:
    """Return a report for a terminal: its title, and under that its lines, indented and wrapped."""
    wrapper = textwrap.TextWrapper(96, initial_indent="  ", subsequent_indent=" " * 9)
    return "\n".join([title, *map(wrapper.fill, lines)])
