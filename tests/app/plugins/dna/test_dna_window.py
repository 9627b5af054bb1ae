"""Aligning to a reference, the table of mutations, and the translated view."""

import numpy as np
import pytest
from Bio.Seq import reverse_complement
from PySide6.QtGui import QGuiApplication

from aligndesk import resources
from aligndesk.app.plugins.dna.mutations import MutationController
from aligndesk.core import read
from aligndesk.core.model.edits.residues import overtype
from aligndesk.core.model.selection import Block, Selection
from aligndesk.widgets.editor.describe import describe_cell
from aligndesk.widgets.editor.frame import Frame
from aligndesk.widgets.editor.translated import translated_cells
from aligndesk.widgets.editor.view import Cell

EXAMPLES = resources.FOLDER / "examples"


@pytest.fixture
def panel(user, workbench):
    user.trigger("example.virus")
    user.in_dialog()
    user.trigger("reference.align")
    panel = workbench.service(MutationController).panel
    user.wait_until(lambda: panel.model.lines)
    return panel


def keep_length(dialog):
    dialog.form.set_values({"keep_length": True})


def changes(panel):
    return [line.mutation.text for line in panel.model.lines]


def shown_acids(view):
    cells = translated_cells(Frame.on_screen(view), view.reading)
    letters = np.where(cells.same, ord("."), cells.acids).astype(np.uint8)
    return [
        row[middle].tobytes().decode() for row, middle in zip(letters, cells.middle, strict=True)
    ]


def test_a_mutation_is_selected_in_the_editor(panel, workbench):
    view = workbench.view
    for text, rows, cells in ("1780:GAGCCA", 5, "GAGCCA"), ("env:Q196*", 1, "T"), ("2331", 1, "-"):
        panel.search.setText(text)
        panel.table.selectRow(changes(panel).index(text))
        selected, start, stop = view.selection.hull
        assert len(selected) == rows
        assert view.alignment.text(selected[0])[start:stop].startswith(cells)


def test_the_table_follows_edits_and_the_selection(panel, user, workbench):
    view, letter = workbench.view, np.array([[ord("T")]], np.uint8)
    workbench.edit(view.document, "Type", lambda each: overtype(each, np.array([2]), 90, letter))
    user.wait_until(lambda: "pol:M1L" in changes(panel))
    panel.only_selected.setChecked(True)
    view.select_rows(np.array([16]))
    assert changes(panel)[:2] == ["pol:M46K", "T227A"]
    assert {line.samples[0].name for line in panel.model.lines} == {"sample16"}


def test_exports(panel, user, tmp_path):
    user.trigger("reference.export", (tmp_path / "out.vcf", "VCF"))
    user.wait_for_jobs()
    assert "reference\t227\t.\tT\tA\t" in (tmp_path / "out.vcf").read_text()
    user.in_dialog()
    user.trigger("reference.figure", (tmp_path / "sites.svg", "SVG"))
    user.wait_until((tmp_path / "sites.svg").exists)
    assert all(f">{text}<" in (tmp_path / "sites.svg").read_text() for text in ("env", "sample07"))


def test_adding_by_reference_and_loading_genes(user, workbench, tmp_path):
    reference, *samples = (row.strip("-") for row in read(EXAMPLES / "virus.fasta"))
    user.open(reference, samples[1], names=["reference", "old"])
    user.in_dialog(keep_length)
    user.trigger("reference.align")
    user.wait_for_jobs()
    user.trigger("reference.genes", [EXAMPLES / "virus.gff3"])
    user.wait_for_jobs()
    (tmp_path / "new.fa").write_text(f">new\n{samples[7]}\n")
    user.in_dialog(keep_length)
    user.trigger("reference.add", 1, [tmp_path / "new.fa"])
    panel = workbench.service(MutationController).panel
    user.wait_until(lambda: "env:150:EP" in changes(panel))
    assert workbench.view.alignment.width == len(reference)


def test_the_translation_follows_genes_and_differences(panel, user, workbench):
    view = workbench.view
    user.trigger("view.translate")
    view.scroll_to(column=1780 - 6)
    rows = shown_acids(view)
    assert rows[0][2:4] == "--"
    assert rows[7][:5] == "..EP."
    end = int(view.coordinates.columns_of(0)[2913])  # the reversed gene starts here
    assert describe_cell(view, Cell(0, end)).endswith("cap codon 1: M")
    view.select(Selection.of(Block.of([0], end - 448, end + 2)))
    user.trigger("edit.copy")
    protein = "".join(QGuiApplication.clipboard().text().split()[2:])
    assert (protein[0], len(protein), protein.index("*")) == ("M", 150, 149)


def test_both_levels_and_frameshift_marks(user, workbench, tmp_path):
    gene = read(EXAMPLES / "virus.fasta").text(0)[90:390]
    user.open(gene, gene, gene[:31] + gene[32:], reverse_complement(gene))
    user.trigger("align.codons")
    user.wait_for_jobs()
    view = workbench.view
    height = view.down.size
    user.trigger("view.translate_with_bases")
    assert view.down.size == 2 * height
    first, _, shifted, turned = shown_acids(view)
    assert turned == first
    assert [new for old, new in zip(first, shifted, strict=True) if new != old] == ["!"]
    assert not workbench.editor.grab().isNull()
    user.trigger("view.export_translation", (tmp_path / "p.fasta", "FASTA"))
    assert read(tmp_path / "p.fasta").text(2).startswith(shifted.replace("!", "X"))
    user.trigger("view.translate")
    assert view.down.size == height
