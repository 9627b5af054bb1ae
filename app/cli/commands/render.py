"""Draw an alignment as SVG, PDF or PNG."""

from __future__ import annotations

import argparse
import re
from functools import cache

import numpy as np

from aligndesk.app.cli.flags import add_options, chosen_options
from aligndesk.app.cli.page_flags import add_page_options, chosen_page
from aligndesk.app.cli.streams import add_alphabet
from aligndesk.app.startup.qt_start import start_for_drawing
from aligndesk.core.analysis.trimming import constant_columns, gappy_columns, insertion_columns
from aligndesk.core.io.alignments.files import load_alignment
from aligndesk.core.io.colour_schemes import read_colours
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.model.edits.columns import hide_columns
from aligndesk.core.model.labels import LABELS
from aligndesk.core.model.selection import Block
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import listed
from aligndesk.widgets.editor.figure_options import FigureOptions, PrintOptions


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("alignment", metavar="ALN", help="an alignment; - is standard input")
    parser.add_argument("-o", "--output", required=True, metavar="OUT.svg|pdf|png")
    parser.add_argument(
        "--scheme",
        metavar="NAME|FILE.json",
        help="The colours; a wrong name lists them all. (default: clustalx or nucleotide)",
    )
    parser.add_argument(
        "--tracks",
        metavar="A,B",
        default="annotations,consensus,conservation",
        help="Any of annotations, consensus, conservation, logo, occupancy and reliability, "
        "or none. (default: %(default)s)",
    )
    parser.add_argument("--columns", metavar="FROM-TO", help="Only these, counting from 1.")
    parser.add_argument(
        "--colour-above",
        type=int,
        choices=range(101),
        default=0,
        metavar="PERCENT",
        help="Colour only the columns whose conservation is at least this. (default: 0)",
    )
    parser.add_argument(
        "--labels",
        choices=list(LABELS),
        default="name",
        help="What names the rows. (default: name)",
    )
    parser.add_argument(
        "--reference", metavar="ROW", help="Number the ruler by this row's residues."
    )
    parser.add_argument(
        "--hide",
        choices=["gappy", "insertions", "constant"],
        action="append",
        default=[],
        help="Leave out the columns that are over half gaps, the insertions against --reference, "
        "or the columns that do not vary. May be repeated.",
    )
    add_options(parser, FigureOptions)
    size = parser.add_argument_group("size", "With any of these, the lines wrap to fit the width.")
    add_page_options(size)
    add_alphabet(parser)


def run(args: argparse.Namespace, task: Task) -> None:
    options = chosen_options(args, FigureOptions)
    alignment = load_alignment(args.alignment, task, args.alphabet)
    reference = None if args.reference is None else _row_called(alignment, args.reference)
    if "insertions" in args.hide and reference is None:
        args.usage_error("--hide insertions needs --reference")
    _hide(alignment, args.hide, reference, task)
    start_for_drawing()
    from aligndesk.core.analysis.reliability import Assessor
    from aligndesk.widgets.common.document import Document
    from aligndesk.widgets.compare.scales import add_reliability
    from aligndesk.widgets.editor.appearance import Appearance
    from aligndesk.widgets.editor.figure import AlignmentFigure, print_alignment
    from aligndesk.widgets.editor.palettes import OwnScheme
    from aligndesk.widgets.editor.view import View
    from aligndesk.widgets.plots.export import export_figure, export_pages

    appearance = Appearance()
    assessed = cache(lambda: Assessor().assess(alignment, task))
    add_reliability(appearance, lambda _: assessed())
    if args.scheme and args.scheme.lower().endswith(".json"):
        scheme = OwnScheme(read_colours(args.scheme))
        args.scheme, appearance.schemes[scheme.name] = scheme.name, scheme
    if args.scheme:
        fitting = appearance.schemes_for(alignment.alphabet)
        _require_among(
            [args.scheme], list(fitting), f"colour scheme for {alignment.alphabet.title}"
        )
        appearance.choose_scheme(args.scheme, alignment.alphabet)
    tracks = [name.strip() for name in args.tracks.split(",")]
    _require_among(tracks, [*appearance.tracks, "none"], "track")
    appearance.shown_tracks = set(tracks)
    if "reliability" in (args.scheme, *tracks):
        assessed()  # here, since an error in the middle of painting would be a confusing one
    view = View(Document(alignment, args.alignment), appearance, None)
    reference_id = None if reference is None else alignment.row_ids[reference]
    view.restyle(reference=reference_id, label=args.labels, colour_threshold=args.colour_above)
    block = Block(view.rows, *_columns(args.columns, alignment.width))
    if page := chosen_page(args):
        page.setdefault("pages", "one")
        wrap = getattr(args, "wrap", 0) or None
        sized = PrintOptions(
            **page,
            wrap=wrap,
            numbers=options.numbers,
            legend=options.legend,
            letters=options.cell_width >= 6,
        )
        printout = print_alignment(view, block, sized)
        for remark in printout.remarks:
            task.warn(remark)
        export_pages(printout.pages, args.output, sized.dpi)
    else:
        export_figure(AlignmentFigure(view, block, options), args.output)


def _row_called(alignment: Alignment, name: str) -> int:
    if name not in alignment.names:
        raise AlignDeskError(f"No row is called {name!r}; there are {listed(alignment.names)}.")
    return alignment.names.index(name)


def _hide(alignment: Alignment, kinds: list[str], reference: int | None, task: Task) -> None:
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
