"""Colour schemes: which swatch each cell gets."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from aligndesk.core.analysis.columns import CONSERVATION
from aligndesk.core.model.alphabet import CODES, Alphabet
from aligndesk.core.runtime.arrays import I32x2, U8x1, U8x2

if TYPE_CHECKING:
    from aligndesk.widgets.editor.frame import Frame
    from aligndesk.widgets.editor.view import Cell, View

PROTEINS = (Alphabet.PROTEIN,)
NUCLEOTIDES = (Alphabet.DNA, Alphabet.RNA)


class Swatch(NamedTuple):
    colour: str
    meaning: str
    exact: bool = False  # whether to draw it as it is, and not blended with the paper


class Scheme(ABC):
    """A list of colours with their meanings, and a rule that gives each cell one of them."""

    def __init__(
        self,
        name: str,
        title: str,
        swatches: Sequence[Swatch],
        alphabets: Sequence[Alphabet] = tuple(Alphabet),
    ) -> None:
        self.name, self.title = name, title
        self.swatches, self.alphabets = tuple(swatches), tuple(alphabets)

    @abstractmethod
    def shades(self, frame: Frame) -> U8x2:
        """For each of the frame's cells, 0 for no colour or else its swatch, counting from 1."""

    def describe(self, view: View, cell: Cell) -> str:
        """A line for the cell's tooltip."""
        return ""


class LetterScheme(Scheme):
    """Colours a letter the same wherever it stands."""

    def __init__(
        self,
        name: str,
        title: str,
        groups: Mapping[str, Swatch],
        alphabets: Sequence[Alphabet] = tuple(Alphabet),
    ) -> None:
        super().__init__(name, title, list(groups.values()), alphabets)
        table = bytearray(256)
        for shade, letters in enumerate(groups, 1):
            for letter in (letters + letters.lower()).encode():
                table[letter] = shade
        self.table: U8x1 = np.frombuffer(table, np.uint8)

    def shades(self, frame: Frame) -> U8x2:
        return look_up(self.table, frame.letters)


class AboveThreshold(Scheme):
    """Another scheme, but only in columns whose conservation is at least `percent`."""

    def __init__(self, scheme: Scheme, percent: int) -> None:
        title = f"{scheme.title}, where conservation is {percent} % or more"
        super().__init__(scheme.name, title, scheme.swatches, scheme.alphabets)
        self._scheme, self._least = scheme, percent / 100 - 1e-9

    def shades(self, frame: Frame) -> U8x2:
        measure = CONSERVATION[frame.view.appearance.preferences.conservation]
        conserved = measure.of(frame.counts, frame.alignment.alphabet) >= self._least
        return self._scheme.shades(frame) * conserved.view(np.uint8)


class ColumnScheme(Scheme):
    """Colours a letter by what else is in its column."""

    @abstractmethod
    def by_code(self, counts: I32x2, alphabet: Alphabet) -> U8x2:
        """The shade of each code in each column."""

    def shades(self, frame: Frame) -> U8x2:
        alphabet = frame.alignment.alphabet
        codes = look_up(alphabet.table, frame.letters)
        index = codes + np.arange(0, CODES * len(frame.columns), CODES, dtype=np.intp)
        if self not in frame.of_columns:
            frame.of_columns[self] = np.ascontiguousarray(self.by_code(frame.counts, alphabet))
        return frame.of_columns[self].ravel().take(index)


def look_up(table: U8x1, letters: U8x2) -> U8x2:
    """`table[letters]`, several times faster, since NumPy would widen every index first."""
    return np.frombuffer(letters.tobytes().translate(table.tobytes()), np.uint8).reshape(
        letters.shape
    )
