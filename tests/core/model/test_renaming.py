"""Labels, and new names for many rows."""

import pytest

from aligndesk.core import AlignDeskError, Alignment
from aligndesk.core.model import renaming
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.model.labels import organism_in, row_labels
from aligndesk.core.model.metadata import Metadata


@pytest.fixture
def globins():
    names = ["NP_000549.1", "sp|P01942|HBA_MOUSE", "mine"]
    descriptions = ["alpha [Homo sapiens]", "Hemoglobin OS=Mus musculus OX=10090 GN=Hba", ""]
    alignment = Alignment.from_sequences(
        ["MVL", "MVL", "MVE"], names, descriptions=descriptions, alphabet="protein"
    )
    alignment.metadata = Metadata({"country": {0: "Peru"}})
    return alignment


@pytest.mark.parametrize(
    ("description", "nucleotide", "organism"),
    [
        ("hemoglobin subunit alpha [Homo sapiens]", False, "Homo sapiens"),
        ("dehydrogenase [NAD(+)] [[Clostridium] scindens]", False, "[Clostridium] scindens"),
        ("Adenylate kinase OS=Escherichia coli (strain K12) OX=83333", False, "Escherichia coli"),
        ("Hypothetical protein", False, ""),
        ("[organism=Quercus robur] [gene=rbcL]", True, "Quercus robur"),
        ("[gene=HBA1] [location=38..466]", True, ""),
        ("PREDICTED: Pan troglodytes hemoglobin subunit alpha, mRNA", True, "Pan troglodytes"),
        ("Bacillus sp. AB12 16S ribosomal RNA gene", True, "Bacillus sp."),
        ("Human immunodeficiency virus 1, complete genome", True, "Human immunodeficiency virus 1"),
        ("Influenza A virus (A/Wisconsin/67/2005(H3N2)) HA gene", True, "Influenza A virus"),
        ("NC_063383.1 Monkeypox virus, complete genome", True, "Monkeypox virus"),
        ("Homo sapiens hepatitis A virus cellular receptor 1, mRNA", True, "Homo sapiens"),
        ("MG196745", True, ""),
    ],
)
def test_the_organism_in_a_description(description, nucleotide, organism):
    assert organism_in(description, nucleotide=nucleotide) == organism


def test_a_row_without_the_label_keeps_its_name(globins):
    assert row_labels(globins, "organism") == ["Homo sapiens", "Mus musculus", "mine"]
    assert row_labels(globins, "organism and name")[::2] == ["Homo sapiens (NP_000549.1)", "mine"]
    assert row_labels(globins, "metadata:country")[::2] == ["Peru", "mine"]
    assert row_labels(globins, "metadata:gone") == globins.names


@pytest.mark.parametrize(
    ("template", "separators", "expected"),
    [
        ("{organism}", "", ["Homo sapiens", "Mus musculus", "mine"]),
        ("{2}", "|", ["NP_000549.1", "P01942", "mine"]),
        ("{-1}", "", ["sapiens]", "GN=Hba", "mine"]),
        ("s{row}_{country}", "", ["s1_Peru", "s2_", "s3_"]),
        ("", "", ["NP_000549.1", "sp|P01942|HBA_MOUSE", "mine"]),
    ],
)
def test_templates(globins, template, separators, expected):
    assert renaming.from_template(globins, template, separators) == expected


def test_patterns(globins):
    assert renaming.replaced(globins.names, ".", "v", is_expression=False)[0] == "NP_000549v1"
    assert renaming.replaced(globins.names, r".*\|(\w+)_.*", r"\1", is_expression=True)[1] == "HBA"
    for old, new in (("(", ""), ("N", r"\3")):
        with pytest.raises(AlignDeskError, match="not a regular expression"):
            renaming.replaced(globins.names, old, new, is_expression=True)
    with pytest.raises(AlignDeskError, match=r"no field \{place\}.*\{country\}"):
        renaming.from_template(globins, "{place}", "")


def test_repeated_names_are_numbered_and_old_ones_kept(globins):
    names = renaming.numbered_apart(globins, {0: "mine", 1: "mine", 2: "mine"})
    renaming.rename_rows(globins, names, keep_old=True).apply(globins, Change())
    assert globins.names == ["mine_1", "mine_2", "mine"]
    assert globins.descriptions[0] == "NP_000549.1 alpha [Homo sapiens]"
    assert renaming.tidied("Bacillus sp. (A/1) ", safe=True) == "Bacillus_sp._A_1"
