"""Rows packed 64 columns to a word, so that two rows are compared with a few instructions.

`planes[row, word, 0]` marks the columns that hold a standard residue. The other planes hold the
bits of its code. With the bases in the order ACGT, the first of these marks the pyrimidines.
"""

from __future__ import annotations

import numpy as np

from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.runtime.arrays import F64x1, I64x1, U8x1, U8x2, U64x3
from aligndesk.core.runtime.jit import inline, kernel

NUCLEOTIDE_PLANES, PROTEIN_PLANES = 3, 6

_LOW_BITS = np.uint64(0x0101010101010101)
_GATHER = np.uint64(0x0102040810204080)  # moves the low bit of each byte into the top byte
_ODD_BITS = np.uint64(0x5555555555555555)
_BIT_PAIRS = np.uint64(0x3333333333333333)
_NIBBLES = np.uint64(0x0F0F0F0F0F0F0F0F)


def plane_bits(alphabet: Alphabet) -> U8x1:
    """For each of the 256 bytes, its bit in every plane; 0 for gaps and ambiguous letters."""
    codes = alphabet.table
    return np.where(codes < alphabet.size, 2 * codes + 1, 0).astype(np.uint8)


def empty_planes(rows: int, columns: int, alphabet: Alphabet) -> U64x3:
    depth = NUCLEOTIDE_PLANES if alphabet.is_nucleotide else PROTEIN_PLANES
    return np.zeros((rows, (columns + 63) // 64, depth), np.uint64)


@kernel
def pack(cells: U8x2, rows: I64x1, columns: I64x1, planes: U64x3) -> None:
    """Pack these columns of some rows of `cells`, which holds `plane_bits`."""
    for row in rows:
        source, packed = cells[row], planes[row]
        packed.fill(0)
        for start in range(0, len(columns), 8):
            eight = np.uint64(0)
            for place in range(min(8, len(columns) - start)):
                eight |= np.uint64(source[columns[start + place]]) << np.uint64(8 * place)
            for plane in range(packed.shape[1]):
                bits = ((eight >> np.uint64(plane)) & _LOW_BITS) * _GATHER >> np.uint64(56)
                packed[start >> 6, plane] |= bits << np.uint64(start & 63)


@inline
def popcount(word: np.uint64) -> np.int64:
    """The number of set bits. LLVM knows this idiom, and emits the processor's instruction."""
    word = word - ((word >> np.uint64(1)) & _ODD_BITS)
    word = (word & _BIT_PAIRS) + ((word >> np.uint64(2)) & _BIT_PAIRS)
    word = (word + (word >> np.uint64(4))) & _NIBBLES
    return np.int64((word * _LOW_BITS) >> np.uint64(56))


def residue_counts(planes: U64x3) -> I64x1:
    """The number of standard residues in each row."""
    counts: I64x1 = np.bitwise_count(planes[:, :, 0]).sum(axis=1, dtype=np.int64)
    return counts


def base_frequencies(planes: U64x3) -> F64x1:
    """The shares of A, C, G and T in all rows together."""
    present, low, high = planes[:, :, 0], planes[:, :, 1], planes[:, :, 2]
    bases = (present & ~low & ~high, low & ~high, high & ~low, low & high)
    counts = np.array([np.bitwise_count(base).sum() for base in bases], np.float64)
    frequencies: F64x1 = counts / max(counts.sum(), 1)
    return frequencies
