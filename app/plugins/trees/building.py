"""The commands that decide how the live tree is built."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from aligndesk.app.plugins.trees.controller import TreeController
from aligndesk.app.services.trees import Trees
from aligndesk.app.shell.actions import Action
from aligndesk.core.phylo.distance.corrections import (
    CORRECTIONS,
    chosen_correction,
    corrections_for,
)
from aligndesk.core.phylo.distance.options import DELETIONS
from aligndesk.core.phylo.registry import TreeChoice, tree_methods
from aligndesk.core.runtime.options import Options, option, options_of
from aligndesk.widgets.common.options_dialog import OptionsDialog
from aligndesk.widgets.common.text import title_case


@dataclass(frozen=True, kw_only=True)
class BootstrapOptions(Options):
    replicates: int = option(
        1000, "Replicates", "How often the columns are resampled.", minimum=1, maximum=1_000_000
    )
    seed: int = option(1, "Seed", "The same seed gives the same supports.", minimum=0)


def actions(controller: TreeController) -> list[Action]:
    opened = controller.workbench.has_document
    methods = {name: method.title for name, method in tree_methods().items()}
    distances = {name: correction.title for name, correction in CORRECTIONS.items()}
    return [
        Action(
            "tree.pause",
            "Pause Live Updating",
            lambda: controller.live.set_paused(not controller.live.paused),
            menu="Tree",
            order=10,
            tip="Stop the tree from following edits",
            icon="pause",
            enabled=opened,
            checked=lambda: opened() and controller.live.paused,
        ),
        Action(
            "tree.update",
            "Update Tree",
            partial(_update, controller),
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
            partial(_bootstrap, controller),
            menu="Tree",
            order=30,
            tip="Find each branch's support by resampling the columns",
            shortcut="Ctrl+B",
            icon="dice-multiple-outline",
            enabled=lambda: (
                controller.workbench.has_several_rows()
                and "bootstrap" in controller.live.choice.stored()
            ),
        ),
        *_choices(controller, "method", "Method", 100, methods),
        Action(
            "tree.options",
            "Options…",
            partial(_edit_parameters, controller),
            menu="Tree/Method",
            order=200,
            tip="Set the parameters of the chosen method",
            enabled=lambda: opened() and bool(options_of(controller.live.choice.method.parameters)),
        ),
        *_choices(controller, "distance", "Distance", 110, distances),
        *_choices(controller, "deletion", "Distance", 120, DELETIONS),
        Action(
            "tree.all_columns",
            "From All Columns",
            lambda: controller.live.configure(controller.live.choice, None),
            menu="Tree/Distance",
            order=130,
            tip="Measure distances over the whole alignment",
            enabled=opened,
            checked=lambda: opened() and controller.live.columns is None,
            one_of=True,
        ),
        Action(
            "tree.selected_columns",
            "From the Selected Columns",
            partial(_use_selected_columns, controller),
            menu="Tree/Distance",
            order=131,
            tip="Measure distances over the columns that are selected now",
            enabled=controller.workbench.has_selection,
            checked=lambda: opened() and controller.live.columns is not None,
            one_of=True,
        ),
    ]


def _choices(
    controller: TreeController, field: str, menu: str, order: int, titles: dict[str, str]
) -> list[Action]:
    """An action for each value of one field of the options."""
    workbench = controller.workbench

    def choose(value: str) -> None:
        stored = workbench.service(Trees).parameters | controller.live.choice.stored()
        _use(controller, TreeChoice.restored(stored | {field: value}))

    def applies(value: str) -> bool:
        if not workbench.has_document() or field not in controller.live.choice.stored():
            return False
        alphabet = workbench.document.alignment.alphabet
        return field != "distance" or value in corrections_for(alphabet)

    def is_chosen(value: str) -> bool:
        if not applies(value):
            return False
        chosen = controller.live.choice.stored()[field]
        if field == "distance":
            chosen = chosen_correction(chosen, workbench.document.alignment.alphabet).name
        return bool(chosen == value)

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


def _use(controller: TreeController, choice: TreeChoice) -> None:
    controller.workbench.service(Trees).choice = choice.without_supports()
    controller.live.configure(choice.without_supports(), controller.live.columns)
    if choice != choice.without_supports() or not choice.method.live:
        controller.live.build(choice)
    controller.reveal_live()


def _edit_parameters(controller: TreeController) -> None:
    method, parameters = controller.live.choice
    window, title = controller.workbench.window, title_case(method.title)
    dialog = OptionsDialog(
        window,
        title,
        parameters,
        intro=method.description,
        verb="Build",
        subject=controller.live.document.alignment,
    )
    if (chosen := dialog.ask()) is not None:
        _use(controller, TreeChoice(method, chosen))


def _use_selected_columns(controller: TreeController) -> None:
    controller.live.configure(controller.live.choice, controller.workbench.view.selection.columns)
    controller.reveal_live()


def _update(controller: TreeController) -> None:
    if controller.live.paused and controller.live.outdated:
        controller.live.build(controller.live.choice)
    controller.reveal_live()


def _bootstrap(controller: TreeController) -> None:
    controller.live.require_possible()
    intro = "A support is the percentage of resampled alignments whose tree has that branch."
    prompts = controller.workbench.prompts
    if chosen := prompts.options(
        "Bootstrap", BootstrapOptions, "tree/bootstrap", intro=intro, verb="Run"
    ):
        live = controller.live
        live.build(live.choice.changed(bootstrap=chosen.replicates, seed=chosen.seed))
        controller.reveal_live()
