"""A `Recovery` of release 0.2.0, which pickled the records of its search beside its results."""

from typing import Any

import numpy as np

from .._recover.result import Recovery


class _Record(tuple[Any, ...]):
    """Stands in for a named tuple of the old search."""

    def __new__(cls, *fields: Any) -> "_Record":
        return super().__new__(cls, fields)


class _OldRecovery(Recovery):
    """Takes the old state, and becomes today's class."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        rgb, alpha, _ = state["_picture"]
        if alpha is not None:  # the colours were stored as they look on white
            ink = (255 - rgb) * (255 / np.maximum(alpha[..., None], 1))
            rgb = np.dstack([(255.5 - ink).clip(0, 255).astype(np.uint8), alpha])
        public = {name: value for name, value in state.items() if not name.startswith("_")}
        super().__setstate__({"image": rgb, "image_without_text": None, "options": {}, **public})
        self.__class__ = Recovery  # type: ignore[assignment]


_RECORDS = "pictures.Picture readings.Reading readings.Key bars.Bar inversion.Inversion"
CLASSES = {
    "cetmaps._recover.recovery.Recovery": _OldRecovery,
    **{f"cetmaps._recover.{name}": _Record for name in _RECORDS.split()},
}
