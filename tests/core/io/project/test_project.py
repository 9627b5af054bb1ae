import json
import zipfile
from pathlib import Path

import numpy as np
import pytest

from aligndesk.core.io.alignments.files import parse
from aligndesk.core.io.project import journal
from aligndesk.core.io.project.contents import MANIFEST, Item
from aligndesk.core.io.project.reader import is_project, read_project
from aligndesk.core.io.project.writer import write_project
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.model.edits.changes import Batch, Change, Resize, Rotate
from aligndesk.core.model.features import Feature, Kind, Span
from aligndesk.core.runtime import limits
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from tests.helpers import tree_of

VERSION_1 = Path(__file__).parents[1] / "samples" / "version1.aligndesk"
NEWICK = "((a:1,'b c':2)95:0.5,d:3);"


def example():
    alignment = Alignment.from_sequences(["AC-Gt", "A?CG*", "-----"], ["two\nlines", "", "é >x"])
    alignment.descriptions, alignment.row_ids = ["first", "", ""], [7, 2, 4]
    alignment.alphabet, alignment.hidden = Alphabet.PROTEIN, frozenset({4})
    alignment.features = (
        Feature("f", (Span(7, 0, 2), Span(2, 1, 3)), Kind.ANCHOR, "#aa0000", "n"),
    )
    return [
        Item("aligned", alignment, "dca", {"stop_size": 40}, {"open": True}),
        Item("sequences", parse(b">a\nACGT\n>b\nAC\n", "in").alignment),
        Item("tree", tree_of(NEWICK), "nj"),
    ]


def essence(item):
    content = item.content
    if isinstance(content, Alignment):
        extras = content.row_ids, content.alphabet, content.hidden, content.features
        content = content, content.unaligned, *extras
    else:
        content = content.newick(), content.rooted
    return item.title, item.method, item.parameters, item.view, content


def altered(tmp_path, member, change):
    path = tmp_path / "altered.aligndesk"
    with zipfile.ZipFile(VERSION_1) as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == member else old.read(name))
    return path


def test_everything_comes_back(tmp_path):
    write_project(tmp_path / "p", example(), Task())
    assert list(map(essence, read_project(tmp_path / "p", Task()))) == list(map(essence, example()))
    assert is_project(tmp_path / "p")


def test_version_1_opens_for_ever():
    """Never write this sample again; a new version adds one of its own."""
    assert list(map(essence, read_project(VERSION_1, Task()))) == list(map(essence, example()))


def test_members_are_plain_text():
    with zipfile.ZipFile(VERSION_1) as archive:
        assert list(parse(archive.read("1.fasta"), "in").alignment) == list(example()[0].content)
        kinds = [item["kind"] for item in json.loads(archive.read(MANIFEST))["items"]]
    assert kinds == ["alignment", "sequences", "tree"]


@pytest.mark.parametrize(
    ("member", "old", "new", "message"),
    [
        (MANIFEST, b'"version": 1', b'"version": 2', "saved by a newer AlignDesk"),
        (MANIFEST, b'"rows": 3', b'"rows": 1000000000', "more than the limit"),
        (MANIFEST, b'"rows": 3', b'"rows": 1000000', "too short for 1,000,000 rows"),
        (MANIFEST, b'"2.json"', b'"1.json"', "1.json is missing"),
        (MANIFEST, b'"title": "tree"', b'"title": 1', "'title' is missing or of the wrong type"),
        (MANIFEST, b"{", b"[" * 100_000, "is damaged"),
        ("1.fasta", b"AC-Gt", b"AC!Gt", "row 1 is not 5 residues and gaps"),
        ("1.json", b"[7, 2, 4]", b"[7, 7, 4]", "differ in number"),
        ("1.json", b"[7, 0, 2]", b"[7, 2, 0]", "malformed span"),
        ("1.json", b"protein", b"klingon", "is damaged"),
    ],
    ids=range(10),
)
def test_refusals(tmp_path, member, old, new, message):
    with pytest.raises(AlignDeskError, match=message):
        read_project(altered(tmp_path, member, lambda data: data.replace(old, new, 1)), Task())


def test_a_bomb_is_refused_by_its_declared_size(tmp_path):
    with zipfile.ZipFile(tmp_path / "p", "w") as archive:
        archive.writestr(MANIFEST, "{}")
        archive.getinfo(MANIFEST).file_size = limits.MAX_BYTES + 1
    with pytest.raises(AlignDeskError, match="more than the limit"):
        read_project(tmp_path / "p", Task())


def test_a_journal_cut_anywhere_gives_a_state_that_existed(tmp_path):
    start = Alignment.from_sequences(["ACGT", "AC-T"])
    edited, states, path = start.copy(), [list(start)], tmp_path / "journal"
    edit = Batch([Resize(6), Rotate(np.array([0]), 1, 6, 2), Rotate(np.array([0, 1]), 0, 6, 0)])
    for _ in ("do", "undo", "redo"):
        change = Change()
        edit = edit.apply(edited, change)
        journal.append_entry(path, change.patches, edited.width)
        states.append(list(edited))
    whole, seen = path.read_bytes(), []
    for length in range(len(whole) + 1):
        path.write_bytes(whole[:length])
        restored = start.copy()
        journal.replay(path, restored)
        if seen[-1:] != [list(restored)]:
            seen.append(list(restored))
    assert seen == states
