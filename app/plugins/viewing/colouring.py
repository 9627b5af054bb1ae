"""What the editor shows: colours and their legend, tracks and annotations."""

from __future__ import annotations

from functools import partial

from aligndesk.app.services.appearance import scheme_action, track_action
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.core.analysis.columns import CONSERVATION
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.model.features import Kind
from aligndesk.widgets.common.text import title_case
from aligndesk.widgets.editor.appearance import Appearance
from aligndesk.widgets.editor.cell_painter import scheme_in_use
from aligndesk.widgets.editor.legend import Legend

_CUTS_OFFERED = "offered/cuts"
_KINDS = {
    Kind.REGION: ("&Regions and Features", "named regions, and features read from files"),
    Kind.CHARSET: ("Character &Sets", "the sets of columns of a NEXUS file"),
    Kind.REPEAT: ("Re&peats", "typed repeats"),
    Kind.ANCHOR: ("&Anchors", "what is pinned or tied"),
    Kind.FRAGMENT: ("&Fragments Used", "the fragments that the last method was anchored by"),
    Kind.CUT: ("&Cuts on the Ruler", "where divide and conquer cut the sequences"),
}


def install(workbench: Workbench) -> None:
    appearance = workbench.appearance
    built_in = Appearance()  # other plug-ins add the actions for their own schemes and tracks
    for order, scheme in enumerate(built_in.schemes.values()):
        workbench.actions.add(scheme_action(workbench, scheme, 200 + order / 10))
    for order, track in enumerate(built_in.tracks.values()):
        workbench.actions.add(track_action(workbench, track, 240 + order))
    for order, (name, measure) in enumerate(CONSERVATION.items()):
        workbench.actions.add(
            Action(
                f"conservation.{name}",
                title_case(measure.title),
                partial(appearance.prefer, conservation=name),
                menu="View/Tracks/Conservation By",
                order=250 + order,
                tip="Choose what the conservation track measures",
                checked=partial(lambda each: appearance.preferences.conservation == each, name),
                one_of=True,
            )
        )
    for order, (kind, (title, what)) in enumerate(_KINDS.items()):
        workbench.actions.add(
            Action(
                f"show.{kind.value}",
                title,
                partial(appearance.toggle_kind, kind),
                menu="View/Annotations",
                order=260 + order,
                tip=f"Show {what}",
                checked=partial(lambda each: each.value in appearance.shown_kinds, kind),
            )
        )
    _add_legend(workbench)
    workbench.edited.connect(partial(_offer_cuts, workbench))


def _offer_cuts(workbench: Workbench, change: Change) -> None:
    """Say that cuts can be shown, the first time that the user gets some."""
    appearance, settings = workbench.appearance, workbench.settings
    if not change.relabelled or settings.get(_CUTS_OFFERED, False):
        return
    if workbench.has_features(Kind.CUT):
        settings.set(_CUTS_OFFERED, True)
        if Kind.CUT.value not in appearance.shown_kinds:
            workbench.notify(
                "View → Annotations marks the cuts on the ruler. Point at one to see whether it "
                "is proven optimal.",
                {"Show Cuts": partial(appearance.show_kind, Kind.CUT)},
            )


def _add_legend(workbench: Workbench) -> None:
    legend = Legend()
    legend.setVisible(workbench.settings.get("legend", False))
    workbench.window.column.insertWidget(2, legend)

    def toggle() -> None:
        legend.setVisible(legend.isHidden())
        workbench.settings.set("legend", not legend.isHidden())

    workbench.actions.refreshed.connect(
        lambda: legend.show_scheme(
            scheme_in_use(workbench.view) if workbench.has_document() else None
        )
    )
    workbench.actions.add(
        Action(
            "view.legend",
            "Show &Legend",
            toggle,
            menu="View/Colours",
            order=210,
            tip="Explain the colours under the alignment",
            icon="palette-outline",
            enabled=workbench.has_document,
            checked=lambda: not legend.isHidden(),
        )
    )
