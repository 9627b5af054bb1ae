"""A study as text: for reading, for spreadsheets and for other programs."""

from __future__ import annotations

import json
from collections.abc import Sequence
from pathlib import PurePath
from typing import NamedTuple

from aligndesk.core.io.tables.distances import to_phylip
from aligndesk.core.repeats.history import Row
from aligndesk.core.repeats.study import RepeatStudy
from aligndesk.core.runtime.files.spreadsheets import to_csv
from aligndesk.core.runtime.wording import counted

_DELIMITERS = {".csv": ",", ".tsv": "\t"}
_PHYLIP = (".phy", ".phylip", ".dist")


def number(value: float) -> str:
    return f"{value:.6f}".rstrip("0").rstrip(".")


def distance_text(study: RepeatStudy, first: int, second: int) -> str:
    """`3`, or `≤3` for an upper bound."""
    return "≤" * (not study.exact[first, second]) + number(study.distances[first, second])


NO_TYPE_TABLE = (
    "There is no table of types, so isolates get no spa type such as t036. Ridom's table, "
    "spatypes.txt, is at the Ridom SpaServer."
)


def summary(study: RepeatStudy) -> str:
    typed = f"{counted(len(study.names), 'sequence')} typed"
    if not study.pairs:
        return f"{typed}."
    if not study.unproven:
        return f"{typed}; {counted(study.pairs, 'distance')}, proven exact."
    return (
        f"{typed}; {study.pairs - study.unproven:,} of {counted(study.pairs, 'distance')} proven "
        "exact, the rest upper bounds (≤)."
    )


def to_json(study: RepeatStudy) -> str:
    """A succession that the type table does not name stands in `types` for itself."""
    return json.dumps(
        {
            "names": study.names,
            "types": [isolate.type or isolate.succession for isolate in study.isolates],
            "distances": study.distances.tolist(),
            "exact": study.exact.tolist(),
        }
    )


def part_text(study: RepeatStudy, part: str, pair: tuple[int, int], path: str) -> str:
    """What goes into a file for `types`, `distances` or `pair`."""
    if part == "pair":
        return history_text(study, *pair)
    return types_table(study, path) if part == "types" else distances_table(study, path)


def types_table(study: RepeatStudy, path: str = "") -> str:
    """What each isolate has, in the form that the extension of `path` asks for."""
    columns = {
        "name": study.names,
        "type": [isolate.type for isolate in study.isolates],
        "succession": [isolate.succession for isolate in study.isolates],
        "other notation": [isolate.other_notation for isolate in study.isolates],
        "position": [isolate.place for isolate in study.isolates],
        "new repeats": [
            "; ".join(
                f"{repeat.name} {repeat.dna} (nearest {repeat.nearest})"
                for repeat in dict.fromkeys(isolate.repeats)
                if repeat.nearest
            )
            for isolate in study.isolates
        ],
    }
    filled = [[title, *cells] for title, cells in columns.items() if any(cells) or path]
    return _table(list(zip(*filled, strict=True)), path)


def distances_table(study: RepeatStudy, path: str = "") -> str:
    """The matrix. PHYLIP's format has no room to mark upper bounds."""
    if PurePath(path).suffix.lower() in _PHYLIP:
        return to_phylip(study.names, study.distances)
    everyone = range(len(study.names))
    rows = [[study.names[i], *(distance_text(study, i, j) for j in everyone)] for i in everyone]
    return _table([["", *study.names], *rows], path)


class Line(NamedTuple):
    """A row of repeats to be shown, with the columns that deserve attention. It may be blank."""

    label: str = ""
    row: Row = ()
    note: str = ""
    marked: tuple[int, ...] = ()
    type: str = ""


def history_lines(study: RepeatStudy, first: int, second: int) -> list[Line]:
    """The alignment of a pair, then each branch from the ancestor, one event a line."""
    history = study.history(first, second)
    names = study.names[first], study.names[second]
    lines = [Line(name, row) for name, row in zip(names, history.alignment, strict=True)]
    for name, events in zip(names, history.branches, strict=True):
        lines += [Line(), Line("ancestor", history.ancestor, "" if events else f"same as {name}")]
        for event in events:
            label = name if event is events[-1] else ""
            note = f"{event.text}, cost {number(event.cost)}"
            lines.append(Line(label, event.row, note, event.columns))
    return lines


def history_text(study: RepeatStudy, first: int, second: int) -> str:
    rows = [
        [line.label, *(repeat.name if repeat else "-" for repeat in line.row), f" {line.note}"]
        if line.row
        else []
        for line in history_lines(study, first, second)
    ]
    return f"{history_title(study, first, second)}\n\n{_laid_out(rows, ' ')}"


def history_title(study: RepeatStudy, first: int, second: int) -> str:
    proof = "proven exact" if study.exact[first, second] else "an upper bound"
    distance = number(study.distances[first, second])
    return f"{study.names[first]} and {study.names[second]}: distance {distance}, {proof}"


def _table(rows: Sequence[Sequence[str]], path: str) -> str:
    delimiter = _DELIMITERS.get(PurePath(path).suffix.lower())
    return to_csv(rows, delimiter) if delimiter else _laid_out(rows, "  ")


def _laid_out(rows: Sequence[Sequence[str]], gutter: str) -> str:
    widths = [max(map(len, column)) for column in zip(*filter(None, rows), strict=True)]
    return "".join(gutter.join(map(str.ljust, row, widths)).rstrip() + "\n" for row in rows)
