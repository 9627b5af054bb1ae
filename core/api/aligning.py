"""Aligning sequences, merging alignments, and trying a grid of parameters."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from aligndesk.core.api.inputs import AlignmentLike, as_alignment, options_from, task_for
from aligndesk.core.api.structures import StructureFiles, with_structures
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.model.edits.residues import reverse_complement
from aligndesk.core.model.edits.rows import with_fresh_ids
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.decoding import PathLike
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import listed

if TYPE_CHECKING:
    from aligndesk.core.msa.dca.sweep import SweepOptions
    from aligndesk.core.msa.method import Method, Result
    from aligndesk.core.runtime.options import Options
    from aligndesk.core.scoring.cost import CostOptions


def align(
    sequences: AlignmentLike,
    method: str = "auto",
    *,
    reference: AlignmentLike | None = None,
    annotation: str | os.PathLike[str] | None = None,
    add: AlignmentLike | None = None,
    keep_length: bool = False,
    codons: bool = False,
    genetic_code: int = 1,
    structures: StructureFiles | None = None,
    flip: bool = False,
    anchors: PathLike | None = None,
    repeats: PathLike | None = None,
    repeat_alignment: Sequence[PathLike] = (),
    alphabet: Alphabet | str | None = None,
    threads: int | None = None,
    **parameters: Any,
) -> Alignment:
    """Align the rows afresh, or add sequences to their alignment.

    Args:
        sequences: The sequences. Their gaps are ignored, unless `add` is given.
        method: The name of a method.
        reference: One DNA sequence, or the name of a row, to which each sequence is aligned. It
            becomes the first row.
        annotation: A GFF3 or GenBank file with the reference's genes.
        add: Sequences to add to the alignment `sequences`, whose columns stay together.
        keep_length: With `reference` or `add`, add no column. The insertions that are taken out
            become features of the type `removed_insertion`.
        codons: Align coding DNA by codons, finding each row's strand, frame and frameshifts.
        genetic_code: NCBI's number of the code, for `codons`.
        structures: PDB or mmCIF files, or folders of them, for the rows that they match. They
            imply the method `structure`.
        flip: Reverse-complement the sequences that look like the other strand.
        anchors: A file of residues that must be aligned, in DIALIGN's format.
        repeats: GFF3, or a table of sequence, start, end and type. It implies the method `repeats`.
        repeat_alignment: Files that each align the copies of one repeat type.
        alphabet: "protein", "dna" or "rna". It is detected unless given.
        threads: The number of threads; all cores by default.
        parameters: The method's own, such as `gap_open=8` for `dca`.

    Returns:
        A new alignment.

    >>> list(align(["GATTACAGATTACA", "GATTACGATTACA"]))
    ['GATTACAGATTACA', 'GATTAC-GATTACA']
    """
    from aligndesk.core.msa.registry import find_method

    rows, task = as_alignment(sequences, alphabet), task_for(threads)
    new = None if add is None else as_alignment(add, alphabet)
    is_growing = reference is not None or new is not None
    if (anchors or repeats) and (is_growing or codons):
        raise AlignDeskError("Anchors and repeats do not go with `reference`, `add` or `codons`.")
    method = "repeats" if repeats and method == "auto" else method
    add_constraints(rows, method, anchors, repeats, repeat_alignment, task)
    if structures is not None:
        if method not in ("auto", "structure"):
            raise AlignDeskError(f"`structures` go with the method 'structure', not {method!r}.")
        rows, method = with_structures(rows, structures, task), "structure"
    if annotation is not None and reference is None:
        raise AlignDeskError("An annotation needs a reference.")
    if is_growing and (codons or parameters or method != "auto"):
        raise AlignDeskError("`reference` and `add` go with neither a method nor `codons`.")
    if keep_length and not is_growing:
        raise AlignDeskError("`keep_length` needs `reference` or `add`.")
    chosen = find_method(method)
    options = options_from(chosen.parameters, parameters, method)
    code = genetic_code if codons else None
    request = Request(chosen, options, code, flip, reference, annotation, new, keep_length)
    return request.run(rows, task).alignment


@dataclass(frozen=True)
class Request:
    """How to align, as `align` and its command were asked to."""

    method: Method[Any]
    options: Options
    genetic_code: int | None = None  # to align by codons
    flip: bool = False
    reference: AlignmentLike | None = None
    annotation: PathLike | None = None
    new: Alignment | None = None
    keep_length: bool = False

    def run(self, sequences: Alignment, task: Task) -> Result:
        if self.reference is not None:
            return self._to_reference(sequences, self.reference, task)
        if self.new is not None:
            return self._adding(sequences, self.new, task)
        self.check_strands(sequences, task)
        return self.afresh(sequences, task)

    def check_strands(self, sequences: Alignment, task: Task) -> None:
        from aligndesk.core.msa.strand import reversed_rows

        if self.genetic_code is None:  # aligning by codons finds the strands itself
            self._turn(sequences, reversed_rows(sequences, task), task)

    def afresh(self, sequences: Alignment, task: Task) -> Result:
        from aligndesk.core.msa.run import run_method

        if self.genetic_code is None:
            return run_method(sequences, self.method, self.options, task)
        from aligndesk.core.msa.codons.aligning import align_codons

        return align_codons(sequences, self.method, self.options, task, code=self.genetic_code)

    def _to_reference(self, sequences: Alignment, reference: AlignmentLike, task: Task) -> Result:
        from aligndesk.core.api.dna import align_by_reference

        return align_by_reference(
            sequences,
            reference,
            task,
            annotation=self.annotation,
            new=self.new,
            keep_length=self.keep_length,
        )

    def _adding(self, alignment: Alignment, new: Alignment, task: Task) -> Result:
        from aligndesk.core.msa.adding import add_sequences
        from aligndesk.core.msa.method import Result
        from aligndesk.core.msa.strand import reversed_newcomers
        from aligndesk.core.reference.aligning import keeping_columns

        new = with_fresh_ids(new, alignment)
        self._turn(new, reversed_newcomers(alignment, new, task), task)
        grown = add_sequences(alignment, new, task)
        return keeping_columns(grown, alignment) if self.keep_length else Result(grown)

    def _turn(self, sequences: Alignment, rows: list[int], task: Task) -> None:
        """Turn the `rows` that look reverse-complemented, or only warn of them."""
        if not rows:
            return
        names = listed([sequences.names[row] for row in rows])
        if self.flip:
            reverse_complement(sequences, np.array(rows)).apply(sequences, Change())
            task.warn(f"Reverse-complemented {names}.")
        else:
            task.warn(f"These look reverse-complemented, and --flip would turn them: {names}.")


def add_constraints(
    sequences: Alignment,
    method: str,
    anchors: PathLike | None,
    repeats: PathLike | None,
    repeat_alignments: Sequence[PathLike],
    task: Task,
) -> None:
    """Put the files' anchors and repeats among the features of `sequences`."""
    if not (anchors or repeats or repeat_alignments):
        return
    from aligndesk.core.io.alignments.files import load_alignment
    from aligndesk.core.io.annotations.anchors import read_anchors
    from aligndesk.core.io.annotations.repeats import read_repeats
    from aligndesk.core.msa.repeat_aware.copies import aligned_as_in, with_copies

    if anchors:
        sequences.features += tuple(read_anchors(anchors, sequences))
    if repeats:
        sequences.features = with_copies(sequences, read_repeats(repeats, sequences))
        if method != "repeats":
            task.warn(f"--repeats has no effect on {method}; it is for repeats.")
    for path in repeat_alignments:
        copies = aligned_as_in(load_alignment(path, task), os.fspath(path), sequences)
        sequences.features = with_copies(sequences, copies)


