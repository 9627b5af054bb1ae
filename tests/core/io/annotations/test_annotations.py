from pathlib import Path

import pytest

from aligndesk.core.io.feature_files import read_features
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.features import Feature, Kind, Span
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task

GENE = Path(__file__).parents[1] / "samples" / "gene.gb"


@pytest.fixture
def features_in(tmp_path):
    def read(text):
        alignment = Alignment.from_sequences(["AC--GTACGT", "ACGTACGT--"], ["a b", "c/11-18"])
        alignment.row_ids = [5, 3]
        (tmp_path / "in").write_text(text)
        return read_features(tmp_path / "in", alignment, Task(on_warning=read.warnings.append))

    read.warnings = []
    return read


def test_gff(features_in):
    lines = [
        "##gff-version 3",
        "a%20b . region 1 8 . + . ID=all",
        "a%20b . CDS 1 2 . - 0 ID=x;Name=p%3Bq;color=#FF0000",
        "a%20b . CDS 5 6 . - 0 ID=x;Name=p%3Bq",
        "c . site 9 12 . . . .",
        "stranger . site 1 2 . . . .",
        "##FASTA",
        ">c",
    ]
    assert features_in("\n".join(line.replace(" ", "\t") for line in lines)) == [
        Feature(
            "p;q",
            (Span(5, 4, 6), Span(5, 0, 2)),
            colour="#ff0000",
            type="CDS",
            strand=-1,
            qualifiers=(("id", "x"), ("name", "p;q")),
        ),
        Feature("site", (Span(3, 0, 2),), type="site"),
    ]
    assert features_in.warnings == ["Features of stranger were left out: no row has that name."]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("##gff-version 3\nc\t.\tsite\tone\t2\n", "line 2: expected a start position"),
        ("##gff-version 3\nc\t.\tsite\t3\t2\n", "line 2: expected positions with"),
        ("x\t.\tsite\t1\t2\t.\n", "no features within these sequences; it is about x"),
        (">a\nACGT\n", "has no features"),
        (GENE.read_text(), "no row here has the residues of ZZ000001.2"),
    ],
    ids=range(5),
)
def test_refusals(features_in, text, message):
    with pytest.raises(AlignDeskError, match=message):
        features_in(text)


def test_a_file_of_partitions_describes_the_present_columns(features_in):
    assert features_in("#nexus\nbegin sets; charset p = 2-5; end;") == [
        Feature("p", (Span(5, 1, 3), Span(3, 1, 5)), Kind.CHARSET)
    ]


def test_genbank_features_go_to_the_row_with_the_same_residues():
    alignment = Alignment.from_sequences(["ACGT", "ATG--GCGTTTAAACCCGGGTAACTGACTGAC"])
    (feature,) = read_features(GENE, alignment, Task())
    assert feature.spans == (Span(1, 12, 21), Span(1, 0, 6))
