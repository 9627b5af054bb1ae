"""Files written by other programs, checked against Biopython wherever it can read them."""

import pytest
from Bio import Align, AlignIO, SeqIO

from aligndesk.core.io.alignments.files import load
from aligndesk.core.runtime.errors import AlignDeskError

NOT_SEQUENCES = (".txt", ".nwk", ".newick", ".tree")


def spelled(sequence):
    return str(sequence).upper().replace(".", "-").rstrip("-")


def test_every_file_opens_but_the_ambiguous_one(shared):
    refused = {}
    for path in (shared / "data/formats").glob("*/*"):
        if path.suffix not in NOT_SEQUENCES or "seed" in path.name:
            try:
                load(path)
            except AlignDeskError as error:
                refused[path.name] = str(error)
    assert list(refused) == ["phylip.ambig.1"]
    assert "ambiguous" in refused["phylip.ambig.1"]


@pytest.mark.parametrize(
    ("pattern", "reader", "format"),
    [
        ("biopython/*.aln", Align, "clustal"),
        ("biopython/*.a2m", Align, "a2m"),
        ("biopython/*.pir", SeqIO, "pir"),
        ("biopython/*.gb*", SeqIO, "genbank"),
        ("biopython/W_prot.msf", AlignIO, "msf"),
        ("biopython/inter*.phy", AlignIO, "phylip"),
        ("biopython/seq*.phy", AlignIO, "phylip-sequential"),
        ("biopython/*.seed.txt", AlignIO, "stockholm"),
        ("biopython/*.nex", AlignIO, "nexus"),
        ("cogent3/nexus_*", AlignIO, "nexus"),
        ("easel/phylip.good.*", AlignIO, "phylip"),
    ],
)
@pytest.mark.filterwarnings("ignore::Bio.BiopythonParserWarning")
def test_agreement_with_biopython(shared, pattern, reader, format):
    paths = list((shared / "data/formats").glob(pattern))
    assert paths
    for path in paths:
        theirs = list(SeqIO.parse(path, format)) if reader is SeqIO else reader.read(path, format)
        texts = list(theirs) if reader is Align else [record.seq for record in theirs]
        assert list(map(spelled, load(path).alignment)) == list(map(spelled, texts)), path.name


def test_a3m_insertions_are_padded(shared):
    path = shared / "data/formats/hh-suite/query.a3m"
    alignment = load(path).alignment
    records = list(SeqIO.parse(path, "fasta"))
    matches = [column for column, cell in enumerate(alignment.text(0)) if cell != "-"]
    for row, record in zip(alignment, records, strict=True):
        assert row.replace("-", "") == str(record.seq).replace("-", "")
        assert [row[column] for column in matches] == [c for c in record.seq if not c.islower()]
