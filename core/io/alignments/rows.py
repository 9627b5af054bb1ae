"""What every reader collects, before it is checked and padded into an alignment."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np

from aligndesk.core.io.alignments.charsets import Charset
from aligndesk.core.model.alphabet import GAP, Alphabet
from aligndesk.core.model.features import Feature
from aligndesk.core.runtime.arrays import U8x2
from aligndesk.core.runtime.limits import check_shape

DATA_TYPES = {alphabet.value: alphabet for alphabet in Alphabet} | {"nucleotide": Alphabet.DNA}
"""What NEXUS and MEGA files may declare."""

_MOST_NOTES = 50


@dataclass
class Rows:
    """Sequences laid end to end in `cells`, so that rows of one length need no second copy.

    A feature's spans use the index of a row as its id.
    """

    names: list[str] = field(default_factory=list)
    descriptions: list[str] = field(default_factory=list)
    lengths: list[int] = field(default_factory=list)
    cells: bytearray = field(default_factory=bytearray)
    features: list[Feature] = field(default_factory=list)
    charsets: list[Charset] = field(default_factory=list)
    alphabet: Alphabet | None = None  # as the file declares it
    format: str = ""  # set by a reader that finds the file to be a dialect of its format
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

    def drop(self, what: str) -> None:
        """Note something in the file that saving the alignment would not write again."""
        if what not in self.dropped and len(self.dropped) < _MOST_NOTES:
            self.dropped.append(what)

    def note_title(self, text: bytes) -> None:
        """Account for the text above the data, which may be a sequence that lost its name."""
        if text.strip():
            self.drop("the text above the sequences")
        if re.search(rb"[A-Za-z][A-Za-z*-]{29}", text):
            self.warnings.append("What looks like a sequence above the first one was left out.")

    def note_further_alignments(self) -> None:
        self.warnings.append("The file holds several alignments; only the first was read.")
        self.drop("further alignments")

    def matrix(self, origin: str) -> U8x2:
        """The rows padded to one width."""
        count, width = len(self.lengths), max(self.lengths, default=0)
        if len(self.cells) == count * width:
            check_shape(count, width, origin)
            return np.frombuffer(self.cells, np.uint8).reshape(count, width)
        longest = self.names[self.lengths.index(width)]
        check_shape(count, width, f"{origin}, padded to the length of {longest[:40]}")
        matrix = np.full((count, width), GAP, np.uint8)
        target, cells, start = matrix.reshape(-1).data, memoryview(self.cells), 0
        for place, length in zip(range(0, matrix.size, width), self.lengths, strict=True):
            target[place : place + length] = cells[start : start + length]
            start += length
        return matrix
