import gzip
import io
import sys

FASTA = ">a one\nAC-T\n>b\nACGT\n"


def test_the_extension_chooses_the_format_and_losses_are_reported(cli, tmp_path):
    (tmp_path / "in").write_text("title\n" + FASTA)
    status, out, err = cli("convert", tmp_path / "in", "-o", tmp_path / "out.phy")
    assert (status, out) == (0, "")
    assert (tmp_path / "out.phy").read_text() == " 2 4\na         AC-T\nb         ACGT\n"
    assert "no place for descriptions" in err
    assert "Not carried over: the text above the sequences." in err


def test_gzipped_standard_input(cli, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(gzip.compress(FASTA.encode()))))
    assert cli("convert", "-") == (0, FASTA, "")


def test_gzipped_output(cli, tmp_path):
    (tmp_path / "in").write_text(FASTA)
    cli("convert", tmp_path / "in", "-o", tmp_path / "out.fa.gz")
    assert gzip.decompress((tmp_path / "out.fa.gz").read_bytes()).decode() == FASTA


def test_bad_input_leaves_the_output_alone(cli, tmp_path):
    (tmp_path / "in").write_text(">a\nAC%\n")
    (tmp_path / "out").write_text("old")
    status, _, err = cli("convert", tmp_path / "in", "-o", tmp_path / "out")
    assert (status, (tmp_path / "out").read_text()) == (1, "old")
    assert err.endswith("in, line 2: expected a residue or a gap in 'a', but found '%'.\n")
