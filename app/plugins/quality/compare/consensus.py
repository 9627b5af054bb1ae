"""The consensus of several alignments: open tabs, files, or a new ensemble."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

from aligndesk.app.services.choices import remembered
from aligndesk.app.services.workbench import Workbench
from aligndesk.core.analysis.comparison.multiple import MultipleComparison, compare_multiple
from aligndesk.core.io.alignments.charsets import charset_features
from aligndesk.core.io.alignments.files import load_alignment
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.ensemble import align_ensemble
from aligndesk.core.msa.registry import find_method
from aligndesk.core.runtime.arrays import F64x1, U8x2
from aligndesk.core.runtime.options import Options, option
from aligndesk.core.runtime.task import Task
from aligndesk.widgets.compare.scales import SUPPORT, ScaleScheme, ScaleTrack
from aligndesk.widgets.compare.sources_dialog import SourcesDialog
from aligndesk.widgets.plots.heat_map import HeatMap, HeatMapView
from aligndesk.widgets.plots.window import PictureWindow


@dataclass(frozen=True, kw_only=True)
class EnsembleOptions(Options):
    count: int = option(
        8, "Alignments", "Each takes as long as aligning once.", minimum=2, maximum=100
    )
    method: str = option(
        "auto",
        "Method",
        "The method whose model and guide trees are perturbed.",
        choices={
            "auto": "Automatic",
            "thorough": "Thorough",
            "consistency": "Consistency",
            "progressive": "Progressive",
        },
    )
    seed: int = option(1, "Seed", "Another seed gives other perturbations.", minimum=0)


class _Support(NamedTuple):
    columns: F64x1
    percentages: U8x2


def compare_several(workbench: Workbench) -> None:
    """Ask for tabs and files, and open their consensus."""
    documents, current = list(workbench.documents), workbench.document
    documents.sort(key=lambda document: document is not current)
    dialog = SourcesDialog(
        workbench.window,
        [document.title for document in documents],
        partial(workbench.prompts.files_to_open, "Add Alignments", {}, many=True),
    )
    if not (chosen := dialog.ask()):
        return
    names = [each.name if isinstance(each, Path) else documents[each].title for each in chosen]
    sources = [each if isinstance(each, Path) else documents[each].snapshot() for each in chosen]

    def work(task: Task) -> MultipleComparison:
        alignments = [
            load_alignment(each, task.quiet()) if isinstance(each, Path) else each
            for each in sources
        ]
        return compare_multiple(alignments, names, task)

    workbench.jobs.start("Comparing", work, partial(_show, workbench, Path(names[0]).stem))


def make_ensemble(workbench: Workbench) -> None:
    """Align the current document's sequences several times, and open the consensus."""
    document = workbench.document
    options = workbench.prompts.options(
        "Align an Ensemble",
        EnsembleOptions,
        "ensemble",
        intro="Aligns the sequences several times with slightly different models and guide trees, "
        "and opens the consensus. What the alignments agree on does not depend on those choices.",
        verb="Align",
    )
    if options is None:
        return
    method, sequences, stem = (
        find_method(options.method),
        document.snapshot(),
        Path(document.title).stem,
    )
    parameters = remembered(workbench, method)

    def work(task: Task) -> tuple[MultipleComparison, list[Alignment]]:
        aligning = task.part(0, 0.9)
        members = align_ensemble(
            sequences, options.count, aligning, method, parameters, options.seed
        )
        names = [f"{stem} ({number})" for number in range(1, len(members) + 1)]
        return compare_multiple(members, names, task.part(0.9, 1)), members

    workbench.jobs.start("Align an ensemble", work, lambda found: _show(workbench, stem, *found))


def _show(
    workbench: Workbench, stem: str, found: MultipleComparison, members: Sequence[Alignment] = ()
) -> None:
    """Open the consensus, coloured by support until it is first edited."""
    consensus = found.consensus.copy()
    consensus.features += tuple(charset_features([("Agreed", found.agreed_columns)], consensus))
    document = workbench.show_result(consensus, f"{stem} (consensus)")
    page = workbench.pages.of(document)
    assert page is not None
    view, support = page.editor.view, _Support(found.support, found.percentages)
    scheme, track = ScaleScheme(SUPPORT, lambda _: support), ScaleTrack(SUPPORT, lambda _: support)
    view.restyle(own_scheme=scheme, own_tracks=[track])

    def remove_colours() -> None:
        if view.own_scheme is scheme:
            view.restyle(own_scheme=None, own_tracks=[])

    def open_members() -> None:
        for name, member in zip(found.names, members, strict=True):
            workbench.show_result(member, name)

    document.changed.connect(remove_colours)
    offers = {"Show Differences": partial(_show_differences, workbench, found)}
    offers |= {"Open Each": partial(open_members)} if members else {}
    workbench.notify(found.summary, offers, about=document)


def _show_differences(workbench: Workbench, found: MultipleComparison) -> None:
    title = "Differences Between the Alignments"
    picture = HeatMap([*found.names, "Consensus"], 1 - found.overlap)
    caption = "The share of residue pairs in which two alignments differ (1 − overlap)."
    export = partial(workbench.prompts.export, title, "differences", picture)
    PictureWindow(workbench.window, title, HeatMapView(picture), caption, export).show()
