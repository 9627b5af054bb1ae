"""Names, descriptions and sequences from Python's containers and from Biopython's objects.

Biopython's types are recognised by their attributes, so that it need not be imported.
"""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from aligndesk.core.runtime.errors import AlignDeskError


class SequenceRecord(NamedTuple):
    """One sequence. Its name is empty if the source gave none."""

    name: str
    description: str
    text: str


def records_in(source: Any) -> list[SequenceRecord]:
    """The sequences in one sequence, a mapping by name, an iterable or a Biopython alignment."""
    if isinstance(source, Mapping):
        return [_record(each)._replace(name=str(name)) for name, each in source.items()]
    if hasattr(source, "coordinates"):  # Bio.Align.Alignment keeps gaps apart from sequences
        plain = source.sequences
        return [SequenceRecord(*_labels(each), source[row]) for row, each in enumerate(plain)]
    if hasattr(source, "seq") or _is_text(source) or not isinstance(source, Iterable):
        return [_record(source)]
    return [_record(each) for each in source]


def _record(item: Any) -> SequenceRecord:
    if isinstance(item, tuple | list) and len(item) == 2:
        return _record(item[1])._replace(name=str(item[0]))
    sequence = getattr(item, "seq", item)
    if isinstance(item, os.PathLike):
        raise AlignDeskError(f"{os.fspath(item)} is a path, not a sequence. Read it first.")
    if not _is_text(sequence):
        raise AlignDeskError(
            "A sequence must be a string, a (name, sequence) pair or a Biopython record, "
            f"not {type(item).__name__}."
        )
    if not getattr(sequence, "defined", True):
        raise AlignDeskError(f"The record {_labels(item)[0]} has a length but no residues.")
    text = sequence.decode("latin-1") if isinstance(sequence, bytes) else str(sequence)
    return SequenceRecord(*_labels(item), text)


def _is_text(item: Any) -> bool:
    return isinstance(item, str | bytes) or hasattr(item, "defined")  # as Bio.Seq.Seq has


def _labels(item: Any) -> tuple[str, str]:
    """A Biopython record's id, and its description without the id that FASTA readers repeat."""
    name, description = getattr(item, "id", None) or "", getattr(item, "description", "")
    first, _, rest = description.partition(" ")
    if first == name:
        description = rest.strip()
    return (
        "" if name == "<unknown id>" else name,
        "" if description == "<unknown description>" else description,
    )
