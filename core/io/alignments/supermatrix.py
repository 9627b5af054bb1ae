"""Naming a supermatrix's genes after their files, and writing its partitions."""

from __future__ import annotations

import re
from collections.abc import Iterable

from aligndesk.core.io.alignments.charsets import Charset, ranges_text
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.runtime.files.atomic import write_atomic
from aligndesk.core.runtime.files.decoding import PathLike
from aligndesk.core.runtime.files.names import extension_of, uncompressed_name

_NEXUS_EXTENSIONS = (".nex", ".nexus", ".nxs")


def gene_name(path: PathLike) -> str:
    """A file's name without its extension, as `cox1` for `cox1.fasta.gz`."""
    return uncompressed_name(path).stem


def write_partitions(charsets: Iterable[Charset], alphabet: Alphabet, path: PathLike) -> None:
    """A SETS block if the extension is that of NEXUS, and otherwise RAxML's form."""
    named = [(re.sub(r"\W", "_", name), ranges_text(columns)) for name, columns in charsets]
    if extension_of(path) in _NEXUS_EXTENSIONS:
        sets = (f"  charset {name} = {ranges};" for name, ranges in named)
        lines = ["#NEXUS", "begin sets;", *sets, "end;"]
    else:
        model = "DNA" if alphabet.is_nucleotide else "LG"
        lines = [f"{model}, {name} = {ranges.replace(' ', ', ')}" for name, ranges in named]
    write_atomic(path, "".join(f"{line}\n" for line in lines).encode())
