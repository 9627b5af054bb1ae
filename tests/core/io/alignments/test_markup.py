"""Saving in the same format keeps a file's other contents wherever they still hold."""

import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest

import aligndesk
from aligndesk.core.io.alignments.files import load, parse, render
from aligndesk.core.io.project.contents import Item
from aligndesk.core.io.project.reader import read_project
from aligndesk.core.io.project.writer import write_project
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.edits.changes import (
    Change,
    DeleteRows,
    InsertColumns,
    Overwrite,
    Rename,
    ReorderRows,
)
from aligndesk.core.model.edits.residues import delete_columns, reverse_complement
from aligndesk.core.model.edits.rows import insert_rows
from aligndesk.core.runtime.task import Task

ORDINARY = Path(__file__).parents[1] / "ordinary"
NEXUS = """#NEXUS
[From our survey]

begin data;
  dimensions ntax=4 nchar=9;
  format datatype=dna missing=? gap=-;
  matrix
a ACGTACGTA
b ACGTACGAA
c ACCT-CGAA
d ACCTACGAT
  ;
end;

begin sets;
  charset head = 1-3;
  charpartition parts = one: head, two: 4-9;
  taxset ingroup = a 2-3;
end;

begin trees;
  tree best = [&U] ((a:1,b:1)97:1,c:1,d:1);
end;

begin mrbayes;
  charset tail = 4-.; [the rest]
  outgroup d;
  lset nst=6;
end;
"""
STOCKHOLM = """# STOCKHOLM 1.0
#=GF ID   hairpin
#=GF SQ   3
#=GS a AC X1
a            GGCAAAGCC
#=GR a PP    123456789
b            GGCA-AGCC
#=GR b SS    <<<._.>>>
c            GGCAAAGCU
#=GC SS_cons <<<___>>>
//
"""


def saved(text, *edits, format=None):
    """The file after these edits, with single spaces, and what the writer reported."""
    loaded = parse(text.encode(), "in")
    for edit in edits:
        (edit(loaded.alignment) if callable(edit) else edit).apply(loaded.alignment, Change())
    written = render(loaded.alignment, format or loaded.format)
    assert parse(written.data, "out").warnings == []
    return " ".join(written.data.decode().split()), " ".join(written.changes)


def without(*columns):
    return lambda alignment: delete_columns(alignment, np.array(columns))


@pytest.mark.parametrize("text", [NEXUS, STOCKHOLM])
def test_an_unchanged_file_is_written_as_it_was(text):
    loaded = parse(text.encode(), "in")
    written = render(loaded.alignment, loaded.format)
    assert (written.data.decode(), written.changes, loaded.dropped) == (text, [], [])


@pytest.mark.parametrize(
    ("edits", "kept", "lost"),
    [
        ([without(0, 4)], ["head = 1-2;", "one: head, two: 3-7;"], ""),
        ([without(0)], ["tail = 3-8;", "((a:1,b:1)97:1"], ""),
        ([InsertColumns(np.array([5]))], ["two: 4-10;"], ""),
        ([without(0, 1, 2)], ["tail = 1-6;"], "the CHARPARTITION command and the set head"),
        ([Rename(3, "d 1", "")], ["c:1,'d 1':1)", "outgroup 'd 1';", "= a 2-3;"], ""),
        ([ReorderRows(np.array([3, 2, 1, 0]))], ["ingroup = a b c;"], ""),
        ([DeleteRows(np.array([1]))], ["ingroup = a c;", "outgroup d;"], "the TREES block"),
        ([DeleteRows(np.array([3]))], ["charset tail"], "the TREES block and the MRBAYES block"),
        (
            [lambda a: insert_rows(a, Alignment.from_sequences(["ACGTACGTA"]), 0)],
            ["ingroup = a b c;"],
            "the TREES block",
        ),
    ],
)
def test_nexus_blocks_follow_edits_or_are_reported(edits, kept, lost):
    text, changes = saved(NEXUS, *edits)
    assert all(piece in text for piece in kept), text
    assert changes == (f"Not carried over: {lost}." if lost else "")
    assert ("begin trees" in text) == ("TREES" not in lost)


def test_a_translated_tree_follows_a_new_name():
    trees = "begin trees; translate 1 a, 2 b, 3 c, 4 d; tree t = ((1,2),3,4); end;"
    text, _ = saved(NEXUS + trees, Rename(1, "z", ""), ReorderRows(np.array([3, 2, 1, 0])))
    assert "translate 1 a, 2 z, 3 c, 4 d; tree t = ((1,2),3,4);" in text


def test_an_unknown_block_is_kept_only_while_nothing_has_changed():
    notes = "begin notes; text character=5 text='odd'; end;"
    assert notes in saved(NEXUS + notes)[0]
    assert "the NOTES block" in saved(NEXUS + notes, without(0))[1]


