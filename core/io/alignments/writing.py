"""Helpers for the writers: fitting names to a format, and laying out rows in lines."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence

import numpy as np

from aligndesk.core.io.alignments.headers import split_headers
from aligndesk.core.io.formats import OutputFile
from aligndesk.core.io.source import plain
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP, is_flush
from aligndesk.core.runtime.arrays import U8x2
from aligndesk.core.runtime.wording import counted, listed

LINE = 60

_BREAKS = re.compile(r"[\0\n\r\ufeff]+")
_SPACES = re.compile(r"[\s\x00-\x1f\ufeff]+")


def write_labelled(out: OutputFile, labels: Sequence[str], cells: U8x2) -> None:
    """Write a line for each row of `cells`, after its label."""
    for label, row in zip(labels, cells, strict=True):
        out.write(b"%b%b\n" % (label.encode(errors="replace"), row.tobytes()))


def one_word(name: str) -> str:
    return _SPACES.sub("_", plain(name))


def unlike_markup(name: str) -> str:
    """One word that can begin a line without being taken for a comment or a terminator."""
    return re.sub("^[#/]", "_", one_word(name))


def one_line(text: str) -> str:
    return _BREAKS.sub(" ", text).strip()


def fitted_names(
    names: Sequence[str],
    out: OutputFile,
    fit: Callable[[str], str] = one_word,
    *,
    longest: int | None = None,
    repeats: bool = False,
    any_case: bool = False,
) -> list[str]:
    """Names that the format can hold. Those that it holds as they are never change.

    With `repeats`, names may be empty, and those that were the same stay the same. With
    `any_case`, names that differ only in case count as the same.
    """
    fitted = [fit(name)[:longest] or ("" if repeats else "unnamed") for name in names]
    fold = str.casefold if any_case else str
    reserved = {fold(new) for new, old in zip(fitted, names, strict=True) if new == old}
    used: set[str] = set()
    last_number: dict[str, int] = {}
    renamed = []
    for row, (old, stem) in enumerate(zip(names, fitted, strict=True)):
        new = stem
        if new != old or (fold(new) in used and not repeats):
            # Stems that are cut to make room for a number share a counter, to stay linear.
            key = stem if longest is None else stem[: longest - 4]
            while fold(new) in used or fold(new) in reserved:
                last_number[key] = number = last_number.get(key, 1) + 1
                suffix = f"_{number}"
                new = stem[: None if longest is None else longest - len(suffix)] + suffix
            renamed.append(f"{old!r} as {new!r}")
        used.add(fold(new))
        fitted[row] = new
    if renamed:
        out.changes.append(
            f"{counted(len(renamed), 'name')} had to change for {out.title}: {listed(renamed, 3)}."
        )
    return fitted


def fitted_descriptions(alignment: Alignment, out: OutputFile) -> list[str]:
    fitted = [text and one_line(text) for text in alignment.descriptions]
    if any(_BREAKS.search(text) for text in alignment.descriptions if text):
        out.changes.append("Line breaks in descriptions became spaces.")
    return fitted


def headers(alignment: Alignment, out: OutputFile) -> list[str]:
    """Each row's name and description on one line, as in FASTA.

    Names keep their spaces if reading the file would give them back.
    """
    descriptions = fitted_descriptions(alignment, out)

    def joined(names: Sequence[str]) -> list[str]:
        labels = zip(names, descriptions, strict=True)
        return [f"{name} {description}" if description else name for name, description in labels]

    names = alignment.names
    if any(" " in name for name in names):
        as_they_are = joined([one_line(name) for name in names])
        if split_headers(as_they_are)[0] == names:
            return as_they_are
    # A name may be empty or shared only if no description would then be taken for a part of it.
    words = [one_word(name) for name in names] if any(descriptions) else []
    repeats = not words or split_headers(joined(words))[0] == words
    return joined(fitted_names(names, out, repeats=repeats))


def padded(names: Sequence[str], least: int = 0) -> list[str]:
    """The names with enough spaces after them for the rows to line up."""
    indent = max(least, max(map(len, names)) + 1)
    return [name.ljust(indent) for name in names]


def is_padded(alignment: Alignment) -> bool:
    """Whether the gaps are all padding. An alignment may have only end gaps, and keeps them."""
    return (
        alignment.unaligned
        and bool((alignment.matrix[:, -1:] == GAP).any())
        and is_flush(alignment.matrix)
    )


def sequences_of(alignment: Alignment, out: OutputFile) -> Iterable[bytes]:
    """The rows to write. Unaligned sequences come without their padding."""
    if out.sequences is not None:
        return out.sequences
    if is_padded(alignment):
        return (row.tobytes().rstrip(b"-") for row in alignment.matrix)
    return (row.tobytes() for row in alignment.matrix)


def wrapped(cells: bytes) -> bytes:
    """`cells` in lines that each end with a line feed."""
    if len(cells) < 50 * LINE:
        return b"".join([cells[at : at + LINE] + b"\n" for at in range(0, len(cells), LINE)])
    full = len(cells) // LINE
    lines = np.full((full, LINE + 1), ord("\n"), np.uint8)
    lines[:, :LINE] = np.frombuffer(cells, np.uint8, full * LINE).reshape(full, LINE)
    return lines.tobytes() + wrapped(cells[full * LINE :])
