import gzip
import io

import numpy as np
import pytest
from Bio import SeqIO

from aligndesk import AlignDeskError, AlignDeskWarning, read, write
from aligndesk.core.sanger.trace import BASES, reads_of
from tests.traces import qualities, scf

TEXT = "GATTACACCGTTAGGCATCGATCGGATATCC"


def trace_in(source):
    return reads_of(read(source))[0].trace


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_scf_gives_calls_qualities_and_a_peak_under_each_call(version, pack):
    trace = trace_in(io.BytesIO(pack(scf(TEXT, qualities(len(TEXT)), version))))
    assert trace.calls.tobytes().decode() == TEXT
    assert trace.qualities.tolist() == qualities(len(TEXT)).tolist()
    assert "".join(BASES[base] for base in trace.signal[:, trace.peaks].argmax(axis=0)) == TEXT


def test_missing_qualities_are_estimated_and_lower_where_peaks_are_mixed():
    trace = trace_in(io.BytesIO(scf(TEXT + "NBDHV" * 4, 0, called=TEXT + "ACGT" * 5)))
    assert trace.estimated
    assert trace.qualities[:20].min() >= 30 > 10 > trace.qualities[-12:].max()


def test_real_traces_match_biopython_and_their_own_signal(shared):
    for path in (shared / "data/dna/sanger").glob("[ci]*/*.ab1"):
        trace, record = trace_in(path), SeqIO.read(path, "abi")
        assert trace.calls.tobytes() == bytes(record.seq)
        assert (
            trace.estimated
            or trace.qualities.tolist() == record.letter_annotations["phred_quality"]
        )
        good = trace.qualities >= 30
        tallest = np.array(list(BASES.encode()))[trace.signal[:, trace.peaks].argmax(axis=0)]
        assert (tallest == trace.calls)[good].mean() > 0.98


def test_one_trace_has_the_same_signal_in_both_formats(shared):
    abi, staden = (
        trace_in(shared / f"data/dna/sanger/heterozygous/heterozygous.{e}") for e in ("ab1", "scf")
    )
    assert np.array_equal(abi.signal, staden.signal)


@pytest.mark.parametrize("name", ["instruments/3730.ab1", "heterozygous/homozygous.scf"])
@pytest.mark.parametrize("share", [0.0001, 0.01, 0.5, 0.95])
def test_a_truncated_trace_says_so(shared, tmp_path, name, share):
    data = (shared / "data/dna/sanger" / name).read_bytes()
    (path := tmp_path / name.partition("/")[2]).write_bytes(data[: int(share * len(data))])
    with pytest.raises(AlignDeskError, match="damaged or truncated"):
        read(path)


def test_a_folder_gives_its_good_traces_in_natural_order(tmp_path):
    for name in ("r10.scf", "r2.SCF", "._r2.scf"):
        (tmp_path / name).write_bytes(scf(TEXT))
    (tmp_path / "broken.ab1").write_bytes(b"ABIF\0e")
    with pytest.warns(AlignDeskWarning, match="broken.ab1 is a damaged"):
        assert read(tmp_path).names == ["r2", "r10"]


FASTQ = "@a first\nACGT\n+\n@I5!\n@b\nAC\n+b\n+~\n"


@pytest.mark.parametrize(
    "saved", [FASTQ.encode(), b"\xef\xbb\xbf\r\n" + FASTQ.replace("\n", "\r\n").encode() + b"\r\n"]
)
def test_fastq_keeps_its_qualities_through_writing(saved):
    rows = read(io.BytesIO(saved))
    assert reads_of(rows)[0].trace.qualities.tolist() == [31, 40, 20, 0]
    write(rows, file := io.StringIO(), "fastq")
    assert file.getvalue() == FASTQ.replace("+b", "+")


def test_a_short_line_of_qualities_names_the_read():
    with pytest.raises(AlignDeskError, match=r"read 2: .*quality"):
        read(io.StringIO(FASTQ[:-2]))
