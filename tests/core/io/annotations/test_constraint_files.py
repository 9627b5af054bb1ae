import pytest

from aligndesk.core.io.annotations.anchors import read_anchors, render_anchors
from aligndesk.core.io.annotations.repeats import read_repeats, render_repeats
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.repeat_aware.copies import Copy
from aligndesk.core.runtime.errors import AlignDeskError
from tests.oracles.constraints import anchor

COPIES = [Copy(0, 0, 10, "ANK"), Copy(0, 10, 1200, "ANK"), Copy(1, 4, 20, "TPR")]


@pytest.fixture
def family():
    return Alignment.from_sequences(["W" * 1500, "K" * 30, "L" * 30], ["p53", "sp|Q1|X", "=c"])


@pytest.fixture
def file(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "in.txt").write_bytes(text.encode(encoding))
        return tmp_path / "in.txt"

    return write


@pytest.mark.parametrize("delimiter", [",", ";", "\t", " "])
@pytest.mark.parametrize("heading", ["", "Sequence|Start|End|Type\n", "My repeats\n\nid|a|b|c\n"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_tables_read_the_same_however_they_were_saved(family, file, delimiter, heading, encoding):
    text = f"{heading}p53|1|10|ANK\np53|11|1200|ANK\nQ1|5|20|TPR\n"
    path = file(text.replace("|", delimiter).replace("\n", "\r\n"), encoding)
    assert read_repeats(path, family) == COPIES


@pytest.mark.parametrize(
    "text",
    [
        'Type,Score,To,From,Protein\nANK,0.5,10,1,p53\nANK,1,"1,200",11.0,p53\nTPR,2,20,5,Q1\n',
        "##gff-version 3\np53\t.\tgene\t1\t1500\t.\t+\t.\tName=all\n"
        "p53\t.\trepeat_region\t1\t1200\t.\t+\t.\t\np53\t.\trepeat_unit\t1\t10\t.\t+\t.\tName=ANK\n"
        "p53\t.\trepeat_unit\t11\t1200\t.\t+\t.\tName=x;rpt_family=ANK\n"
        "Q1\t.\trepeat_unit\t5\t20\t.\t+\t.\tName=TPR\n",
        "p53\tUniProtKB\tRepeat\t1\t10\t.\t.\t.\tNote=ANK 1\n"
        "p53\tUniProtKB\tHelix\t2\t9\t.\t.\t.\t.\n"
        "p53\tUniProtKB\tRepeat\t11\t1200\t.\t.\t.\tNote=ANK 2%3B degenerate\n"
        'Q1\tRepeatMasker\tdispersed_repeat\t5\t20\t9\t+\t.\tTarget "Motif:TPR" 1 16\n',
    ],
)  # fmt: skip
def test_headers_and_gff_attributes_say_what_is_what(family, file, text):
    assert read_repeats(file(text), family) == COPIES


@pytest.mark.parametrize("name", ["out.csv", "out.tsv"])
def test_written_repeats_read_back_and_hold_no_formula(family, file, name):
    copies = [*COPIES, Copy(2, 0, 5, "=SUM(A1), é")]
    text = render_repeats(copies, family, name)
    assert "\n=" not in text
    assert read_repeats(file(text), family) == copies


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p53,1,10,A\nQ1,25,31,A", "line 2: the repeat 25–31 runs past the end of sp|Q1|X"),
        ("p53,5,10,A\n\np53,1,5,B", "line 3: the repeat 1–5 of p53 overlaps 5–10 in line 1"),
        ("seq,start,end\np35,1,10", "line 2: there is no sequence called 'p35'"),
        ("p53,0,10,A", "line 1: expected a start position, a whole number from 1, but found '0'"),
        ("p53,1O,20,A\np53,30,40,A", "line 1: expected a start position"),
        ("p53,?,?,A\np53,30,40,A", "line 1: expected a start position"),
        ("p53,1,10\np53,11", "line 2: expected an end position"),
        ("p53,9,2,A", "line 1: the repeat ends at 2, before its start 9"),
        ("##gff-version 3\nx\t.\trepeat\t1\t5\t.\t+\t.\t.", "line 2: there is no sequence called"),
        ("##gff-version 3\np53\t.\trepeat", "line 2: expected the nine columns"),
        (">p53\nMKV\n", "has no repeats"),
    ],
)
def test_bad_repeats_are_refused_with_their_line(family, file, text, message):
    with pytest.raises(AlignDeskError) as refusal:
        read_repeats(file(text), family)
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    "text", [" 1 2  1201 3 5  23.45\n", "a;b;from;from;length\np53;Q1;1.201;3;5", "1,2,1201,3,5"]
)
def test_anchors_count_from_one(family, file, text):
    (read,) = read_anchors(file(text), family)
    assert read.spans == anchor(5, (0, 1200), (1, 2)).spans


def test_written_anchors_tie_the_same_residues(family, file):
    family.features = (anchor(4, (2, 7), (0, 1), (1, 3)),)
    assert render_anchors(family) == "1 2 2 4 4 1\n1 3 2 8 4 1\n"
    assert len(read_anchors(file(render_anchors(family)), family)) == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "1 2 1 1 3 1\n1 3 9 9 1 1\n1 2 9 2 1 1",
            "“line 1” (p53 1–3 with sp|Q1|X 1–3) and “line 3”",
        ),
        ("1 4 1 1 3 1", "line 1: there is no sequence 4; they are numbered from 1 to 3"),
        ("1 x 1 1 3 1", "line 1: there is no sequence called 'x'"),
        ("2 2 1 9 3 1", "line 1: an anchor must tie two different sequences"),
        ("1 2 1 29 3 1", "line 1: the anchor 29–31 runs past the end"),
        ("1 2 1 1 -3 1", "line 1: expected a length"),
        ("1 2 1 1", "line 1: expected two sequences, the start in each and a length"),
        ("# nothing\n", "has no anchors"),
    ],
)
def test_bad_anchors_are_refused_with_their_line(family, file, text, message):
    with pytest.raises(AlignDeskError) as refusal:
        read_anchors(file(text), family)
    assert message in str(refusal.value)
