"""What the editor shows: colours and their legend, tracks and annotations."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from aligndesk.app.services.appearance import scheme_action, track_action
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.core.analysis.columns import CONSERVATION
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.model.features import Kind
from aligndesk.core.runtime.options import Options, option
from aligndesk.widgets.common.options_dialog import OptionsDialog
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


@dataclass(frozen=True, kw_only=True)
class ColourThreshold(Options):
    percent: int = option(
        50, "Least conservation, %", "At 0, every column is coloured.", minimum=0, maximum=100
    )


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
    workbench.actions.add(
        Action(
            "colours.threshold",
            "Colour Only Conser&ved Columns…",
            partial(_ask_for_threshold, workbench),
            menu="View/Colours",
            order=212,
            tip="Leave the columns below a conservation threshold without colour",
            enabled=workbench.has_document,
            checked=lambda: workbench.has_document() and workbench.view.colour_threshold > 0,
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
                lasts=lambda: Kind.CUT.value not in appearance.shown_kinds,
            )


def _ask_for_threshold(workbench: Workbench) -> None:
    """The editor behind the dialog follows the number."""
    view, before = workbench.view, workbench.view.colour_threshold
    measure = CONSERVATION[workbench.appearance.preferences.conservation].title.lower()
    intro = f"Conservation is that of the track, by {measure}; View → Tracks has other measures."
    first = ColourThreshold(percent=before or ColourThreshold().percent)
    dialog = OptionsDialog(
        workbench.window, "Colour Only Conserved Columns", first, intro=intro, explained=False
    )
    dialog.form.changed.connect(lambda: view.restyle(colour_threshold=dialog.form.values().percent))
    view.restyle(colour_threshold=first.percent)
    chosen = dialog.ask()
    view.restyle(colour_threshold=before if chosen is None else chosen.percent)


def _add_legend(workbench: Workbench) -> None:
    """Colours that stand for a figure, such as reliability, bring their legend with them."""
    legend, settings = Legend(), workbench.settings
    wanted, dismissed = settings.get("legend", False), set[str]()
    workbench.window.column.insertWidget(2, legend)

    def own_scheme() -> str:
        scheme = workbench.view.own_scheme if workbench.has_document() else None
        return scheme.name if scheme else ""

    def is_shown() -> bool:
        return wanted or own_scheme() not in {"", *dismissed}

    def toggle() -> None:
        nonlocal wanted
        if not (wanted := not is_shown()):
            dismissed.add(own_scheme())
        settings.set("legend", wanted)

    def refresh() -> None:
        legend.setVisible(is_shown())
        legend.show_scheme(scheme_in_use(workbench.view) if workbench.has_document() else None)

    workbench.actions.refreshed.connect(refresh)
    workbench.actions.add(
        Action(
            "view.legend",
            "Show &Legend",
            toggle,
            menu="View/Colours",
            order=213,
            tip="Explain the colours under the alignment",
            icon="palette-outline",
            enabled=workbench.has_document,
            checked=is_shown,
        )
    )
