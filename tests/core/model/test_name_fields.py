from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.name_fields import (
    described_fields,
    separators_in,
    split_fields,
    uneven_rows,
)

NAMES = ["A/Texas/1/2007|CY027565|02/20/2007|USA", "A/Peru/8/2000|CY015662|10/17/2000|", "odd|1"]


def test_fields_get_titles_that_say_what_they_hold():
    assert separators_in(NAMES) == ["|", "/"]
    assert split_fields(NAMES[:2], [5, 6], "|").columns == {
        "field 1": {5: "A/Texas/1/2007", 6: "A/Peru/8/2000"},
        "accession": {5: "CY027565", 6: "CY015662"},
        "date": {5: "02/20/2007", 6: "10/17/2000"},
        "field 4": {5: "USA"},
    }
    assert uneven_rows(NAMES, "|") == [2]


def test_descriptions_from_ncbi_and_uniprot():
    descriptions = [
        "Zika virus strain PRVABC59, complete genome",
        "[organism=Mus musculus] [country=Peru: Lima]",
        "Hemoglobin OS=Homo sapiens OX=9606 GN=HBA1",
    ]
    alignment = Alignment.from_sequences(["ACGT"] * 3, descriptions=descriptions)
    assert described_fields(alignment).columns == {
        "organism": {0: "Zika virus", 1: "Mus musculus", 2: "Homo sapiens"},
        "strain": {0: "PRVABC59"},
        "country": {1: "Peru: Lima"},
        "taxon id": {2: "9606"},
        "gene": {2: "HBA1"},
    }
