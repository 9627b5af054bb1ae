"""Aligning coding DNA by its translation, so that gaps fall between codons."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP, Alphabet
from aligndesk.core.model.features import Kind
from aligndesk.core.model.translation import require_nucleotides, translate
from aligndesk.core.msa.method import Aligner, Result
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import listed


def by_translation(aligner: Aligner, code: int = 1) -> Aligner:
    """An aligner that translates from each first base, and has `aligner` do the proteins."""

    def align(sequences: Alignment, task: Task) -> Result:
        require_nucleotides(sequences)
        rows = range(len(sequences))
        proteins = [translate(sequences.residues(row), code).tobytes().decode() for row in rows]
        left_over = -sequences.lengths() % 3
        if ragged := [sequences.names[row] for row in rows if left_over[row]]:
            task.warn(f"The last codon is incomplete in {listed(ragged)}.")
        if stopped := [sequences.names[row] for row in rows if "*" in proteins[row][:-1]]:
            task.warn(
                f"There is a stop codon inside {listed(stopped)}; check the frame and the "
                "genetic code."
            )
        if any(feature.kind is Kind.ANCHOR for feature in sequences.features):
            task.warn("Anchors are ignored when aligning by translation.")
        result = aligner(
            Alignment.from_sequences(proteins, sequences.names, alphabet=Alphabet.PROTEIN), task
        )
        occupied = (result.alignment.matrix != GAP).repeat(3, axis=1)
        for places, missing in zip(occupied, left_over, strict=True):
            places[np.flatnonzero(places)[::-1][:missing]] = False
        aligned = sequences.with_layout(occupied)
        aligned.features = tuple(each for each in aligned.features if not each.kind.is_derived)
        return replace(result, alignment=aligned)

    return align
