import json
import zipfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

from aligndesk.core.io.alignments.files import parse
from aligndesk.core.io.project import journal
from aligndesk.core.io.project.archive import Codec, codecs, field
from aligndesk.core.io.project.contents import MANIFEST, Item, Unreadable, UnreadableAttachment
from aligndesk.core.io.project.reader import is_project, read_project
from aligndesk.core.io.project.writer import write_project
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.model.edits.changes import Batch, Change, Resize, Rotate
from aligndesk.core.model.features import Feature, Kind, Span
from aligndesk.core.model.hidden_columns import HiddenColumns
from aligndesk.core.model.metadata import Attachment, Metadata
from aligndesk.core.runtime import limits
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from tests.helpers import tree_of

VERSION_1 = Path(__file__).parents[1] / "samples" / "version1.aligndesk"
VERSION_2 = VERSION_1.with_stem("version2")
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


def example_2():
    """With all that version 2 added to an alignment."""
    items = example()
    alignment = items[0].content
    alignment.metadata = Metadata({"country": {7: "Côte d'Ivoire", 4: "=1+1"}, "empty": {}})
    alignment.hidden_columns = HiddenColumns(np.array([1, 2, 4]))
    spans, qualifiers = (Span(2, 3, 5), Span(2, 0, 1)), (("transl_table", "11"),)
    alignment.features += (Feature("g", spans, type="CDS", strand=-1, qualifiers=qualifiers),)
    return items


def read(path):
    """The items and the warnings."""
    warnings = []
    return read_project(path, Task(on_warning=warnings.append)), warnings


def saved_again(items, path):
    write_project(path, items, Task())
    return read(path)


def essence(item):
    content = item.content
    if isinstance(content, Alignment):
        extras = content.row_ids, content.alphabet, content.hidden, content.features
        extras += content.metadata, content.hidden_columns
        content = content, content.unaligned, *extras
    else:
        content = content.newick(), content.rooted
    return item.title, item.method, item.parameters, item.view, content


def altered(tmp_path, member, change, original=VERSION_1):
    path = tmp_path / "altered.aligndesk"
    with zipfile.ZipFile(original) as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == member else old.read(name))
    return path


def test_everything_comes_back(tmp_path):
    write_project(tmp_path / "p", example_2(), Task())
    assert list(map(essence, read(tmp_path / "p")[0])) == list(map(essence, example_2()))
    assert is_project(tmp_path / "p")


def test_version_1_opens_for_ever():
    """Never write this sample again; a new version adds one of its own."""
    assert list(map(essence, read_project(VERSION_1, Task()))) == list(map(essence, example()))


def test_version_1_is_saved_as_version_2_and_loses_nothing(tmp_path):
    items, warnings = saved_again(read(VERSION_1)[0], tmp_path / "p")
    assert (list(map(essence, items)), warnings) == (list(map(essence, example())), [])
    with zipfile.ZipFile(tmp_path / "p") as archive:
        assert json.loads(archive.read(MANIFEST))["version"] == 2


def test_version_2_opens_for_ever():
    """Never write this sample again."""
    items, warnings = read(VERSION_2)
    assert (list(map(essence, items)), warnings) == (list(map(essence, example_2())), [])


def test_members_are_plain_text():
    with zipfile.ZipFile(VERSION_1) as archive:
        assert list(parse(archive.read("1.fasta"), "in").alignment) == list(example()[0].content)
        kinds = [item["kind"] for item in json.loads(archive.read(MANIFEST))["items"]]
    assert kinds == ["alignment", "sequences", "tree"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (b'"version": 1', b'"version": 3', "saved by a newer AlignDesk"),
        (b"{", b"[" * 100_000, "is damaged"),
    ],
    ids=range(2),
)
def test_a_manifest_that_cannot_be_used_is_refused(tmp_path, old, new, message):
    with pytest.raises(AlignDeskError, match=message):
        read(altered(tmp_path, MANIFEST, lambda data: data.replace(old, new, 1)))


