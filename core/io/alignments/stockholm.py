"""Stockholm, as Pfam, Rfam and HMMER write it.

Biopython's readers refuse markup that they do not know or that comes before its sequence.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from aligndesk.core.io.alignments.blocks import Blocks
from aligndesk.core.io.alignments.cells import cells_of, split_name
from aligndesk.core.io.alignments.rows import Rows
from aligndesk.core.io.alignments.writing import (
    fitted_descriptions,
    fitted_names,
    padded,
    unlike_markup,
)
from aligndesk.core.io.formats import OutputFile
from aligndesk.core.io.source import Source, plain
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.model.features import Feature, Kind, Span
from aligndesk.core.model.markup import Markup, Note
from aligndesk.core.model.selection import runs_of
from aligndesk.core.runtime.arrays import Boolx1, I64x1
from aligndesk.core.runtime.wording import counted

SIGNATURE = re.compile(rb"^[ \t]*#(?:[ \t]|\xc2\xa0)*STOCKHOLM\b", re.MULTILINE | re.IGNORECASE)

_END = re.compile(rb"\n[ \t]*//[ \t]*(?=\n|\Z)")
_TITLE = re.compile(rb"\n#=GF[ \t]+ID[ \t]+(\S+)")
_BRACKETS = b"<>()[]{}"
_MEANINGS = {
    "SS": {"helix": b"HGI", "strand": b"E"},
    "TM": {"transmembrane": b"M"},
    "AS": {"active site": b"*"},
    "pAS": {"predicted active site": b"*"},
    "sAS": {"active site": b"*"},
    "LI": {"ligand binding": b"*"},
}
_Pieces = dict[tuple[str | None, str], list[str]]  # by row name (None for columns) and tag


def read(source: Source) -> Rows:
    parts = list(_parts(source))
    start, stop = parts[source.chosen(len(parts))]
    blocks, pieces = Blocks(), _Pieces()
    notes: list[tuple[Note, str | None]] = []
    descriptions = defaultdict(list)
    lines = source.lines(start, stop)
    next(lines)
    for number, line in lines:
        match plain(line).split(None, 3):
            case []:
                blocks.blank_line()
            case ["//"]:
                break
            case ["#=GS", name, "DE", _]:
                descriptions[name].append(line.split(None, 3)[-1])
            case ["#=GS", name, tag, *text]:
                notes.append((Note("GS", tag, "".join(text)), name))
            case ["#=GF", tag, *_]:
                notes.append((Note("GF", tag, line.strip()), None))
            case ["#=GR", name, tag, text]:
                pieces.setdefault((name, tag), []).append(text)
            case ["#=GC", tag, text]:
                pieces.setdefault((None, tag), []).append(text)
            case [word, *_] if word.startswith("#"):
                notes.append((Note("", "", line.strip()), None))
            case [name, *rest]:
                if not rest:
                    raise source.expected(number, "a name followed by its residues", line)
                name, residues = split_name(plain(line)) if len(rest) > 1 else (name, rest[0])
                cells = cells_of(source, number, name, residues, blocks.length_of(name))
                blocks.add(name, cells.replace(b".", b"-"))
    else:
        problem = "the closing '//' is missing, so the file may be incomplete."
        source.doubt(source.line_at(stop - 1), "end", problem)
    rows = blocks.rows()
    joined = {name: " ".join(texts) for name, texts in descriptions.items()}
    rows.descriptions = [joined.get(name, "") for name in rows.names]
    rows.titles = [b"".join(_TITLE.findall(source.data, *part)[:1]).decode() for part in parts]
    rows.note_title(source.data[: parts[0][0]])
    if rest_line := next((number for number, line in lines if line), 0):
        rows.note_rest(rest_line)
    marks = [
        (Note("GC" if name is None else "GR", tag, "".join(texts)), name)
        for (name, tag), texts in pieces.items()
    ]
    _keep_markup(rows, notes + marks)
    return rows


def _parts(source: Source) -> Iterator[tuple[int, int]]:
    """Where each alignment begins and ends."""
    start = source.start_of(SIGNATURE)
    while (end := _END.search(source.data, start)) and (
        following := SIGNATURE.search(source.data, end.end())
    ):
        yield start, following.start()
        start = following.start()
    yield start, len(source.data)


def _keep_markup(rows: Rows, notes: list[tuple[Note, str | None]]) -> None:
    """Keep the notes as markup, and make features of those that mark structure or sites."""
    index = {name: row for row, name in enumerate(rows.names)}
    width, kept = max(rows.lengths, default=0), []
    starts = np.cumsum([0, *rows.lengths])
    cells = np.frombuffer(rows.cells, np.uint8)
    for note, name in notes:
        row, is_marks = index.get(name or ""), note.section in ("GR", "GC")
        if name is not None and row is None:
            rows.drop("markup of rows that the file lacks")
            continue
        if is_marks and not (
            note.text.isascii() and len(note.text) == (width if row is None else rows.lengths[row])
        ):
            rows.drop(f"a #={note.section} {note.tag[:40]} line of the wrong length")
            continue
        kept.append(note._replace(row_id=row))
        source = f"#={note.section} {note.tag}"
        for meaning, marked in _marked_columns(note).items() if is_marks else ():
            if row is None:
                rows.charsets.append((meaning, np.flatnonzero(marked)))
                continue
            residues = marked[cells[starts[row] : starts[row + 1]] != GAP]
            runs = runs_of(np.flatnonzero(residues)).tolist()
            if spans := tuple(Span(row, start, stop) for start, stop in runs):
                rows.features.append(Feature(meaning, spans, note=source))
    if kept:
        has_columns = any(note.section in ("GR", "GC") for note in kept)
        names = dict(enumerate(rows.names))
        rows.markup = Markup("stockholm", tuple(kept), names, width * has_columns)


def _is_rna_structure(note: Note) -> bool:
    return note.tag.startswith("SS") and any(chr(bracket) in note.text for bracket in _BRACKETS)


def _marked_columns(note: Note) -> dict[str, Boolx1]:
    tag = note.tag.removesuffix("_cons")
    is_rna = tag == "SS" and _is_rna_structure(note)
    meanings = {"base pairs": _BRACKETS} if is_rna else _MEANINGS.get(tag, {})
    marks = np.frombuffer(note.text.encode(), np.uint8)
    return {meaning: np.isin(marks, list(symbols)) for meaning, symbols in meanings.items()}


def is_from_markup(feature: Feature) -> bool:
    """Whether a feature only shows what a `#=GR` or `#=GC` line says."""
    meanings = {"base pairs", *(name for names in _MEANINGS.values() for name in names)}
    return feature.name in meanings and (
        feature.note.startswith("#=GR") or feature.kind is Kind.CHARSET
    )


def write(alignment: Alignment, out: OutputFile) -> None:
    names = fitted_names(alignment.names, out, unlike_markup)
    of_file: list[Note] = []
    of_rows: dict[int | None, list[Note]] = defaultdict(list)
    for note in _notes_that_hold(alignment, names, out):
        (of_file if note.section in ("GF", "") else of_rows[note.row_id]).append(note)
    out.line("# STOCKHOLM 1.0")
    for note in of_file:
        out.line(f"#=GF SQ   {len(names)}" if note.tag == "SQ" else note.text)
    descriptions, lines = fitted_descriptions(alignment, out), []
    for row, (label, row_id) in enumerate(zip(padded(names), alignment.row_ids, strict=True)):
        if descriptions[row]:
            out.line(f"#=GS {label}DE {descriptions[row]}")
        lines.append((names[row], alignment.matrix[row].data))
        for section, tag, text, _ in of_rows.get(row_id, ()):
            if section == "GS":
                out.line(f"#=GS {label}{tag} {text}")
            else:
                lines.append((f"#=GR {names[row]} {tag}", memoryview(text.encode())))
    lines += [(f"#=GC {note.tag}", memoryview(note.text.encode())) for note in of_rows[None]]
    for label, (_, cells) in zip(padded([name for name, _ in lines]), lines, strict=True):
        out.write(b"%b%b\n" % (label.encode(errors="replace"), cells))
    out.line("//")


def _notes_that_hold(alignment: Alignment, names: list[str], out: OutputFile) -> Iterator[Note]:
    """The markup of the present rows, with its marks moved to where their residues now are."""
    markup = alignment.markup
    if markup is None or markup.format != "stockholm":
        return
    rows = alignment.rows_by_id()
    columns = markup.column_map(alignment.row_ids, alignment.columns_of, alignment.width)
    for note in markup.notes:
        row, label = (
            rows.get(-1 if note.row_id is None else note.row_id),
            f"#={note.section} {note.tag}",
        )
        if note.row_id is not None and row is None:
            continue
        if note.section in ("GR", "GC"):
            if row is None:
                old = np.flatnonzero(columns.new >= 0)
                new = columns.new[old]
            else:
                assert note.row_id is not None
                new = alignment.columns_of(row)
                old = markup.origins(note.row_id, len(new))
                if columns.is_identity and np.array_equal(old, new):
                    old = new = np.arange(alignment.width)  # keeps the marks in its gaps
                old, new = old[old >= 0], new[old >= 0]
            if not len(old) or (note.tag.startswith("PP") and columns.scattered):
                out.lost.append(label)
                continue
            if row is None and columns.scattered:
                out.lost.append(
                    f"the #=GC marks of {counted(columns.scattered, 'realigned column')}"
                )
            note = note._replace(text=_moved(note, old, new, alignment.width))
        elif note.tag in ("NH", "TN") and sorted(names) != sorted(markup.names.values()):
            out.lost.append("the tree in #=GF NH")
            continue
        yield note


def _moved(note: Note, old: I64x1, new: I64x1, width: int) -> str:
    """The marks of the `old` columns in the `new` ones. A base loses its mark with its partner."""
    marks = np.frombuffer(note.text.encode(), np.uint8).copy()
    if _is_rna_structure(note):
        kept = set(old.tolist())
        for pair in _base_pairs(note.text):
            if not kept.issuperset(pair):
                marks[list(pair)] = ord(".")
    moved = np.full(width, ord("."), np.uint8)
    moved[new] = marks[old]
    return moved.tobytes().decode()


def _base_pairs(structure: str) -> Iterator[tuple[int, int]]:
    """The pairs in WUSS notation: brackets of four kinds, and `Aa`, `Bb` for pseudoknots."""
    openers = dict(zip(">)]}", "<([{", strict=True))
    waiting: dict[str, list[int]] = defaultdict(list)
    for column, mark in enumerate(structure):
        if mark in "<([{" or mark.isupper():
            waiting[mark].append(column)
        elif stack := waiting[openers.get(mark, mark.upper())]:
            yield stack.pop(), column
