"""A replaced file keeps its protection, its owner and its permissions."""

import errno
import os
import shutil
import struct
from pathlib import Path

import pytest

from cetmaps import write_cmap
from cetmaps._base.atomic import replacing

ACL = "system.posix_acl_access"
# Linux's form of: user::rw-, user:1234:rw-, group::r--, mask::rw-, other::---
SHARED_WITH_ONE_USER = struct.pack(
    "<I" + "HHi" * 5, 2, 1, 6, -1, 2, 6, 1234, 4, 4, -1, 16, 6, -1, 32, 0, -1
)


@pytest.fixture
def old(tmp_path):
    (path := tmp_path / "team.hex").write_text("#000000\n" * 2)
    return path


def set_acl(path, name):
    try:
        os.setxattr(path, name, SHARED_WITH_ONE_USER)
    except (AttributeError, OSError):
        pytest.skip("this file system has no ACLs")


def refuse(*_):
    raise PermissionError(errno.EPERM, "Operation not permitted")


def test_a_write_protected_file_is_refused_and_kept(old):
    old.chmod(0o444)
    with pytest.raises(PermissionError, match=r"team\.hex: it is write-protected"):
        write_cmap(["red"], old)
    assert (old.read_text(), os.listdir(old.parent)) == ("#000000\n" * 2, [old.name])


def test_a_write_protected_sidecar_is_not_deleted(old):
    old.chmod(0o444)
    with pytest.raises(PermissionError, match="sidecar"), replacing(old.with_name("a"), [old]):
        pass
    assert old.exists()


def test_owner_group_and_mode_are_kept(old):
    if os.geteuid() != 0:
        pytest.skip("only root may give a file away")
    os.chown(old, 1234, 4321)
    old.chmod(0o660)
    write_cmap(["red"], old)
    found = old.stat()
    assert (found.st_uid, found.st_gid, found.st_mode & 0o777) == (1234, 4321, 0o660)


def test_an_acl_is_kept(old):
    set_acl(old, ACL)
    write_cmap(["red"], old)
    assert os.getxattr(old, ACL) == SHARED_WITH_ONE_USER


def test_only_a_new_file_takes_the_default_acl_of_its_folder(old):
    set_acl(old.parent, "system.posix_acl_default")
    for path in old, old.with_name("new.hex"):
        write_cmap(["red"], path)
        assert (ACL in os.listxattr(path)) == (path != old)


@pytest.mark.parametrize("count", [1, 3])
def test_a_file_whose_access_cannot_be_copied_is_written_in_place(old, monkeypatch, count):
    old.chmod(0o606)
    inode = old.stat().st_ino
    monkeypatch.setattr(shutil, "copymode", refuse)
    write_cmap(["red"] * count, old)
    assert (old.read_text(), old.stat().st_ino) == ("#ff0000\n" * count, inode)


def test_a_full_disk_leaves_a_file_that_is_written_in_place_as_it_was(old, monkeypatch):
    def fill(source, file):
        file.write(source.read(3))
        raise OSError(errno.ENOSPC, "No space left on device")

    old.chmod(0o606)
    monkeypatch.setattr(shutil, "copymode", refuse)
    monkeypatch.setattr(shutil, "copyfileobj", fill)
    with pytest.raises(OSError, match=r"cannot write .*team\.hex: No space"):
        write_cmap(["red"] * 3, old)
    assert old.read_text() == "#000000\n" * 2


def test_others_cannot_read_the_file_while_it_is_written(old):
    with replacing(old) as temporary:
        temporary.write_text("secret")
        Path(f"{temporary}.aux.xml").write_text("sidecar")
        assert temporary.parent.stat().st_mode & 0o077 == 0
    assert sorted(os.listdir(old.parent)) == ["team.hex", "team.hex.aux.xml"]
