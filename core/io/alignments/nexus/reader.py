"""From a file's commands to its first matrix and the character sets."""

from __future__ import annotations

from aligndesk.core.io.alignments.charsets import Charset
from aligndesk.core.io.alignments.nexus.matrix import Matrix
from aligndesk.core.io.alignments.nexus.sets import Sets
from aligndesk.core.io.alignments.nexus.syntax import SIGNATURE, Command, commands, unquoted
from aligndesk.core.io.alignments.rows import Rows
from aligndesk.core.io.source import OnlyTrees, Source
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.limits import check_shape

_DATA_BLOCKS = ("data", "characters", "taxa")
_REWRITTEN = ("begin", "end", "endblock", "dimensions", "format", "taxlabels", "matrix", "charset")


def read(source: Source) -> Rows:
    everything = list(commands(source))
    matrices = [c for c in everything if c.name == "matrix" and c.block in _DATA_BLOCKS]
    if not matrices:
        if any(command.name == "tree" for command in everything):
            raise OnlyTrees(source.origin)
        raise source.ended("a DATA or CHARACTERS block with a MATRIX")
    above = everything[: everything.index(matrices[0])]
    rows = _matrix_described_by(source, above, matrices[0]).read(matrices[0])
    if len(matrices) > 1:
        rows.note_further_alignments()
    else:
        rows.charsets = _charsets(source, everything, max(rows.lengths, default=0), rows.warnings)
    if len(rows.charsets) < sum(command.name == "charset" for command in everything):
        rows.drop("character sets that could not be read")
    rows.note_title(source.data[: source.start_of(SIGNATURE)])
    for command in everything:
        if command.commented:
            rows.drop("comments")
        if command.block not in (*_DATA_BLOCKS, "sets", ""):
            rows.drop(f"the {command.block[:40].upper()} block")
        elif command.name and command.name not in _REWRITTEN:
            rows.drop(f"the {command.name[:40].upper()} command")
    return rows


def read_charsets(source: Source, width: int) -> list[Charset]:
    """The sets of a file that need have no matrix, such as a file of partitions."""
    problems: list[str] = []
    found = _charsets(source, list(commands(source)), width, problems)
    if problems and not found:
        raise AlignDeskError(problems[0])
    for problem in problems:
        source.task.warn(problem)
    return found


def _matrix_described_by(source: Source, above: list[Command], matrix: Command) -> Matrix:
    sizes = {"ntax": 0, "nchar": 0}
    settings: dict[str, str] = {}
    taxa: list[str] = []
    for command in (command for command in above if command.block in _DATA_BLOCKS):
        if command.name == "dimensions":
            for key, value in command.settings().items():
                if key in sizes:
                    sizes[key] = source.number(command.line, f"a number for {key.upper()}", value)
            check_shape(sizes["ntax"], sizes["nchar"], f"{source.origin}, line {command.line:,}")
        elif command.name == "format":
            settings = command.settings()
        elif command.name == "taxlabels":
            taxa = [unquoted(word) for word in command.words()]
    if not sizes["nchar"]:
        raise source.expected(matrix.line, "DIMENSIONS with NCHAR above the matrix")
    return Matrix(source, settings, sizes["ntax"], sizes["nchar"], taxa)


def _charsets(
    source: Source, everything: list[Command], width: int, problems: list[str]
) -> list[Charset]:
    """A faulty set is no reason to withhold the alignment, so it only adds to `problems`."""
    sets, failures = Sets(source, width), []
    for command in everything:
        if command.name in ("charlabels", "charstatelabels"):
            sets.label_columns(command)
        elif command.name == "charset":
            try:
                sets.define(command)
            except AlignDeskError as error:
                failures.append(str(error))
    if failures:
        which = "That set was" if len(failures) == 1 else f"{len(failures):,} sets were"
        problems.append(f"{failures[0]} {which} left out.")
    return sets.found
