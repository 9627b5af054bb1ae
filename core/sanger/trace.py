"""A sequencer's base calls with their qualities and signals, and the row that carries them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import COMPLEMENT, GAP, Alphabet
from aligndesk.core.model.metadata import Attachment
from aligndesk.core.runtime.arrays import Boolx1, F64x1, F64x2, I32x1, I32x2, I64x1, U8x1

BASES = "ACGT"
DOUBLE_PEAK = 0.33
"""A second peak of this height, relative to the first, counts as a second base."""

MEANS = np.array(
    [[base in meaning for base in BASES] for meaning in Alphabet.DNA.meanings.values()], float
)
"""For each DNA code, 1 for the bases that it may stand for."""

_LEAST_PEAK, _ABOVE_BACKGROUND = 0.3, 6
_NO_PEAKS, _NO_SIGNAL = np.empty(0, np.int32), np.empty((4, 0), np.int32)


@dataclass(frozen=True, eq=False)
class Trace:
    """Base calls as ASCII letters, with Phred qualities.

    `signal` has a line for each of A, C, G and T, and `peaks` gives each call's place in it. Both
    are empty for a read from FASTQ. The qualities are `estimated` if the file had none.
    """

    calls: U8x1
    qualities: U8x1
    peaks: I32x1
    signal: I32x2
    estimated: bool = False

    @classmethod
    def without_signal(cls, calls: U8x1, qualities: U8x1) -> Trace:
        return cls(calls, qualities, _NO_PEAKS, _NO_SIGNAL)

    def __len__(self) -> int:
        return len(self.calls)

    def reverse_complement(self) -> Trace:
        return Trace(
            COMPLEMENT[Alphabet.DNA][self.calls[::-1]],
            self.qualities[::-1],
            (self.signal.shape[1] - 1 - self.peaks[::-1]).astype(np.int32),
            self.signal[::-1, ::-1],
            self.estimated,
        )

    @cached_property
    def heights(self) -> F64x2:
        """For each call and base, the height of a peak at that call, or 0 if there is none.

        The flank of a neighbour's peak does not count, since its top lies elsewhere. Without a
        signal, the bases that were called have height 1.
        """
        called = MEANS[Alphabet.DNA.encode(self.calls)]
        if not len(self.peaks):
            return np.asarray(called * (called.sum(axis=1, keepdims=True) < 3))
        reach = max(1, round(0.3 * self.spacing))
        padded = np.pad(self.signal, ((0, 0), (reach + 1, reach + 1)), mode="edge")
        around = sliding_window_view(padded, 2 * reach + 3, axis=1)[:, self.peaks]
        inner = around[:, :, 1:-1].max(axis=2)
        is_top = inner > np.maximum(around[:, :, 0], around[:, :, -1])
        # In a run of one base the peaks may merge, so a base that was called needs no top.
        counts = is_top.T | (called * (called.sum(axis=1, keepdims=True) < 3) > 0)
        return np.asarray(np.maximum(inner.T, 0) * counts, float)

    @cached_property
    def spacing(self) -> float:
        """The usual number of samples from one peak to the next."""
        return max(float(np.median(np.diff(self.peaks))), 1.0) if len(self.peaks) > 1 else 1.0

    @cached_property
    def shares(self) -> F64x2:
        """`heights`, relative to the highest at each call. Lower peaks that are noise become 0.

        A second allele's peak is not small beside the peaks around it, and stands well above the
        background, which shows in the two lowest signals at each call.
        """
        heights, tallest = self.heights, self.heights.max(axis=1, keepdims=True)
        if len(self.peaks):
            usual = np.median(windows(tallest[:, 0], 7), axis=1)
            background = windows(
                np.sort(self.signal[:, self.peaks], axis=0)[1].astype(float), 7
            ).mean(axis=1)
            least = np.maximum(_LEAST_PEAK * usual, _ABOVE_BACKGROUND * background)[:, None]
            heights = heights * ((heights >= least) | (heights == tallest))
        return np.asarray(heights / np.maximum(tallest, 1e-9))

    @cached_property
    def is_double(self) -> Boolx1:
        return np.asarray(np.sort(self.shares, axis=1)[:, -2] >= DOUBLE_PEAK)

    @cached_property
    def nearby_qualities(self) -> F64x1:
        """The median quality around each call. Base callers mark a true double peak as poor."""
        return np.asarray(np.median(windows(self.qualities.astype(float), 5), axis=1))


def windows(values: F64x1, reach: int) -> F64x2:
    """Each value with `reach` others on either side; the first and the last are repeated."""
    if not len(values):
        return np.empty((0, 2 * reach + 1))
    return sliding_window_view(np.pad(values, reach, mode="edge"), 2 * reach + 1)


@dataclass(frozen=True, eq=False)
class Read(Attachment):
    """A row's trace. The trace keeps every call, so trimming and correcting lose nothing."""

    trace: Trace
    calls: I32x1
    """For each residue of the row, the number of its call in the trace, or −1 if it was typed."""
    turned: bool = False
    """Whether row and trace are the reverse complement of what the sequencer read."""
    contig: str = ""
    """Reads that were assembled together share this name."""
    confirmed: frozenset[int] = frozenset()
    """The calls that the user has decided on."""

    @classmethod
    def whole(cls, row_id: int, trace: Trace) -> Read:
        return cls(row_id, trace, np.arange(len(trace), dtype=np.int32))

    def carried(self, origins: I64x1) -> Read:
        return replace(self, calls=np.append(self.calls, np.int32(-1))[origins])

    def reverse_complemented(self) -> Read:
        last, calls = len(self.trace) - 1, self.calls[::-1]
        return replace(
            self,
            trace=self.trace.reverse_complement(),
            calls=np.where(calls < 0, calls, last - calls).astype(np.int32),
            turned=not self.turned,
            confirmed=frozenset(last - call for call in self.confirmed),
        )

    def is_decided(self, letters: U8x1) -> Boolx1:
        """Which of the row's residues the user has typed, changed or confirmed."""
        codes = Alphabet.DNA.encode
        changed = codes(letters) != codes(self.trace.calls[self.calls])
        return np.asarray((self.calls < 0) | changed | np.isin(self.calls, list(self.confirmed)))

    def describe(self, residue: int) -> str:
        if not 0 <= residue < len(self.calls):
            return ""
        call, trace = int(self.calls[residue]), self.trace
        if call < 0:
            return "typed in"
        number = len(trace) - call if self.turned else call + 1
        text = f"call {number:,}: {chr(trace.calls[call])}, quality {trace.qualities[call]}"
        if trace.estimated:
            text += " (estimated)"
        if trace.is_double[call] and len(trace.peaks):
            second, first = np.argsort(trace.shares[call], kind="stable")[-2:]
            share = trace.shares[call, second]
            text += f", {BASES[second]} peak at {share:.0%} of {BASES[first]}"
        return text


