"""A row's trace in a project: the signal as little-endian 32-bit integers, and all else as JSON."""

from __future__ import annotations

import json

import numpy as np

from aligndesk.core.io.project.archive import (
    ArchiveReader,
    ArchiveWriter,
    Codec,
    Damage,
    field,
    list_of,
)
from aligndesk.core.io.project.contents import Record
from aligndesk.core.runtime.task import Task
from aligndesk.core.sanger.trace import Read, Trace


def _write(read: Read, writer: ArchiveWriter, _task: Task) -> Record:
    trace = read.trace
    calls = {
        "letters": trace.calls.tobytes().decode(),
        "qualities": trace.qualities.tolist(),
        "estimated": trace.estimated,
        "peaks": trace.peaks.tolist(),
        "residues": read.calls.tolist(),
        "turned": read.turned,
        "contig": read.contig,
        "confirmed": sorted(read.confirmed),
    }
    return {
        "calls": writer.add("json", json.dumps(calls)),
        "signal": writer.add("signal", trace.signal.astype("<i4").tobytes()),
    }


def _read(record: Record, reader: ArchiveReader, _task: Task) -> Read:
    calls = json.loads(reader.text(field(record, "calls", str)))
    signal = np.frombuffer(reader.data(field(record, "signal", str)), "<i4").reshape(4, -1)
    letters = field(calls, "letters", str)
    qualities, peaks, residues = (
        np.array(list_of(calls, key, int), np.int32) for key in ("qualities", "peaks", "residues")
    )
    if (
        not letters.isascii()
        or "-" in letters
        or len(qualities) != len(letters)
        or len(peaks) not in (0, len(letters))
        or ((peaks < 0) | (peaks >= signal.shape[1])).any()
        or ((residues < -1) | (residues >= len(letters))).any()
    ):
        raise Damage("its calls do not fit its signal")
    trace = Trace(
        np.frombuffer(letters.encode(), np.uint8),
        qualities.astype(np.uint8),
        peaks,
        signal.astype(np.int32),
        field(calls, "estimated", bool),
    )
    confirmed = frozenset(list_of(calls, "confirmed", int))
    turned, contig = field(calls, "turned", bool), field(calls, "contig", str)
    return Read(field(record, "row_id", int), trace, residues, turned, contig, confirmed)


CODEC = Codec("read", Read, _write, _read)
