import errno
import os
import sys

import pytest

from aligndesk.core.runtime.errors import AlignDeskError, Cancelled
from aligndesk.core.runtime.files.atomic import replacing, write_atomic


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "old"
    path.write_bytes(b"old")
    return path


def is_untouched(path):
    return path.read_bytes() == b"old" and list(path.parent.iterdir()) == [path]


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX modes and links")
def test_links_and_permissions_survive(old):
    old.chmod(0o640)
    link = old.with_name("link")
    link.symlink_to(old)
    write_atomic(link, b"new")
    assert link.is_symlink()
    assert (old.read_bytes(), old.stat().st_mode & 0o777) == (b"new", 0o640)


def test_a_full_disk_leaves_the_old_file(old, monkeypatch):
    def full(_descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(AlignDeskError, match="old cannot be saved: no space left on device"):
        write_atomic(old, b"new")
    assert is_untouched(old)


def test_cancelling_leaves_the_old_file(old):
    def cancelled_halfway():
        with replacing(old) as file:
            file.write(b"ne")
            raise Cancelled

    with pytest.raises(Cancelled):
        cancelled_halfway()
    assert is_untouched(old)


@pytest.mark.skipif(sys.platform == "win32" or os.geteuid() == 0, reason="root may write anywhere")
@pytest.mark.parametrize("protected", ["file", "folder"])
def test_protection_is_respected(old, protected):
    (old if protected == "file" else old.parent).chmod(0o555)
    with pytest.raises(AlignDeskError, match="cannot be saved"):
        write_atomic(old, b"new")
    assert is_untouched(old)


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(AlignDeskError, match="its folder does not exist"):
        write_atomic(tmp_path / "absent" / "file", b"new")