def test_sets_of_a_long_alignment_survive_the_loss_of_its_first_row():
    rows = "".join(f"s{n} {'ACG' * 10_000}\n" for n in range(12))
    text = f"#NEXUS\nbegin data; dimensions ntax=12 nchar=30000; matrix\n{rows};end;\n"
    text += "begin sets; charset one = 1-30000\\3; charset three = 3-30000\\3; end;"
    written, _ = saved(text, DeleteRows(np.array([0])), without(0, 1, 2))
    assert "one = 1-29995\\3; charset three = 3-29997\\3;" in written


@pytest.mark.parametrize(
    ("edits", "kept", "lost"),
    [
        ([without(0, 3)], ["a PP 2356789", "b SS <<..>>.", "SS_cons <<__>>."], ""),
        ([InsertColumns(np.array([1]))], ["a PP 1.23456789", "SS_cons <.<<___>>>"], ""),
        ([DeleteRows(np.array([1])), Rename(0, "z", "")], ["SQ 2 #=GS z AC X1 z GGC"], ""),
        (
            [Overwrite(np.array([1]), 3, np.frombuffer(b"-A", np.uint8)[None])],
            ["b GGC-AAGCC #=GR b SS <<<...>>>", "SS_cons <<<___>>>"],
            "",
        ),
        ([lambda a: reverse_complement(a, np.array([0]))], ["SS_cons <<<___>>>"], "#=GR PP"),
    ],
)
def test_stockholm_marks_follow_their_residues(edits, kept, lost):
    text, changes = saved(STOCKHOLM, *edits)
    assert all(piece in text for piece in kept), text
    assert changes == (f"Not carried over: {lost}." if lost else "")


def test_marks_of_columns_that_were_torn_apart_are_reported():
    text = "# STOCKHOLM 1.0\na AC-\nb AC-\n#=GC RF xy.\n//\n"
    written, changes = saved(
        text, Overwrite(np.array([1]), 1, np.frombuffer(b"-C", np.uint8)[None])
    )
    assert "#=GC RF x.." in written
    assert changes == "Not carried over: the #=GC marks of 1 realigned column."


def test_another_format_reports_all_of_the_markup():
    assert saved(NEXUS, format="fasta")[1].endswith(
        "Not carried over: comments, the CHARPARTITION command, the TAXSET command, "
        "the TREES block and the MRBAYES block."
    )


@pytest.mark.parametrize("text", [NEXUS, STOCKHOLM])
def test_markup_survives_a_project(tmp_path, text):
    loaded = parse(text.encode(), "in")
    delete_columns(loaded.alignment, np.array([4])).apply(loaded.alignment, Change())
    write_project(tmp_path / "p", [Item("in", loaded.alignment)], Task())
    (item,) = read_project(tmp_path / "p", Task())
    assert render(item.content, loaded.format) == render(loaded.alignment, loaded.format)


def test_commands_read_the_items_of_a_project(cli):
    path = ORDINARY.parent / "samples/version1.aligndesk"
    first, second, tree = read_project(path, Task())
    assert "only the first was read" in cli("convert", path).err
    assert load(f"{path}#1").alignment == first.content
    assert load(f"{path}#2").alignment == load(f"{path}#{second.title}").alignment == second.content
    assert "has no alignment 3" in cli("convert", f"{path}#3").err
    assert aligndesk.read_tree(path).newick() == tree.content.newick()


def test_trim_and_align_keep_what_holds_and_report_the_rest(cli):
    path = ORDINARY / "trim_drops_blocks.nex"
    trimmed = cli("trim", path, "--format", "nexus")
    for kept in ("g1 = 1-3;", "g2 = 4-9;", "P=1: g1, 2: g2;", "taxset o", "tree t=", "nst=6"):
        assert kept in trimmed.out
    assert "Not carried over: the set gone." in trimmed.err
    assert "tree t=((a,b),c,d)" in cli("align", path, "--format", "nexus").out
    assert "the TREES block and the MRBAYES block" in cli("align", path).err


@pytest.mark.parametrize("command", ["convert", "trim", "align"])
def test_every_command_that_rewrites_a_file_reports_what_was_never_read(cli, command):
    assert "Not carried over: the rest" in cli(command, ORDINARY / "mixed_datatype.nex").err


def test_real_files_keep_their_markup(shared):
    paths = [
        path
        for pattern in ("*/*.nex*", "*/*.seed.txt", "*/stockholm_extensive", "*/stockholm.good*")
        for path in (shared / "data/formats").glob(pattern)
    ]
    assert len(paths) > 10
    for path in paths:
        loaded = load(path)
        written = render(loaded.alignment, loaded.format)
        back = parse(written.data, "out").alignment
        assert back == loaded.alignment, path.name
        assert render(back, loaded.format).data == written.data, path.name


@pytest.mark.skipif(not shutil.which("hmmbuild"), reason="HMMER is not installed")
def test_hmmer_takes_trimmed_markup(tmp_path):
    loaded = parse(STOCKHOLM.encode(), "in")
    delete_columns(loaded.alignment, np.array([0])).apply(loaded.alignment, Change())
    (tmp_path / "in.sto").write_bytes(render(loaded.alignment, "stockholm").data)
    command = ["hmmbuild", "--rna", "out.hmm", "in.sto"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    assert "NAME  hairpin" in (tmp_path / "out.hmm").read_text()
