"""Typing a set of isolates and comparing them all: what the command and the window both do."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from aligndesk.core.phylo.clustering.linkage import join
from aligndesk.core.phylo.rooting import midpoint_rooted
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.repeats.edsi.ancestors import Letters
from aligndesk.core.repeats.edsi.common_ancestor import CommonAncestor, Pair
from aligndesk.core.repeats.edsi.costs import SCALE, EventOptions
from aligndesk.core.repeats.edsi.distance import common_ancestors
from aligndesk.core.repeats.history import History, explain
from aligndesk.core.repeats.locus import Locus
from aligndesk.core.repeats.typing.repeat_tables import load_repeat_table
from aligndesk.core.repeats.typing.repeats import Isolate, Repeat
from aligndesk.core.repeats.typing.sources import TypingInput
from aligndesk.core.repeats.typing.typer import Typer
from aligndesk.core.repeats.typing.types import load_type_table
from aligndesk.core.runtime.arrays import Boolx2, F64x2
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.options import Options, option
from aligndesk.core.runtime.task import Task

MOST_ISOLATES = 5000


@dataclass(frozen=True, kw_only=True)
class TableOptions(Options):
    repeat_table: str | None = option(
        None,
        "Repeat table",
        "The names and DNA of the locus's repeats, such as Ridom's sparepeats.fasta.",
        file=True,
        unset="Kreiswirth's spa repeats",
    )
    type_table: str | None = option(
        None,
        "Type table",
        "The names and successions of its types, such as Ridom's spatypes.txt.",
        file=True,
        unset="none, so no spa types",
    )


@dataclass(frozen=True, kw_only=True)
class StudyOptions(EventOptions, TableOptions):
    """The tables of repeats and types, and the costs of the events."""


class RepeatStudy:
    """Isolates with their `distances`, each either `exact` or an upper bound."""

    def __init__(self, isolates: Sequence[Isolate], locus: Locus, budget: int, task: Task) -> None:
        self.isolates, self.locus = tuple(isolates), locus
        self.names = [isolate.name for isolate in isolates]
        self._strings: list[Letters] = [tuple(map(locus.letter, each.repeats)) for each in isolates]
        self._ancestries: dict[Pair, CommonAncestor] = common_ancestors(
            self._strings, locus.costs, budget, task
        )
        self.distances, self.exact = self._matrices()

    @property
    def pairs(self) -> int:
        return len(self.names) * (len(self.names) - 1) // 2

    @property
    def unproven(self) -> int:
        return int((~self.exact).sum()) // 2

    def history(self, first: int, second: int) -> History:
        """The events that explain the distance of two isolates. This calls no kernel."""
        one, other = self._strings[first], self._strings[second]
        if one == other:
            ancestry = CommonAncestor(0, exact=True)
        else:
            ancestry = self._ancestries.get((one, other)) or self._ancestries[other, one].swapped()
        repeats = self.isolates[first].repeats, self.isolates[second].repeats
        return explain(*repeats, ancestry, self.locus)

    def index(self, name: str) -> int:
        if name not in self.names:
            raise AlignDeskError(f"No typed sequence is called {name}.")
        return self.names.index(name)

    def tree(self, task: Task) -> Tree:
        """The neighbour-joining tree, rooted at its midpoint."""
        return midpoint_rooted(join(self.distances, self.names, "nj", task))

    def _matrices(self) -> tuple[F64x2, Boolx2]:
        distinct = {string: k for k, string in enumerate(sorted(set(self._strings)))}
        distances = np.zeros((len(distinct), len(distinct)))
        exact = np.ones(distances.shape, np.bool_)
        for (one, i), (other, j) in combinations(distinct.items(), 2):
            ancestry = self._ancestries[one, other]
            distances[i, j] = distances[j, i] = ancestry.cost / SCALE
            exact[i, j] = exact[j, i] = ancestry.exact
        rows = [distinct[string] for string in self._strings]
        return distances[np.ix_(rows, rows)], exact[np.ix_(rows, rows)]


def run_study(sources: Iterable[TypingInput], options: StudyOptions, task: Task) -> RepeatStudy:
    """Type the entries of the sources and compare them. What cannot be typed gets a warning."""
    table = load_repeat_table(options.repeat_table, task)
    types = load_type_table(options.type_table, table)
    typer = Typer(table, types, task.part(0.0, 0.1, "Typing"))
    entries = [entry for source in sources for entry in source.entries(typer.recognises)]
    if len(entries) > MOST_ISOLATES:
        raise AlignDeskError(
            f"The input has {len(entries):,} entries; at most {MOST_ISOLATES:,} can be compared."
        )
    isolates = typer.isolates(entries)
    new: set[Repeat] = {repeat for each in isolates for repeat in each.repeats if repeat.nearest}
    locus = Locus(table, sorted(new, key=lambda repeat: repeat.dna), options, task)
    return RepeatStudy(isolates, locus, options.budget * 1_000_000, task.part(0.1, 1.0))
