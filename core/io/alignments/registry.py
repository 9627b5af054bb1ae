"""The formats of sequence files, ours and those of plug-ins, and how to tell them apart."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from functools import cache

from aligndesk.core.io.alignments import (
    a2m,
    bare,
    clustal,
    fasta,
    genbank,
    maf,
    mega,
    msf,
    nexus,
    phylip,
    pir,
    stockholm,
    table,
)
from aligndesk.core.io.alignments.fastq import FASTQ
from aligndesk.core.io.alignments.rows import Rows
from aligndesk.core.io.annotations import gff
from aligndesk.core.io.formats import Extra, Format, InputFile
from aligndesk.core.io.source import OnlyTrees, Source
from aligndesk.core.io.structures.format import STRUCTURES
from aligndesk.core.io.traces.chromatograms import TRACES
from aligndesk.core.runtime.discovery import load_plugins
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.decoding import PathLike
from aligndesk.core.runtime.files.names import extension_of

PLUGIN_GROUP = "aligndesk.formats"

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
_NEXUS_EXTENSIONS = (".nex", ".nexus", ".nxs")
_LIKE_NEXUS: tuple[Extra, ...] = ("charsets", "markup")
_LIKE_FASTA: tuple[Extra, ...] = ("descriptions", "unaligned")

_TEXT_FORMATS = {
    each.name: each
    for each in (
        Format("fasta", "FASTA", _FASTA_EXTENSIONS, fasta.write, _LIKE_FASTA),
        Format("clustal", "Clustal", (".aln", ".clustal", ".clw"), clustal.write),
        Format("msf", "MSF", (".msf",), msf.write),
        Format("phylip", "PHYLIP", (".phy", ".phylip"), phylip.write),
        Format("phylip-strict", "strict PHYLIP", (".phy", ".phylip"), phylip.write_strict),
        Format("nexus", "NEXUS", _NEXUS_EXTENSIONS, nexus.write, _LIKE_NEXUS),
        Format(
            "nexus-safe", "NEXUS with safe names", _NEXUS_EXTENSIONS, nexus.write_safe, _LIKE_NEXUS
        ),
        Format(
            "stockholm",
            "Stockholm",
            (".sto", ".stk", ".sth", ".stockholm"),
            stockholm.write,
            ("descriptions", "markup"),
        ),
        Format("pir", "PIR", (".pir", ".nbrf"), pir.write, _LIKE_FASTA),
        Format("mega", "MEGA", (".meg", ".mega"), mega.write),
        Format("a2m", "A2M", (".a2m",), a2m.write_a2m, ("descriptions",)),
        Format("a3m", "A3M", (".a3m",), a2m.write_a3m, ("descriptions",)),
        Format(
            "genbank", "GenBank", (".gb", ".gbk", ".gbff", ".gp", ".genbank"), holds=_LIKE_FASTA
        ),
        Format("embl", "EMBL", (".embl",), holds=_LIKE_FASTA),
        Format("maf", "MAF", (".maf",)),
        Format("xmfa", "XMFA", (".xmfa",), holds=_LIKE_FASTA),
        Format("table", "a table of sequences", (), holds=_LIKE_FASTA),
    )
}
_TEXT_EXTENSIONS = {extension for each in _TEXT_FORMATS.values() for extension in each.extensions}
# Formats with a `read` of their own, which is given the file before it is decoded as text.
_OTHER_FORMATS: tuple[Format, ...] = (
    STRUCTURES,
    TRACES,
    FASTQ,
)
_BUILT_IN = _TEXT_FORMATS | {each.name: each for each in _OTHER_FORMATS}


@cache
def _plugins() -> dict[str, Format]:
    """A plug-in cannot replace one of our formats."""
    found = load_plugins(PLUGIN_GROUP, Format)
    return {each.name: each for each in found if each.name not in _BUILT_IN}


class _Formats(Mapping[str, Format]):
    """Looks for plug-ins only when our own formats will not do, which keeps commands quick."""

    def __getitem__(self, name: str) -> Format:
        return _BUILT_IN.get(name) or _plugins()[name]

    def __iter__(self) -> Iterator[str]:
        yield from _BUILT_IN
        yield from _plugins()

    def __len__(self) -> int:
        return len(_BUILT_IN) + len(_plugins())


FORMATS: Mapping[str, Format] = _Formats()
"""Every format by name."""

Reader = Callable[[Source], Rows]

# These have a clear signature. The earliest match wins, since a title may stand above it.
_MARKED: tuple[tuple[str, re.Pattern[bytes], Reader], ...] = (
    ("pir", pir.SIGNATURE, pir.read),
    ("fasta", fasta.SIGNATURE, fasta.read),
    ("nexus", nexus.SIGNATURE, nexus.read),
    ("stockholm", stockholm.SIGNATURE, stockholm.read),
    ("mega", mega.SIGNATURE, mega.read),
    ("msf", msf.SIGNATURE, msf.read),
    ("genbank", genbank.SIGNATURE, genbank.read),
    ("embl", genbank.EMBL_SIGNATURE, genbank.read),
    ("maf", maf.SIGNATURE, maf.read),
)
# A title can look like these, so they are tried in turn if nothing else matches.
_UNMARKED: tuple[tuple[str, re.Pattern[bytes], Reader], ...] = (
    ("phylip", phylip.SIGNATURE, phylip.read),
    ("fasta", bare.WITH_KEYWORD, bare.read),
    ("clustal", clustal.SIGNATURE, clustal.read),
    ("fasta", bare.SIGNATURE, bare.read),
)
_NEWICK = re.compile(rb"\A\s*(?:\d+(?:[ \t]+\d+)?\s*\n\s*)?(?:\[[^\]]*\]\s*)?\((?![^>]*\n>)")
_OTHER_CONTENT = (
    (re.compile(rb"\A\s*<(?:!doctype|html|\?xml)", re.I), "a web page or XML, not sequences"),
    (re.compile(rb"\A@(?:HD\tVN|SQ\tSN):"), "mapped reads (SAM), not sequences to align"),
    (re.compile(rb"\A##fileformat=VCF"), "variants (VCF), not sequences"),
    (re.compile(rb"\A(?:HMMER\d|HHsearch \d|INFERNAL\d)"), "a profile HMM, not sequences"),
    (
        re.compile(rb"\A\s*(?:T?BLAST[NPX]|PSIBLAST) \d"),
        "a BLAST report; download the hits as FASTA instead",
    ),
)
_HEAD = 1 << 20


def format_for(path: PathLike) -> str:
    """The format that a file's extension stands for, or FASTA where it says nothing."""
    extension = extension_of(path)
    formats = FORMATS.values() if extension else ()
    return next((each.name for each in formats if extension in each.extensions), "fasta")


