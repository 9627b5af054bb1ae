import bz2
import gzip
import io
import lzma
import zipfile

import pytest

from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.decoding import ReadOptions, decode_text, read_text
from aligndesk.core.runtime.task import Task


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


@pytest.mark.parametrize("packer", [gzip, bz2, lzma])
def test_compressed_files_are_unpacked(packer):
    assert decode_text(packer.compress(b">a\nAC\n"), "in") == ">a\nAC\n"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("大腸菌 サンプル", "cp932"),
        ("硲卿表キィイサ", "cp932"),
        ("大肠杆菌", "gbk"),
        ("Проба 1", "cp1251"),
        ("Łódź", "cp1250"),
        ("São Tomé, 37 °C", "cp1252"),
    ],
)
def test_a_code_page_is_guessed_with_a_warning(text, encoding):
    warnings = []
    assert decode_text(f">{text}".encode(encoding), "in", Task(1, on_warning=warnings.append)) == (
        f">{text}"
    )
    (warning,) = warnings
    assert "guessed" in warning
    assert "--encoding" in warning


@pytest.mark.parametrize(
    ("text", "encoding"),
    [("Dvořák", "cp1250"), ("Zoë Müller", "mac_roman"), ("대장균", "cp949"), ("Δείγμα", "cp1253")],
)
def test_a_wrong_guess_is_never_silent_and_can_be_corrected(text, encoding):
    warnings = []
    task = Task(1, on_warning=warnings.append)
    with ReadOptions(encoding).applied():
        assert (decode_text(text.encode(encoding), "in", task), warnings) == (text, [])
        assert decode_text(text.encode(), "in") == text
    decode_text(text.encode(encoding), "in", task)
    assert len(warnings) == 1


def test_an_encoding_that_does_not_exist_or_fit_is_refused():
    with pytest.raises(AlignDeskError, match="no encoding 'klingon'"):
        ReadOptions("klingon")
    with ReadOptions("ascii").applied(), pytest.raises(AlignDeskError, match="line 2: this is not"):
        decode_text(b"a\n\xe9", "in")


def test_joined_files_may_differ_in_encoding():
    assert decode_text("Léo\n".encode("cp1252") + "ü\n".encode("utf-8-sig"), "in") == "Léo\nü\n"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b" \n", "in is empty"),
        (b"\x7fELF\0\0\x01\x02", "in is a binary file"),
        (b">a\nAC\n" + bytes(512) + b">b\nAC\n", "or it is damaged"),
        (b"{\\rtf1 >a}", "an RTF document; open it .* save it as plain text"),
        (b"\xd0\xcf\x11\xe0\xa1", "a Word or Excel document"),
        (zipped("word/document.xml"), "a Word document"),
        (zipped("a.fasta"), "a zip archive; unpack it"),
        (gzip.compress(b">a\nACGT\n")[:-6], "damaged or incomplete gzip"),
        (gzip.compress(b"A" * 10**7) * 1000, "would unpack to about .* past the limit"),
    ],
    ids=range(9),
)
def test_refusals(data, message):
    with pytest.raises(AlignDeskError, match=message):
        decode_text(data, "in")


def test_paths_that_are_no_files(tmp_path):
    with pytest.raises(AlignDeskError, match="absent does not exist"):
        read_text(tmp_path / "absent")
    with pytest.raises(AlignDeskError, match="is a folder"):
        read_text(tmp_path)
