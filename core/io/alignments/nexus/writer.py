"""A DATA block, and a SETS block for the character sets."""

from __future__ import annotations

import re
import string

from aligndesk.core.io.alignments.charsets import columns_of
from aligndesk.core.io.alignments.nexus.sets import ranges_text
from aligndesk.core.io.alignments.writing import fitted_names, one_line, padded, write_labelled
from aligndesk.core.io.formats import OutputFile
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.features import Kind
from aligndesk.core.phylo.tokens import quoted

# Unlike a tree, a matrix leaves underscores and bars bare, as in sp|P69905|HBA_HUMAN.
_PLAIN = re.compile(r"[A-Za-z0-9_.|]+")


def write(alignment: Alignment, out: OutputFile) -> None:
    names = fitted_names(alignment.names, out, one_line)
    out.line("#NEXUS\n\nbegin data;")
    out.line(f"  dimensions ntax={len(alignment)} nchar={alignment.width};")
    out.line(f"  format datatype={alignment.alphabet.value} missing=? gap=-{_symbols(alignment)};")
    out.line("  matrix")
    write_labelled(out, padded([quoted(name, _PLAIN) for name in names]), alignment.matrix)
    out.line("  ;\nend;")
    _write_sets(alignment, out)


def _symbols(alignment: Alignment) -> str:
    """Declare the letters that the data type does not have, such as U in a protein."""
    known = alignment.alphabet.symbols.translate(str.maketrans("", "", "JO"))
    if not alignment.alphabet.is_nucleotide:
        known = known.replace("U", "")
    usual = (known + known.lower() + "-?").encode()
    found = {
        byte for row in alignment.matrix for byte in row.tobytes().translate(None, usual).upper()
    }
    extra = [symbol for symbol in string.ascii_uppercase + "*!" if ord(symbol) in found]
    return f' symbols="{" ".join(extra)}"' if extra else ""


def _write_sets(alignment: Alignment, out: OutputFile) -> None:
    sets = [feature for feature in alignment.features if feature.kind is Kind.CHARSET]
    if not sets:
        return
    names = fitted_names([feature.name for feature in sets], out, one_line)
    out.line("\nbegin sets;")
    for name, columns in zip(names, columns_of(sets, alignment), strict=True):
        if len(columns):
            out.line(f"  charset {quoted(name, _PLAIN)} = {ranges_text(columns)};")
    out.line("end;")
