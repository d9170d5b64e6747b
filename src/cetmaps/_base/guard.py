"""Keep a command from replacing an input, or a file that its user did not name.

Every file is written through `atomic.replacing`, which asks `check`. Every grid is read through
`_raster.rasters.read`, which tells `note_inputs` of its files. So a command need do nothing.
"""

import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

_INPUTS_AND_OUTPUTS: ContextVar[tuple[list[Path], Sequence[Path]]] = ContextVar("files")


@contextmanager
def guarding(inputs: Iterable[Path], outputs: Sequence[Path]) -> Iterator[None]:
    """Let the block replace only `outputs`, or files in those that are folders, and no input."""
    token = _INPUTS_AND_OUTPUTS.set((list(inputs), outputs))
    try:
        for index, path in enumerate(outputs):
            if os.path.realpath(path) in map(os.path.realpath, outputs[:index]):
                raise ValueError(f"two outputs would both be {path}; they must be different files")
            check(path)
        yield
    finally:
        _INPUTS_AND_OUTPUTS.reset(token)


def note_inputs(files: Iterable[Path]) -> None:
    """Protect files that turn out to be read, such as the tiles of a mosaic."""
    inputs, _ = _INPUTS_AND_OUTPUTS.get(([], []))
    inputs.extend(files)


def is_input(path: Path) -> bool:
    """Tell whether the running command reads a file, by any path or link."""
    inputs, _ = _INPUTS_AND_OUTPUTS.get(([], []))
    return _is_among(path, inputs)


def check(path: Path) -> None:
    """Raise if the running command must not write `path`. Outside a command, all is allowed."""
    if is_input(path):
        raise ValueError(
            f"{path} is an input, or part of one, and will not be overwritten; "
            "choose another output"
        )
    _, outputs = _INPUTS_AND_OUTPUTS.get(([], [path]))
    if os.path.exists(path) and not (_is_among(path, outputs) or _is_among(path.parent, outputs)):
        raise FileExistsError(
            f"{path} exists and was not named as an output, so it is kept; "
            "delete it, or choose another name"
        )


def _is_among(path: Path, others: Iterable[Path]) -> bool:
    """Tell whether `path` is the same file as one of the `others`."""
    return os.path.exists(path) and any(map(path.samefile, filter(os.path.exists, others)))
