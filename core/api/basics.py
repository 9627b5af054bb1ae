"""The five functions of the Python API. Each imports what it needs, so the package loads fast."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

from aligndesk.core.api.inputs import options_from, task_for
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task

if TYPE_CHECKING:
    from aligndesk.core.analysis.comparison.crossing import Comparison


def read(path: str | os.PathLike[str], *, alphabet: Alphabet | str | None = None) -> Alignment:
    """Read sequences or an alignment in any format. The alphabet is detected unless given."""
    from aligndesk.core.io.alignments.files import load_alignment

    if alphabet is not None and alphabet not in (*Alphabet, *(each.value for each in Alphabet)):
        raise AlignDeskError(f"The alphabet must be protein, dna or rna, not {alphabet!r}.")
    return load_alignment(path, Task(), alphabet)


def write(alignment: Alignment, path: str | os.PathLike[str], format: str | None = None) -> None:
    """Write in `format`, or in the one that the extension names, or else as FASTA."""
    from aligndesk.core.io.alignments.files import render
    from aligndesk.core.io.alignments.registry import format_for
    from aligndesk.core.runtime.files.atomic import write_atomic

    written = render(alignment, format or format_for(path))
    write_atomic(path, written.packed_for(path))
    for change in written.changes:
        Task().warn(change)


def align(
    sequences: Alignment, method: str = "auto", *, threads: int | None = None, **parameters: Any
) -> Alignment:
    """Align the rows afresh. `parameters` are the method's, such as `gap_open=8` for `dca`."""
    from aligndesk.core.msa.registry import find_method
    from aligndesk.core.msa.run import run_method

    chosen = find_method(method)
    options = options_from(chosen.parameters, parameters, method)
    return run_method(sequences, chosen, options, task_for(threads)).alignment


def compare(test: Alignment, reference: Alignment, *, core: bool = False) -> Comparison:
    """The `sp`, `tc` and `overlap` of two alignments; with `core`, on upper-case columns only."""
    from aligndesk.core.analysis.comparison.scores import compare_alignments

    return compare_alignments(test, reference, core=core, task=Task())
