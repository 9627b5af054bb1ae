"""Simulated Sanger traces, as SCF files."""

import struct

import numpy as np

from aligndesk import Alphabet

SPACING = 12


def scf(text, qualities=45, version=3, called=None):
    """An ambiguity code in `text` gives peaks of its bases. `called` is what the file says."""
    count, samples = len(text), SPACING * (len(text) + 1)
    peaks, signal = SPACING * np.arange(1, count + 1), np.zeros((4, samples))
    for peak, letter in zip(peaks, text, strict=True):
        bases = Alphabet.DNA.meanings[letter]
        for base in bases:
            signal["ACGT".index(base)] += np.exp(-(((np.arange(samples) - peak) / 3.5) ** 2)) / len(
                bases
            )
    signal = (1000 * signal + np.random.default_rng(1).uniform(0, 12, signal.shape)).astype(
        np.uint16
    )
    fields = np.zeros((8, count), np.uint8)
    fields[:4], fields[4] = qualities, list((called or text).encode())
    places = peaks.astype(">u4")
    if version == 3:
        for _ in range(2):
            signal = np.diff(signal, axis=1, prepend=np.uint16(0))
        body = signal.astype(">u2").tobytes() + places.tobytes() + fields.tobytes()
    else:
        records = np.hstack([places.view(np.uint8).reshape(-1, 4), fields.T])
        body = signal.T.astype(">u2").tobytes() + records.tobytes()
    numbers = samples, 128, count, 0, 0, 128 + 8 * samples, 0, 0
    return (
        struct.pack(">4s8I4sI", b".scf", *numbers, b"%d.00" % version, 2).ljust(128, b"\0") + body
    )


def qualities(count, poor_start=0, poor_end=0):
    """From 40 to 44, and 4 at the poor ends."""
    values = 40 + np.arange(count) % 5
    values[:poor_start] = values[count - poor_end :] = 4
    return values
