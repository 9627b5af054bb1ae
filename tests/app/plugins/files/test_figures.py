"""Figures and print-outs show what the editor shows."""

import re

from PySide6.QtPrintSupport import QPrintDialog

from aligndesk.core.model.features import Kind
from aligndesk.widgets.common.theme import LIGHT
from aligndesk.widgets.compare.scales import RELIABILITY
from aligndesk.widgets.editor.frame import Frame
from aligndesk.widgets.editor.grid import swatch_colour

ROWS = ["MKVLAAGIWHDEKRPTYFNQ", "MKVL--GIWHDEKRPTYFNQ", "MRVLAEGLWHEEKKPSYFDQ"]


def print_to(user, monkeypatch, path):
    def choose_file(dialog):
        dialog.printer().setOutputFileName(str(path))
        return True

    monkeypatch.setattr(QPrintDialog, "exec", choose_file)
    user.in_dialog()
    user.trigger("file.print")


def test_a_figure_waits_for_the_reliability(user, tmp_path):
    user.open(*ROWS)
    user.trigger("reliability.show")
    user.in_dialog()
    user.trigger("file.export_figure", (tmp_path / "figure.svg", "SVG"))
    trusted = swatch_colour(RELIABILITY.swatches[90].colour, LIGHT).name()
    assert trusted in (tmp_path / "figure.svg").read_text()


def test_a_long_alignment_prints_on_several_pages(user, monkeypatch, tmp_path):
    user.open(*(row * 50 for row in ROWS))
    print_to(user, monkeypatch, tmp_path / "printed.pdf")
    assert len(re.findall(rb"/Type /Page\b", (tmp_path / "printed.pdf").read_bytes())) > 1


def test_printing_to_a_missing_folder_is_reported(user, monkeypatch, tmp_path):
    user.open(*ROWS)
    print_to(user, monkeypatch, tmp_path / "missing" / "printed.pdf")
    (error,) = user.errors
    assert error.startswith("Nothing was printed")


def test_cuts_are_offered_once_and_stay_put_while_scrolling(user, workbench):
    document = user.open(*("W" * 30 * n + row.replace("-", "") * 9 for n, row in enumerate(ROWS)))
    for _ in range(2):
        user.in_dialog()
        user.trigger("method.dca")
        user.wait_for_jobs()
        for notice in list(workbench.window.notices.notices):
            assert not Frame.on_screen(workbench.view).cuts
            notice.buttons["Show Cuts"].click()
    seen = set()
    for column in range(document.alignment.width):
        workbench.view.scroll_to(column=column)
        seen.update((at, cut.name) for at, cut in Frame.on_screen(workbench.view).cuts)
    cuts = [each.name for each in document.alignment.features if each.kind is Kind.CUT]
    assert len(cuts) > 1
    assert [name for _, name in sorted(seen)] == cuts
