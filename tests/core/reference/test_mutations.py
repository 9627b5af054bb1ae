import csv
import re
import shutil
import subprocess

import pytest
from Bio.Seq import reverse_complement

from aligndesk.core import AlignDeskError, Alignment, Task, read
from aligndesk.core.io.mutations import write_mutations
from aligndesk.core.io.reference import annotate_reference
from aligndesk.core.model.features import Feature, Span
from aligndesk.core.reference.aligning import align_to_reference
from aligndesk.core.reference.mutations import mutations_against, mutations_in
from aligndesk.core.reference.notation import MutationKind
from tests.helpers import unwarned
from tests.oracles.genes import rebuilt

GENE = "ATGAAATATTATCACGGGTGGCCCTAA"  # M K Y Y H G W P *


def called(reference, row, *spans, strand=1):
    """The kinds that are not empty, for two rows aligned by hand."""
    alignment = Alignment.from_sequences([reference, row])
    spans = tuple(Span(0, *span) for span in spans)
    alignment.features = (Feature("g", spans, type="CDS", strand=strand),) if spans else ()
    (record,) = mutations_in(alignment, 0, Task()).records()
    return {key: " ".join(value) for key, value in record.items() if value and key != "name"}


def test_each_kind_of_base_change():
    assert called("ACGTAC--GTACGTACGT", "--GAucGGGTN--TRC--") == {
        "substitutions": "T4A A5T",
        "deletions": "10-11",
        "insertions": "6:GG",
        "missing": "1-2 9 15-16",
        "ambiguous": "A13R",
    }


@pytest.mark.parametrize("strand", [1, -1])
@pytest.mark.parametrize(
    ("row", "effect"),
    [
        ("ATGAAATATTATCRCGGGTGGCCCTAA", "g:H5H/R"),
        ("ATGAAATATTATCAYGGGTGGCCCTAA", ""),  # silent
        ("ATGAAATATTATCAMGGGTGGCCCTAA", "g:H5H/Q"),
        ("ATGAAATATTATCRNGGGTGGCCCTAA", ""),
        ("ATGAA-TATTATCRCGGGTGGCCCTAA", ""),  # out of frame
    ],
)
def test_an_ambiguity_code_says_which_amino_acids_it_may_mean(row, effect, strand):
    rows = [each if strand > 0 else reverse_complement(each) for each in (GENE, row)]
    alignment = Alignment.from_sequences(rows)
    alignment.features = (Feature("g", (Span(0, 0, 27),), type="CDS", strand=strand),)
    (sample,) = mutations_in(alignment, 0, Task()).samples
    assert [each.effect for each in sample.of_kind(MutationKind.AMBIGUOUS)] == [effect]


def test_n_is_never_a_mutation():
    assert called("AC--GTNACGTACGTACGTAC", "ACNNGTCA--NNNNNNNNNNC") == {"missing": "7-18"}


@pytest.mark.parametrize("strand", [1, -1])
@pytest.mark.parametrize(
    ("row", "expected"),
    [
        ("ATGAAGTATTATCGCGGGTGGCCCTAA", {"amino_acids": "g:H5R"}),
        ("ATGAAATAT---CACGGGTGGCCCTAA", {"amino_acids": "g:Y3-"}),
        ("ATGAAATATTATC---GGTGGCCCTAA", {"amino_acids": "g:H5- g:G6R"}),
        ("ATGAAATATTATCANNNNTGGCCCCAA", {"amino_acids": "g:*9Q"}),
        ("ATGAAATATTAACACGGGTGGCCCTAA", {"amino_acids": "g:Y4*", "early_stops": "g:4"}),
        ("ATGAAATATTATCAC-GGTGGACCTAA", {"amino_acids": "g:G6-", "frameshifts": "g:7-9"}),
        ("ATGA-ATATTATCACG--TGGCCCTAA", {"amino_acids": "g:K2- g:G6-", "frameshifts": "g:3-5"}),
        ("ATGAAATATTAT+CACGGGTGGCCCTAA", {"frameshifts": "g:5-9"}),
        ("ATGAAATATTAT+++CACGGGTGGCCCTAA", {"amino_acids": "g:4:K"}),
        ("ATGAAATATTATCACG+++GGTGGCCCTAA", {"amino_acids": "g:G6E g:6:R"}),
        ("ATGAAAT+ATTATCACGGGTGGCCCTAA", {"frameshifts": "g:3-9", "early_stops": "g:3"}),
    ],
)
def test_changes_to_the_protein(row, expected, strand):
    bases = iter(GENE)
    reference = "".join("-" if letter == "+" else next(bases) for letter in row)
    rows = [reference, row.replace("+", "A")]
    found = called(*(rows if strand > 0 else map(reverse_complement, rows)), (0, 27), strand=strand)
    assert {k: v for k, v in found.items() if "g:" in v} == expected


