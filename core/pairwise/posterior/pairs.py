"""Match probabilities for chosen pairs of sequences."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.pairwise.posterior.chains import Matches, concatenated
from aligndesk.core.pairwise.posterior.matching import probable_matches
from aligndesk.core.pairwise.posterior.model import model_for
from aligndesk.core.pairwise.posterior.profiles import profile_of, sequence_counts
from aligndesk.core.runtime.arrays import U8x1
from aligndesk.core.runtime.task import Task


def match_probabilities(
    sequences: Sequence[U8x1], pairs: Iterable[tuple[int, int]], alphabet: Alphabet, task: Task
) -> list[Matches]:
    """For each pair of indices into `sequences`, the matches with a probability above 0.01.

    The sequences are codes without gaps, of any length. The matches of a pair are ordered by its
    first sequence, then by its second.
    """
    model = model_for(alphabet)

    def probable(pair: tuple[int, int]) -> Matches:
        if not all(len(sequences[row]) for row in pair):
            return concatenated([])
        first, second = (
            profile_of(sequence_counts(sequences[row], alphabet), model) for row in pair
        )
        return probable_matches(first, second, model, task)

    return task.map(probable, pairs)
