"""The commands that decide how the live tree is built."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from aligndesk.app.plugins.trees.controller import TreeController
from aligndesk.app.services.trees import Trees
from aligndesk.app.shell.actions import Action
from aligndesk.core.inference.registry import TreeChoice, tree_methods
from aligndesk.core.phylo.clustering.method import DISTANCE_METHODS
from aligndesk.core.phylo.distance.corrections import (
    CORRECTIONS,
    chosen_correction,
    corrections_for,
)
from aligndesk.core.phylo.distance.options import DELETIONS
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.options import Options, option, options_of
from aligndesk.widgets.common.options_dialog import OptionsDialog
from aligndesk.widgets.common.text import title_case

_USUAL_REPLICATES = 1000


@dataclass(frozen=True, kw_only=True)
class BootstrapOptions(Options):
    replicates: int = option(
        1000, "Replicates", "How often the columns are resampled.", minimum=0, maximum=1_000_000
    )
    ensemble: int = option(
        0,
        "Alternative alignments",
        "Align the sequences in so many other ways, and count how often each branch survives.",
        minimum=0,
        maximum=1000,
    )
    seed: int = option(1, "Seed", "The same seed gives the same supports.", minimum=0)


@dataclass(frozen=True, kw_only=True)
class LikelihoodSupportOptions(BootstrapOptions):
    alrt: int = option(
        1000,
        "SH-aLRT",
        "Replicates of the likelihood-ratio test of each branch against its two alternatives.",
        minimum=0,
        maximum=100_000,
    )


def actions(controller: TreeController) -> list[Action]:
    opened = controller.workbench.has_document
    methods = {name: method.title for name, method in tree_methods().items()}
    distances = {name: correction.title for name, correction in CORRECTIONS.items()}
    return [
        Action(
            "tree.likelihood",
            "&Maximum-Likelihood Tree…",
            partial(_build_for_paper, controller),
            menu="Tree",
            order=1,
            tip="Choose a model, search for the most likely tree, and find its supports",
            enabled=controller.workbench.has_several_rows,
        ),
        Action(
            "tree.pause",
            "Pause Live Updating",
            lambda: controller.live.set_paused(not controller.live.paused),
            menu="Tree",
            order=101,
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
            order=102,
            tip="Build the tree of the alignment as it is now",
            shortcut="F5",
            icon="refresh",
            enabled=opened,
        ),
        Action(
            "tree.stop",
            "Stop Searching",
            lambda: controller.live.stop(),
            menu="Tree/Method",
            order=205,
            tip="End the search, and keep the best tree so far",
            enabled=lambda: opened() and controller.live.searching,
        ),
        Action(
            "tree.bootstrap",
            "Bootstrap…",
            partial(_bootstrap, controller),
            menu="Tree",
            order=2,
            tip="Find each branch's support by resampling the columns, or from other alignments",
            shortcut="Ctrl+B",
            icon="dice-multiple-outline",
            enabled=controller.workbench.has_several_rows,
        ),
        *_choices(controller, "method", "Method", 110, methods),
        Action(
            "tree.options",
            "Options…",
            lambda: _edit_parameters(controller, controller.live.choice),
            menu="Tree/Method",
            order=200,
            tip="Set the parameters of the chosen method",
            enabled=lambda: opened() and bool(options_of(controller.live.method.parameters)),
        ),
        *_choices(controller, "distance", "Distance", 130, distances),
        *_choices(controller, "deletion", "Distance", 140, DELETIONS),
        Action(
            "tree.all_columns",
            "From All Columns",
            partial(_use_columns, controller, selected=False),
            menu="Tree/Distance",
            order=150,
            tip="Build the tree from the whole alignment",
            enabled=opened,
            checked=lambda: opened() and controller.live.columns is None,
            one_of=True,
        ),
        Action(
            "tree.selected_columns",
            "From the Selected Columns",
            partial(_use_columns, controller, selected=True),
            menu="Tree/Distance",
            order=151,
            tip="Build the tree from the columns that are selected now",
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
        choice = TreeChoice.restored(stored | {field: value})
        (_edit_parameters if _asks_first(choice.method.name) else _use)(controller, choice)

    def applies(value: str) -> bool:
        if not workbench.has_document():
            return False
        if field == "method":
            program = tree_methods()[value].program
            return program is None or program.locate() is not None
        if controller.live.method not in DISTANCE_METHODS:
            return False
        alphabet = workbench.document.alignment.alphabet
        return field != "distance" or value in corrections_for(alphabet)

    def is_chosen(value: str) -> bool:
        if not applies(value):
            return False
        if field == "method":
            return controller.live.method.name == value
        chosen = getattr(controller.live.choice.parameters, field)
        if field == "distance":
            chosen = chosen_correction(chosen, workbench.document.alignment.alphabet).name
        return bool(chosen == value)

    return [
        Action(
            f"tree.{field}.{value}",
            title_case(title) + "…" * (field == "method" and _asks_first(value)),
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


def _asks_first(name: str) -> bool:
    method = tree_methods()[name]
    return method.is_slow and bool(options_of(method.parameters))


def _use(controller: TreeController, choice: TreeChoice) -> None:
    controller.workbench.service(Trees).choice = choice.without_supports()
    controller.live.configure(choice.without_supports(), controller.live.columns)
    if choice != choice.without_supports() or choice.method.is_slow:
        controller.live.build(choice)
    controller.reveal_live()


def _edit_parameters(controller: TreeController, choice: TreeChoice) -> None:
    controller.live.require_possible()
    method, parameters = choice.suited_to(controller.live.document.alignment.alphabet)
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


def _build_for_paper(controller: TreeController) -> None:
    stored = controller.workbench.service(Trees).parameters | controller.live.choice.stored()
    usual = {"method": "ml", "bootstrap": _USUAL_REPLICATES, "alrt": _USUAL_REPLICATES}
    _edit_parameters(controller, TreeChoice.restored(stored | usual))


def _use_columns(controller: TreeController, *, selected: bool) -> None:
    live = controller.live
    live.configure(live.choice, controller.workbench.view.selection.columns if selected else None)
    if live.method.is_slow:
        live.build(live.choice)
    controller.reveal_live()


def _update(controller: TreeController) -> None:
    if controller.live.paused and controller.live.outdated and not controller.live.searching:
        controller.live.build(controller.live.choice)
    controller.reveal_live()


def _bootstrap(controller: TreeController) -> None:
    live = controller.live
    live.require_possible()
    likelihood = "alrt" in live.choice.stored()
    kind = LikelihoodSupportOptions if likelihood else BootstrapOptions
    intro = "A support is the percentage of resampled alignments whose tree has that branch."
    intro += " The search runs again, with the ultrafast bootstrap." * likelihood
    prompts = controller.workbench.prompts
    if chosen := prompts.options("Bootstrap", kind, "tree/bootstrap", intro=intro, verb="Run"):
        if chosen.ensemble and live.columns is not None:
            raise AlignDeskError("Alternative alignments have other columns, so use all columns.")
        values = vars(chosen) | {"bootstrap": chosen.replicates}
        live.build(live.choice.changed(**values), chosen.ensemble)
        controller.reveal_live()
