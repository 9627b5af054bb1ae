"""Aligning a part of an alignment again, and leaving the rest as it is."""

from __future__ import annotations

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.model.edits.changes import Change, Edit
from aligndesk.core.model.edits.gaps import splice
from aligndesk.core.model.selection import Block, Selection
from aligndesk.core.msa.constraints.anchors import Ties, anchors_of, broken_anchors
from aligndesk.core.msa.constraints.pinning import pinned
from aligndesk.core.msa.method import Aligner, Result
from aligndesk.core.msa.run import run_default
from aligndesk.core.runtime.arrays import Boolx1, I64x1
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import listed

_NEAR_COPY = 0.9  # identity


def realign_block(alignment: Alignment, block: Block, aligner: Aligner, task: Task) -> Edit:
    """Align the residues inside `block` with each other."""
    if len(block.rows) < 2:
        raise AlignDeskError("Select at least two rows to realign a block.")
    edit = splice(alignment, block, aligner(alignment.excerpt(block), task).alignment.matrix)
    if anchors_of(alignment):
        edited = alignment.copy()
        edit.apply(edited, Change())
        if broken := broken_anchors(alignment, edited):
            raise AlignDeskError(
                f"Realigning this block would break {listed(broken)}; use a built-in method on "
                "all of the anchored rows, or release the anchor."
            )
    return edit


def realign_rows(alignment: Alignment, rows: I64x1, aligner: Aligner | None, task: Task) -> Result:
    """Align `rows` against the others, whose columns stay together.

    With an `aligner` the rows are first aligned with each other; without, they are added singly.
    A near copy of one of the others is always added singly, so that it lands beside that row.
    """
    from aligndesk.core.msa.adding import add_sequences, merge_alignments

    others = np.delete(np.arange(len(alignment)), rows)
    if not len(others):
        raise AlignDeskError("Every row is selected, so there is no rest to align them against.")
    ids = {alignment.row_ids[row] for row in rows}
    inside = ([span.row_id in ids for span in each.spans] for each in anchors_of(alignment))
    if any(any(spans) and (aligner is None or not all(spans)) for spans in inside):
        return _realign_around(alignment, others, aligner or run_default, task)
    rest, chosen = alignment.take(others), alignment.take(rows).ungapped()
    rest.matrix = rest.matrix[:, (rest.matrix != GAP).any(axis=0)]
    if aligner is None or len(rows) < 2:
        joined = add_sequences(rest, chosen, task)
    else:
        copies = _near_copies(rest, chosen, task)
        rows, joined = np.concatenate([rows[~copies], rows[copies]]), rest
        if not copies.all():
            block = chosen.take(np.flatnonzero(~copies))
            aligned = (
                aligner(block, task.part(0, 0.8)).alignment if len(block) > 1 else block.ungapped()
            )
            joined = merge_alignments(rest, aligned, task.part(0.8, 0.9))
        joined = add_sequences(joined, chosen.take(np.flatnonzero(copies)), task.part(0.9, 1))
    order = np.argsort(np.concatenate([others, rows]))
    return Result(alignment.with_layout(joined.matrix[order] != GAP))


def _near_copies(rest: Alignment, chosen: Alignment, task: Task) -> Boolx1:
    """Whether each chosen row is a near copy, or a piece, of one of the rest."""
    from aligndesk.core.msa.progressive.relatives import nearest_relatives

    limits = np.repeat([0, len(rest)], [len(rest), len(chosen)])
    sequences = rest.sequence_codes() + chosen.sequence_codes()
    identity = nearest_relatives(sequences, limits, rest.alphabet, task).identity
    return identity[len(rest) :] >= _NEAR_COPY


def _realign_around(alignment: Alignment, kept: I64x1, aligner: Aligner, task: Task) -> Result:
    """Align all rows with the `kept` ones pinned, since adding rows knows nothing of anchors."""
    held = alignment.copy()
    if len(kept) > 1:
        held.features += tuple(pinned(held, Selection.of(Block(kept, 0, held.width))))
    aligned = aligner(held, task).alignment
    if not Ties.of(held).hold_in(aligned):
        raise AlignDeskError("These rows have anchors, which that method cannot keep.")
    return Result(alignment.with_layout(aligned.matrix != GAP))
