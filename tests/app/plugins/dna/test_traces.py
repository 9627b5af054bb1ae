import numpy as np
import pytest
from Bio.Seq import reverse_complement

from aligndesk import Task
from aligndesk.core.io.project.contents import Item
from aligndesk.core.io.project.reader import read_project
from aligndesk.core.io.project.writer import write_project
from aligndesk.core.sanger.consensus import consensus_sequences
from aligndesk.core.sanger.trace import reads_of
from tests.traces import qualities, scf

GENE = "".join(np.random.default_rng(5).choice(list("ACGT"), 300))


def with_letter(at, letter, text=GENE):
    return text[:at] + letter + text[at + 1 :]


@pytest.fixture
def assembled(user, workbench, tmp_path):
    """Sample a has a conflict at base 151, and sample b a double peak at base 121."""
    reads = {
        "a_F": with_letter(150, "A")[:200],
        "a_R": reverse_complement(with_letter(150, "C")[100:]),
        "b_F": with_letter(120, "Y")[:200],
        "b_R": reverse_complement(with_letter(120, "Y")[100:]),
    }
    for name, text in reads.items():
        (tmp_path / f"{name}.scf").write_bytes(scf(text + "GGGGG", qualities(205, 0, 5)))
    workbench.open_requested.emit(sorted(tmp_path.glob("*.scf")))
    user.wait_for_jobs()
    assert any("Sanger reads" in notice for notice in user.notices)
    user.in_dialog()
    user.trigger("traces.assemble")
    user.wait_for_jobs()
    return workbench.document


def test_the_keys_lead_through_the_doubtful_calls_until_all_are_decided(user, workbench, assembled):
    assert [track.title for track in workbench.view.tracks] == ["Contig", "Trace", "Trace"]
    for place, letter in (((0, 150), "c"), ((2, 120), "Y")):
        user.trigger("traces.next")
        assert tuple(workbench.view.cursor) == place
        user.trigger("traces.call", letter)
    user.trigger("traces.next")
    assert "No conflict" in user.status
    user.trigger("traces.consensus")
    assert user.rows == [with_letter(150, "C"), with_letter(120, "Y")]


def test_trimmed_ends_come_back_in_place(user, workbench, assembled):
    user.in_dialog(lambda dialog: dialog.form.set_values({"quality": 0}))
    user.trigger("traces.trim")
    user.wait_for_jobs()
    assert user.rows[0].startswith(with_letter(150, "A")[:200] + "GGGGG")
    assert user.rows[1] == "-" * 95 + "CCCCC" + with_letter(150, "C")[100:]


def test_a_peak_is_drawn_under_its_base(workbench, assembled, qtbot):
    view = workbench.view
    view.zoom_to(24, 18)
    view.scroll_to(column=100)
    image, tracks = workbench.editor.tracks.grab().toImage(), workbench.editor.tracks
    for top in (31, 121):  # the forward and the reverse read
        for column in range(112, min(125, 100 + tracks.width() // 24)):
            x = round(view.across.at(column)) + 12
            colours = (image.pixelColor(x, top + y) for y in range(2, 16))
            assert any(c.red() > c.green() + 50 for c in colours) == (GENE[column] == "T")


def test_a_project_keeps_the_traces_and_the_decisions(user, assembled, tmp_path):
    user.trigger("traces.next")
    user.trigger("traces.call", "A")
    write_project(tmp_path / "reads.aligndesk", [Item("reads", assembled.alignment)], Task())
    (item,) = read_project(tmp_path / "reads.aligndesk", Task())
    assert consensus_sequences(item.content) == consensus_sequences(assembled.alignment)
    for before, after in zip(
        reads_of(assembled.alignment).values(), reads_of(item.content).values(), strict=True
    ):
        assert np.array_equal(before.trace.signal, after.trace.signal)
        assert (before.turned, before.confirmed) == (after.turned, after.confirmed)


@pytest.mark.parametrize("fits", [True, False])
def test_an_open_file_is_suggested_as_the_reference_if_it_fits(user, workbench, tmp_path, fits):
    flank = "".join(np.random.default_rng(6).choice(list("ACGT"), 500))
    (tmp_path / "gene.fa").write_text(f">gene\n{flank}{reverse_complement(GENE) * fits}{flank}\n")
    for name in ("a_F", "b_F"):
        (tmp_path / f"{name}.scf").write_bytes(scf(GENE))
    workbench.open_requested.emit([tmp_path / "gene.fa"])
    user.wait_for_jobs()
    workbench.open_requested.emit(sorted(tmp_path.glob("*.scf")))
    user.wait_for_jobs()
    (notice,) = workbench.window.notices.notices
    user.in_dialog()
    notice.buttons["Assemble…"].click()
    assert notice in workbench.window.notices.notices  # until it has worked
    user.wait_for_jobs()
    assert notice not in workbench.window.notices.notices
    assert ("gene" in workbench.document.alignment.names) == fits
    user.trigger("traces.consensus")
    user.wait_for_jobs()
    assert workbench.view.across.first == pytest.approx(500 * fits, abs=3)
