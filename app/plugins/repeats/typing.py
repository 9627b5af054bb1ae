"""Typing tandem repeats: asking for the isolates, and showing and exporting the result."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from aligndesk import resources
from aligndesk.app.services.trees import Trees
from aligndesk.app.services.workbench import Workbench
from aligndesk.core.io.trees.files import tree_text
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.repeats.report import NO_TYPE_TABLE, part_text
from aligndesk.core.repeats.study import RepeatStudy, StudyOptions, run_study
from aligndesk.core.repeats.typing.sources import TypingInput, read_sources
from aligndesk.core.runtime.task import Task
from aligndesk.widgets.repeats.dialog import Request, StudyDialog
from aligndesk.widgets.repeats.figures import part_figure, tree_figure
from aligndesk.widgets.repeats.window import EXPORTS, StudyWindow

_OPTIONS_KEY = "tandem/options"
_EXAMPLE = "ST-254"  # whose isolates are named after their types
_TABLE_KINDS = {"Tables": ["txt", "csv", "tsv"]}
_INPUT_KINDS = {
    "Sequences and tables": ["fasta", "fa", "fna", "fas", "gb", "gbk", "gz", "txt", "csv", "tsv"]
}
_TEXT_KINDS = {
    "types": {"CSV": ["csv"], "Tab-separated": ["tsv"]},
    "distances": {"CSV": ["csv"], "Tab-separated": ["tsv"], "PHYLIP": ["phy", "dist"]},
    "tree": {"Newick": ["nwk"]},
    "pair": {"Text": ["txt"]},
}


class _Outcome(NamedTuple):
    study: RepeatStudy
    tree: Tree | None
    messages: list[str]


class StudyController:
    def __init__(self, workbench: Workbench) -> None:
        self._workbench = workbench
        self._last: Request | None = None

    def ask(self) -> None:
        """The dialog starts with the last input, or the first time with the open DNA."""
        self._ask(self._last or Request("document"))

    def run_example(self) -> None:
        text = (resources.FOLDER / "tandem/st254.txt").read_text("utf-8")
        self._start(Request("text", text=text), StudyOptions(), _EXAMPLE)

    def _ask(self, request: Request, options: StudyOptions | None = None) -> None:
        workbench = self._workbench
        dialog = StudyDialog(
            workbench.window,
            options or workbench.settings.options(_OPTIONS_KEY, StudyOptions),
            request,
            workbench.document.title if workbench.has_nucleotides() else None,
            partial(workbench.prompts.files_to_open, "Open Isolates", _INPUT_KINDS, many=True),
        )
        if (chosen := dialog.ask()) is not None:
            workbench.settings.set_options(_OPTIONS_KEY, chosen)
            self._last = dialog.request
            self._start(self._last, chosen, self._title(self._last))

    def _title(self, request: Request) -> str:
        if request.kind == "document":
            return self._workbench.document.title
        if request.kind == "text":
            return "pasted text"
        return request.files[0].name if len(request.files) == 1 else f"{len(request.files)} files"

    def _start(self, request: Request, options: StudyOptions, title: str) -> None:
        sources = [TypingInput(request.text, "The text")]
        if request.kind == "document":
            alignment = self._workbench.document.alignment
            rows = zip(alignment, alignment.names, strict=True)
            sources = [TypingInput(text, name, is_sequence=True) for text, name in rows]
        self._run(request, sources, options, title)

    def _run(
        self, request: Request, sources: list[TypingInput], options: StudyOptions, title: str
    ) -> None:
        workbench, is_example = self._workbench, title == _EXAMPLE

        def work(task: Task) -> _Outcome:
            messages: list[str] = []
            noting = replace(task, on_warning=messages.append)
            given = read_sources(request.files, noting) if request.kind == "files" else sources
            study = run_study(given, options, noting)
            return _Outcome(study, study.tree(task) if study.pairs else None, messages)

        def show(outcome: _Outcome) -> None:
            window = StudyWindow(workbench.window, title, outcome.study, outcome.messages)
            window.change_requested.connect(partial(self._ask, request, options))
            window.export_requested.connect(partial(self._export, window, outcome.tree, title))
            if options.type_table is None and not is_example:
                window.notices.post(NO_TYPE_TABLE, {"Choose Table…": partial(add_table, window)})
            if outcome.tree is not None:
                show_tree = partial(
                    workbench.service(Trees).show, outcome.tree, f"Repeats: {title}"
                )
                window.tree_requested.connect(show_tree)
                show_tree()
            window.show()

        def add_table(window: StudyWindow) -> None:
            for path in workbench.prompts.files_to_open("Table of Types", _TABLE_KINDS):
                chosen = replace(options, type_table=str(path))
                workbench.settings.set_options(_OPTIONS_KEY, chosen)
                window.close()
                self._run(request, sources, chosen, title)

        def offer(outcome: _Outcome) -> None:
            text = f"The repeats of {title} have been typed."
            workbench.when_welcome(text, "Show", partial(show, outcome))

        workbench.jobs.start("Tandem repeats", work, offer)

    def _export(self, window: StudyWindow, tree: Tree | None, title: str, part: str) -> None:
        if part == "tree" and tree is not None:
            figure, as_text = tree_figure(tree), partial(tree_text, tree)
        else:
            figure = part_figure(window.study, part, window.pair)
            as_text = partial(part_text, window.study, part, window.pair)
        stem = f"{Path(title).stem}-{part}"
        self._workbench.prompts.export(
            f"Export {EXPORTS[part]}", stem, figure, _TEXT_KINDS[part], as_text
        )
