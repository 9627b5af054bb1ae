"""Traces in Applied Biosystems' ABIF and in Staden's SCF, which Biopython does not read."""

from __future__ import annotations

import io
import struct
import warnings
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path, PurePath

import numpy as np
from numpy.typing import ArrayLike

from aligndesk.core.io.formats import Format, InputFile
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.runtime.arrays import U8x1
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.decoding import PathLike, origin_of, read_bytes, unpacked
from aligndesk.core.runtime.files.names import extension_of
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import natural_key
from aligndesk.core.sanger.quality import estimated_qualities
from aligndesk.core.sanger.trace import BASES, Trace, as_rows

EXTENSIONS = (".ab1", ".abi", ".scf")
_ABIF, _SCF = b"ABIF", b".scf"
_SYMBOLS = np.frombuffer(Alphabet.DNA.symbols.encode(), np.uint8)


def is_trace_name(path: PathLike) -> bool:
    return extension_of(path) in EXTENSIONS


def trace_files_in(folder: Path) -> list[Path]:
    """Hidden files, such as those that a Mac leaves on other disks, are passed over."""
    files = (path for path in folder.iterdir() if is_trace_name(path) and path.name[0] != ".")
    return sorted(files, key=lambda path: natural_key(path.name))


def read_traces(paths: Iterable[PathLike], task: Task) -> Alignment:
    """A row for each file, named after it. A bad file gets a warning if another can be read."""
    names, traces, problems, files = [], [], [], list(paths)
    for done, path in enumerate(files):
        task.report(done / len(files))
        origin = origin_of(path)
        try:
            traces.append(parse_trace(unpacked(read_bytes(path), origin), origin))
            names.append(_row_name(origin))
        except AlignDeskError as error:
            problems.append(str(error))
    if not traces:
        raise AlignDeskError(" ".join(problems[:3]))
    for problem in problems:
        task.warn(f"{problem} It is left out.")
    return as_rows(names, traces)


def _row_name(origin: str) -> str:
    """The file's name. The sample name inside a trace is often only a number of the facility's."""
    name = PurePath(origin).name
    end = name.lower().rfind(extension_of(name)) if is_trace_name(name) else len(name)
    return name[:end]


def parse_trace(data: bytes, origin: str) -> Trace:
    if not data.startswith((_ABIF, _SCF)):
        raise AlignDeskError(
            f"{origin} is {'not a trace in ABI or SCF format' if data else 'empty'}."
        )
    try:
        return _abif(data, origin) if data.startswith(_ABIF) else _scf(data, origin)
    except (struct.error, ValueError, IndexError, KeyError, TypeError, OverflowError, MemoryError):
        raise AlignDeskError(
            f"{origin} is a damaged or truncated trace; copy it again from the sequencer."
        ) from None


def _abif(data: bytes, origin: str) -> Trace:
    from Bio import SeqIO

    size, count, _, start = struct.unpack_from(">HIII", data, 16)
    if start + size * count > len(data):  # the directory, which is at the end
        raise ValueError
    with warnings.catch_warnings(action="ignore"):
        tags = SeqIO.read(io.BytesIO(data), "abi").annotations["abif_raw"]
    version = 2 if "PBAS2" in tags else 1
    if f"PBAS{version}" not in tags or "DATA9" not in tags:
        raise AlignDeskError(f"{origin} has no base calls. It is raw data or a fragment analysis.")
    channels = [tags[f"DATA{9 + tags['FWO_1'].index(base.encode())}"] for base in BASES]
    qualities = np.frombuffer(tags.get(f"PCON{version}", b""), np.uint8)
    peaks = (
        np.atleast_1d(tags[f"PLOC{version}"]) % 65536
    )  # signed in the file, though never negative
    return _checked(tags[f"PBAS{version}"], qualities, peaks, channels, origin)


def _scf(data: bytes, origin: str) -> Trace:
    samples, samples_at, count, _, _, calls_at, _, _, version, size = struct.unpack_from(
        ">8I4sI", data, 4
    )
    kind = np.dtype(">u2" if size == 2 and version >= b"2" else "u1")
    signal = np.frombuffer(data, kind, 4 * samples, samples_at)
    table = np.frombuffer(data, np.uint8, 12 * count, calls_at)
    if version >= b"3":  # one field after another, and the signal as differences of differences
        native = kind.newbyteorder("=")
        signal = (
            signal.reshape(4, samples).cumsum(axis=1, dtype=native).cumsum(axis=1, dtype=native)
        )
        peaks, fields = (
            table[: 4 * count].view(">u4"),
            table[4 * count : 9 * count].reshape(5, count),
        )
    else:
        signal, records = signal.reshape(samples, 4).T, table.reshape(count, 12)
        peaks, fields = records[:, :4].copy().view(">u4").ravel(), records[:, 4:9].T
    codes = Alphabet.DNA.encode(fields[4])
    qualities = np.where(
        codes < 4, fields[np.minimum(codes, 3), np.arange(count)], fields[:4].min(axis=0)
    )
    return _checked(fields[4].tobytes(), qualities, peaks, signal, origin)


def _checked(
    calls: bytes, qualities: U8x1, peaks: ArrayLike, signal: ArrayLike, origin: str
) -> Trace:
    letters = _SYMBOLS[Alphabet.DNA.encode(np.frombuffer(calls.replace(b"-", b"N"), np.uint8))]
    channels, places = np.array(signal, np.int32), np.array(peaks, np.int64)
    if not len(letters):
        raise AlignDeskError(f"{origin} has no base calls.")
    if len(places) != len(letters) or not channels.shape[1]:
        raise ValueError
    places = np.maximum.accumulate(np.clip(places, 0, channels.shape[1] - 1))
    trace = Trace(letters, np.array(qualities), places.astype(np.int32), channels)
    if len(qualities) == len(letters) and len(np.unique(qualities)) > 2:
        return trace
    return replace(trace, qualities=estimated_qualities(trace), estimated=True)


def _recognises(file: InputFile) -> bool:
    if file.path and file.is_folder:
        return bool(trace_files_in(file.path))
    return file.data.startswith((_ABIF + b"\0", _SCF + b"\0")) or (
        is_trace_name(file.name) and file.data[:1] != b">"
    )


def _read(file: InputFile) -> Alignment:
    if file.path and file.is_folder:
        return read_traces(trace_files_in(file.path), file.task)
    return as_rows([_row_name(file.name)], [parse_trace(file.data, file.name)])


TRACES = Format("trace", "ABI or SCF trace", EXTENSIONS, read=_read, recognises=_recognises)
