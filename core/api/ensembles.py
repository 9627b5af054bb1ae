"""Ensembles of alternative alignments, and the comparison of more than two alignments."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

from aligndesk.core.api.inputs import AlignmentLike, as_alignment, options_from, task_for
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.errors import AlignDeskError

if TYPE_CHECKING:
    from aligndesk.core.analysis.comparison.multiple import MultipleComparison


def align_ensemble(
    sequences: AlignmentLike,
    count: int,
    method: str = "auto",
    *,
    seed: int = 1,
    threads: int | None = None,
    **parameters: Any,
) -> list[Alignment]:
    """Make alternative, equally plausible alignments, from perturbed models and guide trees.

    Args:
        sequences: The sequences. Their gaps are ignored.
        count: The number of alignments. The first is the one that `align` gives.
        method: `auto`, `thorough`, `consistency` or `progressive`.
        seed: Another seed gives other perturbations.
        threads: By default, all cores are used.
        **parameters: The method's own, such as `subfamilies=100` for `consistency`.

    Returns:
        The alignments, which all have the rows of `sequences` in their order.

    >>> ensemble = align_ensemble(["MKVLAAGIWHDE", "MKVLGIWHDE", "MRVLAAGLWHE"], 4)
    >>> len(ensemble), ensemble[0].text(1)
    (4, 'MKVL--GIWHDE')
    """
    from aligndesk.core.msa import ensemble
    from aligndesk.core.msa.registry import find_method

    chosen = find_method(method)
    options = options_from(chosen.parameters, parameters, method)
    given = as_alignment(sequences)
    return ensemble.align_ensemble(given, count, task_for(threads), chosen, options, seed)


def compare_all(
    alignments: Iterable[AlignmentLike], *, threads: int | None = None
) -> MultipleComparison:
    """Compare two or more alignments of the same sequences, and find their consensus.

    Args:
        alignments: Rows are paired by name, then by sequence. Rows that some alignment lacks are
            left out with a warning.
        threads: By default, all cores are used.

    Returns:
        The `consensus`; the `support` of each of its columns, from 0 to 1; its `agreed_regions`,
        from 1; and the matrices `sp`, `tc` and `overlap`, whose last row and column are the
        consensus's.

    >>> left, right = ["MKAAGW", "MKA-GW"], ["MKAAGW", "MK-AGW"]
    >>> found = compare_all([left, right, right])
    >>> list(found.consensus), found.agreed_regions
    (['MKAAGW', 'MK-AGW'], [(1, 2), (5, 6)])
    """
    from aligndesk.core.analysis.comparison.multiple import compare_multiple

    if isinstance(alignments, Alignment | str | os.PathLike):
        raise AlignDeskError("compare_all takes a list of alignments, not a single one.")
    sources = list(alignments)
    names = [
        os.fspath(source) if isinstance(source, str | os.PathLike) else f"alignment {number}"
        for number, source in enumerate(sources, 1)
    ]
    return compare_multiple([as_alignment(each) for each in sources], names, task_for(threads))
