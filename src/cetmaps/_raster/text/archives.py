"""Open a file by its path, or by GDAL's virtual path into a local archive.

rasterio gives no access to the bytes of a virtual file, and the reader of text grids needs them.
"""

import gzip
import re
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import IO, Any

# GDAL writes /vsizip/a.zip/z.asc or /vsizip/{a.zip}/z.asc, and rasterio zip://a.zip!z.asc.
_VIRTUAL = re.compile(r"(?:/vsi(zip|tar|gzip)/|(zip|tar|gzip)(?:\+file)?://)(.+)")
# zipfile raises RuntimeError for a password, and for a kind of compression that it lacks.
_DAMAGE = zipfile.BadZipFile, tarfile.TarError, gzip.BadGzipFile, zlib.error, EOFError, RuntimeError


def locate(name: str) -> tuple[str, Path, str] | None:
    """Return the kind of archive ("" if none), the file on disk and the member, if it is local."""
    match = _VIRTUAL.fullmatch(name)
    if match is None:
        kind = "gzip" if name.lower().endswith(".gz") else ""
        return (kind, Path(name), "") if Path(name).is_file() else None
    whole = Path(re.sub(r"^\{(.*)\}|!/?", lambda found: found[1] or "/", match[3], count=1))
    for file in whole, *whole.parents:
        if file.is_file():
            return match[1] or match[2], file, "/".join(whole.relative_to(file).parts)
    return None


@contextmanager
def open_bytes(name: str) -> Iterator[IO[bytes]]:
    """Open a local file or a member of an archive. Any failure is an OSError that names it."""
    found = locate(name)
    if found is None:
        raise FileNotFoundError(f"there is no file {name}")
    kind, file, member = found
    stream: Any
    try:
        with ExitStack() as stack:
            if kind == "zip":
                archive = stack.enter_context(zipfile.ZipFile(file))
                stream = archive.open(_choose(name, member, archive.namelist()))
            elif kind == "tar":
                tar = stack.enter_context(tarfile.open(file))
                files = [entry.name for entry in tar if entry.isfile()]
                stream = tar.extractfile(_choose(name, member, files))
            else:
                stream = gzip.open(file) if kind == "gzip" else file.open("rb")  # noqa: SIM115
            yield stack.enter_context(stream)
    except _DAMAGE as error:
        raise OSError(f"cannot read {name}: {error}") from None


def _choose(name: str, member: str, members: list[str]) -> str:
    """Return the archive's own name for a member. As in GDAL, a lone member need not be named."""
    for candidate in members:
        if candidate.removeprefix("./") == member or (not member and len(members) == 1):
            return candidate
    raise FileNotFoundError(f"there is no file {name}")
