"""The method `structure`, which aligns proteins by their structures and sequences."""

from __future__ import annotations

from dataclasses import dataclass

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.method import Method, Result
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.options import Options, option
from aligndesk.core.runtime.task import Task
from aligndesk.core.structure.mapping import structures_of


@dataclass(frozen=True, kw_only=True)
class StructureOptions(Options):
    subfamilies: int = option(
        64,
        "Subfamilies",
        "A family with more sequences is first merged into this many profiles, which are then "
        "compared all against all.",
        minimum=2,
        maximum=200,
    )


def _run(sequences: Alignment, options: StructureOptions, task: Task) -> Result:
    from aligndesk.core.msa.consistency.engine import ConsistencySettings
    from aligndesk.core.msa.structural.engine import align_structures

    count = len(structures_of(sequences))
    if not count or sequences.alphabet.is_nucleotide:
        raise AlignDeskError(
            "None of these sequences has a protein structure. Start from PDB or mmCIF files, or "
            "attach them to the rows (--structures, or Analyse → Structures)."
        )
    aligned, groups = align_structures(sequences, ConsistencySettings(options.subfamilies), task)
    summary = f"Aligned {len(sequences):,} proteins by structure"
    if count < len(sequences):
        summary += f" and sequence; {count:,} of them {'has' if count == 1 else 'have'} a structure"
    return Result(aligned, f"{summary}.", {"structures": count, "subfamilies": groups})


STRUCTURE = Method(
    name="structure",
    title="By Structure",
    description="Aligns proteins by their 3D structures, across hinges too. Rows without a "
    "structure are aligned by sequence, guided by the structures of their relatives.",
    parameters=StructureOptions,
    run=_run,
    honours_anchors=True,
    rank=3,
)
METHODS = (STRUCTURE,)
