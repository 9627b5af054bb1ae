"""PDB and mmCIF files, and folders of them, as a format of sequences."""

from __future__ import annotations

from aligndesk.core.io.formats import Format, InputFile
from aligndesk.core.io.structures.reading import (
    EXTENSIONS,
    holds_structure,
    parse_chains,
    read_chains,
    structure_files_in,
)
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.files.decoding import decode

_HEAD = 1 << 12


def _recognises(file: InputFile) -> bool:
    if file.path and file.is_folder:
        return bool(structure_files_in(file.path))
    if file.extension in EXTENSIONS:  # even a damaged one, unless it is misnamed FASTA
        return not file.data.lstrip().startswith(b">")
    return holds_structure(file.data[:_HEAD])


def _read(file: InputFile) -> Alignment:
    from aligndesk.core.structure.mapping import as_rows

    if file.path and file.is_folder:
        return as_rows(read_chains([file.path], file.task))
    return as_rows(parse_chains(decode(file.data, file.name).data, file.name))


STRUCTURES = Format("structure", "PDB or mmCIF", EXTENSIONS, read=_read, recognises=_recognises)
