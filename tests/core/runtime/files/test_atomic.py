import errno
import os
import sys
import time
from pathlib import Path

import pytest

from aligndesk.core.runtime.errors import AlignDeskError, Cancelled
from aligndesk.core.runtime.files.atomic import replacing, safe_stem, write_atomic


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


def held_open(monkeypatch, times):
    """Make renaming fail as it does on Windows while another program has the file open."""
    rename, refusals = Path.replace, iter(range(times))

    def replace(draft, target):
        if next(refusals, None) is None:
            return rename(draft, target)
        error = PermissionError(errno.EACCES, "Access is denied")
        error.winerror = 5
        raise error

    monkeypatch.setattr(Path, "replace", replace)
    monkeypatch.setattr(time, "sleep", lambda _: None)


def test_a_save_waits_for_a_program_that_has_the_file_open(old, monkeypatch):
    held_open(monkeypatch, 3)
    write_atomic(old, b"new")
    assert old.read_bytes() == b"new"


def test_a_file_that_stays_open_is_named_as_the_cause(old, monkeypatch):
    held_open(monkeypatch, 100)
    with pytest.raises(AlignDeskError, match="another program has it open"):
        write_atomic(old, b"new")
    assert is_untouched(old)


def test_suggested_names_suit_every_system():
    titles = ["sp|P1|HBA: a/b?", "NUL", "aux.fasta", "console", " .. ", "é" * 300]
    expected = ["sp_P1_HBA_ a_b_", "_NUL", "_aux.fasta", "console", "untitled", "é" * 100]
    assert list(map(safe_stem, titles)) == expected


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(AlignDeskError, match="its folder does not exist"):
        write_atomic(tmp_path / "absent" / "file", b"new")
