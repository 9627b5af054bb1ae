"""The commands of a comparison: visiting and taking differences, trees, and the figure."""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QWidget

from aligndesk.app.plugins.quality.compare.session import Session
from aligndesk.app.services.trees import Trees, show_tanglegram
from aligndesk.app.services.workbench import Workbench
from aligndesk.core.analysis.comparison.matching import RowMatch
from aligndesk.core.inference.build import run_tree_method
from aligndesk.core.model.edits.changes import Batch
from aligndesk.core.model.edits.gaps import transplant
from aligndesk.core.model.selection import Block
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted, listed
from aligndesk.widgets.common.report_dialog import show_report
from aligndesk.widgets.compare.figure import ComparisonFigure
from aligndesk.widgets.editor.view import Cell


def go_to_difference(workbench: Workbench, session: Session, *, forwards: bool) -> None:
    """Go to the next or the previous difference, in the row that differs most."""
    view = workbench.view
    side, regions = session.views.index(view), session.agreement.differences
    if not len(regions):
        workbench.status("The two alignments pair all residues alike.")
        return
    edges, place = regions[:, side], view.place_of(view.cursor.column)
    starts = np.minimum(view.alignment.hidden_columns.places(edges[:, 0]), view.across.count - 1)
    number = int(np.searchsorted(starts, place + forwards) - (not forwards)) % len(regions)
    start, stop = edges[number].tolist()
    first, last = view.place_of(start), view.place_of(stop)
    view.viewport.scroll_to(place=first - max(2, (view.across.page - (last - first)) // 2))
    rows = session.agreement.differing_rows(side, start, stop)
    shown = rows[np.isin(rows, view.rows)]
    view.go_to(Cell(int(shown[0]) if len(shown) else view.cursor.row, start))
    where = f"in {listed([view.labels[row] for row in rows], 4)}"
    if start in view.alignment.hidden_columns and first == last:
        where += ", in hidden columns"
    workbench.status(f"Difference {number + 1:,} of {len(regions):,}, mainly {where}", seconds=20)


def take_block(workbench: Workbench, session: Session) -> None:
    """Replace every difference under the cursor or the selection, as one undo step."""
    view, agreement = workbench.view, session.agreement
    side = session.views.index(view)
    regions = session.targeted_differences(view).tolist()
    if not regions:
        workbench.status("The two alignments agree here; F7 goes to the next difference.")
        return
    other, rows = session.documents[1 - side], agreement.match.rows
    edits = [
        transplant(
            view.alignment,
            Block(rows[side], *region[side]),
            other.alignment,
            Block(rows[1 - side], *region[1 - side]),
        )
        for region in reversed(regions)  # so that the other regions keep their columns
    ]
    view.document.apply("Take block", Batch(edits))
    view.go_to(Cell(view.cursor.row, regions[0][side][0]))
    workbench.status(f"Took {counted(len(regions), 'block')} from {other.title}.")


def list_rows(parent: QWidget, match: RowMatch, titles: tuple[str, str]) -> None:
    remarks = [f"Compared {counted(len(match), 'row')}.", *match.remarks(titles, most=None)]
    show_report(parent, "Rows of the Comparison", remarks)


def face_trees(workbench: Workbench, session: Session) -> None:
    both, titles = session.paired(), session.titles
    both[1].alphabet = both[0].alphabet
    choice = workbench.service(Trees).choice.without_supports().suited_to(both[0].alphabet)

    def build(task: Task) -> list[Tree]:
        return [run_tree_method(both[n], choice, task.step(n, 2)).tree for n in (0, 1)]

    workbench.jobs.start(
        "Building both trees",
        build,
        lambda trees: show_tanglegram(workbench, trees[0], trees[1], titles),
    )


def export(workbench: Workbench, session: Session) -> None:
    title = "Export Comparison"
    intro = "The figure has both alignments as they are shown, with the ribbons and the scores."
    if options := workbench.prepare_figure(title, intro, *session.views):
        session.link.remove_highlight()
        figure = ComparisonFigure(session.views, session.agreement, options)
        workbench.prompts.export(title, "comparison", figure)
