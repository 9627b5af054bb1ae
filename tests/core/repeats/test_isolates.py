import json
import random
from pathlib import Path

import pytest
from Bio.Seq import reverse_complement

from aligndesk.core.repeats.typing.repeat_tables import kreiswirth_table
from aligndesk.core.runtime.errors import AlignDeskError

LEFT = "GAAATTTTAGCAGAAGCTAAAAAGCTAAACGATGCTCAAGCACCAAAA"
RIGHT = "AAAGAAGATGGTAACGGAGTACATGTCGTTAAACCTGGTGATACAGTAAATGAC"
NOVEL = "AAAGAAGACAACAACAAGCCTTGT"  # G with one base changed


def dna(letters):
    return "".join(repeat.dna for repeat in kreiswirth_table().read(letters))


def junk(length, seed=0):
    return "".join(random.Random(seed).choices("ACGT", k=length))


def typed(found):
    return {isolate.name: isolate.succession for isolate in found.isolates}


def test_the_bundled_table_is_the_published_one(shared):
    lines = (shared / "data/spa/kreiswirth.tsv").read_text().splitlines()[3:]
    ours = [[each.name, each.dna, f"r{each.alias}"] for each in kreiswirth_table().repeats]
    assert ours == [line.split() for line in lines]


def test_three_real_genes_on_both_strands(study, shared, ridom, warned):
    names = ("J01786", "spa_MRSA252", "spa_NCTC8325")
    genes = ["".join((shared / f"data/spa/{n}.fna").read_text().split("\n")[1:]) for n in names]
    found = study("\n".join(genes + [reverse_complement(gene) for gene in genes]), **ridom)
    assert [isolate.type for isolate in found.isolates] == ["t303", "t018", "t211"] * 2
    assert not warned


def test_one_type_in_every_notation(study, ridom, warned):
    spellings = ["t036", "T36", "YGFMBQBLPO", "11-12-21-17-34-24-34-22-33-25", dna("YGFMBQBLPO")]
    found = study("\n".join([*spellings, "NT", "t99999"]), **ridom)
    assert [isolate.type for isolate in found.isolates] == ["t036"] * 5
    assert "the type NT in" in warned[0]
    assert "the type t99999 is not in" in warned[1]


@pytest.mark.parametrize(
    "text",
    [
        ">a first\nUJ\nGF2\n>b\nTAG\n",
        ">a\n07-23-\n12-29\n>b\nr26 r02 r12\n",
        "a\tUJGF2\nb\tTAG\n",
        "a UJGF2\nb: tag\n",
        "a 7 23 12 29\nb 26–02–12\n",
        "a,7,23,12,29\nb,26,2,12\n",
        "a;U1-J1-G1-F2\nb;T-A-G\n",
        "a\tr07:r23:r12:r29\nb\tr26r02r12\n",
        "Ward 7;;\n;;\nYear;Isolate;Repeat succession\n2024;a;07-23-12-29\n2025;b;26-02-12\n",
        'spa type,Name,Repeats\nt1,a,"U J G F₂"\nt2,b,TAG\n',
        "name repeats\na UJGF2\nb TAG\n",
        "a\tBerlin\tUJGF2\nb\tGraz\tTAG\n",
        "07-23-12-29,a\n26-02-12,b\n",
        f">a\n{LEFT}--{dna('UJGF2').lower()}{RIGHT}\n>b\n{dna('TAG').replace('T', 'U')}\n",
        f"a,{dna('UJGF2')}\nb,{reverse_complement(LEFT + dna('TAG'))}\n",
        f"CLUSTAL W\n\na  {dna('UJGF2')}\nb  {dna('TAG')}{'-' * 24}\n",
    ],
)
def test_ordinary_shapes_of_input(study, warned, text):
    assert typed(study(text)) == {"a": "UJGF2", "b": "TAG"}
    assert not warned