def test_a_codon_across_an_intron_and_a_slip():
    spliced = called("ATGAGTAAGAATGG", "ATGAGT--GGATGG", (0, 4), (9, 14))
    assert spliced["amino_acids"] == "g:K2R"
    assert "frameshifts" not in spliced
    assert called("ATGAACGGTAA", "ATGAAAGGTAA", (0, 6), (5, 11))["amino_acids"] == "g:N2K"
    assert called("ATGAACGGTAA", "ATGAAGGGTAA", (0, 6), (5, 11))["amino_acids"] == "g:N2K g:R3G"


@pytest.fixture
def virus(shared):
    def load(name, sequences="sequences.fasta"):
        folder = shared / "data/dna" / name
        reference = read(folder / "reference.fasta")
        annotate_reference(reference, 0, folder / "genome_annotation.gff3", Task())
        return read(folder / sequences), reference

    return load


def test_the_lineages_of_sars_cov_2(virus, shared):
    genomes, reference = virus("sars_cov_2", "lineages.fasta")
    records = mutations_against(genomes, reference, Task()).records()
    assert [rebuilt(reference.text(0), each) for each in records] == [g.strip("-") for g in genomes]
    with (shared / "data/dna/sars_cov_2/lineages_expected.tsv").open() as file:
        stored = list(csv.reader(file, delimiter="\t"))[1:]
    kinds = ("substitutions", "deletions", "amino_acids", "frameshifts")
    other = [
        name
        for record, (name, *calls) in zip(records, stored, strict=True)
        if {each for kind in kinds for each in record[kind]}
        != set(",".join(calls).split(",")) - {""}
    ]
    assert other == ["AY.39.1.2", "BF.7.14.3", "BS.1", "XS"]  # explained in docs/dna.md


@pytest.mark.parametrize("name", ["zika", "hiv1"])
@pytest.mark.parametrize("keep_length", [False, True])
def test_an_alignment_shows_the_same_mutations(virus, name, keep_length):
    genomes, reference = virus(name)
    genomes = genomes.take(range(8))
    aligned = align_to_reference(genomes, reference, unwarned(), keep_length=keep_length).alignment
    direct = mutations_against(genomes, reference, unwarned())
    assert mutations_in(aligned, 0, Task()).records() == direct.records()


def test_the_annotation_of_another_virus_is_refused(virus, shared):
    _, reference = virus("ebola")
    for other, message in (
        ("sars_cov_2", "annotate another sequence"),
        ("zika", "about NC_035889.1"),
    ):
        path = shared / "data/dna" / other / "genome_annotation.gff3"
        with pytest.raises(AlignDeskError, match=re.escape(message)):
            annotate_reference(reference, 0, path, unwarned())


@pytest.mark.skipif(not shutil.which("bcftools"), reason="bcftools is not installed")
def test_bcftools_rebuilds_the_sequences_from_the_vcf(reference, genome, tmp_path):
    other = {"A": "C", "C": "G", "G": "T", "T": "A"}
    sequences = [
        "GGG" + genome[:500] + other[genome[500]] + genome[501:900] + genome[930:],
        genome[:500]
        + other[other[genome[500]]]
        + genome[501:905]
        + other[genome[905]]
        + genome[906:],
        genome[:900] + genome[910:2000] + "TTGACA" + genome[2000:] + "CC",
    ]
    rows = Alignment.from_sequences(sequences, ["a b", "a b", "c"])
    (tmp_path / "ref.fa").write_text(f">ref\n{genome}\n")
    write_mutations(mutations_against(rows, reference, Task()), tmp_path / "in.vcf.gz")

    def bcftools(line):
        done = subprocess.run(
            ["bcftools", *line.split()], cwd=tmp_path, capture_output=True, check=True
        )
        return done.stdout.decode()

    bcftools("norm --check-ref e -f ref.fa in.vcf.gz")
    bcftools("index in.vcf.gz")
    for name, sequence in zip(["a_b", "a_b_2", "c"], sequences, strict=True):
        assert "".join(bcftools(f"consensus -f ref.fa -s {name} in.vcf.gz").split()[1:]) == sequence
