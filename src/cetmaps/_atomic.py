"""Write a file whole or not at all."""

import os
import shutil
import signal
import threading
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

_STOPS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGXCPU", "SIGBREAK"]


@contextmanager
def replacing(path: str | os.PathLike[str], outdated: Iterable[Path] = ()) -> Iterator[Path]:
    """Yield a temporary path that takes the place of `path` if the block succeeds.

    The `outdated` files then go. Side-cars of the temporary file, whose names continue its
    own, move with it.
    """
    target = Path(os.path.realpath(path))  # write through a link, as open() does
    if not target.parent.is_dir():
        raise FileNotFoundError(f"cannot write {path}: there is no folder {target.parent}")
    if target.exists() and not target.is_file():
        raise OSError(f"cannot write {path}: it is a folder or a device, not a file")
    temporary = target.with_name(f".{uuid.uuid4().hex[:12]}.part{target.suffix}")

    def parts() -> list[Path]:
        return sorted(target.parent.glob(f"{temporary.name}*"))

    try:
        yield temporary
        for part in parts():
            with part.open("r+b") as file:
                os.fsync(file.fileno())  # a network disk may tell only now that it is full
        if target.exists():
            shutil.copymode(target, temporary)
        with _uninterrupted():
            os.replace(temporary, target)
            for old in outdated:
                old.unlink(missing_ok=True)
            for part in parts():
                os.replace(part, f"{target}{part.name.removeprefix(temporary.name)}")
    finally:
        with _uninterrupted():
            for part in parts():
                part.unlink()


@contextmanager
def on_stop(handler: Callable[[int, Any], object]) -> Iterator[None]:
    """Send each signal that would end the process to `handler`, unless it is ignored."""
    numbers = [getattr(signal, name) for name in _STOPS if hasattr(signal, name)]
    if threading.current_thread() is not threading.main_thread():
        numbers = []
    previous = {
        number: signal.signal(number, handler)
        for number in numbers
        if signal.getsignal(number) not in (signal.SIG_IGN, None)  # as under nohup
    }
    try:
        yield
    finally:
        for number, old in previous.items():
            signal.signal(number, old)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    held: list[int] = []
    with on_stop(lambda number, _: held.append(number)):
        yield
    if held:
        signal.raise_signal(held[0])
