"""What only Windows can show. `dev.py windows test` runs these under Wine."""

import subprocess
import sys
import threading

import pytest

from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.atomic import safe_stem, write_atomic

pytestmark = pytest.mark.skipif(sys.platform != "win32", reason="needs Windows, or Wine")


def test_a_pattern_stands_for_its_files(tmp_path):
    for name in ("a.fa", "b ü.fa"):
        (tmp_path / name).write_text(">x\nAC\n>y\nAG\n")
    command = [sys.executable, "-m", "aligndesk.app", "concat", "*.fa"]
    assert subprocess.check_output(command, cwd=tmp_path) == b">x\nACAC\n>y\nAGAG\n"


def test_a_save_waits_until_the_file_is_closed(tmp_path):
    path = tmp_path / "file"
    with path.open("wb") as held:
        threading.Timer(0.2, held.close).start()
        write_atomic(path, b"new")
        assert held.closed
    assert path.read_bytes() == b"new"


def test_a_file_that_stays_open_is_left_as_it_was(tmp_path):
    path = tmp_path / "file"
    path.write_bytes(b"old")
    with path.open("rb"), pytest.raises(AlignDeskError, match="another program has it open"):
        write_atomic(path, b"new")
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [b"old"]


@pytest.mark.parametrize("title", ["sp|P69905|HBA", "chr1:100-200", "what?", "NUL"])
def test_a_suggested_name_can_be_saved(tmp_path, title):
    name = f"{safe_stem(title)}.fa"
    write_atomic(tmp_path / name, b"new")
    assert [each.name for each in tmp_path.iterdir()] == [name]


def test_a_typed_name_that_windows_forbids_is_refused(tmp_path):
    with pytest.raises(AlignDeskError, match=r"a\|b.fa cannot be saved"):
        write_atomic(tmp_path / "a|b.fa", b"new")
    assert not list(tmp_path.iterdir())
