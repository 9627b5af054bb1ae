"""Estimating the qualities of base calls where a file has none."""

from __future__ import annotations

import numpy as np

from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.runtime.arrays import U8x1
from aligndesk.core.sanger.trace import Trace, windows

_BEST_ESTIMATE = 50
_INTERCEPT, _SLOPE = 6, 38  # fitted to the errors of nine reads against their known reference


def estimated_qualities(trace: Trace) -> U8x1:
    """Rough Phred qualities from the signal, after the measures of Ewing and Green (1998).

    A call is poor where other bases' signals are high beside the called one's, at it and around
    it, and where peaks are unevenly spaced. An N has quality 0.
    """
    codes = Alphabet.DNA.encode(trace.calls)
    signal = np.maximum(trace.signal[:, trace.peaks].T, 1).astype(float)
    called = np.arange(4) == codes[:, None]
    noise = np.minimum(
        (signal * ~called).max(axis=1) / np.maximum((signal * called).max(axis=1), 1), 1
    )
    steps = windows(np.maximum(np.diff(trace.peaks, append=trace.peaks[-1] + trace.spacing), 1), 3)
    uneven = steps.std(axis=1) / steps.mean(axis=1)
    doubt = 0.5 * noise + windows(noise, 4).mean(axis=1) + uneven
    qualities = np.clip(_INTERCEPT - _SLOPE * np.log10(doubt + 0.01), 0, _BEST_ESTIMATE)
    return np.asarray((qualities * (codes < 4)).round(), np.uint8)
