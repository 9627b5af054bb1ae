"""What every reader collects, before it is checked and padded into an alignment."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import accumulate, pairwise

import numpy as np

from aligndesk.core.io.alignments.cells import holds_a_sequence
from aligndesk.core.io.alignments.charsets import Charset
from aligndesk.core.model.alphabet import GAP, Alphabet
from aligndesk.core.model.features import Feature
from aligndesk.core.model.markup import Markup
from aligndesk.core.model.metadata import Metadata
from aligndesk.core.runtime.arrays import U8x2
from aligndesk.core.runtime.limits import check_shape

DATA_TYPES = {alphabet.value: alphabet for alphabet in Alphabet} | {"nucleotide": Alphabet.DNA}
"""What NEXUS and MEGA files may declare."""

_MOST_NOTES = 50


@dataclass
class Rows:
    """Sequences laid end to end in `cells`, so that rows of one length need no second copy.

    Features, metadata and markup use the index of a row as its id.
    """

    names: list[str] = field(default_factory=list)
    descriptions: list[str] = field(default_factory=list)
    lengths: list[int] = field(default_factory=list)
    cells: bytearray = field(default_factory=bytearray)
    features: list[Feature] = field(default_factory=list)
    charsets: list[Charset] = field(default_factory=list)
    metadata: Metadata = field(default_factory=Metadata)
    markup: Markup | None = None
    alphabet: Alphabet | None = None  # as the file declares it
    format: str = ""  # set by a reader that finds the file to be a dialect of its format
    encoding: str = ""  # the code page that was guessed, if it is in doubt
    titles: list[str] = field(default_factory=list)  # of all the file's alignments; may be blank
    warnings: list[str] = field(default_factory=list)
    dropped: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, names: Iterable[str], sequences: Iterable[bytes | bytearray]) -> Rows:
        rows = cls()
        for name, cells in zip(names, sequences, strict=True):
            rows.add(name, cells)
        return rows

    def add(self, name: str, cells: bytes | bytearray, description: str = "") -> None:
        self.names.append(name)
        self.descriptions.append(description)
        self.lengths.append(len(cells))
        self.cells += cells

    def extend(self, cells: bytes) -> None:
        """Lengthen the last row."""
        self.lengths[-1] += len(cells)
        self.cells += cells

    def sequences(self) -> Iterator[bytearray]:
        return (self.cells[a:b] for a, b in pairwise(accumulate(self.lengths, initial=0)))

    def residue_counts(self) -> list[int]:
        ends = pairwise(accumulate(self.lengths, initial=0))
        return [stop - start - self.cells.count(GAP, start, stop) for start, stop in ends]

    def drop(self, what: str) -> None:
        """Note something in the file that saving the alignment would not write again."""
        if what not in self.dropped and len(self.dropped) < _MOST_NOTES:
            self.dropped.append(what)

    def note_title(self, text: bytes) -> None:
        """Account for the text above the data, which may be a sequence that lost its name."""
        if text.strip():
            self.drop("the text above the sequences")
        if holds_a_sequence(text.decode()):
            self.warnings.append("What looks like a sequence above the first one was left out.")

    def note_rest(self, line: int) -> None:
        """Account for text below the data."""
        self.drop("the text below the sequences")
        self.warnings.append(f"The text below the sequences, from line {line:,}, was left out.")

    def matrix(self, origin: str, most_columns: int | None = None) -> U8x2:
        """The rows padded to one width, or their first `most_columns`."""
        count, width = len(self.lengths), max(self.lengths, default=0)
        if len(self.cells) == count * width and most_columns is None:
            check_shape(count, width, origin)
            return np.frombuffer(self.cells, np.uint8).reshape(count, width)
        longest = self.names[self.lengths.index(width)]
        width = min(width, most_columns or width)
        check_shape(count, width, f"{origin}, padded to the length of {longest[:40]}")
        matrix = np.full((count, width), GAP, np.uint8)
        target, cells, start = matrix.reshape(-1).data, memoryview(self.cells), 0
        for place, length in zip(range(0, matrix.size, width), self.lengths, strict=True):
            size = length if length < width else width
            target[place : place + size] = cells[start : start + size]
            start += length
        return matrix
