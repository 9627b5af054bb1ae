"""Reading the columns of an alignment as codons: in one frame, or along a row's genes."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import COMPLEMENT, GAP, Alphabet
from aligndesk.core.model.features import TRANSLATABLE_TYPES, Feature, Span
from aligndesk.core.model.genes import Gene, genes_of
from aligndesk.core.model.translation import Reading, require_nucleotides, translate
from aligndesk.core.runtime.arrays import Boolx2, I64x1, I64x2, U8x2
from aligndesk.core.runtime.errors import AlignDeskError


class CodonColumns(NamedTuple):
    """A gene or a frame: the three columns of each codon, and which are read complemented."""

    name: str
    columns: I64x2
    reverse: Boolx2
    code: int

    def take(self, codons: I64x1) -> CodonColumns:
        return self._replace(columns=self.columns[codons], reverse=self.reverse[codons])

    def acids(self, cells: U8x2) -> U8x2:
        """Translate rows of letters that were taken at `columns.ravel()`."""
        bases = np.where(self.reverse.ravel(), COMPLEMENT[Alphabet.DNA][cells], cells)
        return translate(bases.ravel(), self.code).reshape(len(cells), -1)


class Translator:
    """The codons of an alignment under one reading. It is outdated by any edit.

    A row with genes of its own is read along those, and every other row along the genes of the
    `guide`: the reference if that has any, or else the first row that has.
    """

    def __init__(
        self, alignment: Alignment, reading: Reading, reference: int | None = None
    ) -> None:
        self._alignment, self._reading = alignment, reading
        self._annotated = set(annotated_rows(alignment) if reading.genes else ())
        self.guide = (
            reference if reference in self._annotated else min(self._annotated, default=None)
        )
        self._parts: dict[int | None, list[CodonColumns]] = {}

    def source_of(self, row: int) -> int | None:
        """The row along whose genes `row` is read, or None for the frame."""
        return row if row in self._annotated else self.guide

    def parts(self, source: int | None) -> list[CodonColumns]:
        """The genes of a row that `source_of` gave, in order of position."""
        if source not in self._parts:
            alignment, (code, frame) = self._alignment, (self._reading.code, self._reading.frame)
            if source is None:
                columns = np.arange(frame, alignment.width - 2, 3)[:, None] + np.arange(3)
                found = [CodonColumns("", columns, np.zeros(columns.shape, bool), code)]
            else:
                places = alignment.columns_of(source)
                found = [_in_columns(gene, places) for gene in genes_of(alignment, source, code)]
            self._parts[source] = found
        return self._parts[source]

    def protein(self, rows: Sequence[int] | I64x1, columns: I64x1 | None = None) -> Alignment:
        """The translation of some rows, gene after gene, with a feature for each gene.

        With `columns`, only the codons whose middle base is in one of them are translated.
        """
        alignment = self._alignment
        require_nucleotides(alignment)
        protein, lines = alignment.take(rows), []
        protein.features, protein.attachments = (), ()
        unaligned = alignment.looks_unaligned()
        chosen: dict[int | None, list[CodonColumns]] = {}
        for row in rows:
            source = self.source_of(row) if unaligned else self.guide
            if source not in chosen:
                chosen[source] = [_within(part, columns) for part in self.parts(source)]
            cells = alignment.matrix[row]
            acids = [each.acids(cells[None, each.columns.ravel()])[0] for each in chosen[source]]
            lines.append(np.concatenate([np.empty(0, np.uint8), *acids]))
            if row == source:
                ends = np.cumsum([0, *(np.count_nonzero(each != GAP) for each in acids)]).tolist()
                protein.features += tuple(
                    Feature(part.name, (Span(alignment.row_ids[row], start, stop),), type="protein")
                    for part, start, stop in zip(chosen[source], ends, ends[1:], strict=False)
                    if start < stop
                )
        if not (width := max(map(len, lines))):
            raise AlignDeskError("There is not one whole codon to translate.")
        matrix = np.full((len(lines), width), GAP, np.uint8)
        for cells, line in zip(matrix, lines, strict=True):
            cells[: len(line)] = line
        return Alignment(
            protein.names,
            matrix,
            descriptions=protein.descriptions,
            alphabet=Alphabet.PROTEIN,
            features=protein.features,
            row_ids=protein.row_ids,
            hidden=protein.hidden,
            unaligned=alignment.unaligned,
            metadata=protein.metadata,
        )


def annotated_rows(alignment: Alignment) -> list[int]:
    """The rows that have a CDS or a gene."""
    ids = {each.spans[0].row_id for each in alignment.features if each.type in TRANSLATABLE_TYPES}
    return [row for row, row_id in enumerate(alignment.row_ids) if row_id in ids] if ids else []


def translated(alignment: Alignment, reading: Reading) -> Alignment:
    """A protein alignment of the same rows. A codon with a gap in it gives X."""
    return Translator(alignment, reading).protein(range(len(alignment)))


def _within(part: CodonColumns, columns: I64x1 | None) -> CodonColumns:
    return (
        part if columns is None else part.take(np.flatnonzero(np.isin(part.columns[:, 1], columns)))
    )


def _in_columns(gene: Gene, places: I64x1) -> CodonColumns:
    """The gene's codons, and those of the insertions that other rows have between two of them."""
    columns = places[gene.positions]
    before, steps = columns[2:-1:3], np.diff(gene.positions)[2::3]
    room = np.abs(columns[3::3] - before) - 1
    sites = np.flatnonzero((np.abs(steps) == 1) & (room > 0) & (room % 3 == 0))
    inserted = [before[n] + steps[n] * np.arange(1, room[n] + 1) for n in sites]
    at = np.repeat(3 * sites + 3, room[sites])
    columns = np.insert(columns, at, np.concatenate([columns[:0], *inserted]))
    reverse = np.insert(gene.reverse, at, gene.reverse[at])
    return CodonColumns(gene.name, columns.reshape(-1, 3), reverse.reshape(-1, 3), gene.code)
