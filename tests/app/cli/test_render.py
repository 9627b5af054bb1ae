import json
import re
from xml.etree import ElementTree

import pytest
from PySide6.QtGui import QImage


@pytest.fixture
def alignment(tmp_path, qapp):
    path = tmp_path / "in.fasta"
    path.write_text(">one\nMKV-LW\n>two\nMRV-LW\n>three\nMKVAL-\n")
    return path


def test_text_in_an_svg_stays_text(cli, alignment, tmp_path):
    alignment.write_text(alignment.read_text().replace("two", "<script>a&b</script>"))
    out = tmp_path / "out.svg"
    assert cli("render", alignment, "-o", out, "--wrap", 4, "--tracks", "none").status == 0
    root = ElementTree.parse(out).getroot()
    texts = [each.text for each in root.findall(".//{*}text")]
    assert texts.count("<script>a&b</script>") == 2
    assert sorted(text for text in texts if text.isalpha() and len(text) == 1) == sorted(
        "MKVLWMRVLWMKVAL"
    )
    assert root.find(".//{*}image") is None


def test_pdf_and_png(cli, alignment, tmp_path):
    for name in ("out.pdf", "out.png"):
        flags = ["--tracks", "logo,consensus,occupancy", "--legend", "--scheme", "zappo"]
        assert cli("render", alignment, "-o", tmp_path / name, *flags).status == 0
    pdf = (tmp_path / "out.pdf").read_bytes()
    assert b"/Font" in pdf
    assert b"/Subtype /Image" not in pdf
    image = QImage(str(tmp_path / "out.png"))
    assert (
        len({image.pixel(x, y) for x in range(0, image.width(), 3) for y in range(0, 300, 3)}) > 20
    )


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["-o", "out.gif"], ".svg, .pdf or .png"),
        (["-o", "out.svg", "--scheme", "nucleotide"], "clustalx"),
        (["-o", "out.svg", "--columns", "3-9"], "within 1-6"),
    ],
)
def test_bad_figures_are_refused(cli, alignment, flags, cause):
    status, _, err = cli("render", alignment, *flags)
    assert status == 1
    assert cause in err


def test_own_colours_labels_and_variable_columns_in_a_reference_s_numbering(cli, tmp_path):
    (tmp_path / "in").write_text(">a x [Mus musculus]\nM-KEL\n>b\nMWKEI\n>c\nMWREL\n")
    colours = {
        "title": "t",
        "alphabet": "protein",
        "colours": [{"letters": "kr", "colour": "#123456"}],
    }
    (tmp_path / "own.json").write_text(json.dumps(colours))
    flags = ["--reference", "a", "--hide", "constant", "--labels", "organism", "--tracks", "none"]
    flags += ["--no-numbers", "--scheme", tmp_path / "own.json", "-o", tmp_path / "out.svg"]
    assert cli("render", tmp_path / "in", *flags).status == 0
    figure = (tmp_path / "out.svg").read_text()
    assert sorted(re.findall(r">([^<>]+)</text>", figure)) == [*"24IKKLL", "Mus musculus", *"Rbc"]
    assert "#123456" in figure
    assert cli("render", tmp_path / "in", *flags, "--colour-above", 100).status == 0
    assert "#123456" not in (tmp_path / "out.svg").read_text()