def claimant(file: InputFile) -> Format | None:
    """The format with a `read` of its own that takes this file, if there is one.

    Plug-ins are not asked about a file that has the extension of one of our text formats.
    """
    formats = _OTHER_FORMATS if file.extension in _TEXT_EXTENSIONS else FORMATS.values()
    return next((each for each in formats if each.claims(file)), None)


def detect(source: Source) -> tuple[str, Reader]:
    """The format of a file and its reader, detected from the content alone."""
    head = source.data[:_HEAD]
    if _NEWICK.match(head):
        raise OnlyTrees(source.origin)
    for pattern, content in _OTHER_CONTENT:
        if pattern.match(head):
            raise AlignDeskError(f"{source.origin} holds {content}.")
    if phylip.FIRST_LINE.match(head):
        return "phylip", phylip.read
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
    has_header = phylip.SIGNATURE.match(head) or clustal.HEADER_LINE.search(head)
    if not has_header and table.is_table(source):
        return "table", table.read
    for name, signature, read in _UNMARKED:
        if signature.search(head):
            return name, read
    number, line = next(((n, line) for n, line in source.lines() if line), (1, ""))
    what = "sequences in FASTA, Clustal, MSF, PHYLIP, NEXUS, Stockholm, PIR, MEGA, GenBank or EMBL"
    raise source.expected(number, what, line)
