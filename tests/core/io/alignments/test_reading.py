"""Each format and dialect, as other programs write it and as people save it."""

import gzip
from pathlib import Path

import pytest

from aligndesk.core.io.alignments.charsets import columns_of
from aligndesk.core.io.alignments.files import load, parse
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.model.features import Span
from aligndesk.core.runtime.errors import AlignDeskError, Cancelled
from aligndesk.core.runtime.task import Task

SAMPLES = Path(__file__).parents[1] / "samples"
FAMILY = {
    "alpha": "MKVLAAGIVG-LLASqRTPEWFH",
    "beta": "MKVIAAG--GALLASQRSPEWYH",
    "gamma_2": "MRVLTAGIVGALL-SQRTPDW--",
}
FORMAT_OF_SAMPLE = {
    "family.fasta": "fasta",
    "family.aln": "clustal",
    "family.msf": "msf",
    "interleaved.phy": "phylip",
    "sequential.phy": "phylip",
    "family.nex": "nexus",
    "family.sto": "stockholm",
    "family.pir": "pir",
    "family.meg": "mega",
}
WAYS_OF_SAVING = {
    "as it is": str.encode,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "gzip": lambda text: gzip.compress(text.encode()),
    "no final newline": lambda text: text.rstrip().encode(),
    "blank lines around": lambda text: f"\n \n{text}\n\n".encode(),
    "double spacing": lambda text: text.replace("\n", "\n\n").encode(),
    "trailing spaces": lambda text: text.replace("\n", " \t\n").encode(),
    "a title in Windows-1252": lambda text: f"Zoë’s proteins\n\n{text}".encode("cp1252"),
    "non-breaking spaces": lambda text: text.replace("VLA", "V\xa0LA").encode(),
}


def read(text, origin="in"):
    return parse(text.encode(), origin)


def rows(loaded):
    return list(zip(loaded.alignment.names, loaded.alignment, strict=True))


@pytest.mark.parametrize("way", WAYS_OF_SAVING)
@pytest.mark.parametrize("sample", FORMAT_OF_SAMPLE)
def test_an_ordinary_file_reads_like_a_clean_one(sample, way):
    loaded = parse(WAYS_OF_SAVING[way]((SAMPLES / sample).read_text()), "in")
    assert rows(loaded) == list(FAMILY.items())
    assert (loaded.format, loaded.warnings) == (FORMAT_OF_SAMPLE[sample], [])
    assert loaded.alignment.alphabet is Alphabet.PROTEIN


@pytest.mark.parametrize("sample", ["family.fasta", "family.sto", "family.pir"])
def test_descriptions(sample):
    assert load(SAMPLES / sample).alignment.descriptions == ["first of three", "", ""]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            ">a\n;note\n1 AC.G ~?\n 7 uoj* ; why\n  >b\nBZX\xa0-ACGT\u2011A",
            [("a", "AC-G-?uoj*"), ("b", "BZX-ACGT-A")],
        ),
        ("a MKVLAAGIVGW\nb MKVIAAG--GW\n", [("a", "MKVLAAGIVGW"), ("b", "MKVIAAG--GW")]),
        ("CLUSTAL\nH. sapiens  ACGT 4\nfly  1 AC-T 3\n", [("H. sapiens", "ACGT"), ("fly", "AC-T")]),
        ("CLUSTAL\n\na AC\nb GT\na CC\nb TT\n", [("a", "ACCC"), ("b", "GTTT")]),
        ("CLUSTAL\n\na AC\na GT\n\na CC\na TT\n", [("a", "ACCC"), ("a", "GTTT")]),
        ("CLUSTAL\n\na AC\nb GT\na CC\n", [("a", "AC"), ("b", "GT"), ("a", "CC")]),
        ("2 4\nsample 1  ACGT\nsample_002AC-T\n", [("sample 1", "ACGT"), ("sample_002", "AC-T")]),
        ("2 4\nHomo sapiens  ACGT\nPan  AC-T\n", [("Homo sapiens", "ACGT"), ("Pan", "AC-T")]),
        ("2 4\nfly AC\nrat GG\n\nfly GT\nrat TT\n", [("fly", "ACGT"), ("rat", "GGTT")]),
        ("2 4\na ACGT\nb ..A.\n", [("a", "ACGT"), ("b", "ACAT")]),
        ("2 4\na ACGT\nb ..G.\n", [("a", "ACGT"), ("b", "--G-")]),
        ("2 3 S\na A\nC C\nG G\nT T\n", [("a", "ACC"), ("G", "GTT")]),
        (
            ">q\nAC-D\n>r\nAefC-Dg\n>s\nAhCWD\n",
            [("q", "A--C-D-"), ("r", "AefC-Dg"), ("s", "Ah-CWD-")],
        ),
        (">a\nccATGc\n>b\nATGcc\n", [("a", "ccATGc"), ("b", "ATGcc-")]),
        (">P1;x\nMKV\n>P1;y\nMRV\n", [("P1;x", "MKV"), ("P1;y", "MRV")]),
        ("1 acgtacgtac gtacgtacgt\n21 acg\n", [("sequence", "acgt" * 5 + "acg")]),
        (
            "#nexus\nbegin data; dimensions ntax=2 nchar=4; format datatype=dna missing=N;\n"
            "matrix\n5'end\nA{AG}\n(C,T)N\n'it''s' AC\nGT;end;",
            [("5'end", "ARYN"), ("it's", "ACGT")],
        ),
    ],
)
def test_dialects(text, expected):
    assert rows(read(text)) == expected


