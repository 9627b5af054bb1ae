"""Reading a NEXUS file's matrix, its character sets, and the other blocks as markup."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from aligndesk.core.io.alignments.cells import holds_a_sequence
from aligndesk.core.io.alignments.charsets import Charset
from aligndesk.core.io.alignments.nexus.matrix import MatrixReader, molecular_parts
from aligndesk.core.io.alignments.nexus.sets import Sets, matrix_named_in
from aligndesk.core.io.alignments.nexus.syntax import SIGNATURE, Command, commands, key_of, unquoted
from aligndesk.core.io.alignments.rows import Rows
from aligndesk.core.io.source import OnlyTrees, Source
from aligndesk.core.model.markup import Markup, Note
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.limits import check_shape

_DATA_BLOCKS = ("data", "characters", "unaligned", "taxa")
_REWRITTEN = ("begin", "end", "endblock", "dimensions", "format", "taxlabels", "matrix", "link", "")


@dataclass
class _Block:
    """A block that has a matrix, and the character sets that refer to it."""

    title: str = ""
    sizes: dict[str, int] = field(default_factory=dict)
    settings: dict[str, str] = field(default_factory=dict)
    taxa: list[str] = field(default_factory=list)
    commands: list[Command] = field(default_factory=list)
    sets: list[Command] = field(default_factory=list)

    @property
    def matrix(self) -> Command:
        return next(command for command in self.commands if command.name == "matrix")


def read(source: Source) -> Rows:
    everything = list(commands(source))
    blocks = _blocks(source, everything)
    if not blocks:
        if any(command.name in ("tree", "utree") for command in everything):
            raise OnlyTrees(source.origin)
        if run := next((c for c in everything if c.name in ("exe", "execute")), None):
            problem = f"this file has no data of its own; open {run.text.strip()[:80]} instead"
            raise source.error(run.line, problem)
        raise source.ended("a DATA or CHARACTERS block with a MATRIX")
    for block in blocks:
        if not block.sizes.get("nchar"):
            raise source.expected(block.matrix.line, "DIMENSIONS with NCHAR above the matrix")
    parts = [(b, part) for b in blocks for part in molecular_parts(b.settings, b.sizes["nchar"])]
    if not parts:
        kind = blocks[0].settings["datatype"]
        raise source.expected(blocks[0].matrix.line, "a matrix of DNA, RNA or protein", kind)
    block, part = parts[source.chosen(len(parts))]
    reader = MatrixReader(source, block.settings, block.sizes, block.taxa)
    rows = reader.read(block.matrix, part)
    rows.titles = [f"{b.title} {each.title}".strip() for b, each in parts]
    for other in blocks:
        if not any(other is b for b, _ in parts):
            what = f"the {other.settings['datatype'][:40]} matrix in line {other.matrix.line:,}"
            rows.warnings.append(f"Only sequences can be read, so {what} was left out.")
            rows.drop(what)
    found = _charsets(source, [*block.commands, *block.sets], block.sizes["nchar"], rows)
    for name, columns in found:
        within = np.flatnonzero(np.isin(part.columns, columns)) if part.left_out else columns
        if len(within):
            rows.charsets.append((name, within))
    rows.note_title(source.data[: source.start_of(SIGNATURE)])
    _keep_markup(source, rows, everything, block, has_all_columns=not part.left_out)
    return rows


def read_charsets(source: Source, width: int) -> list[Charset]:
    """The sets of a file that need have no matrix, such as a file of partitions."""
    problems = Rows()
    found = _charsets(source, list(commands(source)), width, problems)
    if problems.warnings and not found:
        raise AlignDeskError(problems.warnings[0])
    for problem in problems.warnings:
        source.task.warn(problem)
    return found


def _blocks(source: Source, everything: list[Command]) -> list[_Block]:
    """The blocks that have a matrix. A set belongs to the one that it names, or else the last."""
    blocks: list[_Block] = []
    taxa: dict[str, _Block] = {}
    block, linked = _Block(), ""
    for command in everything:
        if command.name == "begin":
            block, linked = _Block(), ""
        block.commands.append(command)
        if command.name == "link":
            links = command.settings()
            linked = links.get("characters", "")
            block.taxa = taxa.get(key_of(links.get("taxa", "")), block).taxa
        elif command.name == "title":
            block.title = unquoted(command.text.strip())
        elif command.block not in _DATA_BLOCKS:
            if command.name == "charset" and blocks:
                wanted = key_of(matrix_named_in(command) or linked)
                named = (each for each in blocks if wanted and key_of(each.title) == wanted)
                next(named, blocks[-1]).sets.append(command)
        elif command.name == "dimensions":
            for key, value in command.settings().items():
                if key in ("ntax", "nchar"):
                    what = f"a number for {key.upper()}"
                    block.sizes[key] = source.number(command.line, what, value)
            origin = f"{source.origin}, line {command.line:,}"
            check_shape(block.sizes.get("ntax", 0), block.sizes.get("nchar", 0), origin)
        elif command.name == "format":
            block.settings = command.settings()
        elif command.name == "taxlabels":
            block.taxa = [unquoted(word) for word in command.words()]
            taxa[key_of(block.title)] = taxa["\n"] = block
        elif command.name == "matrix":
            block.taxa = block.taxa or taxa.get("\n", block).taxa
            blocks.append(block)
    return blocks


def _charsets(source: Source, found: list[Command], width: int, rows: Rows) -> list[Charset]:
    """A faulty set is no reason to withhold the alignment, so it only adds a warning to `rows`."""
    sets, failures = Sets(source, width), []
    for command in dict.fromkeys(found):
        if command.name in ("charlabels", "charstatelabels"):
            sets.label_columns(command)
        elif command.name == "charset":
            try:
                sets.define(command)
            except AlignDeskError as error:
                failures.append(str(error))
    if failures:
        which = "That set was" if len(failures) == 1 else f"{len(failures):,} sets were"
        rows.warnings.append(f"{failures[0]} {which} left out.")
        rows.drop("character sets that could not be read")
    return sets.found


def _keep_markup(
    source: Source, rows: Rows, everything: list[Command], block: _Block, *, has_all_columns: bool
) -> None:
    """Keep each command that the writer does not make anew."""
    notes = []
    own = {id(command) for command in block.commands}
    for command in everything:
        if command.name == "matrix" and command.block in _DATA_BLOCKS:
            if command.comments:
                rows.drop("comments in the matrix")
        elif command.block not in (*_DATA_BLOCKS, ""):
            notes.append(Note(command.block, command.name, command.raw))
        elif not command.block and (command.name or command.text.strip()):
            rows.drop("text outside any block")
            if holds_a_sequence(f"{command.name} {command.text}"):
                problem = "what looks like a sequence outside any block was left out."
                source.doubt(command.line, "outside", problem)
        elif command.name in _REWRITTEN:
            notes += [Note("", "", comment) for comment in command.comments]
        elif id(command) in own and command.name != "charset":
            notes.append(Note("data", command.name, command.raw))
        elif command.block == "taxa" and command.name != "title":
            rows.drop(f"the {command.name[:40].upper()} command")
    if notes:
        width = block.sizes["nchar"] * (has_all_columns and any(note.section for note in notes))
        rows.markup = Markup("nexus", tuple(notes), dict(enumerate(rows.names)), width)
