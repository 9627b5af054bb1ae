import gzip
import io
import zipfile

import pytest

from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.decoding import decode_text, read_text


def zipped(member):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr(member, "text")
    return data.getvalue()


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings(encoding):
    assert decode_text("Zoë’s genes\r\nb\rc".encode(encoding), "in") == "Zoë’s genes\nb\nc"


def test_joined_files_may_differ_in_encoding():
    assert decode_text("é\n".encode("cp1252") + "ü\n".encode("utf-8-sig"), "in") == "é\nü\n"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b" \n", "in is empty"),
        (b"\x7fELF\0\0\x01\x02", "in is a binary file"),
        (b"{\\rtf1 >a}", "an RTF document; open it .* save it as plain text"),
        (b"\xd0\xcf\x11\xe0\xa1", "a Word or Excel document"),
        (zipped("word/document.xml"), "a Word document"),
        (zipped("a.fasta"), "a zip archive; unpack it"),
        (gzip.compress(b">a\nACGT\n")[:-6], "damaged or incomplete gzip"),
        (gzip.compress(b"A" * 10**7) * 1000, "would unpack to about .* past the limit"),
    ],
    ids=range(8),
)
def test_refusals(data, message):
    with pytest.raises(AlignDeskError, match=message):
        decode_text(data, "in")


def test_paths_that_are_no_files(tmp_path):
    with pytest.raises(AlignDeskError, match="absent does not exist"):
        read_text(tmp_path / "absent")
    with pytest.raises(AlignDeskError, match="is a folder"):
        read_text(tmp_path)