@pytest.mark.parametrize("sample", ["gene.gb", "gene.embl"])
def test_annotated_records(sample):
    alignment = load(SAMPLES / sample).alignment
    assert alignment.names == ["ZZ000001.2"]
    assert alignment.descriptions == ["A made-up gene with two exons"]
    assert alignment.text(0) == "atggcgTTTaaacccgggtaactgactgac"
    (gene,) = alignment.features
    assert (gene.name, gene.colour, gene.type, gene.strand) == ("abcD", "#ff8800", "CDS", -1)
    assert gene.spans == (Span(0, 12, 21), Span(0, 0, 6))
    assert gene.qualifier("gene") == "abcD"


@pytest.mark.parametrize(
    ("sample", "expected"),
    [
        (
            "family.nex",
            {"start": range(4), "third places": range(2, 23, 3), "both": [0, 1, 2, 3, 20, 21]},
        ),
        ("family.meg", {"head": range(12), "tail": range(12, 23)}),
        ("family.sto", {"helix": range(1, 5), "strand": range(9, 13)}),
    ],
)
def test_markup_becomes_features(sample, expected):
    alignment = load(SAMPLES / sample).alignment
    found = zip(alignment.features, columns_of(alignment.features, alignment), strict=True)
    assert {feature.name: list(columns) for feature, columns in found} == {
        name: list(columns) for name, columns in expected.items()
    }


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (">a\nAC\n>b\nAC\n>a\nAC\n", "More than one sequence has the name a."),
        (">a\nAC\n>\nAC\n", "Sequence 2 has no name."),
        (">a\nAC\n>b\n>c\nA\n", "There are no residues in b."),
        (">a\nA-CG\n>b\nACG\n", "gaps were added at the end of b to reach 4 columns"),
        (">a\nMKVLEEPQ\n>b\nMKILEEPQ\n>c\nACGTACGTACGTAC\n", "c looks like nucleotides"),
        (f">a\n{'ACGT' * 9}\n>b\nMKILEEPQ\n>c\n{'ACGT' * 9}\n", "b looks like protein"),
        (f"{'ACGT' * 9}\n>a\nACGT\n", "a sequence above the first one was left out"),
        ("1 2\na AC\n1 2\na GT\n", "several alignments"),
        ("# STOCKHOLM 1.0\na AC\n", "closing '//' is missing"),
        ("#mega\n!Format NTaxa=2;\n#a AC\n", "declares ntaxa=2, but has 1"),
        (
            "#nexus begin data;dimensions nchar=2;matrix a AC;\ncharset x=1-9;",
            "line 2: expected a c",
        ),
    ],
)
def test_warnings(text, warning):
    (found,) = read(text).warnings
    assert warning in found


def test_text_in_another_code_page_is_pointed_out():
    (warning,) = parse(">a белок\nACGT\n".encode("cp1251"), "in").warnings
    assert "--encoding" in warning


def test_unaligned_sequences_are_nothing_to_warn_of():
    assert read(">a\nACGT\n>b\nAC\n").warnings == []


