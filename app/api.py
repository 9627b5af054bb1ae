"""The functions of the Python API that draw, and so need Qt. They need no display."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from aligndesk.app.startup.qt_start import start_for_drawing
from aligndesk.core.api.dna import mutation_table
from aligndesk.core.api.inputs import AlignmentLike, File, as_alignment, contents_of, options_from
from aligndesk.core.api.tree_tools import TreeLike, as_stored_tree
from aligndesk.core.io.tables.metadata import parse_metadata, read_metadata
from aligndesk.core.io.trees.styles import with_figtree_marks, with_style_text
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.requirements import require_aligned
from aligndesk.core.phylo.layout.arrangement import Arrangement
from aligndesk.core.phylo.rooting import leaves_named, rooted_as_named
from aligndesk.core.phylo.style import TreeStyle, joined
from aligndesk.core.reference.mutations import MutationTable
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.decoding import decode_text, origin_of, read_text
from aligndesk.core.runtime.options import Options, option, options_of
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import listed
from aligndesk.widgets.plots.figure_formats import PageOptions, figure_format, millimetres


@dataclass(frozen=True, kw_only=True)
class ArrangeOptions(Options):
    root: str = option("", "Root", "Root at the midpoint, or on an outgroup: midpoint or NAME,…")
    prune: str = option("", "Prune", "The names of leaves to leave out: NAME,…")
    subtree: str = option("", "Subtree", "Draw only the smallest clade with these leaves: NAME,…")
    collapse_below: float = option(
        0.0,
        "Collapse below",
        "Make polytomies of branches with less support.",
        minimum=0,
        maximum=100,
    )
    ladderise: bool = option(False, "Ladderise", "Put small clades first.")


@dataclass(frozen=True, kw_only=True)
class DrawOptions(PageOptions, TreeStyle, ArrangeOptions):
    pass


def draw(
    tree: TreeLike,
    output: str | os.PathLike[str],
    *,
    metadata: File | Sequence[File] = (),
    alignment: AlignmentLike | None = None,
    style: File | None = None,
    **options: Any,
) -> list[Path]:
    """Draw a tree as SVG, PDF or PNG, as `aligndesk draw` does.

    What does not match or does not fit is reported as an `AlignDeskWarning`.

    Args:
        tree: The tree. One from a project is drawn as the window showed it.
        output: The file to write; its extension gives the format.
        metadata: One or more tables (CSV, TSV or xlsx) with a column of the leaves' names.
        alignment: Aligned sequences to show beside the leaves.
        style: A style file that the window saved. The options override it.
        **options: The command's other flags, such as `root="midpoint"`, `colour_by="country"`,
            `shape="circular"`, `strips=["host", "year:bars"]` and `width="180mm"`.

    Returns:
        The files written: one, or with `pages` an SVG or a PNG for each page.

    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     [path.name for path in draw("((a:1,b:2)95:1,c:3);", f"{folder}/tree.svg")]
    ['tree.svg']
    """
    sequences = None if alignment is None else as_alignment(alignment)
    tables = metadata if isinstance(metadata, list | tuple) else [metadata]
    return draw_with_task(tree, output, tables, sequences, style, options, Task())


def draw_with_task(
    tree: TreeLike,
    output: str | os.PathLike[str],
    tables: Sequence[Any],
    alignment: Alignment | None,
    style: File | None,
    keywords: Mapping[str, Any],
    task: Task,
) -> list[Path]:
    figure_format(Path(output))
    stored = as_stored_tree(tree, task)
    shown = stored if isinstance(stored, Arrangement) else with_figtree_marks(stored)
    for table in tables:
        names = shown.source.names
        is_open = hasattr(table, "read")
        found = parse_metadata(*_text_in(table), names) if is_open else read_metadata(table, names)
        shown = replace(shown, table=shown.table.updated(found.metadata))
        for warning in found.warnings:
            task.warn(warning)
    if style is not None:
        shown = with_style_text(shown, *_text_in(style))
    given = {name: _plain(name, value) for name, value in keywords.items() if value is not None}
    options = options_from(DrawOptions, asdict(shown.style) | given, "draw")
    if alignment is not None:
        require_aligned(alignment)
        options = replace(options, columns=options.columns or "all")
    elif "columns" in given:
        raise AlignDeskError("Columns were chosen, but no alignment was given.")
    look = TreeStyle(**{each.name: getattr(options, each.name) for each in options_of(TreeStyle)})
    shown = _arranged(replace(shown, style=look), options, task)

    start_for_drawing()
    from aligndesk.widgets.plots.export import export_pages
    from aligndesk.widgets.tree.figure import print_tree
    from aligndesk.widgets.tree.scene import Scene

    scene = Scene(shown, alignment)
    asked = TreeStyle(**{name: given[name] for name in asdict(look) if name in given})
    _require_known("column", asked.used_columns, [*scene.columns], "*")
    _require_known("support", [asked.support_kind], [*shown.tree.named_supports], "")
    printout = print_tree(scene, options)
    for remark in printout.remarks:
        task.warn(remark)
    return export_pages(printout.pages, Path(output), options.dpi)


def draw_mutations(
    sequences: AlignmentLike,
    reference: AlignmentLike,
    output: str | os.PathLike[str],
    *,
    annotation: str | os.PathLike[str] | None = None,
    **options: Any,
) -> list[Path]:
    """Draw each row's variable sites under the genes, as `aligndesk mutations --figure` does.

    Args:
        sequences: Genomes, genes or pieces of them.
        reference: One DNA sequence, or the name of a row.
        output: The SVG, PDF or PNG file to write.
        annotation: A GFF3 or GenBank file with the reference's genes.
        **options: `width`, `font_size`, `pages` and `dpi`, as for `draw`.

    Returns:
        The files written.

    >>> import tempfile
    >>> rows = {"wild type": "ATGGCTAGCAAAGGA", "clone": "ATGGCTAGTAAAGGA"}
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     [path.name for path in draw_mutations(rows, "wild type", f"{folder}/sites.svg")]
    ['sites.svg']
    """
    figure_format(Path(output))
    table = mutation_table(as_alignment(sequences), reference, annotation, 1, Task())
    return draw_sites(table, output, options, Task())


def draw_sites(
    table: MutationTable, output: str | os.PathLike[str], keywords: Mapping[str, Any], task: Task
) -> list[Path]:
    given = {name: _plain(name, value) for name, value in keywords.items()}
    options = options_from(PageOptions, given, "draw_mutations")
    start_for_drawing()
    from aligndesk.widgets.mutations.figure import print_sites
    from aligndesk.widgets.plots.export import export_pages

    printout = print_sites(table, options)
    for remark in printout.remarks:
        task.warn(remark)
    return export_pages(printout.pages, Path(output), options.dpi)


def _plain(name: str, value: Any) -> Any:
    """A keyword's value as the flag would give it."""
    if name in ("width", "height"):
        return millimetres(value)
    if isinstance(value, Mapping):
        return joined(f"{key}={each}" for key, each in value.items())
    return joined(map(str, value)) if isinstance(value, list | tuple) else value


def _arranged(shown: Arrangement, options: ArrangeOptions, task: Task) -> Arrangement:
    if options.root:
        shown = shown.rooted(rooted_as_named(shown.tree, options.root, task))
    if options.subtree:
        shown = shown.without(
            ~shown.tree.clade(shown.tree.ancestor(leaves_named(shown.tree, options.subtree)))
        )
    if options.prune:
        shown = shown.without(leaves_named(shown.tree, options.prune))
    if options.collapse_below:
        shown = shown.contracted(options.collapse_below)
    return shown.ladderised(toggle=False) if options.ladderise else shown


def _require_known(noun: str, wanted: list[str], known: list[str], wildcard: str) -> None:
    if missing := [name for name in wanted if name not in (*known, wildcard)]:
        others = f"it has {listed(known, 30)}" if known else "it has none"
        hint = " Give a table as metadata." * (noun == "column" and not known)
        raise AlignDeskError(f"The tree has no {noun} called {listed(missing)}; {others}.{hint}")


def _text_in(file: File) -> tuple[str, str]:
    if isinstance(file, str | os.PathLike):
        return read_text(file), origin_of(file)
    data, origin = contents_of(file)
    return decode_text(data, origin), origin
