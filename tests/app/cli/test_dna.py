import json

import pytest

from aligndesk import resources
from aligndesk.core import read

GENOMES, GENES = (resources.FOLDER / "examples" / f"virus.{end}" for end in ("fasta", "gff3"))
REFERENCE = ["--reference", "reference", "--annotation", GENES]


def test_keeping_the_length_reports_insertions_and_turned_rows(cli, tmp_path):
    output, report = tmp_path / "out.fasta", tmp_path / "report.json"
    cli("align", GENOMES, *REFERENCE, "--keep-length", "-o", output, "--report", report)
    assert read(output).matrix.shape == (17, 3000)
    found = json.loads(report.read_text())
    assert found["reversed"] == ["sample07"]
    assert found["insertions"]["sample08"] == ["1780:GAGCCA"]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("out.tsv", "\treg:48-80\treg:62\t"),
        ("out.json", '"early_stops": ["env:196"]'),
        ("out.vcf", "\t1537\t"),
        ("out.svg", ">1538–1543<"),
    ],
)
def test_mutations_in_each_format(cli, tmp_path, name, expected):
    cli("mutations", GENOMES, *REFERENCE, "-o", tmp_path / name)
    assert expected in (tmp_path / name).read_text()
