"""Repeats as letters of the alphabet in which distances are searched."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np

from aligndesk.core.model.translation import translate
from aligndesk.core.repeats.edsi.costs import EventOptions, cost_model
from aligndesk.core.repeats.typing.repeats import Repeat, RepeatTable
from aligndesk.core.runtime.task import Task

_CODING_SHARE = 0.9  # of a table's repeats that must be whole codons; a few may be frameshifts


class Locus:
    """The repeats that an ancestor may have had, which are the table's and the `new` ones."""

    def __init__(
        self, table: RepeatTable, new: Iterable[Repeat], options: EventOptions, task: Task
    ) -> None:
        whole_codons = sum(len(repeat.dna) % 3 == 0 for repeat in table.repeats)
        self.coding = options.mutations == "amino-acids" or (
            options.mutations == "auto" and whole_codons >= _CODING_SHARE * len(table.repeats)
        )
        self._examples: list[Repeat] = []
        self._letters: dict[str, int] = {}
        spellings: dict[str, int] = {}
        for repeat in (*table.repeats, *new):
            spelling = _peptide(repeat.dna) if self.coding else repeat.dna
            if spelling not in spellings:
                spellings[spelling] = len(spellings)
                self._examples.append(repeat)
            self._letters[repeat.dna] = spellings[spelling]
        self.spellings = list(spellings)
        self.costs = cost_model(self.spellings, options, task)

    def letter(self, repeat: Repeat) -> int:
        return self._letters[repeat.dna]

    def example(self, letter: int) -> Repeat:
        """The first repeat that counts as this letter."""
        return self._examples[letter]

    def mutation(self, one: Repeat, other: Repeat) -> int:
        return int(self.costs.mutation[self.letter(one), self.letter(other)])


def _peptide(dna: str) -> str:
    """An incomplete last codon is an X, so that a frameshift is never silent."""
    return translate(np.frombuffer(dna.encode(), np.uint8)).tobytes().decode()
