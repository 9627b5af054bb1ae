"""The record of the maximum-likelihood method, which reads the files that its options name."""

from __future__ import annotations

from aligndesk.core.io.alignments.charsets import columns_of
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.model.features import Kind
from aligndesk.core.phylo.likelihood.options import LikelihoodOptions
from aligndesk.core.phylo.method import Preview, TreeMethod, TreeResult
from aligndesk.core.phylo.partitions import Partition, codon_positions, completed
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted


def partitions_of(alignment: Alignment, source: str | None, task: Task) -> list[Partition]:
    """The partitions that the option `partitions` asks for. Together they hold every column."""
    from aligndesk.core.io.alignments.partitions import read_partitions

    if not source:
        given = []
    elif source == "codons":
        if not alignment.alphabet.is_nucleotide:
            raise AlignDeskError("Proteins have no codon positions to partition by.")
        given = codon_positions(alignment.width)
    elif source == "charsets":
        sets = [feature for feature in alignment.features if feature.kind is Kind.CHARSET]
        if not sets:
            raise AlignDeskError("This alignment has no character sets to partition by.")
        columns = columns_of(sets, alignment)
        given = [Partition(each.name, own) for each, own in zip(sets, columns, strict=True)]
    else:
        given = read_partitions(source, alignment.width, task)
    whole = completed(given, alignment.width)
    if given and len(whole) > len(given) and (alignment.matrix[:, whole[-1].columns] != GAP).any():
        left = counted(len(whole[-1].columns), "column")
        task.warn(f"The partitions leave out {left}, so one more, called rest, was added.")
    return whole


def _infer(
    alignment: Alignment,
    options: LikelihoodOptions,
    task: Task,
    previous: TreeResult | None = None,
    preview: Preview | None = None,
) -> TreeResult:
    from aligndesk.core.io.trees.files import one_tree, parse_trees, read_trees
    from aligndesk.core.phylo.likelihood.analysis import Analysis

    partitions = partitions_of(alignment, options.partitions, task)
    known = previous.report.get("alphabet") if previous else None
    if previous and known == alignment.alphabet.value and not options.keeps_topology:
        return Analysis(alignment, partitions, options, task).resume(previous)
    start = None
    if source := options.start:
        is_text = source.startswith("(") and source.rstrip().endswith(";")
        origin = "The starting tree" if is_text else source
        start = one_tree(
            parse_trees(source, origin) if is_text else read_trees(source), origin, task
        )
    return Analysis(alignment, partitions, options, task, preview).run(start)


MAXIMUM_LIKELIHOOD = TreeMethod(
    name="ml",
    title="Maximum likelihood",
    description="Searches for the most likely tree under a substitution model. Use it for a paper.",
    parameters=LikelihoodOptions,
    run=_infer,
    resume=_infer,
    live=True,
)
