import pytest

from aligndesk.core.io.tables.metadata import parse_metadata, read_metadata
from aligndesk.core.runtime.errors import AlignDeskError
from tests.workbooks import write_workbook

NAMES = ["a_1", "b_2", "c_3"]
COLUMNS = {"country": {0: "Peru", 1: "New Zealand"}, "year": {0: "2001", 1: "2002", 2: "2003"}}


@pytest.mark.parametrize(
    "text",
    [
        "name,country,year\na_1,Peru,2001\nb_2,New Zealand,2002\nc_3,,2003\n",
        "#name, country, year\rc_3,#N/A,2003\rb 2,New Zealand,2002\rA_1,Peru,2001\r",
        "Samples, all;;\n;;\n;country;year;\na_1;Peru;2001;\nb_2;New Zealand;2002;\nc_3;;2003;\n",
        "country\tyear\na_1\tPeru\t2001\nb_2\tNew Zealand\t2002\nc_3\t\t2003\n",
        'country,id,year\nPeru,a_1,2001\n"New\nZealand",b_2,2002\ncountry,id,year\n,c_3,2003\n',
        "# by hand\nid,country,year\n#types,a,b\na_1,Peru,2001\nb_2,New Zealand,2002\nc_3,,2003",
    ],
)
def test_a_table_reads_the_same_however_it_is_laid_out(text):
    table = parse_metadata(text, "in", NAMES)
    assert (table.metadata.columns, table.warnings) == (COLUMNS, [])


def test_what_did_not_match_is_reported():
    table = parse_metadata("id,n\nz,1\na_1,2\nb_2,3\na_1,4\n", "in", NAMES)
    assert table.metadata.columns == {"n": {0: "2", 1: "3"}}
    assert (table.matched, table.missing, table.unused) == (2, ["c_3"], ["z"])
    assert table.warnings == [
        "in has no row for 1 of 3 names: c_3.",
        "1 row of in matched no name: z.",
        "in has different rows for a_1. The first was used.",
    ]


def test_a_table_without_a_header_loses_no_row():
    table = parse_metadata("z,5\na_1,2\nb_2,3\n", "in", NAMES)
    assert (table.metadata.columns, table.unused) == ({"Column 2": {0: "2", 1: "3"}}, ["z"])


def test_equal_titles_are_numbered():
    assert list(parse_metadata("id,x,x\na_1,1,2\n", "in", NAMES).metadata.columns) == ["x", "x 2"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("id,n\nx,1\n", "No column of in holds names such as a_1 and b_2"),
        ("a_1\nb_2\n", "no other column"),
        ('id,n\na_1,"5\nb_2,6\n', "line 2: a cell begins with a quotation mark"),
    ],
)
def test_an_unusable_table_is_refused_with_the_cause(text, cause):
    with pytest.raises(AlignDeskError, match=cause):
        parse_metadata(text, "in", NAMES)


def test_the_sheet_that_holds_the_names_is_read_from_a_workbook(tmp_path):
    samples = [["id", "date", "ct"], [373, (42370,), 0.1 + 0.2], ["b", (42371,), 20]]
    write_workbook(tmp_path / "t.xlsx", {"Notes": [["Read me"]], "Samples": samples})
    assert read_metadata(tmp_path / "t.xlsx", ["b", "373"]).metadata.columns == {
        "date": {0: "2016-01-02", 1: "2016-01-01"},
        "ct": {0: "20", 1: "0.3"},
    }
