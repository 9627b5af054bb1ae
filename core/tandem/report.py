"""A study as text: for reading, for spreadsheets and for other programs."""

from __future__ import annotations

import json
from collections.abc import Sequence
from pathlib import PurePath

from aligndesk.core.formats.table import to_csv
from aligndesk.core.phylo.tables import to_phylip
from aligndesk.core.runtime.wording import counted
from aligndesk.core.tandem.history import Row
from aligndesk.core.tandem.study import Study

_DELIMITERS = {".csv": ",", ".tsv": "\t"}
_PHYLIP = (".phy", ".phylip", ".dist")


def number(value: float) -> str:
    return f"{value:.6f}".rstrip("0").rstrip(".")


def distance_text(study: Study, first: int, second: int) -> str:
    """`3`, or `≤3` for an upper bound."""
    return "≤" * (not study.exact[first, second]) + number(study.distances[first, second])


def summary(study: Study) -> str:
    typed = f"{counted(len(study.names), 'sequence')} typed"
    if not study.pairs:
        return f"{typed}."
    if not study.unproven:
        return f"{typed}; {counted(study.pairs, 'distance')}, proven exact."
    return (
        f"{typed}; {study.pairs - study.unproven:,} of {counted(study.pairs, 'distance')} proven "
        "exact, the rest upper bounds (≤)."
    )


def to_json(study: Study) -> str:
    """A succession that the type table does not name stands in `types` for itself."""
    return json.dumps(
        {
            "names": study.names,
            "types": [isolate.type or isolate.succession for isolate in study.isolates],
            "distances": study.distances.tolist(),
            "exact": study.exact.tolist(),
        }
    )


def types_table(study: Study, path: str = "") -> str:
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


def distances_table(study: Study, path: str = "") -> str:
    """The matrix. PHYLIP's format has no room to mark upper bounds."""
    if PurePath(path).suffix.lower() in _PHYLIP:
        return to_phylip(study.names, study.distances)
    everyone = range(len(study.names))
    rows = [[study.names[i], *(distance_text(study, i, j) for j in everyone)] for i in everyone]
    return _table([["", *study.names], *rows], path)


def history_text(study: Study, first: int, second: int) -> str:
    """The alignment of a pair, then each branch from the ancestor, one event a line."""
    history = study.history(first, second)
    names = study.names[first], study.names[second]
    rows = [[name, *_cells(row), ""] for name, row in zip(names, history.alignment, strict=True)]
    for name, events in zip(names, history.branches, strict=True):
        rows += [[], ["ancestor", *_cells(history.ancestor), "" if events else f"same as {name}"]]
        for event in events:
            label = name if event is events[-1] else ""
            rows.append([label, *_cells(event.row), f"{event.text}, cost {number(event.cost)}"])
    return f"{history_title(study, first, second)}\n\n{_laid_out(rows, ' ')}"


def history_title(study: Study, first: int, second: int) -> str:
    proof = "proven exact" if study.exact[first, second] else "an upper bound"
    distance = number(study.distances[first, second])
    return f"{study.names[first]} and {study.names[second]}: distance {distance}, {proof}"


def _cells(row: Row) -> list[str]:
    return [repeat.name if repeat else "-" for repeat in row]


def _table(rows: Sequence[Sequence[str]], path: str) -> str:
    delimiter = _DELIMITERS.get(PurePath(path).suffix.lower())
    return to_csv(rows, delimiter) if delimiter else _laid_out(rows, "  ")


def _laid_out(rows: Sequence[Sequence[str]], gutter: str) -> str:
    widths = [max(map(len, column)) for column in zip(*filter(None, rows), strict=True)]
    return "".join(gutter.join(map(str.ljust, row, widths)).rstrip() + "\n" for row in rows)
