import pytest

from aligndesk.core.io.tables.delimited import parse_table
from aligndesk.core.runtime.files.spreadsheets import to_csv


@pytest.mark.parametrize(
    "text",
    [
        '# note\nname,size\n\n"a b", 12\n',
        "# note;;\nname;size;\n;;\na b;12;\n",
        "```csv\nname,size\n\na b,12\n```\n",
        "sep=|\nname|size\n\na b|12\n",
        "\nname\tsize\n\t\na b\t12\n",
        '\n name   size\n\n"a b"\xa012 \n',
    ],
)
def test_any_separator_gives_the_same_rows_and_lines(text):
    assert parse_table(text, "in") == [(2, ["name", "size"]), (4, ["a b", "12"])]


def test_decimal_commas_stay_within_their_cells():
    assert parse_table("a;1,5\nb;2,5", "in")[1].cells == ["b", "2,5"]


def test_text_cannot_become_a_formula():
    assert to_csv([["=1+1", "@x", "-a", "a,b", -1.5]]) == "'=1+1,'@x,'-a,\"a,b\",-1.5\n"
