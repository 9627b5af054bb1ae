"""The function of the Python API that draws an alignment. It needs Qt, but no display."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from aligndesk.app.startup.qt_start import start_for_drawing
from aligndesk.core.analysis.trimming import constant_columns, gappy_columns, insertion_columns
from aligndesk.core.api.inputs import AlignmentLike, as_alignment, options_from
from aligndesk.core.io.colour_schemes import read_colours
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.model.edits.columns import hide_columns
from aligndesk.core.model.labels import LABELS
from aligndesk.core.model.selection import Block
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.options import option, options_of
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import listed
from aligndesk.widgets.editor.figure_options import FigureOptions, PrintOptions
from aligndesk.widgets.plots.figure_formats import PageOptions, figure_format, millimetres

if TYPE_CHECKING:
    from aligndesk.widgets.editor.view import View

HIDDEN_KINDS = ("gappy", "insertions", "constant")


@dataclass(frozen=True, kw_only=True)
class RenderOptions(FigureOptions):
    scheme: str | None = option(
        None,
        "Scheme",
        "The colours, by name or from a JSON file; a wrong name lists them all.",
        unset="clustalx or nucleotide",
    )
    tracks: str = option(
        "annotations,consensus,conservation",
        "Tracks",
        "Any of annotations, consensus, conservation, logo, occupancy and reliability, or none.",
    )
    columns: str | None = option(None, "Columns", "Only FROM-TO, counting from 1.", unset="all")
    colour_above: int = option(
        0,
        "Colour above",
        "Colour only the columns whose conservation is at least this percentage.",
        minimum=0,
        maximum=100,
    )
    labels: str = option("name", "Labels", "What names the rows.", choices=LABELS)
    reference: str | None = option(
        None,
        "Reference",
        "Number the ruler by the residues of the row with this name.",
        unset="none",
    )


def render(
    alignment: AlignmentLike,
    output: str | os.PathLike[str],
    *,
    hide: str | Sequence[str] = (),
    **options: Any,
) -> list[Path]:
    """Draw an alignment as SVG, PDF or PNG, as `aligndesk render` does.

    Args:
        alignment: The sequences.
        output: The file to write; its extension gives the format.
        hide: Columns to leave out: any of `gappy`, `insertions` and `constant`.
        **options: The command's other flags, such as `scheme="zappo"`, `tracks=["logo"]`,
            `columns="10-90"`, `width="180mm"` and `pages="a4"`.

    Returns:
        The files written: one, or with `pages` an SVG or a PNG for each page.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     [path.name for path in render({"a": "MKV", "b": "M-V"}, f"{folder}/rows.svg")]
    ['rows.svg']
    """
    kinds = [hide] if isinstance(hide, str) else hide
    return render_with_task(as_alignment(alignment), output, kinds, options, Task())


def render_with_task(
    alignment: Alignment,
    output: str | os.PathLike[str],
    hide: Sequence[str],
    keywords: Mapping[str, Any],
    task: Task,
) -> list[Path]:
    """Given any of the `PageOptions`, the lines wrap to the width. `alignment` may be changed."""
    figure_format(path := Path(output))
    given: dict[str, Any] = {
        name: ",".join(x) if isinstance(x, list | tuple) else x for name, x in keywords.items()
    }
    page = {
        each.name: given.pop(each.name) for each in options_of(PageOptions) if each.name in given
    }
    options = options_from(RenderOptions, given, "render")
    reference = None if options.reference is None else _row_called(alignment, options.reference)
    _require_among(list(hide), list(HIDDEN_KINDS), "kind of column to hide")
    if "insertions" in hide and reference is None:
        raise AlignDeskError("Hiding insertions needs a reference row.")
    _hide(alignment, hide, reference, task)
    start_for_drawing()
    from aligndesk.widgets.editor.figure import AlignmentFigure, print_alignment
    from aligndesk.widgets.plots.export import export_pages

    view = _view_of(alignment, options, reference, task)
    block = Block(view.rows, *_columns(options.columns, alignment.width))
    if not page:
        return export_pages([AlignmentFigure(view, block, options)], path)
    page |= {
        "width": millimetres(page.get("width", PageOptions().width)),
        "pages": page.get("pages", "one"),
    }
    sized = PrintOptions(
        **page,
        wrap=given.get("wrap") or None,
        numbers=options.numbers,
        legend=options.legend,
        letters=options.cell_width >= 6,
    )
    printout = print_alignment(view, block, sized)
    for remark in printout.remarks:
        task.warn(remark)
    return export_pages(printout.pages, path, sized.dpi)


def _view_of(
    alignment: Alignment, options: RenderOptions, reference: int | None, task: Task
) -> View:
    from aligndesk.core.analysis.reliability import Assessor
    from aligndesk.widgets.common.document import Document
    from aligndesk.widgets.compare.scales import add_reliability
    from aligndesk.widgets.editor.appearance import Appearance
    from aligndesk.widgets.editor.palettes import OwnScheme
    from aligndesk.widgets.editor.view import View

    appearance, scheme = Appearance(), options.scheme
    assessed = cache(lambda: Assessor().assess(alignment, task))
    add_reliability(appearance, lambda _: assessed())
    if scheme and scheme.lower().endswith(".json"):
        own = OwnScheme(read_colours(scheme))
        scheme, appearance.schemes[own.name] = own.name, own
    if scheme:
        fitting = appearance.schemes_for(alignment.alphabet)
        _require_among([scheme], list(fitting), f"colour scheme for {alignment.alphabet.title}")
        appearance.choose_scheme(scheme, alignment.alphabet)
    tracks = [name.strip() for name in options.tracks.split(",")]
    _require_among(tracks, [*appearance.tracks, "none"], "track")
    appearance.shown_tracks = set(tracks)
    if "reliability" in (scheme, *tracks):
        assessed()  # here, since an error in the middle of painting would be a confusing one
    view = View(Document(alignment, ""), appearance, None)
    reference_id = None if reference is None else alignment.row_ids[reference]
    view.restyle(
        reference=reference_id, label=options.labels, colour_threshold=options.colour_above
    )
    return view


def _row_called(alignment: Alignment, name: str) -> int:
    if name not in alignment.names:
        raise AlignDeskError(f"No row is called {name!r}; there are {listed(alignment.names)}.")
    return alignment.names.index(name)


def _hide(alignment: Alignment, kinds: Sequence[str], reference: int | None, task: Task) -> None:
    columns = [np.empty(0, np.int64)]
    if "gappy" in kinds:
        columns.append(gappy_columns(alignment, 50, task))
    if "insertions" in kinds and reference is not None:
        columns.append(insertion_columns(alignment, reference))
    if "constant" in kinds:
        columns.append(constant_columns(alignment, task))
    if len(hidden := np.concatenate(columns)):
        hide_columns(alignment, hidden).apply(alignment, Change())


def _require_among(names: list[str], known: list[str], what: str) -> None:
    for name in names:
        if name not in known:
            raise AlignDeskError(f"{name!r} is no {what}; choose from {', '.join(known)}.")


def _columns(text: str | None, width: int) -> tuple[int, int]:
    if text is None:
        return 0, width
    found = re.fullmatch(r"([0-9]{1,12})-([0-9]{1,12})", text)
    if not found or not 1 <= int(found[1]) <= int(found[2]) <= width:
        raise AlignDeskError(f"--columns must be a range within 1-{width}, not {text!r}.")
    return int(found[1]) - 1, int(found[2])
