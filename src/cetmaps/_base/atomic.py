"""Write a file whole or not at all.

The new content is written beside the target and then renamed over it, so a full disk or a
Ctrl-C leaves the old file as it was. A bare rename would ignore write protection and would lose
the old file's owner, group and permissions, so this module takes care of those too.
"""

import errno
import io
import os
import shutil
import signal
import stat
import threading
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from . import guard

_STOP_SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGXCPU", "SIGBREAK"]
_NO_ROOM = errno.ENOSPC, errno.EFBIG, errno.EDQUOT
_ANY_WRITE = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH
_ACL = "system.posix_acl_access"  # the extended attribute in which Linux keeps a file's ACL


@contextmanager
def replacing(path: str | os.PathLike[str], stale: Iterable[Path] = ()) -> Iterator[Path]:
    """Yield a temporary path that takes the place of `path` if the block succeeds.

    The `stale` files are then deleted. Sidecars that the block wrote beside the temporary file
    move with it. If `path` is a symbolic link, the file that it points to is replaced.
    """
    guard.check(Path(path))
    target, stale = Path(os.path.realpath(path)), [f for f in stale if not guard.is_input(f)]
    _check_replaceable(path, target, stale)
    folder = target.with_name(f".{uuid.uuid4().hex[:12]}.part")
    try:
        # The folder hides a private file while it is written. On Windows a file would keep the
        # folder's restrictions after the move.
        folder.mkdir(0o700 if os.name == "posix" else 0o777)
        yield folder / target.name
        _move_into_place(folder, target, stale)
    except OSError as error:
        if error.errno in _NO_ROOM or folder.name in str(error.filename):
            raise type(error)(f"cannot write {path}: {error.strerror}") from None
        raise
    finally:
        with _uninterrupted():
            shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def writing(path: str | os.PathLike[str], stale: Iterable[Path] = ()) -> Iterator[io.BytesIO]:
    """Yield a file in memory, whose content takes the place of `path` if the block succeeds.

    Give this to a library, and not a path. On a full disk, matplotlib's PDF writer fails with an
    error of its own, and Pillow cuts a JPEG short without a word.
    """
    with replacing(path, stale) as temporary:
        yield (content := io.BytesIO())
        temporary.write_bytes(content.getvalue())


def _check_replaceable(path: str | os.PathLike[str], target: Path, stale: list[Path]) -> None:
    """Raise, before any work is done, if the target or a stale file must not be touched."""
    if not target.parent.is_dir():
        raise FileNotFoundError(f"cannot write {path}: there is no folder {target.parent}")
    if target.exists() and not target.is_file():
        raise OSError(f"cannot write {path}: it is a folder or a device, not a file")
    if _is_protected(target):
        raise PermissionError(
            f"cannot write {path}: it is write-protected; make it writable, or choose another name"
        )
    if file := next(filter(_is_protected, stale), None):
        raise PermissionError(
            f"cannot write {path}: its sidecar {file} would be out of date, but is "
            "write-protected; delete it, or choose another name"
        )


def _is_protected(file: Path) -> bool:
    """Tell whether a file is closed to this user, or is marked read-only, which binds root too."""
    if not file.exists():
        return False
    return not (os.access(file, os.W_OK) and file.stat().st_mode & _ANY_WRITE)


def _move_into_place(folder: Path, target: Path, stale: list[Path]) -> None:
    """Put the new file and its sidecars, which are in `folder`, in the place of the old ones."""
    new = folder / target.name
    sidecars = [file for file in folder.iterdir() if file != new]
    can_rename = True
    for file in [*sidecars, new]:
        with file.open("r+b") as opened:
            os.fsync(opened.fileno())  # a network disk may tell only now that it is full
        if target.exists():
            can_rename = _copy_access(target, file)
    with _uninterrupted():
        if can_rename:
            os.replace(new, target)
        else:
            _overwrite(target, new)
        for file in stale:
            file.unlink(missing_ok=True)
        for file in sidecars:
            os.replace(file, target.with_name(file.name))


def _copy_access(old: Path, new: Path) -> bool:
    """Give `new` the mode, ACL, owner and group of `old`. Return whether that was allowed."""
    wanted, found = old.stat(), new.stat()
    try:
        if (wanted.st_uid, wanted.st_gid) != (found.st_uid, found.st_gid):
            os.chown(new, wanted.st_uid, wanted.st_gid)
        if _ACL in _attributes(old):
            os.setxattr(new, _ACL, os.getxattr(old, _ACL))
        elif _ACL in _attributes(new):  # inherited from the folder
            os.removexattr(new, _ACL)
        if wanted.st_mode != new.stat().st_mode:
            shutil.copymode(old, new)
    except OSError:
        return False
    return True


def _attributes(file: Path) -> list[str]:
    """Return the names of a file's extended attributes, on systems that have them."""
    with suppress(AttributeError, OSError):
        return os.listxattr(file)
    return []


def _overwrite(target: Path, new: Path) -> None:
    """Copy `new` into the existing `target`, which is the only way to keep another's ownership."""
    old_size = target.stat().st_size
    with new.open("rb") as source:
        # The part that makes the file longer goes first. If the disk fills, it can be undone.
        try:
            with target.open("ab") as file:
                source.seek(old_size)
                shutil.copyfileobj(source, file)
        except OSError:
            os.truncate(target, old_size)
            raise
        with target.open("r+b") as file:
            source.seek(0)
            shutil.copyfileobj(source, file)
            file.truncate()


@contextmanager
def on_stop(handler: Callable[[int, Any], object]) -> Iterator[None]:
    """Send each signal that would end the process to `handler`, unless it is being ignored."""
    previous = {}
    if threading.current_thread() is threading.main_thread():  # no other may set a handler
        for name in _STOP_SIGNALS:
            number = getattr(signal, name, None)
            if number and signal.getsignal(number) not in (signal.SIG_IGN, None):  # as by nohup
                previous[number] = signal.signal(number, handler)
    try:
        yield
    finally:
        for number, old in previous.items():
            signal.signal(number, old)


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back any signal to stop until the block has finished."""
    held: list[int] = []
    with on_stop(lambda number, _: held.append(number)):
        yield
    if held:
        signal.raise_signal(held[0])
