"""The formats, and how a file's name or content tells which one it is in."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import PurePath
from typing import Literal

from aligndesk.core.io.alignments import (
    a2m,
    bare,
    clustal,
    fasta,
    genbank,
    mega,
    msf,
    nexus,
    phylip,
    pir,
    stockholm,
)
from aligndesk.core.io.alignments.rows import Rows
from aligndesk.core.io.alignments.writing import Output
from aligndesk.core.io.annotations import gff
from aligndesk.core.io.source import OnlyTrees, Source
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.decoding import PathLike

Extra = Literal["descriptions", "unaligned", "charsets"]


@dataclass(frozen=True)
class Format:
    """A file format.

    Its `extensions` have their dot, and the usual one comes first. `holds` is what it stores
    besides names and aligned rows.
    """

    name: str
    title: str
    extensions: tuple[str, ...]
    write: Callable[[Alignment, Output], None] | None = None
    holds: tuple[Extra, ...] = ()

    @property
    def writable(self) -> bool:
        return self.write is not None


_FASTA_EXTENSIONS = (
    ".fasta",
    ".fa",
    ".fas",
    ".afa",
    ".faa",
    ".fna",
    ".ffn",
    ".fsa",
    ".mfa",
    ".tfa",
)
_LIKE_FASTA: tuple[Extra, ...] = ("descriptions", "unaligned")

FORMATS = {
    each.name: each
    for each in (
        Format("fasta", "FASTA", _FASTA_EXTENSIONS, fasta.write, _LIKE_FASTA),
        Format("clustal", "Clustal", (".aln", ".clustal", ".clw"), clustal.write),
        Format("msf", "MSF", (".msf",), msf.write),
        Format("phylip", "PHYLIP", (".phy", ".phylip"), phylip.write),
        Format("phylip-strict", "strict PHYLIP", (".phy", ".phylip"), phylip.write_strict),
        Format("nexus", "NEXUS", (".nex", ".nexus", ".nxs"), nexus.write, ("charsets",)),
        Format(
            "stockholm",
            "Stockholm",
            (".sto", ".stk", ".sth", ".stockholm"),
            stockholm.write,
            ("descriptions",),
        ),
        Format("pir", "PIR", (".pir", ".nbrf"), pir.write, _LIKE_FASTA),
        Format("mega", "MEGA", (".meg", ".mega"), mega.write),
        Format("a2m", "A2M", (".a2m",), a2m.write_a2m, ("descriptions",)),
        Format("a3m", "A3M", (".a3m",), a2m.write_a3m, ("descriptions",)),
        Format(
            "genbank", "GenBank", (".gb", ".gbk", ".gbff", ".gp", ".genbank"), holds=_LIKE_FASTA
        ),
        Format("embl", "EMBL", (".embl",), holds=_LIKE_FASTA),
    )
}

Reader = Callable[[Source], Rows]

# Of these, the one that matches earliest wins, as a title may stand above it.
_MARKED: tuple[tuple[str, re.Pattern[bytes], Reader], ...] = (
    ("pir", pir.SIGNATURE, pir.read),
    ("fasta", fasta.SIGNATURE, fasta.read),
    ("nexus", nexus.SIGNATURE, nexus.read),
    ("stockholm", stockholm.SIGNATURE, stockholm.read),
    ("mega", mega.SIGNATURE, mega.read),
    ("msf", msf.SIGNATURE, msf.read),
    ("genbank", genbank.SIGNATURE, genbank.read),
    ("embl", genbank.EMBL_SIGNATURE, genbank.read),
)
# A title can look like these, so they are tried in turn if nothing else matches.
_UNMARKED: tuple[tuple[str, re.Pattern[bytes], Reader], ...] = (
    ("phylip", phylip.SIGNATURE, phylip.read),
    ("clustal", clustal.SIGNATURE, clustal.read),
    ("fasta", bare.SIGNATURE, bare.read),
)
_NEWICK = re.compile(rb"\A\s*(?:\[[^\]]*\]\s*)?\((?![^>]*\n>)")
_OTHER_CONTENT = (
    (re.compile(rb"\A@.*\n.*\n\+"), "sequencing reads (FASTQ); convert them to FASTA first"),
    (re.compile(rb"\A\s*<(?:!doctype|html|\?xml)", re.I), "a web page or XML, not sequences"),
)
_HEAD = 1 << 20


def format_for(path: PathLike) -> str:
    """The format that a file's extension stands for, or FASTA where it says nothing."""
    extension = PurePath(PurePath(path).name.lower().removesuffix(".gz")).suffix
    return next((f.name for f in FORMATS.values() if extension in f.extensions), "fasta")


def detect(source: Source) -> tuple[str, Reader]:
    """The format of a file and its reader, judged by the content alone."""
    head = source.data[:_HEAD]
    if _NEWICK.match(head):
        raise OnlyTrees(source.origin)
    for pattern, content in _OTHER_CONTENT:
        if pattern.match(head):
            raise AlignDeskError(f"{source.origin} holds {content}.")
    earliest, end = None, len(head)
    for name, signature, read in _MARKED:
        # Only the lines up to the best match so far need searching.
        if (found := signature.search(head, 0, end)) is not None:
            earliest, end = (name, read), found.start()
    if earliest is not None:
        return earliest
    if gff.SIGNATURE.search(head, 0, 10_000):
        raise AlignDeskError(
            f"{source.origin} holds features (GFF), not sequences; import it into an alignment."
        )
    for name, signature, read in _UNMARKED:
        if signature.search(head):
            return name, read
    number, line = next(((n, line) for n, line in source.lines() if line), (1, ""))
    what = "sequences in FASTA, Clustal, MSF, PHYLIP, NEXUS, Stockholm, PIR, MEGA, GenBank or EMBL"
    raise source.expected(number, what, line)
