"""The default method, which spends as much on consistency as the size of the input allows."""

from __future__ import annotations

import math

from aligndesk.core.align.method import Method, Result
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.options import Options
from aligndesk.core.runtime.task import Task

_FEWEST_BLOCKS, _MOST_BLOCKS = 12, 32
_CELLS = 120_000_000  # in the comparisons of all blocks, where those limits allow
_LONG = 5_000  # residues; beyond this, comparing all pairs takes too long
_CLOSE = 0.05  # sequences within this distance leave consistency nothing to correct


def _run(sequences: Alignment, _options: Options, task: Task) -> Result:
    from aligndesk.core.align.consistency.engine import Effort, align_consistently
    from aligndesk.core.align.progressive.engine import anchored_family

    family = anchored_family(sequences, task)
    length = family.typical_length
    affordable = min(max(int(math.sqrt(2 * _CELLS) / length), _FEWEST_BLOCKS), _MOST_BLOCKS)
    effort = Effort(1 if length > _LONG else affordable, close=_CLOSE)
    aligned, blocks = align_consistently(family, effort, task)
    if blocks == 1:
        how = f"progressively, as they are {'long' if length > _LONG else 'nearly identical'}"
    elif blocks < len(family.sequences):
        how = f"by consistency between {blocks} subfamilies, each aligned progressively"
    else:
        how = "by consistency"
    report = {"chosen": "progressive" if blocks == 1 else "consistency", "subfamilies": blocks}
    return Result(aligned, f"Aligned {len(sequences):,} sequences {how}.", report)


METHODS = (
    Method(
        name="auto",
        title="Automatic",
        description="Chooses between consistency and progressive alignment, or combines them, "
        "by the number, length and similarity of the sequences.",
        parameters=Options,
        run=_run,
        honours_anchors=True,
        rank=0,
    ),
)
