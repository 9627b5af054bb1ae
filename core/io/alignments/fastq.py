"""FASTQ, with Phred qualities from the character `!` upwards."""

from __future__ import annotations

import io
import re

import numpy as np

from aligndesk.core.io.alignments.writing import fitted_descriptions, fitted_names
from aligndesk.core.io.formats import Format, InputFile, OutputFile
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.limits import check_shape
from aligndesk.core.runtime.wording import listed
from aligndesk.core.sanger.trace import Read, Trace, reads_of

_EXTENSIONS = (".fastq", ".fq")
_ZERO, _BEST, _USUAL = 33, 93, 40
_MOST_WITH_QUALITIES = 10_000
_START = re.compile(rb"(?:\xef\xbb\xbf)?\s*@[^\r\n]*\s+[A-Za-z.\s-]*[\r\n]\+")


def _recognises(file: InputFile) -> bool:
    named = file.extension in _EXTENSIONS and not file.is_folder and file.data.lstrip()[:1] != b">"
    return named or bool(_START.match(file.data[: 1 << 20]))


def _read(file: InputFile) -> Alignment:
    from Bio.SeqIO.QualityIO import FastqGeneralIterator

    records: list[tuple[str, str, str]] = []
    lines = io.StringIO(file.text.strip() + "\n\n")
    try:
        records.extend(FastqGeneralIterator(lines))
    except ValueError as error:
        reason = str(error).rstrip(".")
        raise AlignDeskError(
            f"{file.name}, read {len(records) + 1:,}: {reason[0].lower()}{reason[1:]}."
        ) from None
    check_shape(len(records), max(len(each[1]) for each in records), f"{file.name} is too large")
    names, _, descriptions = zip(*(title.partition(" ") for title, _, _ in records), strict=True)
    rows = Alignment.from_sequences(
        [text.replace(".", "N") for _, text, _ in records], names, descriptions=descriptions
    )
    rows.unaligned = not any("-" in text for _, text, _ in records)
    if len(rows) > _MOST_WITH_QUALITIES:
        file.task.warn(
            f"Qualities are kept only for files of up to {_MOST_WITH_QUALITIES:,} reads."
        )
    elif rows.alphabet.is_nucleotide:
        rows.attachments = tuple(
            _with_qualities(rows, row, each, file.name) for row, each in enumerate(records)
        )
    return rows


def _with_qualities(rows: Alignment, row: int, record: tuple[str, str, str], origin: str) -> Read:
    if not re.fullmatch("[!-~]*", record[2]):
        raise AlignDeskError(
            f"{origin}: the qualities of {rows.names[row]} have a character outside ! to ~."
        )
    qualities = np.frombuffer(record[2].encode(), np.uint8)[rows.columns_of(row)] - np.uint8(_ZERO)
    return Read.whole(row, Trace.without_signal(rows.residues(row), qualities))


def _write(alignment: Alignment, out: OutputFile) -> None:
    reads = reads_of(alignment)
    labels = zip(
        fitted_names(alignment.names, out), fitted_descriptions(alignment, out), strict=True
    )
    for row, (name, description) in enumerate(labels):
        letters, qualities = alignment.residues(row), np.full(alignment.width, _USUAL)
        if read := reads.get(row):
            qualities = np.where(read.is_decided(letters), _BEST, read.trace.qualities[read.calls])
        out.line(f"@{name} {description}".rstrip())
        out.line(f"{letters.tobytes().decode()}\n+")
        out.line(
            (np.minimum(qualities[: len(letters)], _BEST) + _ZERO)
            .astype(np.uint8)
            .tobytes()
            .decode()
        )
    if without := [name for row, name in enumerate(alignment.names) if row not in reads]:
        out.changes.append(
            f"No qualities are known for {listed(without)}, so all are written as {_USUAL}."
        )
    if alignment != alignment.ungapped() or not alignment.lengths().any():
        out.changes.append("FASTQ holds unaligned reads, so the gaps are left out.")


FASTQ = Format(
    "fastq",
    "FASTQ",
    _EXTENSIONS,
    _write,
    ("descriptions", "unaligned"),
    read=_read,
    recognises=_recognises,
)
