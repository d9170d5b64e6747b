"""The largest pictures and documents that are read, so that a file cannot exhaust the memory."""

from typing import Any

MOST_PIXELS = 40_000_000
MOST_PAGES = 500


def check_size(name: Any, width: int, height: int) -> None:
    """Raise if a picture has too many pixels."""
    if width * height > MOST_PIXELS:
        raise ValueError(
            f"{name} has {width:,} × {height:,} pixels, and the limit is {MOST_PIXELS:,}; crop it"
        )


def check_pages(name: Any, count: int) -> None:
    """Raise if a document has too many pages."""
    if count > MOST_PAGES:
        raise ValueError(f"{name} has {count:,} pages, and the limit is {MOST_PAGES}; split it")
