import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from aligndesk.app.plugins.metadata import MetadataController

TABLE = "id;country;ct;date\nb;Peru;9,5;03/07/2016\na;Chile;21;01/02/2016\nc;Peru;10;\nz;Fiji;1;\n"


class Table:
    def __init__(self, user):
        self.user = user

    @property
    def panel(self):
        return self.user.workbench.service(MetadataController).panel

    @property
    def columns(self):
        rows = self.user.workbench.document.alignment
        return {title: rows.metadata.values(title, rows.row_ids) for title in rows.metadata.columns}

    def choose(self, title, *answers, cell=None):
        """Choose an entry of the context menu, at a line and column."""
        if cell:
            self.panel.table.setCurrentIndex(self.panel.cells.index(*cell))
        self.user.answers += answers
        (command,) = [
            c for group in self.panel.commands for c in group if c.title.startswith(title)
        ]
        assert command.enabled()
        command.run()

    def press(self, key, modifier=Qt.KeyboardModifier.NoModifier):
        self.panel.table.setFocus()
        self.user.qtbot.keyClick(self.panel.table, key, modifier)


@pytest.fixture
def table(user, tmp_path):
    user.open("ACGT", "ACGA", "ACCT", "ACCA", names="abcd")
    (tmp_path / "t.csv").write_text(TABLE)
    user.trigger("file.import_metadata", [tmp_path / "t.csv"])
    user.wait_for_jobs()
    return Table(user)


def test_importing_says_what_did_not_match_and_can_be_undone(user, table):
    assert table.panel.isVisible()
    assert table.columns["country"] == ["Chile", "Peru", "Peru", ""]
    assert (
        "t.csv has no row for 1 of 4 names: d. 1 row of t.csv matched no name: z." in user.notices
    )
    user.workbench.document.undo_stack.undo()
    assert (table.columns, table.panel.cells.rowCount()) == ({}, 0)


def test_an_ambiguous_date_is_settled_by_the_user(user, table):
    assert any("may be 2016-02-01 or 2016-01-02" in text for text in user.notices)
    table.choose("Read Dates with the Day First", cell=(0, 2))
    assert table.columns["date"] == ["2016-02-01", "2016-07-03", "", ""]


def test_cells_are_typed_cleared_and_pasted(user, table):
    table.panel.cells.setData(table.panel.cells.index(3, 0), " Fiji ")
    table.panel.table.setCurrentIndex(table.panel.cells.index(0, 0))
    table.press(Qt.Key.Key_Delete)
    assert table.columns["country"] == ["", "Peru", "Peru", "Fiji"]
    assert user.rows == ["ACGT", "ACGA", "ACCT", "ACCA"]
    QGuiApplication.clipboard().setText("Mali\t1\nTogo\t2\n")
    table.press(Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    assert (table.columns["country"][:2], table.columns["ct"][:2]) == (["Mali", "Togo"], ["1", "2"])
    QGuiApplication.clipboard().setText("name\thost\nd\tbat\n")
    table.choose("Paste")
    assert table.columns["host"] == ["", "", "", "bat"]


def test_a_column_sorts_selects_and_labels_rows(user, table):
    view = user.workbench.view
    table.choose("Sort", cell=(0, 1))
    assert view.alignment.names == list("bcad")
    table.choose("Sort")
    assert view.alignment.names == list("acbd")
    table.choose("Select", cell=(1, 0))
    assert view.selection.rows.tolist() == [1, 2]
    table.choose("Label")
    assert view.labels == ["Chile", "Peru", "Peru", "d"]


def test_row_colours_follow_edits_and_a_new_title(user, table):
    view = user.workbench.view
    table.choose("Colour", cell=(0, 0))
    assert view.row_colours[1] == view.row_colours[2] != view.row_colours[0]
    assert 3 not in view.row_colours
    table.choose("Rename", "place")
    table.panel.cells.setData(table.panel.cells.index(3, 0), "Chile")
    assert view.row_colours[3] == view.row_colours[0]
    table.choose("Remove")
    assert (view.row_colours, list(table.columns)) == ({}, ["ct", "date"])


def test_a_figure_explains_the_row_colours(user, table, tmp_path):
    def exported():
        user.in_dialog()
        user.trigger("file.export_figure", (tmp_path / "rows.svg", "SVG"))
        return (tmp_path / "rows.svg").read_text()

    assert ">Peru<" not in exported()
    table.choose("Colour", cell=(0, 0))
    figure = exported()
    assert all(f">{text}<" in figure for text in (next(iter(table.columns)), "Chile", "Peru"))


def test_the_table_and_the_colours_come_back_from_a_project(user, table, tmp_path):
    table.choose("Colour", cell=(0, 0))
    columns, colours = table.columns, user.workbench.view.row_colours
    user.trigger("file.save_as", (tmp_path / "p.aligndesk", "AlignDesk project"))
    user.start()
    user.trigger("file.open", [tmp_path / "p.aligndesk"])
    user.wait_for_jobs()
    user.wait_until(lambda: bool(user.workbench.view.row_colours))
    assert (table.columns, user.workbench.view.row_colours) == (columns, colours)


def test_an_exported_table_imports_the_same(user, table, tmp_path):
    table.panel.cells.enter([(0, 0, "=1+1"), (0, 1, "-3")])
    columns = table.columns
    table.choose("Export", (tmp_path / "out.csv", "CSV"))
    assert "a,'=1+1,-3," in (tmp_path / "out.csv").read_text()
    user.open("ACGT", "ACGA", "ACCT", "ACCA", names="abcd")
    user.trigger("file.import_metadata", [tmp_path / "out.csv"])
    user.wait_for_jobs()
    assert table.columns == columns


def test_fields_are_cut_from_names(user):
    user.open("AC", "AG", "AT", names=["x|2007|USA", "y|2009|Peru", "z|2010"])
    Table(user).choose("Cut", 0)
    assert Table(user).columns["year"] == ["2007", "2009", "2010"]
    assert "1 row has another number of fields than the rest, so check z|2010" in user.notices[0]