@pytest.mark.parametrize(
    ("member", "old", "new", "lost", "message"),
    [
        (MANIFEST, b'"rows": 3', b'"rows": 1000000000', 0, "more than the limit"),
        (MANIFEST, b'"rows": 3', b'"rows": 1000000', 0, "too short for 1,000,000 rows"),
        (MANIFEST, b'"2.json"', b'"1.json"', 1, "1.json is missing"),
        (MANIFEST, b'"kind": "tree"', b'"kind": 1', 2, "'kind' is missing or of the wrong type"),
        ("1.fasta", b"AC-Gt", b"AC%Gt", 0, "row 1 is not 5 residues and gaps"),
        ("1.json", b"[7, 2, 4]", b"[7, 7, 4]", 0, "differ in number"),
        ("1.json", b"protein", b"klingon", 0, "is damaged"),
        ("3.nwk", b"(", b")", 2, "is damaged"),
    ],
    ids=range(8),
)
def test_a_damaged_item_costs_only_itself(tmp_path, member, old, new, lost, message):
    items, warnings = read(altered(tmp_path, member, lambda data: data.replace(old, new, 1)))
    (warning,) = warnings
    assert warning.startswith(f"{example()[lost].title} in altered.aligndesk is damaged")
    assert message in warning
    for found in (items, saved_again(items, tmp_path / "p")[0]):
        assert isinstance(found[lost].content, Unreadable)
        for index in {0, 1, 2} - {lost}:
            assert essence(found[index]) == essence(example()[index])


def test_saving_does_not_make_a_member_with_a_bad_checksum_look_sound(tmp_path):
    path = tmp_path / "p"
    write_project(path, example(), Task(), compress=False)
    path.write_bytes(path.read_bytes().replace(b"AC-Gt", b"AC-Ga"))
    items, warnings = saved_again(read(path)[0], path)
    assert [isinstance(item.content, Unreadable) for item in items] == [True, False, False]
    assert len(warnings) == 1


@pytest.mark.parametrize(
    ("old", "new", "spans", "message"),
    [
        (b"[2, 3, 5]", b"[2, 3, 50]", [(2, 3, 5), (2, 0, 1)], "were cut to fit: g."),
        (b"[2, 3, 5]", b"[2, 9, 5]", [(2, 0, 1)], "were cut to fit: g."),
        (b"[2, 3, 5]", b'[2, 3, "x"]', [], "1 damaged annotation could not be read."),
    ],
)
def test_a_damaged_annotation_costs_only_itself(tmp_path, old, new, spans, message):
    items, warnings = read(altered(tmp_path, "1.json", lambda d: d.replace(old, new), VERSION_2))
    anchor, *genes = items[0].content.features
    assert anchor == example()[0].content.features[0]
    assert [span for gene in genes for span in gene.spans] == spans
    assert [warning.endswith(message) for warning in warnings] == [True]


def test_an_unknown_item_is_kept_as_it_is(tmp_path):
    future = {"kind": "hologram", "parts": [{"file": "1.fasta"}], "depth": 3}
    with zipfile.ZipFile(tmp_path / "future", "w") as archive:
        manifest = {"version": 2, "items": [future | {"title": "New"}]}
        archive.writestr(MANIFEST, json.dumps(manifest))
        archive.writestr("1.fasta", b"\x00\xff")
        archive.writestr("unnamed/part", b"more")
    (item,), warnings = read(tmp_path / "future")
    assert "New in future is of a kind that this AlignDesk does not know (hologram)" in warnings[0]

    first, kept, copy = saved_again([example()[0], item, item], tmp_path / "p")[0]
    assert essence(first) == essence(example()[0])
    assert (kept.title, kept.content.record) == ("New", future)
    assert kept.content.members.items() >= {("1.fasta", b"\x00\xff"), ("unnamed/part", b"more")}
    assert copy.content.members[copy.content.record["parts"][0]["file"]] == b"\x00\xff"


@dataclass(frozen=True, eq=False)
class Memo(Attachment):
    text: str


MEMO = Codec(
    "memo",
    Memo,
    lambda memo, writer, _: {"file": writer.add("txt", memo.text)},
    lambda record, reader, _: Memo(record["row_id"], reader.text(field(record, "file", str))),
)


def test_attachments_survive_a_release_that_does_not_know_them(tmp_path, monkeypatch):
    path, items = tmp_path / "p", example()
    items[0].content.attachments = (Memo(7, "one"), Memo(2, "two"), Memo(99, "of a deleted row"))
    with monkeypatch.context() as patch:
        patch.setitem(codecs(), "memo", MEMO)
        write_project(path, items, Task())
    items, warnings = read(path)
    assert [type(each) for each in items[0].content.attachments] == [UnreadableAttachment] * 2
    assert len(warnings) == 2
    write_project(path, items[::-1], Task())
    monkeypatch.setitem(codecs(), "memo", MEMO)
    memos = read(path)[0][-1].content.attachments
    assert [(memo.row_id, memo.text) for memo in memos] == [(7, "one"), (2, "two")]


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
    path.write_bytes(whole[:-2] + bytes(2))  # as a disk may leave it after a power cut
    restored = start.copy()
    journal.replay(path, restored)
    assert list(restored) == states[-2]
