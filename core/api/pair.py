"""Weighing all alignments of two sequences."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from aligndesk.core.api.inputs import AlignmentLike, as_alignment, options_from, task_for
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP, Alphabet
from aligndesk.core.model.requirements import require_aligned, require_two
from aligndesk.core.runtime.arrays import F64x1
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import listed


class PairEnsemble(NamedTuple):
    """What `pair` finds.

    Attributes:
        alignment: An optimal alignment.
        score: Its score.
        log_z: The logarithm of the partition function.
        entropy: 0 if the optimum has no rival, and lower the more it has.
        matches: A dict for each match with a probability above 0.001, as in `--probabilities`.
        samples: The two rows of each stochastic alignment.
        scores: The score of each sample.
        agreement: For each sample, the share of the reference's matches that it has.
        shuffled: The same for the shuffled sequences.
    """

    alignment: Alignment
    score: float
    log_z: float
    entropy: float
    matches: list[dict[str, Any]]
    samples: list[tuple[str, str]]
    scores: F64x1
    agreement: F64x1 | None
    shuffled: PairEnsemble | None


def pair(
    sequences: AlignmentLike,
    *,
    rows: Sequence[str | int] | None = None,
    samples: int = 0,
    seed: int = 1,
    shuffled: bool = False,
    reference: AlignmentLike | None = None,
    alphabet: Alphabet | str | None = None,
    threads: int | None = None,
    **scoring: Any,
) -> PairEnsemble:
    """Weigh all alignments of two sequences by their scores, as Mückstein's probA does.

    Args:
        sequences: Two sequences or more.
        rows: Two names, or numbers from 1. The default is the first two.
        samples: How many stochastic alignments to draw.
        seed: The same seed gives the same samples and the same shuffled sequences.
        shuffled: Also weigh the two sequences with their residues shuffled, as a null model.
        reference: An alignment that holds the two sequences, to compare the samples with. By
            default it is `sequences`, if these are aligned.
        alphabet: "protein", "dna" or "rna". It is detected unless given.
        threads: The number of threads; all cores by default.
        scoring: The flags of `aligndesk pair`, such as `temperature`, `matrix` and `gap_open`.

    Returns:
        A `PairEnsemble`, with `alignment`, `score`, `log_z`, `entropy`, `matches`, `samples`,
        `scores`, `agreement` and `shuffled`.

    >>> found = pair(["CPSGCTNFKCA", "CPTGNYKKCA"], samples=100, shuffled=True)
    >>> len(found.samples), found.score > found.shuffled.score
    (100, True)
    """
    from aligndesk.core.pairwise.proba.findings import Findings, PairAnalyser
    from aligndesk.core.pairwise.proba.paths import gapped_rows
    from aligndesk.core.pairwise.proba.scoring import PairOptions
    from aligndesk.core.pairwise.proba.study import SampleOptions

    def described(found: Findings) -> PairEnsemble:
        study, optimum = found.study, found.study.optimum
        return PairEnsemble(
            optimum.aligned(optimum.path),
            study.score,
            study.log_z,
            study.entropy,
            [match._asdict() for match in found.match_rows()],
            list(zip(*gapped_rows(optimum.pair, found.samples.paths), strict=True)),
            found.samples.scores,
            found.agreement.samples if found.agreement else None,
            described(found.shuffled) if found.shuffled else None,
        )

    options, task = options_from(PairOptions, scoring, "pair"), task_for(threads)
    known = None if reference is None else as_alignment(reference)
    two, aligned = chosen_pair(as_alignment(sequences, alphabet), rows, known, task)
    sampling = SampleOptions(samples=samples, seed=seed)
    return described(
        PairAnalyser().examine(two, options, sampling, task, aligned=aligned, shuffled=shuffled)
    )


def chosen_pair(
    sequences: Alignment, rows: Sequence[str | int] | None, reference: Alignment | None, task: Task
) -> tuple[Alignment, bool]:
    """Two rows, with the gaps that they have in any `reference`, and whether they are aligned."""
    from aligndesk.core.analysis.comparison.matching import match_rows

    two = sequences.take(_row_numbers(sequences.names, rows, task))
    if reference is None:
        return two, not sequences.looks_unaligned()
    require_aligned(reference, "the reference")
    found = dict(zip(*match_rows(two, reference, task).rows, strict=True)) if len(reference) else {}
    if missing := [name for row, name in enumerate(two.names) if row not in found]:
        raise AlignDeskError(f"The reference does not hold the sequence of {listed(missing)}.")
    return two.with_layout(reference.matrix[np.array([found[0], found[1]])] != GAP), True


def _row_numbers(names: list[str], wanted: Sequence[str | int] | None, task: Task) -> list[int]:
    if wanted is None:
        require_two(len(names), "A pair")
        if len(names) > 2:
            task.warn(f"Took {listed(names[:2])}, the first two sequences; --rows chooses others.")
        return [0, 1]
    if len(wanted) != 2:
        raise AlignDeskError(f"A pair has two rows, not {len(wanted)}.")
    rows = {str(row + 1): row for row in range(len(names))}
    rows |= {name: row for row, name in reversed(list(enumerate(names)))}
    for name in map(str, wanted):
        if name not in rows:
            raise AlignDeskError(f"No sequence is called {name!r}; there are {listed(names)}.")
    return [rows[str(name)] for name in wanted]
