"""The commands that decide how the live tree is built."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from functools import partial

from aligndesk.app.plugins.trees.controller import OPTIONS_KEY, TreeDesk
from aligndesk.app.shell.actions import Action
from aligndesk.core.phylo.clustering.linkage import METHODS
from aligndesk.core.phylo.distance.corrections import MODELS, models_for
from aligndesk.core.phylo.options import DELETIONS, TreeOptions
from aligndesk.core.runtime.options import Options, option, restored
from aligndesk.widgets.common.text import title_case


@dataclass(frozen=True, kw_only=True)
class BootstrapOptions(Options):
    replicates: int = option(
        1000, "Replicates", "How often the columns are resampled.", minimum=1, maximum=1_000_000
    )
    seed: int = option(1, "Seed", "The same seed gives the same supports.", minimum=0)


def actions(desk: TreeDesk) -> list[Action]:
    opened = desk.workbench.has_document
    return [
        Action(
            "tree.pause",
            "Pause Live Updating",
            lambda: desk.live.set_paused(not desk.live.paused),
            menu="Tree",
            order=10,
            tip="Stop the tree from following edits",
            icon="pause",
            enabled=opened,
            checked=lambda: opened() and desk.live.paused,
        ),
        Action(
            "tree.update",
            "Update Tree",
            partial(_update, desk),
            menu="Tree",
            order=20,
            tip="Build the tree of the alignment as it is now",
            shortcut="F5",
            icon="refresh",
            enabled=opened,
        ),
        Action(
            "tree.bootstrap",
            "Bootstrap…",
            partial(_bootstrap, desk),
            menu="Tree",
            order=30,
            tip="Find each branch's support by resampling the columns",
            shortcut="Ctrl+B",
            icon="dice-multiple-outline",
            enabled=desk.workbench.has_several_rows,
        ),
        *_choices(desk, "method", "Method", 100, METHODS),
        *_choices(desk, "distance", "Distance", 110, {n: m.title for n, m in MODELS.items()}),
        *_choices(desk, "deletion", "Distance", 120, DELETIONS),
        Action(
            "tree.all_columns",
            "From All Columns",
            lambda: desk.live.configure(desk.live.options, None),
            menu="Tree/Distance",
            order=130,
            tip="Measure distances over the whole alignment",
            enabled=opened,
            checked=lambda: opened() and desk.live.columns is None,
            one_of=True,
        ),
        Action(
            "tree.selected_columns",
            "From the Selected Columns",
            partial(_use_selected_columns, desk),
            menu="Tree/Distance",
            order=131,
            tip="Measure distances over the columns that are selected now",
            enabled=desk.workbench.has_selection,
            checked=lambda: opened() and desk.live.columns is not None,
            one_of=True,
        ),
    ]


def _choices(
    desk: TreeDesk, field: str, menu: str, order: int, titles: dict[str, str]
) -> list[Action]:
    """An action for each value of one field of the options."""
    workbench = desk.workbench

    def choose(value: str) -> None:
        options = restored(TreeOptions, asdict(desk.live.options) | {field: value})
        workbench.settings.set_options(OPTIONS_KEY, options)
        desk.live.configure(options, desk.live.columns)
        desk.reveal_live()

    def applies(value: str) -> bool:
        return workbench.has_document() and (
            field != "distance" or value in models_for(workbench.document.alignment.alphabet)
        )

    def is_chosen(value: str) -> bool:
        if not workbench.has_document():
            return False
        live = desk.live
        if field == "distance":
            return MODELS[value] is live.model
        return bool(getattr(live.options, field) == value)

    return [
        Action(
            f"tree.{field}.{value}",
            title_case(title),
            partial(choose, value),
            menu=f"Tree/{menu}",
            order=order + place,
            tip=f"Build the tree with: {title}",
            enabled=partial(applies, value),
            checked=partial(is_chosen, value),
            one_of=True,
        )
        for place, (value, title) in enumerate(titles.items())
    ]


def _use_selected_columns(desk: TreeDesk) -> None:
    desk.live.configure(desk.live.options, desk.workbench.view.selection.columns)
    desk.reveal_live()


def _update(desk: TreeDesk) -> None:
    if desk.live.paused and desk.live.outdated:
        desk.live.build()
    desk.reveal_live()


def _bootstrap(desk: TreeDesk) -> None:
    desk.live.require_possible()
    intro = "A support is the percentage of resampled alignments whose tree has that branch."
    prompts = desk.workbench.prompts
    if chosen := prompts.options(
        "Bootstrap", BootstrapOptions, "tree/bootstrap", intro=intro, verb="Run"
    ):
        desk.live.build(chosen.replicates, chosen.seed)
        desk.reveal_live()
