"""The one type that holds sequences, aligned or not."""

from __future__ import annotations

import copy
import string
from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from aligndesk.core.model.alphabet import GAP, Alphabet, detect_alphabet
from aligndesk.core.model.features import Feature, Remainder, Span
from aligndesk.core.model.hidden_columns import NONE_HIDDEN, HiddenColumns
from aligndesk.core.model.markup import Markup
from aligndesk.core.model.metadata import Attachment, Metadata
from aligndesk.core.model.records import records_in
from aligndesk.core.runtime.arrays import Boolx2, I64x1, U8x1, U8x2
from aligndesk.core.runtime.errors import AlignDeskError

if TYPE_CHECKING:
    from Bio.Align import MultipleSeqAlignment

SYMBOLS = string.ascii_letters + "*?!-"
"""What a cell may hold. `*` is a stop, `?` an unknown residue, and `!` MACSE's frameshift mark."""

Row = int | str
Several = slice | list[Any] | np.ndarray[Any, Any]

_GAPS = str.maketrans(".~", "--")


class Alignment:
    """Named rows of letters and gaps, all of one width.

    Letters are ASCII bytes in the case they came with, and a gap is `-`. Unaligned sequences are
    the same thing, padded with gaps at the end and marked `unaligned`. Each row has an id that it
    keeps when rows are moved, renamed or realigned. Features, metadata, attachments, hidden rows
    and trees refer to it.

    Only an `Edit` changes an alignment. Give a worker thread a `copy`.
    """

    def __init__(
        self,
        names: Iterable[str],
        matrix: U8x2,
        *,
        descriptions: Iterable[str] | None = None,
        alphabet: Alphabet | str | None = None,
        features: Iterable[Feature] = (),
        row_ids: Iterable[int] | None = None,
        hidden: Iterable[int] = (),
        unaligned: bool = False,
        metadata: Metadata | None = None,
        attachments: Iterable[Attachment] = (),
    ) -> None:
        self.matrix = matrix
        self.names = list(names)
        self.descriptions = [""] * len(matrix) if descriptions is None else list(descriptions)
        self.row_ids = list(range(len(matrix)) if row_ids is None else row_ids)
        self.alphabet = Alphabet.named(alphabet) if alphabet else detect_alphabet(matrix)
        self.features = tuple(features)
        self.hidden = frozenset(hidden)
        self.unaligned = unaligned
        self.metadata = metadata or Metadata()
        self.attachments = tuple(attachments)
        self.markup: Markup | None = None
        if not len(matrix) == len(self.names) == len(self.descriptions) == len(self.row_ids):
            raise AlignDeskError("An alignment needs one name, description and id for each row.")

    @classmethod
    def from_sequences(
        cls,
        sequences: Any,
        names: Iterable[str] | None = None,
        *,
        descriptions: Iterable[str] | None = None,
        alphabet: Alphabet | str | None = None,
    ) -> Alignment:
        """Make rows from text, with or without gaps. Short rows are padded at the end.

        Args:
            sequences: One sequence, or several in a list or in a dict by name. A sequence is a
                string, a (name, string) pair, or Biopython's `Seq` or `SeqRecord`. Either kind
                of Biopython alignment will do too.
            names: A name for each row, in place of its own name or of seq1, seq2 and so on.
            descriptions: A description for each row, in place of its own.
            alphabet: "protein", "dna" or "rna". It is detected unless given.

        Returns:
            The rows, as an alignment.

        >>> Alignment.from_sequences({"cat": "ACGT", "dog": "AC-T"}).names
        ['cat', 'dog']
        """
        records = records_in(sequences)
        texts = [record.text for record in records]
        if names is None:
            names = (record.name or f"seq{n}" for n, record in enumerate(records, 1))
        names = [names] if isinstance(names, str) and len(texts) == 1 else list(names)
        if descriptions is None:
            descriptions = (record.description for record in records)
        matrix = np.full((len(texts), max(map(len, texts), default=0)), GAP, np.uint8)
        for name, row, sequence in zip(names, matrix, texts, strict=False):
            text = sequence.translate(_GAPS)
            if odd := text.lstrip(SYMBOLS):
                raise AlignDeskError(
                    f"{name} has {odd[0]!r} at position {len(text) - len(odd) + 1:,}, "
                    "which is neither a residue nor a gap."
                )
            row[: len(text)] = np.frombuffer(text.encode(), np.uint8)
        padded = len(set(map(len, texts))) > 1
        unaligned = padded and not any(gap in text for text in texts for gap in "-.~")
        return cls(names, matrix, descriptions=descriptions, alphabet=alphabet, unaligned=unaligned)

    @property
    def matrix(self) -> U8x2:
        """The letters, rows × columns. It is contiguous in a `copy`, but not after every edit."""
        return self._cells[:, : self._width]

    @matrix.setter
    def matrix(self, matrix: U8x2) -> None:
        self._cells: U8x2 = np.require(matrix, np.uint8, ["C", "W"])
        self._width = int(matrix.shape[1])
        self.hidden_columns: HiddenColumns = NONE_HIDDEN  # other cells make other columns

    @property
    def width(self) -> int:
        return self._width

    def __len__(self) -> int:
        return len(self.names)

    def __iter__(self) -> Iterator[str]:
        return map(self.text, range(len(self)))

    @overload
    def __getitem__(self, key: Row | tuple[Row, int | Several] | tuple[Several, int]) -> str: ...
    @overload
    def __getitem__(self, key: Several | tuple[Several, Several]) -> Alignment: ...
    def __getitem__(self, key: Any) -> str | Alignment:
        """Index by `[rows]` or `[rows, columns]`, with numbers, names, slices, lists or masks.

        One row or one column comes as text, and anything else as a new alignment. That keeps the
        annotations unless it skips columns.

        >>> pets = Alignment.from_sequences({"cat": "ACGT", "dog": "AC-T"})
        >>> pets["dog"], pets[:, 2], list(pets[:, 1:3])
        ('AC-T', 'G-', ['CG', 'C-'])
        """
        row_key, column_key = key if isinstance(key, tuple) else (key, slice(None))
        if isinstance(row_key, str):
            row_key = self._row_named(row_key)
        elif isinstance(row_key, list):
            row_key = [self._row_named(row) if isinstance(row, str) else row for row in row_key]
        if isinstance(row_key, float) or isinstance(column_key, float | str):
            raise TypeError("Rows are indexed by whole numbers or names, and columns by numbers.")
        rows, columns = np.arange(len(self))[row_key], np.arange(self.width)[column_key]
        if rows.ndim == 0 or columns.ndim == 0:
            return bytes(np.atleast_1d(self.matrix[rows, columns])).decode("ascii")
        if len(columns) and (np.diff(columns) == 1).all():
            return self.excerpt((rows, columns[0], columns[-1] + 1))
        return self.excerpt((rows, 0, 0))._bare(self.matrix[np.ix_(rows, columns)])

    def _bare(self, matrix: U8x2) -> Alignment:
        other = self.with_matrix(matrix)
        other.features, other.attachments = (), ()
        return other

    def _row_named(self, name: str) -> int:
        if (count := self.names.count(name)) != 1:
            raise KeyError(
                f"{count} rows are called {name}." if count else f"No row is called {name}."
            )
        return self.names.index(name)

    def __eq__(self, other: object) -> bool:
        """Alignments are equal when their names, descriptions and cells are."""
        return (
            isinstance(other, Alignment)
            and (self.names, self.descriptions) == (other.names, other.descriptions)
            and np.array_equal(self.matrix, other.matrix)
        )

    def __repr__(self) -> str:
        return f"<{self._title()}>"

    def __str__(self) -> str:
        from aligndesk.core.model.preview import text_preview

        return text_preview(self._title(), self.names, self.matrix)

    def _repr_html_(self) -> str:
        from aligndesk.core.model.preview import html_preview

        return html_preview(self._title(), self.names, self.matrix, self.alphabet)

    def _title(self) -> str:
        return f"Alignment: {len(self):,} × {self.width:,} {self.alphabet.title}"

    def to_biopython(self) -> MultipleSeqAlignment:
        """The rows with their names and descriptions, as Biopython's `MultipleSeqAlignment`.

        >>> record = Alignment.from_sequences({"cat": "ACGT", "dog": "AC-T"}).to_biopython()[1]
        >>> print(record.id, record.seq)
        dog AC-T
        """
        from Bio.Align import MultipleSeqAlignment
        from Bio.Seq import Seq
        from Bio.SeqRecord import SeqRecord

        kind = self.alphabet.title
        return MultipleSeqAlignment(
            SeqRecord(Seq(text), name, name, description, annotations={"molecule_type": kind})
            for text, name, description in zip(self, self.names, self.descriptions, strict=True)
        )

    def text(self, row: int) -> str:
        """A row with its gaps."""
        return bytes(self.matrix[row]).decode("ascii")

    def residues(self, row: int) -> U8x1:
        """A row's letters without its gaps."""
        letters: U8x1 = self.matrix[row]
        residues: U8x1 = letters[letters != GAP]
        return residues

    def columns_of(self, row: int) -> I64x1:
        """The column of each of a row's residues."""
        return np.flatnonzero(self.matrix[row] != GAP)

    def lengths(self) -> I64x1:
        """The number of residues in each row."""
        return np.array([np.count_nonzero(row != GAP) for row in self.matrix], np.int64)

    def codes(self) -> U8x2:
        """The matrix in the alphabet's codes, contiguous, with `GAP_CODE` for gaps."""
        return self.alphabet.encode(self.matrix)

    def sequence_codes(self) -> list[U8x1]:
        """Each row's residues in the alphabet's codes."""
        return [self.alphabet.encode(self.residues(row)) for row in range(len(self))]

    def rows_by_id(self) -> dict[int, int]:
        return {row_id: row for row, row_id in enumerate(self.row_ids)}

    def looks_unaligned(self) -> bool:
        """Whether the rows came unaligned, differ in length, and have been given no gap since."""
        if not self.unaligned:
            return False
        lengths = set()
        for row in self.matrix:
            length = np.count_nonzero(row != GAP)
            if (row[:length] == GAP).any():
                return False
            lengths.add(length)
        return len(lengths - {0}) > 1

    def copy(self) -> Alignment:
        other = self.with_matrix(self.matrix.copy())
        other.unaligned, other.hidden_columns = self.unaligned, self.hidden_columns
        return other

    def with_matrix(self, matrix: U8x2) -> Alignment:
        """The same rows and annotations around other cells."""
        other = copy.copy(self)
        other.matrix, other.unaligned = matrix, False
        other.names, other.descriptions = list(self.names), list(self.descriptions)
        other.row_ids = list(self.row_ids)
        return other

    def with_layout(self, occupied: Boolx2) -> Alignment:
        """The same residues, placed in order where `occupied` is true.

        Methods return their result through this, so none of them can alter a letter.
        """
        matrix = np.full(occupied.shape, GAP, np.uint8)
        for row, (cells, places) in enumerate(zip(matrix, occupied, strict=True)):
            residues = self.residues(row)
            if len(residues) != np.count_nonzero(places):
                raise RuntimeError(f"The layout of {self.names[row]} does not fit its residues.")
            cells[places] = residues
        return self.with_matrix(matrix)

    def ungapped(self) -> Alignment:
        """The same sequences, unaligned."""
        lengths = self.lengths()
        other = self.with_layout(
            np.arange(lengths.max(initial=min(1, self.width))) < lengths[:, None]
        )
        other.unaligned = True
        return other

    def take(self, rows: Sequence[int] | I64x1) -> Alignment:
        """A copy of some rows, with their ids."""
        part = Alignment(
            [self.names[row] for row in rows],
            self.matrix[np.asarray(rows, np.int64)],
            descriptions=[self.descriptions[row] for row in rows],
            alphabet=self.alphabet,
            features=self.features,
            row_ids=[self.row_ids[row] for row in rows],
            hidden=self.hidden,
            unaligned=self.unaligned,
            metadata=self.metadata,
            attachments=self.attachments,
        )
        part.hidden_columns, part.markup = self.hidden_columns, self.markup
        return part

    def excerpt(self, block: tuple[I64x1, int, int]) -> Alignment:
        """A copy of rows from one column up to another, with the annotations that lie there."""
        rows, start, stop = block
        part = Alignment(
            [self.names[row] for row in rows],
            self.matrix[rows, start:stop],
            descriptions=[self.descriptions[row] for row in rows],
            alphabet=self.alphabet,
            row_ids=[self.row_ids[row] for row in rows],
            unaligned=self.unaligned,
            metadata=self.metadata,
        )
        if self.features or self.attachments:
            kept = {
                self.row_ids[row]: range(
                    *(np.count_nonzero(self.matrix[row, :edge] != GAP) for edge in (start, stop))
                )
                for row in rows
            }
            cropped = (_feature_within(feature, kept) for feature in self.features)
            part.features = tuple(filter(None, cropped))
            part.attachments = tuple(
                each.carried(np.array(kept[each.row_id], np.int64))
                for each in self.attachments
                if each.row_id in kept
            )
        return part

    def reserve(self, columns: int) -> None:
        """Make room for `columns` columns and a few more, so that widening need not copy."""
        if self._cells.shape[1] < columns:
            cells = np.full((len(self), columns + max(64, columns // 64)), GAP, np.uint8)
            cells[:, : self._width] = self.matrix
            self._cells = cells

    def resize(self, width: int) -> None:
        """Add or remove all-gap columns at the end."""
        self.reserve(width)
        self._width = width


def _feature_within(feature: Feature, kept: dict[int, range]) -> Feature | None:
    """What is left of a feature if each row, by id, keeps only this range of its residues."""
    losses = {
        n: (max(0, kept[row_id].start - start), max(0, stop - kept[row_id].stop))
        for n, (row_id, start, stop) in enumerate(feature.spans)
        if row_id in kept
    }
    if feature.kind.is_tied and losses:  # they must lose the same positions to stay in step
        lefts, rights = zip(*losses.values(), strict=True)
        losses = dict.fromkeys(losses, (max(lefts), max(rights)))
    remains: list[Remainder | None] = [None] * len(feature.spans)
    for n, (left, right) in losses.items():
        row_id, start, stop = feature.spans[n]
        if start + left < stop - right:
            offset = kept[row_id].start
            span = Span(row_id, start + left - offset, stop - right - offset)
            remains[n] = Remainder(span, left, right)
    return feature.cropped(remains)