def reads_of(alignment: Alignment) -> dict[int, Read]:
    """The reads by row, in the order of the rows."""
    if not alignment.attachments:
        return {}
    rows = alignment.rows_by_id()
    found = (
        each for each in alignment.attachments if isinstance(each, Read) and each.row_id in rows
    )
    return dict(sorted(((rows[read.row_id], read) for read in found), key=lambda pair: pair[0]))


def contigs_of(alignment: Alignment) -> dict[str, dict[int, Read]]:
    """The reads of each contig, by row. Reads that have not been assembled are left out."""
    contigs: dict[str, dict[int, Read]] = {}
    for row, read in reads_of(alignment).items():
        if read.contig:
            contigs.setdefault(read.contig, {})[row] = read
    return contigs


def is_set_of_traces(alignment: Alignment) -> bool:
    """Whether the rows are Sanger reads with their signals, and at most one reference."""
    traces = sum(len(read.trace.peaks) > 0 for read in reads_of(alignment).values())
    return traces >= max(len(alignment) - 1, 1)


def reference_of(alignment: Alignment) -> int | None:
    """The row that is no read, if all the others are."""
    reads = reads_of(alignment)
    if not reads or len(reads) != len(alignment) - 1:
        return None
    return next(row for row in range(len(alignment)) if row not in reads)


def with_reads(alignment: Alignment, reads: list[Read]) -> tuple[Attachment, ...]:
    """The alignment's attachments, with these reads in place of those of the same rows."""
    replaced = {read.row_id for read in reads}
    others = (
        e for e in alignment.attachments if not (isinstance(e, Read) and e.row_id in replaced)
    )
    return (*others, *reads)


def as_rows(
    names: list[str], traces: list[Trace], descriptions: list[str] | None = None
) -> Alignment:
    """Unaligned rows of all the calls, each with its trace."""
    matrix = np.full((len(traces), max(map(len, traces), default=0)), GAP, np.uint8)
    for row, trace in zip(matrix, traces, strict=True):
        row[: len(trace)] = trace.calls
    return Alignment(
        names,
        matrix,
        descriptions=descriptions,
        alphabet=Alphabet.DNA,
        unaligned=True,
        attachments=[Read.whole(row, trace) for row, trace in enumerate(traces)],
    )
