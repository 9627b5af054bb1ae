import gzip
import io

import pytest
from Bio import Align, AlignIO, SeqIO
from Bio.Seq import Seq
from Bio.SeqRecord import SeqRecord

from aligndesk import AlignDeskError, Alignment, Alphabet
from aligndesk.core.api.inputs import as_alignment

FASTA = ">cat a pet\nACGTAC\n>dog\nAC-TAC\n"
ROWS = ["ACGTAC", "AC-TAC"]


@pytest.mark.parametrize(
    "make",
    [
        lambda: io.StringIO(FASTA),
        lambda: io.BytesIO(FASTA.encode("utf-16")),
        lambda: io.BytesIO(gzip.compress(FASTA.encode())),
        lambda: SeqIO.parse(io.StringIO(FASTA), "fasta"),
        lambda: SeqIO.to_dict(SeqIO.parse(io.StringIO(FASTA), "fasta")),
        lambda: AlignIO.read(io.StringIO(FASTA), "fasta"),
        lambda: Align.read(io.StringIO(FASTA), "fasta"),
        lambda: as_alignment(io.StringIO(FASTA)).to_biopython(),
    ],
)
def test_files_and_biopython_objects_give_the_same_alignment(make):
    found = as_alignment(make())
    assert (found.names, found.descriptions, list(found)) == (["cat", "dog"], ["a pet", ""], ROWS)


@pytest.mark.parametrize("kind", [dict, list, iter])
def test_names_come_from_keys_or_pairs(kind):
    found = as_alignment(kind([("cat", ROWS[0]), ("dog", Seq(ROWS[1]))]))
    assert (found.names, list(found)) == (["cat", "dog"], ROWS)


@pytest.mark.parametrize("lone", ["ACGT", b"ACGT", Seq("ACGT"), SeqRecord(Seq("ACGT"))])
def test_a_lone_sequence_is_one_row(lone):
    found = Alignment.from_sequences(lone)
    assert (found.names, found.descriptions, list(found)) == (["seq1"], [""], ["ACGT"])


def test_a_pairwise_alignment_of_strings_keeps_its_gaps():
    aligner = Align.PairwiseAligner(match_score=2, mismatch_score=-2, gap_score=-1)
    assert list(as_alignment(aligner.align("ACGTAC", "ACTAC")[0])) == ROWS


def test_the_alphabet_may_be_named():
    assert Alignment.from_sequences(["ACGT"], alphabet="Protein").alphabet is Alphabet.PROTEIN
    given = Alignment.from_sequences(["ACGT"], alphabet="dna")
    assert as_alignment(given, "rna").alphabet is Alphabet.RNA
    assert given.alphabet is Alphabet.DNA


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ([1, 2], "must be a string.*not int"),
        (None, "not NoneType"),
        ("ACGT", "ACGT does not exist"),
        ([SeqRecord(Seq(None, 9), "contig")], "contig has a length but no residues"),
        (io.TextIOWrapper(io.BytesIO(b">\xe9\nAC"), "utf-8"), "Pass its path"),
    ],
)
def test_other_things_are_refused_with_the_cause(source, message):
    with pytest.raises(AlignDeskError, match=message):
        as_alignment(source)