def merge(first: AlignmentLike, *others: AlignmentLike, threads: int | None = None) -> Alignment:
    """Align alignments with each other, keeping the columns of each together.

    Args:
        first: An alignment.
        others: The alignments that are merged into it, one after another.
        threads: The number of threads; all cores by default.

    Returns:
        The rows of all of them, in the order given.

    >>> print(merge({"a": "MKCHLYFWIDE", "b": "MKCH-YFWIDE"}, {"c": "MKCHLYFWIDEGG"}))
    Alignment: 3 × 13 protein
    a  MKCHLYFWIDE--
    b  MKCH-YFWIDE--
    c  MKCHLYFWIDEGG
    """
    return merge_all([as_alignment(each) for each in (first, *others)], task_for(threads))


def merge_all(alignments: Sequence[Alignment], task: Task) -> Alignment:
    from aligndesk.core.model.requirements import require_aligned
    from aligndesk.core.msa.adding import merge_alignments

    for number, each in enumerate(alignments, 1):
        require_aligned(each, f"input {number}")
    merged, *others = alignments
    for done, other in enumerate(others):
        merged = merge_alignments(
            merged, with_fresh_ids(other, merged), task.step(done, len(others))
        )
    if repeated := [name for name, count in Counter(merged.names).items() if count > 1]:
        task.warn(f"These names now occur more than once: {listed(repeated)}.")
    return merged


