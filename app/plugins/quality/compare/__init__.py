"""The second view: another part of the same alignment, or a comparison with another."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from aligndesk.app.plugins.quality.compare import commands, consensus
from aligndesk.app.plugins.quality.compare.commands import list_rows
from aligndesk.app.plugins.quality.compare.controller import CompareController
from aligndesk.app.plugins.quality.compare.session import Session
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action


def install(workbench: Workbench) -> None:
    controller = workbench.service(CompareController)
    _add_openers(workbench, controller)
    _add_commands(workbench, controller)


def _add_openers(workbench: Workbench, controller: CompareController) -> None:
    action = partial(Action, menu="Analyse", enabled=workbench.has_document)
    workbench.actions.add(
        action(
            "compare.open",
            "&Compare With…",
            controller.compare,
            order=100,
            tip="Show another alignment of the same sequences below this one, and how they differ",
            shortcut="Ctrl+K",
            icon="compare-vertical",
        ),
        action(
            "compare.realign",
            "Realign &and Compare…",
            controller.realign,
            order=101,
            tip="Align the sequences afresh by any method, and compare the result with this",
            shortcut="Ctrl+Shift+K",
        ),
        action(
            "compare.several",
            "Compare Se&veral…",
            partial(consensus.compare_several, workbench),
            order=102,
            tip="Compare any number of alignments of the same sequences, and open their consensus",
        ),
        action(
            "compare.ensemble",
            "Align an &Ensemble…",
            partial(consensus.make_ensemble, workbench),
            order=103,
            tip="Make alternative alignments, and open their consensus coloured by its support",
        ),
        action(
            "compare.split",
            "S&plit View",
            controller.toggle_split,
            menu="View/Split View",
            order=700,
            tip="Show another part of the same alignment below",
            shortcut="Ctrl+\\",
            icon="view-split-horizontal",
            checked=controller.is_split,
        ),
        action(
            "compare.switch",
            "Go to the &Other View",
            controller.switch,
            menu="View/Split View",
            order=701,
            tip="Move the focus between the upper and the lower view",
            shortcut="F6",
            enabled=lambda: controller.second() is not None,
        ),
        action(
            "compare.close",
            "Close the Second &View",
            controller.close,
            menu="View/Split View",
            order=702,
            tip="Close the lower view; its alignment stays open in its tab",
            icon="close",
            enabled=lambda: controller.second() is not None,
        ),
    )


def _add_commands(workbench: Workbench, controller: CompareController) -> None:
    def running(command: Callable[[Session], object]) -> Callable[[], bool]:
        """Call `command` with the current page's comparison, if it has one."""
        return lambda: (session := controller.session()) is not None and bool(command(session))

    def typed(command: Callable[[Workbench, Session], object]) -> Callable[[], bool]:
        """Like `running`, but wait until the comparison has caught up with the last edit."""
        return running(lambda session: session.when_current(partial(command, workbench, session)))

    def colour(session: Session) -> None:
        scheme = None if workbench.view.own_scheme else session.scheme
        for view in session.views:
            view.restyle(own_scheme=scheme)

    action = partial(
        Action, menu="Analyse/Comparison", enabled=lambda: controller.session() is not None
    )
    workbench.actions.add(
        action(
            "compare.next",
            "&Next Difference",
            typed(partial(commands.go_to_difference, forwards=True)),
            order=110,
            tip="Go to the next region where the two alignments differ",
            shortcut="F7",
            icon="chevron-right",
        ),
        action(
            "compare.previous",
            "&Previous Difference",
            typed(partial(commands.go_to_difference, forwards=False)),
            order=111,
            tip="Go to the previous region where the two alignments differ",
            shortcut="Shift+F7",
            icon="chevron-left",
        ),
        action(
            "compare.take",
            "&Take This Block From the Other",
            typed(commands.take_block),
            order=112,
            tip="Align the difference at the cursor, or those selected, as the other view does",
            shortcut="Ctrl+F7",
            icon="swap-vertical",
            context=("cells", "ruler"),
        ),
        action(
            "compare.trees",
            "Face the Two &Trees",
            running(partial(commands.face_trees, workbench)),
            order=120,
            tip="Show the trees of both alignments as a tanglegram, with their distance",
            icon="file-tree-outline",
        ),
        action(
            "compare.rows",
            "List the &Rows Left Out",
            running(lambda s: list_rows(workbench.window, s.agreement.match, s.titles)),
            order=121,
            tip="Name the rows that are on one side only, have changed, or were paired by sequence",
        ),
        action(
            "compare.export",
            "&Export Figure…",
            running(partial(commands.export, workbench)),
            order=122,
            tip="Draw both alignments and their ribbons as SVG, PDF or PNG",
            icon="image-outline",
        ),
        action(
            "compare.colour",
            "&Colour by Agreement",
            running(colour),
            order=130,
            tip="Colour each residue by the share of its partners that it has in both alignments",
            checked=running(lambda session: workbench.view.own_scheme is session.scheme),
        ),
        action(
            "compare.link",
            "&Link Scrolling and Cursor",
            running(lambda session: session.link.toggle()),
            order=131,
            tip="Keep both views on the same residues",
            icon="link-variant",
            checked=running(lambda session: session.link.linked),
        ),
        action(
            "compare.core",
            "Score &Upper-Case Columns Only",
            running(Session.toggle_core),
            order=132,
            tip="Count only the lower alignment's upper-case columns in SP, TC and overlap",
            checked=running(lambda session: session.core),
        ),
    )
