"""Simulating a family, to try methods where the truth is known."""

from __future__ import annotations

from dataclasses import asdict
from functools import partial

from aligndesk.app.services.workbench import Workbench
from aligndesk.app.services.workspace import Workspace
from aligndesk.app.shell.actions import Action
from aligndesk.core.simulation.families import Simulated, SimulationOptions, simulate


def install(workbench: Workbench) -> None:
    def ask() -> None:
        options = workbench.prompts.options(
            "Simulate a Family",
            SimulationOptions,
            "simulate",
            intro="Evolves a random ancestor along a random tree. The sequences and their true "
            "alignment open in two tabs, and the true tree joins the project.",
            verb="Simulate",
        )
        if options is not None:
            workbench.jobs.start("Simulating", partial(simulate, options), partial(show, options))

    def show(options: SimulationOptions, family: Simulated) -> None:
        title, parameters = f"simulated {options.seed}", asdict(options)
        workbench.show_result(family.alignment, f"{title} (true)", "simulate", parameters)
        workbench.service(Workspace).keep_tree(
            family.tree, method="simulate", parameters=parameters
        )
        workbench.show_result(family.alignment.ungapped(), title, "simulate", parameters)

    workbench.actions.add(
        Action(
            "analyse.simulate",
            "Simulate a &Family…",
            ask,
            menu="Analyse",
            order=602,
            tip="Make related sequences whose true alignment and tree are known",
            icon="dice-multiple-outline",
        )
    )
