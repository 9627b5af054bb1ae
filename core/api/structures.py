"""Structures in the Python API: attaching them to rows, and comparing them by an alignment."""

from __future__ import annotations

import math
import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from aligndesk.core.api.inputs import AlignmentLike, as_alignment, task_for
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import listed

StructureFiles = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]
"""A PDB or mmCIF file, a folder of them, or several of either."""


@dataclass(frozen=True)
class StructureComparison:
    """How well an alignment lays its structures on the reference. None stands for no value.

    Attributes:
        reference: The name of the row on which the others are laid.
        names: The rows that have a structure. The next four lists are in this order.
        aligned: The number of residues that are aligned with one of the reference.
        rmsd: The least root-mean-square deviation of their Cα atoms, in ångströms.
        tm_score: From 0 to 1, for the length of the reference.
        transforms: 3 × 4 matrices, each a rotation followed by a shift, that reach the TM-score.
        lddt: The structural agreement of each column, from 0 to 1.
    """

    reference: str
    names: list[str]
    aligned: list[int]
    rmsd: list[float | None]
    tm_score: list[float | None]
    transforms: list[list[list[float]]]
    lddt: list[float | None]


def attach_structures(alignment: AlignmentLike, structures: StructureFiles) -> Alignment:
    """Give each protein chain in the files to the row that it matches.

    Args:
        alignment: Protein sequences, aligned or not.
        structures: PDB or mmCIF files, or folders of them.

    Returns:
        A copy whose rows carry the structures. A chain that matches no row gives a warning, and
        it is an error if none matches.

    >>> from aligndesk import resources
    >>> folder = resources.FOLDER / "examples" / "zinc_fingers"
    >>> rows = {"EGR1": "MERPYACPVESCDRRFSRSDELTRHIRIHTGQKPF"}
    >>> print(attach_structures(rows, folder / "1zaa1.pdb.gz").attachments[0].describe(2))
    structure: Arg 3, chain A
    """
    return with_structures(as_alignment(alignment), structures, Task())


def superpose(
    alignment: AlignmentLike,
    structures: StructureFiles | None = None,
    *,
    reference: str | None = None,
    output: str | os.PathLike[str] | None = None,
    threads: int | None = None,
) -> StructureComparison:
    """Superpose structures by the columns of an alignment, and score their agreement.

    Args:
        alignment: The alignment. Its gaps are taken as they are.
        structures: Files to attach, if the rows do not carry their structures yet.
        reference: The row to lay the others on. By default, the first that has a structure.
        output: A PyMOL script to write, such as `view.pml`. The ChimeraX script `view.cxc` and
            the folder `view_structures` of superposed files are written beside it.
        threads: By default, all cores.

    >>> from aligndesk import align, read, resources
    >>> fingers = align(read(resources.FOLDER / "examples" / "zinc_fingers"), "structure")
    >>> found = superpose(fingers, reference="1zaa2")
    >>> found.rmsd[found.names.index("1zaa3")] < 1
    True
    """
    task = task_for(threads)
    return compare_structures(as_alignment(alignment), structures, reference, output, task)


def with_structures(alignment: Alignment, structures: StructureFiles, task: Task) -> Alignment:
    from aligndesk.core.io.structures.reading import read_chains
    from aligndesk.core.structure.mapping import attach

    paths = [structures] if isinstance(structures, str | os.PathLike) else structures
    found = attach(alignment, read_chains(paths, task.quiet(), join=False), task.quiet())
    if not found.matches:
        raise AlignDeskError(found.complaint(alignment))
    if found.strangers:
        task.warn(found.complaint(alignment))
    if differences := found.differences(alignment):
        task.warn(differences)
    result = alignment.copy()
    result.attachments = found.attachments
    return result


def compare_structures(
    alignment: Alignment,
    structures: StructureFiles | None,
    reference: str | None,
    output: str | os.PathLike[str] | None,
    task: Task,
) -> StructureComparison:
    from aligndesk.core.io.structures.writing import PosedChain, distinct_colour, write_superposed
    from aligndesk.core.structure import scores
    from aligndesk.core.structure.mapping import placed_chains

    if structures is not None:
        alignment = with_structures(alignment, structures, task)
    chains = placed_chains(alignment)
    names = [alignment.names[each.row] for each in chains]
    if len(chains) < 2:
        raise AlignDeskError(
            f"Superposing needs structures on two rows or more, and there are {len(chains)}."
        )
    if reference is not None and reference not in names:
        raise AlignDeskError(f"{reference} is not a row with a structure; {listed(names)} are.")
    if alignment.looks_unaligned():
        task.warn("The rows are not aligned, so the superposition means little. Align them first.")
    fixed = 0 if reference is None else names.index(reference)
    found = scores.superpose(chains, fixed, task.part(0, 0.5))
    lddt = scores.column_lddt(chains, task.part(0.5, 1))
    if output is not None:
        posed = []
        for number, (name, placed, each) in enumerate(zip(names, chains, found, strict=True)):
            colour = np.frombuffer(bytes.fromhex(distinct_colour(number)[1:]), np.uint8)
            colours = np.tile(colour, (len(placed.chain), 1))
            posed.append(PosedChain(name, placed.chain, each.transform, colours))
        write_superposed(posed, Path(output).parent, Path(output).stem, task.quiet())
    return StructureComparison(
        names[fixed],
        names,
        [each.aligned for each in found],
        [_rounded(each.rmsd) for each in found],
        [_rounded(each.tm_score) for each in found],
        [each.transform.round(6).tolist() for each in found],
        list(map(_rounded, lddt.tolist())),
    )


def _rounded(value: float) -> float | None:
    return None if math.isnan(value) else round(value, 4)
