"""Reading and writing sequences and alignments in any format."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from pathlib import Path

from aligndesk.core.io.alignments.charsets import charset_features
from aligndesk.core.io.alignments.registry import FORMATS, claimant, detect
from aligndesk.core.io.alignments.review import oddities
from aligndesk.core.io.alignments.rows import Rows
from aligndesk.core.io.alignments.stockholm import is_from_markup
from aligndesk.core.io.alignments.writing import is_padded
from aligndesk.core.io.formats import Format, InputFile, OutputFile
from aligndesk.core.io.source import Source
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP, Alphabet
from aligndesk.core.model.features import Kind
from aligndesk.core.model.markup import Markup
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.decoding import (
    PathLike,
    decode,
    encoding_doubt,
    origin_of,
    read_bytes,
    split_choice,
    unpacked,
)
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted, listed

LengthCheck = Callable[[Sequence[str], Sequence[int]], None]
"""Given each row's name and number of residues, it may refuse the rows before they are padded."""

_PREVIEW_CELLS = 20_000_000


@dataclass(frozen=True)
class Loaded:
    """A file's alignment.

    `dropped` names what the file held that saving over it would lose. If the file holds several
    alignments, `titles` has a title for each. `encoding` is the code page, if it is in doubt.
    """

    alignment: Alignment
    format: str
    warnings: list[str]
    dropped: list[str]
    titles: list[str] = field(default_factory=list)
    encoding: str = ""

    @property
    def other_contents(self) -> list[str]:
        """All that the file holds besides its alignment, whether it was read or not."""
        markup = self.alignment.markup
        return [*self.dropped, *dict.fromkeys(_parts_of(markup) if markup else ())]


@dataclass(frozen=True)
class Written:
    """A file's bytes.

    `changes` has a sentence on each thing that the format could not hold, and `advice` one on
    each thing that another program will refuse. `lost` names the markup that was left out.
    """

    data: bytes
    changes: list[str]
    advice: list[str] = field(default_factory=list)
    lost: list[str] = field(default_factory=list)

    @property
    def warnings(self) -> list[str]:
        return self.changes + self.advice


def load(
    path: PathLike,
    *,
    alphabet: Alphabet | None = None,
    task: Task | None = None,
    check: LengthCheck | None = None,
) -> Loaded:
    """Read a file, or standard input for `-`. `alphabet` overrides the one that is detected.

    Of a file or a project with several alignments, `file#2` or `file#title` reads a later one.
    """
    found = _read_path(path, task or Task())
    if check and isinstance(found, Rows):
        check(found.names, found.residue_counts())
    return assemble(found, origin_of(path), alphabet)


def load_alignment(
    path: PathLike,
    task: Task,
    alphabet: Alphabet | str | None = None,
    *,
    rewriting: bool = False,
    check: LengthCheck | None = None,
) -> Alignment:
    """For a caller that wants only the alignment. The reader's warnings go to `task`.

    A caller that is `rewriting` the alignment also has the user told what will be missing from it.
    """
    loaded = load(path, alphabet=Alphabet(alphabet) if alphabet else None, task=task, check=check)
    _report(loaded, task, rewriting)
    return loaded.alignment


def parse(data: bytes, origin: str, *, alphabet: Alphabet | None = None) -> Loaded:
    """Read the bytes of a file, or pasted text. Messages call it `origin`."""
    return assemble(_read(InputFile(unpacked(data, origin), origin, Task())), origin, alphabet)


def render(alignment: Alignment, format: str) -> Written:
    """The alignment as a file in the format of that name."""
    chosen = _writable(format)
    return _written(alignment, chosen, OutputFile(chosen.title))


