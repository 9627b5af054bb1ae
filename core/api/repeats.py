"""Finding repeats, and typing tandem repeats."""

from __future__ import annotations

import os
from typing import Any, NamedTuple

from aligndesk.core.api.inputs import (
    AlignmentLike,
    as_alignment,
    contents_of,
    options_from,
    task_for,
)
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.model.records import records_in
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.arrays import Boolx2, F64x2


def repeats(
    sequences: AlignmentLike,
    *,
    alphabet: Alphabet | str | None = None,
    threads: int | None = None,
    **options: Any,
) -> list[dict[str, str | int]]:
    """Find repeated units within the sequences.

    Args:
        sequences: The sequences. Their gaps are ignored.
        alphabet: "protein", "dna" or "rna". It is detected unless given.
        threads: The number of threads; all cores by default.
        options: The flags of `aligndesk repeats`.

    Returns:
        A dict for each copy, with `sequence`, `start`, `end` and `type`. Positions count from 1 and
        include the end.

    >>> unit = "GNTPLHLAARNGHLEVVKLLLEAGADVNAKDKD"
    >>> [copy["end"] - copy["start"] + 1 for copy in repeats({"ankyrin": unit * 3})]
    [33, 33, 33]
    """
    from aligndesk.core.msa.repeat_aware.finder.search import find_repeats
    from aligndesk.core.msa.repeat_aware.options import FinderOptions

    chosen, rows = (
        options_from(FinderOptions, options, "repeats"),
        as_alignment(sequences, alphabet),
    )
    return [
        {
            "sequence": rows.names[each.row],
            "start": int(each.start) + 1,
            "end": int(each.stop),
            "type": each.type,
        }
        for each in find_repeats(rows, chosen, task_for(threads))
    ]


class TypedIsolates(NamedTuple):
    """Isolates with their types and distances. A distance that is not `exact` is an upper bound."""

    names: list[str]
    types: list[str]
    distances: F64x2
    exact: Boolx2
    tree: Tree | None


def vntr(isolates: AlignmentLike, *, threads: int | None = None, **options: Any) -> TypedIsolates:
    """Type tandem repeats, such as spa, and compute their duplication-aware distances.

    Args:
        isolates: A file, or a dict, a list or Biopython's records. Each isolate is DNA, Kreiswirth
            letters, a Ridom succession or a type's name.
        threads: The number of threads; all cores by default.
        options: The flags of `aligndesk vntr`, such as `repeat_table` and `type_table`.

    Returns:
        The `names`, `types`, `distances` and `exact` of the isolates, and their neighbour-joining
        `tree`, which is None for a lone isolate. Without a table of types, an isolate's succession
        stands for its type.

    >>> found = vntr({"a": "YGFMBQBLO", "b": "YGFMBQBBLO"})
    >>> found.names, bool(found.distances[0, 1] > 0), bool(found.exact.all())
    (['a', 'b'], True, True)
    """
    from aligndesk.core.repeats.study import StudyOptions, run_study
    from aligndesk.core.repeats.typing.sources import TypingInput, read_sources
    from aligndesk.core.runtime.files.decoding import decode_text

    chosen, task = options_from(StudyOptions, options, "vntr"), task_for(threads)
    if isinstance(isolates, str | os.PathLike):
        sources = read_sources([isolates])
    elif hasattr(isolates, "read"):
        data, origin = contents_of(isolates)
        sources = [TypingInput(decode_text(data, origin), origin)]
    else:
        if isinstance(isolates, Alignment):
            isolates = zip(isolates.names, isolates, strict=True)
        sources = [
            TypingInput(each.text, each.name or f"seq{number}", is_sequence=True)
            for number, each in enumerate(records_in(isolates), 1)
        ]
    study = run_study(sources, chosen, task)
    types = [isolate.type or isolate.succession for isolate in study.isolates]
    tree = study.tree(task) if study.pairs else None
    return TypedIsolates(study.names, types, study.distances, study.exact, tree)
