"""Ensemble support: how often a branch survives when the sequences are aligned differently.

The bootstrap takes the alignment as given. This support measures the doubt that comes from the
alignment itself (Edgar 2022). It costs one tree for each alternative alignment.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from aligndesk.core.inference.likelihood import partitions_of
from aligndesk.core.inference.registry import TreeChoice
from aligndesk.core.io.alignments.charsets import charset_features
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.requirements import require_aligned
from aligndesk.core.phylo.method import TreeResult
from aligndesk.core.phylo.partitions import Partition
from aligndesk.core.phylo.splits import (
    id_keys,
    informative,
    leaf_rows,
    name_keys,
    positions,
    split_keys,
)
from aligndesk.core.runtime.arrays import Boolx1
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted, listed

_NO_LENGTH = 5e-6  # a branch this short is an arbitrary choice among ties


def with_ensemble_support(
    result: TreeResult,
    alignment: Alignment,
    choice: TreeChoice,
    ensemble: int | Sequence[Alignment],
    task: Task,
) -> TreeResult:
    """Add the support from these alternative alignments, or from so many new ones.

    A method that can resume climbs from the tree of `result`, so that it leaves a branch only for
    a better one. Partitions follow the residues into each alignment.
    """
    from aligndesk.core.msa.ensemble import align_ensemble

    if isinstance(ensemble, int):
        seed = getattr(choice.parameters, "seed", 1)
        members = align_ensemble(alignment, ensemble, task.part(0, 0.6), seed=seed)
    else:
        members = [_with_rows_of(alignment, member) for member in ensemble]
    quiet = replace(task.serial(), on_warning=lambda _: None)
    choice = choice.changed(fast=True, start=None, fixed_topology=False, fixed_lengths=False)
    if getattr(choice.parameters, "partitions", None):
        partitions = partitions_of(alignment, choice.parameters.partitions, quiet)
        members = [_with_charsets(member, alignment, partitions) for member in members]
        choice = choice.changed(partitions="charsets")
    method, parameters = choice.without_supports()
    splits = split_keys(result.tree, id_keys(leaf_rows(result.tree, alignment)))

    def survivors(member: Alignment) -> Boolx1:
        if method.resume:
            found = method.resume(member, parameters, quiet, result, lambda _: None)
        else:
            found = method.run(member, parameters, quiet)
        tree = found.tree
        keys = split_keys(tree, id_keys(leaf_rows(tree, member)))
        return np.isin(splits, keys[~(tree.lengths <= _NO_LENGTH)])

    stage = task.part(0.6, 1, "Building the trees of the ensemble")
    percent = 100 * np.mean(stage.map(survivors, members), axis=0)
    support = {"Ensemble": np.where(informative(result.tree), percent, np.nan)}
    return replace(
        result,
        tree=result.tree.with_supports(result.tree.named_supports | support),
        report={**result.report, "ensemble": len(members)},
        procedure=f"{result.procedure}. Ensemble support is the percentage of "
        f"{counted(len(members), 'alternative alignment')} whose tree has the branch",
    )


def _with_charsets(
    member: Alignment, alignment: Alignment, partitions: Sequence[Partition]
) -> Alignment:
    """`member`, with each column in the partition that most of its residues have in `alignment`."""
    owners = np.empty(alignment.width, np.int64)
    for index, partition in enumerate(partitions):
        owners[partition.columns] = index
    votes = np.zeros((member.width, len(partitions)), np.int32)
    for row, name in enumerate(alignment.names):
        old, new = alignment.columns_of(row), member.columns_of(row)
        if len(old) != len(new):
            raise AlignDeskError(
                f"The partitions cannot be carried over to an alignment of the ensemble, in which "
                f"{name} has {counted(len(new), 'residue')} and not {len(old):,}."
            )
        votes[new, owners[old]] += 1
    winners = votes.argmax(axis=1)
    charsets = [(each.name, np.flatnonzero(winners == at)) for at, each in enumerate(partitions)]
    marked = Alignment(
        member.names, member.matrix, alphabet=member.alphabet, row_ids=member.row_ids
    )
    marked.features = tuple(charset_features(charsets, marked))
    return marked


def _with_rows_of(alignment: Alignment, member: Alignment) -> Alignment:
    """An alternative alignment with the rows' order and ids that `alignment` has."""
    require_aligned(member)
    rows = positions(name_keys(alignment.names), name_keys(member.names))
    if absent := [name for name, row in zip(alignment.names, rows, strict=True) if row < 0]:
        raise AlignDeskError(f"An alignment of the ensemble lacks {listed(absent)}.")
    return alignment.with_matrix(member.matrix[rows])
