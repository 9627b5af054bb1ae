"""Concatenating the alignments of several genes into a supermatrix. Rows are paired by name."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.model.features import Feature, Kind, Span
from aligndesk.core.model.metadata import Metadata
from aligndesk.core.model.requirements import require_aligned
from aligndesk.core.runtime.arrays import I64x1
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.limits import check_shape
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted, listed


class GeneRange(NamedTuple):
    """Columns `start` to `stop` of a supermatrix, and the rows that have nothing there."""

    name: str
    start: int
    stop: int
    missing: list[str]


@dataclass(frozen=True)
class Supermatrix:
    alignment: Alignment  # with a character set for each gene
    genes: list[GeneRange]

    @property
    def charsets(self) -> list[tuple[str, I64x1]]:
        return [(name, np.arange(start, stop)) for name, start, stop, _ in self.genes]

    def remarks(self, most: int | None = 5) -> list[str]:
        """A sentence for each gene that some rows lack."""
        return [
            f"{name} is missing from {counted(len(missing), 'row')}: "
            f"{listed(missing, most or len(missing))}."
            for name, _, _, missing in self.genes
            if missing
        ]


def concatenate(genes: Sequence[tuple[str, Alignment]], task: Task) -> Supermatrix:
    """Join named alignments end to end. A row that lacks a gene gets gaps there.

    Rows come in the order in which they are first met. Annotations and metadata are kept.
    """
    _check(genes)
    row_of = {
        name: row for row, name in enumerate(dict.fromkeys(n for _, g in genes for n in g.names))
    }
    _warn_of_near_misses(list(row_of), genes, task)
    width = sum(gene.width for _, gene in genes)
    check_shape(len(row_of), width, "The supermatrix")
    matrix = np.full((len(row_of), width), GAP, np.uint8)
    lengths = np.zeros(len(row_of), np.int64)  # of each row so far
    ranges: list[GeneRange] = []
    features: list[Feature] = []
    descriptions: dict[int, set[str]] = defaultdict(set)
    metadata = Metadata()
    for done, (name, (_, gene)) in enumerate(zip(_gene_names(genes), genes, strict=True)):
        task.report(done / len(genes))
        rows, start = [row_of[each] for each in gene.names], ranges[-1].stop if ranges else 0
        matrix[rows, start : start + gene.width] = gene.matrix
        new_ids, before = dict(zip(gene.row_ids, rows, strict=True)), lengths.tolist()
        lengths[rows] += gene.lengths()
        spans = (Span(row, before[row], int(lengths[row])) for row in sorted(rows))
        features.append(Feature(name, tuple(s for s in spans if s.start < s.stop), Kind.CHARSET))
        features += _shifted_features(gene, new_ids, before)
        metadata = gene.metadata.renumbered(new_ids).updated(metadata)
        for row, description in zip(rows, gene.descriptions, strict=True):
            descriptions[row].add(description)
        missing = [each for each, row in row_of.items() if lengths[row] == before[row]]
        ranges.append(GeneRange(name, start, start + gene.width, missing))
    alignment = Alignment(
        row_of,
        matrix,
        # A description that differs between the genes describes a gene, not the organism.
        descriptions=(min(its) * (len(its) == 1) for _, its in sorted(descriptions.items())),
        alphabet=genes[0][1].alphabet,
        features=(feature for feature in features if feature.spans),
        metadata=metadata,
    )
    return Supermatrix(alignment, ranges)


def _check(genes: Sequence[tuple[str, Alignment]]) -> None:
    if not genes:
        raise AlignDeskError("There is no alignment to concatenate.")
    first_title, first = genes[0]
    for title, gene in genes:
        require_aligned(gene, title)
        if not gene.width:
            raise AlignDeskError(f"{title} has no columns.")
        if repeated := [name for name, count in Counter(gene.names).items() if count > 1]:
            raise AlignDeskError(
                f"{title} has more than one row called {listed(repeated)}. Rows are paired by "
                "name, so rename or remove the others."
            )
        if gene.alphabet.is_nucleotide != first.alphabet.is_nucleotide:
            raise AlignDeskError(
                f"{first_title} is {first.alphabet.title} and {title} is {gene.alphabet.title}. "
                "Concatenate the nucleotides and the proteins separately."
            )


def _warn_of_near_misses(
    names: list[str], genes: Sequence[tuple[str, Alignment]], task: Task
) -> None:
    if len(genes) > 1 and len(names) == sum(len(gene) for _, gene in genes):
        examples = listed([gene.names[0] for _, gene in genes[:2] if len(gene)])
        task.warn(
            f"No name occurs in two alignments (they begin with {examples}), so no rows were "
            "joined. Give each organism the same name in all of them."
        )
    spellings = defaultdict(list)
    for name in names:
        spellings[re.sub(r"[\W_]", "", name).casefold()].append(name)
    if similar := [" and ".join(each) for each in spellings.values() if len(each) > 1]:
        task.warn(
            "These names differ only in case or punctuation, and became separate rows: "
            f"{'; '.join(similar[:5])}{'; …' * (len(similar) > 5)}."
        )


def _gene_names(genes: Sequence[tuple[str, Alignment]]) -> list[str]:
    """Distinct names of letters, digits and underscores, which every tree program takes."""
    names: dict[str, str] = {}
    for title, _ in genes:
        word = re.sub(r"[^A-Za-z0-9_]+", "_", title).strip("_")
        word = name = word if word.strip("0123456789") else f"gene{word}"
        copies = 1
        while name.casefold() in names:
            copies += 1
            name = f"{word}_{copies}"
        names[name.casefold()] = name
    return list(names.values())


def _shifted_features(gene: Alignment, new_ids: dict[int, int], before: list[int]) -> list[Feature]:
    """A gene's own character sets are left out, since they would overlap the partitions."""
    return [
        replace(
            feature,
            spans=tuple(
                Span(new_ids[old], start + before[new_ids[old]], stop + before[new_ids[old]])
                for old, start, stop in feature.spans
                if old in new_ids
            ),
        )
        for feature in gene.features
        if feature.kind is not Kind.CHARSET and not feature.kind.is_derived
    ]