def test_entries_without_names_are_called_by_their_text(study, warned):
    found = study("TAG\nGGCAT\nTMDMGMK\n26 17 20\nTAG\n")
    assert list(typed(found).values()) == ["TAG", "GGCAT", "TMDMGMK", "TMD", "TAG"]
    assert found.names[::4] == ["TAG", "TAG_2"]
    assert not warned


@pytest.mark.parametrize("title", ["name", "NAME", "Sample", "repeats"])
def test_the_title_of_a_single_column_is_not_typed(study, title):
    assert [each.name for each in study(f"{title}\nYGFMB\nTKB\n").isolates] == ["YGFMB", "TKB"]


def test_wrapped_dna_without_a_header_is_one_sequence(study):
    gene = LEFT + dna("YGFMB") + RIGHT
    lines = "\n".join(gene[at : at + 60] for at in range(0, len(gene), 60))
    assert typed(study(lines)) == {"line_1": "YGFMB"}


@pytest.mark.parametrize(
    ("inner", "expected"),
    [
        (dna("YG") + NOVEL + dna("MB"), "Y-G-new1-M-B"),
        (NOVEL + dna("MB"), "new1-M-B"),
        (dna("MB") + NOVEL, "M-B-new1"),
        (NOVEL * 2, "new1-new1"),
    ],
)
def test_a_new_repeat_is_reported_and_takes_part(study, warned, inner, expected):
    known = inner.replace(NOVEL, dna("G"))
    found = study(f">odd\n{LEFT}{inner}{RIGHT}\n>usual\n{known}\n")
    assert typed(found)["odd"] == expected
    assert found.distances[0, 1] > 0
    assert warned == [
        f"New repeat in odd: new1 is {NOVEL}; the nearest known one is G, 1 base away."
    ]


def test_a_new_repeat_may_be_longer_than_any_known(study):
    longer = "AAAGAAGACGGCAACAAAAAACCTGGT"
    (isolate,) = study(LEFT + dna("T") + longer + dna("MB") + RIGHT).isolates
    assert [repeat.dna for repeat in isolate.repeats] == [dna("T"), longer, dna("M"), dna("B")]


@pytest.mark.parametrize("missing", [2, 10])
def test_a_read_that_ends_within_a_repeat_is_not_given_a_new_one(study, warned, missing):
    assert typed(study(f">a\n{LEFT}{dna('YGFMB')[:-missing]}")) == {"a": "YGFM"}
    assert warned == ["a seems to begin or end within a repeat, so some may be missing."]


def test_the_best_array_in_a_long_contig_is_typed_and_others_are_mentioned(study, warned):
    contig = junk(150_000) + dna("MB") + junk(500, 1) + reverse_complement(dna("YGFK")) + junk(99)
    (isolate,) = study(f">contig\n{contig}").isolates
    assert (isolate.succession, isolate.place) == ("YGFK", "150549–150644 (reverse strand)")
    assert "more repeats at 150001–150048" in warned[0]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (junk(300), "neither strand of its DNA has a repeat"),
        ("YGSMB", "the letter “S”"),
        ("YG7M", "the letter “G7”"),
        ("11-999-12", "the repeat 999"),
        ("t036", "needs a type table"),
        ("", "lists no repeats"),
        ("YB" * 501, "exceed the limit"),
    ],
)
def test_a_bad_entry_is_named_and_the_others_go_on(study, warned, text, reason):
    assert study(f">a\nYGF\n>bad\n{text}\n>b\nYGFM\n").names == ["a", "b"]
    (warning,) = warned
    assert warning.startswith("bad is left out")
    assert reason in warning
    with pytest.raises(AlignDeskError, match=f"Nothing could be typed.*{reason}"):
        study(f">bad\n{text}\n")


def test_a_scrap_of_dna_among_genes_is_not_read_as_letters(study, warned):
    assert study(f">a\n{dna('YGF')}\n>scrap\nACGTTGCA\n").names == ["a"]
    assert "scrap is left out" in warned[0]


