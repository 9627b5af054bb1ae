"""What is written comes back the same, here and in Biopython, or the writer says what changed."""

import io
import re

import numpy as np
import pytest
from Bio import Align, AlignIO
from hypothesis import given, settings
from hypothesis import strategies as st

from aligndesk.core.io.alignments.charsets import charset_features, columns_of
from aligndesk.core.io.alignments.files import parse, render
from aligndesk.core.io.alignments.registry import FORMATS, format_for
from aligndesk.core.model.alignment import SYMBOLS, Alignment
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.model.features import Feature, Span
from aligndesk.core.runtime.errors import AlignDeskError

WRITABLE = [name for name, each in FORMATS.items() if each.writable]
AWKWARD = ["", "a", "A", "a_2", "a b", "a_b", "1", "12 3", "#x", "//", ">", "'q'", "[c];", "é", "*"]
AWKWARD += ["CLUSTAL", "#NEXUS", "LOCUS", "Name:", "P1;x", "end", "0123456789x", "(a"]


@st.composite
def alignments(draw):
    count, width = draw(st.integers(1, 5)), draw(st.sampled_from([1, 2, 10, 50, 60, 61, 125]))
    random = np.random.default_rng(draw(st.integers(0, 1000)))
    letters = draw(st.sampled_from([SYMBOLS, "ACGT-", "AC---acgu"]))
    texts = ["".join(random.choice(list(letters), width)) for _ in range(count)]
    labels = st.lists(
        st.sampled_from(AWKWARD) | st.text(max_size=14), min_size=count, max_size=count
    )
    return Alignment.from_sequences(texts, draw(labels), descriptions=draw(labels))


def again(alignment, format):
    written = render(alignment, format)
    return parse(written.data, f"out{FORMATS[format].extensions[0]}").alignment, written.changes


@pytest.mark.parametrize("format", WRITABLE)
@settings(max_examples=60)
@given(alignments())
def test_nothing_changes_silently(format, alignment):
    back, changes = again(alignment, format)
    said = " ".join(changes)
    if "capitals" in said or "within insertions" in said or format == "a3m":
        assert [text.upper() for text in back.ungapped()] == [
            t.upper() for t in alignment.ungapped()
        ]
    elif "gaps are left out" in said:
        assert [t.rstrip("-") for t in back] == [t.replace("-", "") for t in alignment]
    elif "letters had to change" in said:
        assert np.array_equal(back.matrix == ord("-"), alignment.matrix == ord("-"))
    else:
        assert list(back) == list(alignment)
    assert (back.names != alignment.names) == bool(re.search("names? had to change", said))
    assert len(set(back.names)) >= len(set(alignment.names))
    if "descriptions" not in said:
        assert [d.split() for d in back.descriptions] == [d.split() for d in alignment.descriptions]


@pytest.mark.parametrize(
    ("format", "theirs"),
    [
        ("fasta", "fasta"),
        ("clustal", "clustal"),
        ("msf", "msf"),
        ("phylip", "phylip-relaxed"),
        ("phylip", "phylip"),
        ("phylip-strict", "phylip"),
        ("phylip-strict", "phylip-sequential"),
        ("nexus", "nexus"),
        ("stockholm", "stockholm"),
        ("pir", "pir"),
    ],
)
@pytest.mark.parametrize("row", ["MKV-LEQBZX*pqFW", "ACGTRYN-acgt?AC", "ACGU-acguACGUNN"])
def test_biopython_reads_the_same(format, theirs, row):
    texts = [row * 9, row[::-1] * 9, "--" + (row * 9)[4:] + "--"]
    alignment = Alignment.from_sequences(texts, ["one", "sp|P1|x", "3-b.c/1"])
    records = AlignIO.read(io.StringIO(render(alignment, format).data.decode()), theirs)
    assert [(r.id, str(r.seq)) for r in records] == list(zip(alignment.names, texts, strict=True))


