"""The aligner and the genetic code that the user chose last, which several plug-ins follow."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from functools import partial
from typing import Any

from aligndesk.app.services.workbench import Workbench
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.translation import genetic_codes
from aligndesk.core.msa.method import Method, Result
from aligndesk.core.msa.registry import DEFAULT_METHOD, available_methods, find_method
from aligndesk.core.msa.run import run_method
from aligndesk.core.runtime.options import Options
from aligndesk.core.runtime.task import Task
from aligndesk.widgets.aligning.align_dialog import AlignDialog


@dataclass(frozen=True)
class Choice:
    """A method with its parameters. Calling it aligns; with a `genetic_code`, by translation."""

    method: Method[Any]
    parameters: Options
    genetic_code: int | None = None
    may_turn: bool = False  # whether aligning by codons may reverse-complement rows

    @property
    def provenance(self) -> tuple[str, dict[str, Any]]:
        code = {} if self.genetic_code is None else {"genetic_code": self.genetic_code}
        return self.method.name, asdict(self.parameters) | code

    def __call__(self, sequences: Alignment, task: Task) -> Result:
        if self.genetic_code is None:
            return run_method(sequences, self.method, self.parameters, task)
        from aligndesk.core.msa.codons.aligning import align_codons

        code, may_turn = self.genetic_code, self.may_turn
        return align_codons(
            sequences, self.method, self.parameters, task, code=code, may_turn=may_turn
        )


def remembered(workbench: Workbench, method: Method[Any]) -> Options:
    options: Options = workbench.settings.options(f"method/{method.name}", method.parameters)
    return options


def default_choice(workbench: Workbench) -> Choice:
    method = find_method(DEFAULT_METHOD)
    return Choice(method, remembered(workbench, method))


def ask_for_method(workbench: Workbench, title: str, first: str = "") -> Choice | None:
    """Show the Align dialog, starting at the method `first` or else at the one last used."""
    methods, settings = available_methods(), workbench.settings
    start = methods.get(first or settings.get("method/last", "")) or next(iter(methods.values()))
    dialog = AlignDialog(
        workbench.window,
        title,
        list(methods.values()),
        start,
        partial(remembered, workbench),
        workbench.document.alignment,
    )
    dialog.codons.setVisible(workbench.has_nucleotides())
    parameters = dialog.ask()
    if parameters is None:
        return None
    settings.set("method/last", dialog.method.name)
    settings.set_options(f"method/{dialog.method.name}", parameters)
    code = chosen_code(workbench) if dialog.codons.isChecked() else None
    return Choice(dialog.method, parameters, code)


def chosen_code(workbench: Workbench) -> int:
    """The NCBI number of the genetic code."""
    code = workbench.settings.get("genetic_code", 1)
    return code if code == 1 or code in genetic_codes() else 1


def choose_code(workbench: Workbench, code: int) -> None:
    workbench.settings.set("genetic_code", code)
