"""Writing NEXUS: a DATA block, the character sets, and what was kept of the file's other blocks."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable

import numpy as np

from aligndesk.core.io.alignments.charsets import columns_of, ranges_text
from aligndesk.core.io.alignments.nexus.blocks import KeptBlocks
from aligndesk.core.io.alignments.nexus.sets import name_of_set
from aligndesk.core.io.alignments.nexus.syntax import commands_in, key_of, word_for
from aligndesk.core.io.alignments.writing import fitted_names, one_line, padded, write_labelled
from aligndesk.core.io.formats import OutputFile
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.features import Kind
from aligndesk.core.runtime.arrays import I64x1, U8x2
from aligndesk.core.runtime.wording import listed

_UNSAFE = re.compile(r"[^A-Za-z0-9_.]+")
_LONGEST_SAFE = 99  # MrBayes refuses longer names
_SAFE_FORMAT = "write NEXUS with safe names (--format nexus-safe)"


def write(alignment: Alignment, out: OutputFile) -> None:
    names = fitted_names(alignment.names, out, one_line)
    if unsafe := [name for name in names if _UNSAFE.search(name) or len(name) > _LONGEST_SAFE]:
        out.advice.append(
            f"MrBayes will refuse the name{'s' * (len(unsafe) > 1)} {listed(unsafe, 3)}; "
            f"for it, {_SAFE_FORMAT}."
        )
    letters = _letters(alignment.matrix)
    if refused := letters - set(_safe_letters(alignment)):
        out.advice.append(
            f"MrBayes or IQ-TREE will refuse {listed(sorted(refused))} in the matrix; "
            f"for them, {_SAFE_FORMAT}."
        )
    known = alignment.alphabet.symbols + "?-"
    known = known if alignment.alphabet.is_nucleotide else re.sub("[JOU]", "", known)
    extra = " ".join(sorted({letter.upper() for letter in letters} - set(known)))
    symbols = f' symbols="{extra}"' if extra else ""
    _write(alignment, out, names, alignment.matrix, symbols, one_line, "sets")


def write_safe(alignment: Alignment, out: OutputFile) -> None:
    """NEXUS that MrBayes and IQ-TREE both take. MrBayes reads sets only from its own block."""
    names = fitted_names(alignment.names, out, _safe_name, longest=_LONGEST_SAFE, any_case=True)
    safe, table = _safe_letters(alignment), np.arange(256, dtype=np.uint8)
    changes = []
    for letter in sorted(_letters(alignment.matrix) - set(safe)):
        twin = letter.upper().translate(str.maketrans("TU", "UT") if "N" in safe else {})
        new = next((each for each in (letter.upper(), twin) if each in safe), "?")
        table[ord(letter)] = ord(new)
        changes.append(f"{letter} as {new}")
    if changes:
        out.changes.append(f"Some letters had to change for {out.title}: {listed(changes)}.")
    matrix = table[alignment.matrix] if changes else alignment.matrix
    _write(alignment, out, names, matrix, "", _safe_name, "mrbayes")


def _safe_name(name: str) -> str:
    """Letters, digits, dots and underscores. MrBayes would take a number for a row's number."""
    unaccented = (c for c in unicodedata.normalize("NFKD", name) if not unicodedata.combining(c))
    safe = _UNSAFE.sub("_", "".join(unaccented))
    return f"_{safe}" if safe.isdigit() else safe


def _letters(matrix: U8x2) -> set[str]:
    found = b"-"
    for row in matrix:
        found += bytes(set(row.tobytes().translate(None, found)))
    return set(found.decode())


def _safe_letters(alignment: Alignment) -> str:
    """IQ-TREE refuses ambiguity codes in lower case, and MrBayes those of proteins except X."""
    alphabet = alignment.alphabet
    plain = alphabet.symbols[: alphabet.size]
    return (alphabet.symbols if alphabet.is_nucleotide else plain + "X") + plain.lower() + "?-"


def _write(
    alignment: Alignment,
    out: OutputFile,
    names: list[str],
    matrix: U8x2,
    symbols: str,
    fit: Callable[[str], str],
    block_of_sets: str,
) -> None:
    sets = _sets(alignment, out, fit)
    markup = alignment.markup if alignment.markup and alignment.markup.format == "nexus" else None
    kept = markup and KeptBlocks(alignment, markup, names, sets)
    out.line("#NEXUS")
    for note in markup.notes if markup else ():
        if not note.section:
            out.line(note.text)
    commands = [text.strip() for text in kept.data_commands()] if kept else []
    titles = [text for text in commands if text.lower().startswith("title")]
    out.line("\nbegin data;")
    for line in (
        *titles,
        f"dimensions ntax={len(alignment)} nchar={alignment.width};",
        f"format datatype={alignment.alphabet.value} missing=? gap=-{symbols};",
        *(text for text in commands if text not in titles),
        "matrix",
    ):
        out.line(f"  {line}")
    write_labelled(out, padded([word_for(name) for name in names]), matrix)
    out.line("  ;\nend;")
    blocks = list(kept.blocks()) if kept else []
    placed = {key for block in blocks for key in _sets_in(block, block_of_sets)}
    others = [each for each in sets.values() if len(each[1]) and key_of(each[0]) not in placed]
    if others:
        lines = (f"  charset {word_for(name)} = {ranges_text(each)};\n" for name, each in others)
        blocks.insert(0, f"begin {block_of_sets};\n{''.join(lines)}end;")
    for block in blocks:
        out.line(f"\n{block}")
    gone = {key_of(name): name for name, columns in sets.values() if not len(columns)}
    for note in markup.notes if markup else ():
        if note.tag == "charset" and key_of(name := name_of_set(note.text)) not in sets:
            gone[key_of(name)] = name
    out.lost += [*(kept.lost if kept else ()), *(f"the set {name}" for name in gone.values())]


def _sets_in(block: str, wanted: str) -> list[str]:
    """The keys of the sets that a block defines, if those who need them will look there."""
    return [
        key_of(name_of_set(command.raw))
        for command in commands_in(block)
        if command.name == "charset" and wanted in ("sets", command.block)
    ]


def _sets(
    alignment: Alignment, out: OutputFile, fit: Callable[[str], str]
) -> dict[str, tuple[str, I64x1]]:
    """Each character set's name in the file and its columns, by the key of its own name."""
    features = [feature for feature in alignment.features if feature.kind is Kind.CHARSET]
    if not features:
        return {}
    names = fitted_names([feature.name for feature in features], out, fit, any_case=True)
    sets: dict[str, tuple[str, I64x1]] = {}
    for feature, name, columns in zip(
        features, names, columns_of(features, alignment), strict=True
    ):
        key = key_of(feature.name)
        sets[f"{key} {name}" if key in sets else key] = name, columns
    return sets