class SweepRun(NamedTuple):
    """One setting of DCA, with its alignment, that alignment's cost, and the time it took."""

    stop_size: int
    window: int
    weighting: float
    cost: float
    seconds: float
    alignment: Alignment


def sweep(
    sequences: AlignmentLike,
    *,
    stop_sizes: Iterable[int] = (10, 20, 40, 80),
    windows: Iterable[int] = (0, 20, 40),
    weightings: Iterable[float] = (0, 0.5),
    alphabet: Alphabet | str | None = None,
    threads: int | None = None,
    **costs: Any,
) -> list[SweepRun]:
    """Run DCA with every combination of three of its parameters.

    Args:
        sequences: The sequences. Their gaps are ignored.
        stop_sizes: The piece lengths L to try.
        windows: The window widths W to try.
        weightings: The weight intensities λ to try.
        alphabet: "protein", "dna" or "rna". It is detected unless given.
        threads: The number of threads; all cores by default.
        costs: The cost model, as for `score`. Every result is scored with it.

    Returns:
        A run for each combination, with `stop_size`, `window`, `weighting`, `cost`, `seconds` and
        `alignment`.

    >>> runs = sweep(["MKVLAWIDE", "MKVAWIDE", "MKVLAWDE"], stop_sizes=[5, 10], windows=[0])
    >>> [(run.stop_size, run.weighting) for run in runs]
    [(5, 0.0), (5, 0.5), (10, 0.0), (10, 0.5)]
    """
    from aligndesk.core.msa.dca.sweep import SweepOptions
    from aligndesk.core.scoring.cost import CostOptions

    def text(values: Iterable[float]) -> str:
        return values if isinstance(values, str) else " ".join(map(str, values))

    grid = SweepOptions(
        stop_sizes=text(stop_sizes), windows=text(windows), weightings=text(weightings)
    )
    model = options_from(CostOptions, costs, "sweep")
    return sweep_runs(as_alignment(sequences, alphabet), grid, model, task_for(threads))


def sweep_runs(
    sequences: Alignment, grid: SweepOptions, costs: CostOptions, task: Task
) -> list[SweepRun]:
    from aligndesk.core.model.requirements import require_two
    from aligndesk.core.msa.dca import sweep as sweeps
    from aligndesk.core.msa.dca.options import DcaOptions

    require_two(len(sequences), "Aligning")
    return [
        SweepRun(each.stop_size, each.window, each.weighting, score.cost, seconds, result.alignment)
        for each, result, score, seconds in sweeps.sweep(
            sequences, costs, grid.grid(costs, DcaOptions()), task
        )
    ]