def test_a_type_that_cites_a_missing_repeat_is_named(study, warned, tmp_path):
    (tmp_path / "types.csv").write_text("type,repeats\nt001,11-12\nt002,11-998\n")
    found = study("t001\nt002\nYG\n", type_table=tmp_path / "types.csv")
    assert [isolate.type for isolate in found.isolates] == ["t001", "t001"]
    assert "the type t002" in warned[0]
    assert "the repeat 998" in warned[0]


@pytest.mark.parametrize(
    "table",
    [
        ">A\nGGCCTATCGTA\n>B\nGGCCTTTCGTA\n>C\nGGACTATCCTAA\n",
        "repeat;dna\nA;GGCCTATCGTA\nB;ggcctttcgta\nC;GGA CTA TCC TAA\n",
    ],
)
def test_another_locus_counts_bases_if_its_repeats_are_not_codons(study, tmp_path, warned, table):
    (tmp_path / "table").write_text(table)
    array = junk(40) + "GGCCTATCGTA" * 2 + "GGACTATCCTAA" + junk(40, 1)
    found = study(f"x {array}\ny ABC\nz YG\n", repeat_table=tmp_path / "table", excision_cost=5)
    assert typed(found) == {"x": "AAC", "y": "ABC"}
    assert found.distances[0, 1] == 1
    assert "the letter “Y”" in warned[0]


@pytest.mark.parametrize(
    ("kind", "content", "reason"),
    [
        ("repeat_table", "t001,11-12\nt002,11-13\n", "not a table of repeats"),
        ("repeat_table", ">r01\nACGT\n>r01\nACGG\n", "a second sequence"),
        ("type_table", f">r01\n{dna('V')}\n", "not a table of types"),
        ("type_table", "# nothing\n", "holds no entries"),
    ],
)
def test_a_wrong_table_is_refused(study, tmp_path, kind, content, reason):
    (tmp_path / "table").write_text(content)
    with pytest.raises(AlignDeskError, match=reason):
        study("YGF", **{kind: tmp_path / "table"})


ORDINARY = Path(__file__).parents[1] / "io/ordinary"


@pytest.mark.parametrize(
    "date",
    ["23-Jul", "Jul-23", "7-JUL", "23. Okt", "11/12/21", "11.12.2021", "2021-11-12 00:00", "45130"],
)
def test_a_succession_that_a_spreadsheet_made_a_date_is_left_out(study, warned, date):
    assert typed(study(f"Isolate,Repeats\na,YGF\nb,{date}\n")) == {"a": "YGF"}
    (warning,) = warned
    assert f"b is left out: {date} looks like a date" in warning


@pytest.mark.parametrize("words", ["Results", "Batch 2", "not typed", "NA", "n.d.", "Unknown"])
def test_a_heading_or_a_remark_is_not_typed(study, warned, words):
    assert typed(study(f"Isolate,Repeats\na,YGF\nb,{words}\n")) == {"a": "YGF"}
    assert "looks like words" in warned[0]


@pytest.mark.parametrize("heading", ["Berlin", "May 2021", "Batch 12", "MRSA isolates"])
def test_a_heading_in_a_plain_list_is_not_typed(study, heading):
    assert list(typed(study(f"{heading}\nYGF\n{heading}\nYGFM\n")).values()) == ["YGF", "YGFM"]


def test_files_from_spreadsheets(cli):
    dates = cli("vntr", ORDINARY / "spa_excel_dates.csv", "--json")
    assert (json.loads(dates.out)["names"], dates.err.count("looks like a date")) == (["s1"], 5)
    cyrillic = cli("vntr", ORDINARY / "spa_cp1251.csv", "--json")
    assert json.loads(cyrillic.out)["names"] == ["Проба", "b"]
    assert "--encoding" in cyrillic.err