@pytest.mark.parametrize("format", ["clustal", "msf", "stockholm", "nexus", "phylip", "a2m"])
def test_biopythons_newer_readers_agree(format):
    texts = ["MKV-LEQW" * 9, "MRVALE-W" * 9]
    written = render(Alignment.from_sequences(texts), format)
    assert list(Align.read(io.StringIO(written.data.decode()), format)) == texts


def test_unaligned_sequences_come_back_without_padding():
    text = b">a x\nACGT\n>b\nAC\n>c\n"
    alignment = parse(text, "in").alignment
    assert render(alignment, "fasta").data == text
    assert again(alignment, "pir")[0].unaligned
    assert "end in gaps" in render(alignment, "clustal").changes[-1]


def test_an_alignment_keeps_its_end_gaps():
    text = b">a\nACGT\n>b\nAC--\n"
    assert render(parse(text, "in").alignment, "fasta").data == text
    sequences = parse(text.replace(b"-", b""), "in").alignment
    assert render(sequences.with_layout(sequences.matrix != ord("-")), "fasta").data == text


def test_shortened_names_stay_unique_and_spare_those_that_fit():
    names = ["Drosophila_a", "Drosophila_b", "Drosophila", "Drosophi_2"]
    back, changes = again(Alignment.from_sequences(["AC"] * 4, names), "phylip-strict")
    assert back.names == ["Drosophi_3", "Drosophi_4", "Drosophila", "Drosophi_2"]
    assert changes == [
        "2 names had to change for strict PHYLIP: "
        "'Drosophila_a' as 'Drosophi_3' and 'Drosophila_b' as 'Drosophi_4'."
    ]


def test_a2m_and_a3m_mark_insertions():
    alignment = Alignment.from_sequences(["A--C-", "AcgCT"], ["a", "b"])
    assert render(alignment, "a2m").data == b">a\nA..C-\n>b\nAcgCT\n"
    assert render(alignment, "a3m").data == b">a\nAC-\n>b\nAcgCT\n"
    assert parse(render(alignment, "a2m").data, "in").format == "a2m"


def test_clustal_marks_conservation():
    lines = render(Alignment.from_sequences(["WSCK-L", "wTAF-L"]), "clustal").data.split(b"\n")
    assert lines[-2][16:] == b"*:.  *"


@pytest.mark.parametrize("width", [30, 60_000])
def test_nexus_keeps_charsets_and_the_alphabet(width):
    matrix = np.random.default_rng(1).choice(np.frombuffer(b"ACG-", np.uint8), (12, width))
    alignment = Alignment(map(str, range(12)), matrix, alphabet=Alphabet.PROTEIN)
    sets = [("gene 1", np.arange(2, 12)), ("third", np.arange(2, width, 3))]
    alignment.features = tuple(charset_features(sets, alignment))
    data = render(alignment, "nexus").data
    assert f"charset 'gene 1' = 3-12;\n  charset third = 3-{width}\\3;".encode() in data
    back = parse(data, "in").alignment
    assert back.alphabet is Alphabet.PROTEIN
    assert [c.tolist() for c in columns_of(back.features, back)] == [c.tolist() for _, c in sets]


def test_lost_annotations_are_named():
    alignment = Alignment.from_sequences(["ACGT"])
    alignment.features = (Feature("box", (Span(0, 0, 2),)), Feature("gone", (Span(7, 0, 2),)))
    assert render(alignment, "fasta").changes == ["The FASTA file lacks 1 annotation (box)."]


def test_the_extension_chooses_the_format():
    paths = ["a.ALN", "a.phy.gz", "a.txt", "-", "a.gb"]
    assert list(map(format_for, paths)) == ["clustal", "phylip", "fasta", "fasta", "genbank"]
    with pytest.raises(AlignDeskError, match="does not write GenBank"):
        render(Alignment.from_sequences(["A"]), "genbank")