def test_what_saving_would_lose_is_listed():
    assert load(SAMPLES / "family.fasta").dropped == []
    assert read("title\n>a\n;why\nAC\n").dropped == ["the text above the sequences", "comments"]
    assert load(SAMPLES / "family.nex").dropped == ["comments in the matrix"]


def test_the_alphabet_may_be_overridden():
    assert parse(b">a\nACGT\n", "in").alignment.alphabet is Alphabet.DNA
    assert parse(b">a\nACGT\n", "in", alphabet=Alphabet.PROTEIN).alignment.alphabet.size == 20


NEXUS = "#NEXUS\nbegin data;\ndimensions ntax=2 nchar=4;\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Dear Sir,\nhello", "in, line 1: expected sequences in FASTA,"),
        (">a\nAC\n>b\nAC\nA%C\n", "in, line 5: expected a residue or a gap in 'b', but found '%'."),
        (">a\n>b\n", "in has names, but no residues."),
        ("(a,b);", "in holds trees, but no sequences."),
        ("##gff-version 3\n", "holds features (GFF)"),
        ("CLUSTAL W\n\n", "expected sequences in Clustal format, but the file ends"),
        ("CLUSTAL W\n\na AC\nb\n", "line 4: expected a name followed by its residues"),
        ("MSF: 2 Type: N ..\nName: a Len: 2\n", "expected '//' after the list of names"),
        ("Name: a Len: 2\n//\nb AC\n", "line 3: expected one of the names listed above '//'"),
        ("Name: a Len: 2\nName: b Len: 2\n//\na AC\n", "expected the sequence of 'b'"),
        ("2 4\na ACGT\nb ACG\n", "line 3: expected 4 columns in 'b', but found 3."),
        ("3 4\na ACGT\nb ACGT\n", "line 1: expected 3 sequences, but 2 lines follow."),
        ("2 3\na A\nC C\nG G\nT T\n", "fits both interleaved and sequential"),
        (">P1;a\n\nMK*\n>P1;b\n\nMK\n", "line 6: expected '*' at the end of b"),
        (NEXUS + "matrix\na ACGT\nb ACG\n;", "line 6: expected 4 columns (NCHAR) in 'b'"),
        (NEXUS + "matrix\na ACGT\n;", "line 5: expected 2 rows (NTAX), but found 1."),
        (NEXUS + "[open\nmatrix", "']' to close the comment from line 4"),
        (NEXUS + "format datatype=standard;\nmatrix\na 0101;", "a matrix of DNA, RNA or protein"),
        (NEXUS + "format interleave;\nmatrix\na AC\nb AC\nc GT;", "line 8: expected one of the 2"),
        ("#NEXUS\nbegin trees; tree t = (a,b); end;", "holds trees, but no sequences"),
        ("#mega\n!Format DataType=Distance;\n#a\n", "line 2: expected DNA, RNA or protein"),
        ("LOCUS       x 4 bp\nORIGIN\n 1 ac%t\n//\n", "line 3: expected a residue or a gap"),
        ("1000000000 10\na ACGT\n", "1,000,000,000 rows are more than the limit"),
        (
            NEXUS.replace("=4", "=4000000000") + "matrix a A;",
            "more than the limit of 2,000,000,000",
        ),
        pytest.param(
            ">huge\n" + "A" * 100_000 + "\n>s\nA" * 100_000,
            "padded to the length of huge: 100,001 rows of 100,000 columns are more than the limit",
            id="padding",
        ),
    ],
)
def test_errors_say_where_and_what(text, message):
    with pytest.raises(AlignDeskError) as raised:
        read(text)
    assert message in str(raised.value)


def test_records_across_batches_and_the_line_of_a_late_error():
    text = "".join(f">s{n} a>b\n{'ACGT' * 15}\n{'ACGT' * 15}\n" for n in range(10_000))
    alignment = read(text).alignment
    assert alignment.names == [f"s{n}" for n in range(10_000)]
    assert set(alignment) == {"ACGT" * 30}
    with pytest.raises(AlignDeskError, match="line 30,001"):
        read(text + "%")


def test_loading_can_be_cancelled():
    task = Task()
    task.cancel()
    with pytest.raises(Cancelled):
        load(SAMPLES / "family.fasta", task=task)
