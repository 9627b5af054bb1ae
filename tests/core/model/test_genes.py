"""A CDS keeps its frame, strand and genetic code through files and edits."""

import numpy as np
import pytest
from Bio import SeqIO

from aligndesk.core.io.alignments.files import load
from aligndesk.core.io.feature_files import read_features
from aligndesk.core.io.project.contents import Item
from aligndesk.core.io.project.reader import read_project
from aligndesk.core.io.project.writer import write_project
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.model.edits.residues import delete_columns, erase, reverse_complement
from aligndesk.core.model.genes import genes_of
from aligndesk.core.model.selection import Block
from aligndesk.core.model.translation import translate
from aligndesk.core.runtime.task import Task

# On the reverse strand: G, then ATG TGA AA|G TTT GGC, with an intron of four bases.
SEQUENCE = "GCCAAACGGGGTTTCACATC"
GFF = """c . CDS 1 7 . - 1 Parent=t;transl_table=2
c . CDS 12 20 . - 1 Parent=t;transl_table=2"""
GENBANK = f"""LOCUS       c    20 bp    DNA
FEATURES             Location/Qualifiers
     CDS             complement(join(1..7,12..20))
                     /codon_start=2
                     /transl_table=2
ORIGIN
        1 {SEQUENCE}
//
"""


def proteins(alignment):
    bases = alignment.residues(0)
    return [
        translate(gene.oriented(bases[gene.positions]), gene.code).tobytes().decode()
        for gene in genes_of(alignment, 0)
    ]


def annotated(tmp_path, text, sequence=SEQUENCE, name="c"):
    alignment = Alignment.from_sequences([sequence], [name])
    (tmp_path / "in").write_text(text if text.startswith("LOCUS") else text.replace(" ", "\t"))
    alignment.features = tuple(read_features(tmp_path / "in", alignment, Task()))
    return alignment


@pytest.fixture(params=[GFF, GENBANK], ids=["gff", "genbank"])
def spliced(request, tmp_path):
    return annotated(tmp_path, request.param)


def test_reverse_complement_keeps_the_protein(spliced):
    assert proteins(spliced) == ["MWKFG"]
    reverse_complement(spliced, np.array([0])).apply(spliced, Change())
    assert spliced.features[0].strand == 1
    assert proteins(spliced) == ["MWKFG"]


@pytest.mark.parametrize(("stop", "rest"), [(19, "MWKFG"), (18, "WKFG"), (15, "KFG"), (9, "FG")])
def test_losing_the_start_keeps_the_frame(spliced, stop, rest):
    row = np.array([0])
    assert proteins(spliced.excerpt(Block(row, 0, stop))) == [rest]
    for edit in (
        delete_columns(spliced, np.arange(stop, 20)),
        erase(spliced, [Block(row, stop, 20)]),
    ):
        edited = spliced.copy()
        edit.apply(edited, Change())
        assert proteins(edited) == [rest]


def test_a_row_that_holds_a_part_of_the_sequence(tmp_path):
    assert proteins(annotated(tmp_path, GFF, SEQUENCE[1:17], "c/2-17")) == ["WKF"]


def test_a_gene_across_the_origin(tmp_path):
    text = "c . region 1 9 . + . Is_circular=true\nc . CDS 6 11 . + 0 ID=x"
    assert proteins(annotated(tmp_path, text, "GGCCCATGT")) == ["MW"]


def test_a_ribosomal_slip_reads_a_base_twice(tmp_path):
    text = "c . CDS 1 6 . + 0 ID=x\nc . CDS 6 8 . + 0 ID=x"
    assert proteins(annotated(tmp_path, text, "ATGAACGG")) == ["MNR"]


def test_every_protein_of_a_chloroplast(shared):
    path = shared / "data/dna/chloroplast/NC_000932.gb"
    features = SeqIO.read(path, "genbank").features
    expected = [each.qualifiers["translation"][0][1:] for each in features if each.type == "CDS"]
    found = [protein[1:-1] for protein in proteins(load(path).alignment)]  # without start and stop
    assert sorted(found) == sorted(expected)


def test_a_project_keeps_the_gene(spliced, tmp_path):
    write_project(tmp_path / "p.aligndesk", [Item("gene", spliced)], Task())
    (item,) = read_project(tmp_path / "p.aligndesk", Task())
    assert item.content.features == spliced.features
    assert proteins(item.content) == ["MWKFG"]