def convert(path: PathLike, format: str, alphabet: Alphabet | None, task: Task) -> Written:
    """Read a file and write it in `format`, warning `task` as `load_alignment` does.

    Unaligned sequences are not padded to one length, if the format does not need that.
    """
    chosen, found = _writable(format), _read_path(path, task)
    out, most_columns = OutputFile(chosen.title), None
    if isinstance(found, Rows) and format in ("fasta", "pir") and _is_unaligned(found):
        out.sequences = map(bytes, found.sequences())
        most_columns = max(100, _PREVIEW_CELLS // len(found.names))
    loaded = assemble(found, origin_of(path), alphabet, most_columns)
    _report(loaded, task, rewriting=True)
    return _written(loaded.alignment, chosen, out)


def _report(loaded: Loaded, task: Task, rewriting: bool) -> None:
    for warning in loaded.warnings:
        task.warn(warning)
    if rewriting and loaded.dropped:
        task.warn(_not_carried_over(loaded.dropped))


def _not_carried_over(things: Sequence[str]) -> str:
    return f"Not carried over: {listed(list(dict.fromkeys(things)), 8)}."


def _read_path(path: PathLike, task: Task) -> Rows | Loaded:
    """The file's bytes are free again when this returns, before the rows are padded."""
    name, wanted = split_choice(path)
    origin, place = origin_of(name if wanted else path), None if name == "-" else Path(name)
    data = b"" if place and place.is_dir() else unpacked(read_bytes(name), origin)
    if place and data.startswith(b"PK"):
        from aligndesk.core.io.project.reader import chosen_alignment, is_project

        if is_project(place):
            return Loaded(chosen_alignment(place, wanted, task), "fasta", [], [])
    return _read(InputFile(data, origin, task, place), wanted)


def _read(file: InputFile, wanted: str = "") -> Rows | Loaded:
    """Read the alignment whose number or title is `wanted`, or the first."""
    format = claimant(file)
    if format and format.read:
        if wanted not in ("", "1"):
            raise AlignDeskError(f"{file.name} holds one alignment, so it has no #{wanted}.")
        warnings: list[str] = []
        task = replace(file.task, on_warning=warnings.append)
        return Loaded(format.read(replace(file, task=task)), format.name, warnings, [])
    if file.is_folder:
        raise AlignDeskError(f"{file.name} is a folder, not a file.")
    data, guessed = decode(file.data, file.name)
    is_number = wanted.isdecimal() and len(wanted) < 10 and int(wanted) > 0
    rows = read_rows(Source(data, file.name, file.task, int(wanted) - 1 if is_number else 0))
    if wanted and not is_number:
        if wanted not in rows.titles:
            titles = listed([title for title in rows.titles if title]) or "no titles"
            raise AlignDeskError(f"{file.name} has no alignment called {wanted}; it has {titles}.")
        rows = read_rows(Source(data, file.name, file.task, rows.titles.index(wanted)))
    if len(rows.titles) > 1 and not wanted:
        rows.warnings.append(
            f"The file holds several alignments ({len(rows.titles):,}); only the first was read. "
            f"To read another, name it as {Path(file.name).name}#2."
        )
    notes = (note.text for note in rows.markup.notes) if rows.markup else ()
    cells = (text for column in rows.metadata.columns.values() for text in column.values())
    if doubt := encoding_doubt(guessed, chain(rows.names, rows.descriptions, cells, notes)):
        rows.warnings.append(doubt)
        rows.encoding = guessed
    return rows


def read_rows(source: Source) -> Rows:
    """The rows of a text file, in whichever format it is."""
    name, read = detect(source)
    rows = read(source)
    rows.format = rows.format or name
    if not rows.names:
        raise source.ended(f"sequences in {FORMATS[name].title} format")
    if not rows.cells:
        raise AlignDeskError(f"{source.origin} has names, but no residues.")
    source.chosen(max(1, len(rows.titles)))
    if len(rows.titles) > 1:
        rows.drop("further alignments")
    rows.warnings[:0] = source.warnings()
    return rows


def assemble(
    rows: Rows | Loaded,
    origin: str,
    alphabet: Alphabet | None = None,
    most_columns: int | None = None,
) -> Loaded:
    """Pad the rows into an alignment, and review it."""
    if isinstance(rows, Loaded):
        rows.alignment.alphabet = alphabet or rows.alignment.alphabet
        return rows
    alignment = Alignment(
        rows.names,
        rows.matrix(origin, most_columns),
        descriptions=rows.descriptions,
        alphabet=alphabet,
        features=rows.features,
        metadata=rows.metadata,
        unaligned=_is_unaligned(rows),
    )
    # Files call RNA "DNA" and the reverse, so only protein or not is taken from them.
    rows.alphabet = alphabet or rows.alphabet
    if rows.alphabet and rows.alphabet.is_nucleotide != alignment.alphabet.is_nucleotide:
        alignment.alphabet = rows.alphabet
    alignment.features += tuple(charset_features(rows.charsets, alignment))
    alignment.markup = markup = rows.markup
    if markup and markup.width:
        alignment.markup = markup.with_origins(
            (row, alignment.columns_of(row)) for row in range(len(alignment))
        )
    warnings = [*rows.warnings, *oddities(alignment, rows)]
    titles = [f"{n}: {title}".rstrip(": ") for n, title in enumerate(rows.titles, 1)]
    several = titles if len(titles) > 1 else []
    return Loaded(alignment, rows.format, warnings, rows.dropped, several, rows.encoding)


def _is_unaligned(rows: Rows) -> bool:
    is_ragged = len(rows.cells) < len(rows.lengths) * max(rows.lengths)
    return is_ragged and "unaligned" in FORMATS[rows.format].holds and GAP not in rows.cells


def _writable(format: str) -> Format:
    chosen = FORMATS.get(format)
    if chosen is None or not chosen.writable:
        choices = ", ".join(name for name, each in FORMATS.items() if each.writable)
        title = chosen.title if chosen else repr(format)
        raise AlignDeskError(f"AlignDesk does not write {title}; choose one of {choices}.")
    return chosen


def _written(alignment: Alignment, format: Format, out: OutputFile) -> Written:
    if not len(alignment) or not (alignment.width or "unaligned" in format.holds):
        raise AlignDeskError("There are no residues to write.")
    assert format.write
    format.write(alignment, out)
    markup = alignment.markup
    keeps_markup = bool(
        markup and "markup" in format.holds and format.name.startswith(markup.format)
    )
    lost = out.lost if keeps_markup or not markup else [*out.lost, *_parts_of(markup)]
    changes = [*out.changes, *_left_out(alignment, format, keeps_markup)]
    changes += [_not_carried_over(lost)] if lost else []
    return Written(out.getvalue(), changes, out.advice, lost)


def _parts_of(markup: Markup) -> Iterator[str]:
    """What a user would call each piece of markup. Character sets are reported as annotations."""
    for section, tag, _, _ in markup.notes:
        if not section:
            yield "comments"
        elif markup.format == "stockholm":
            yield f"Stockholm markup (#={section})"
        elif section not in ("data", "sets"):
            yield f"the {section[:40].upper()} block"
        elif tag not in ("begin", "end", "endblock", "charset", "title", "link", ""):
            yield f"the {tag[:40].upper()} command"


def _left_out(alignment: Alignment, format: Format, keeps_markup: bool) -> Iterator[str]:
    if "descriptions" not in format.holds and (count := sum(map(bool, alignment.descriptions))):
        yield f"{format.title} has no place for descriptions, so it lacks {count:,} of them."
    if "unaligned" not in format.holds and is_padded(alignment):
        yield f"{format.title} needs rows of one length, so the shorter sequences end in gaps."
    if alignment.metadata:
        titles = listed(list(alignment.metadata.columns), 3)
        yield f"The {format.title} file lacks the table of metadata ({titles})."
    present = set(alignment.row_ids) if alignment.features else set()
    lost = [
        feature.name
        for feature in alignment.features
        if not feature.kind.is_derived
        and not (feature.kind is Kind.CHARSET and "charsets" in format.holds)
        and not (keeps_markup and format.name == "stockholm" and is_from_markup(feature))
        and any(span.row_id in present for span in feature.spans)
    ]
    if lost:
        names = listed(list(dict.fromkeys(lost)), 3)
        yield f"The {format.title} file lacks {counted(len(lost), 'annotation')} ({names})."
