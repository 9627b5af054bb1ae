"""Partition files: RAxML's lines, such as `GTR+G, cox1 = 1-600\\3`, and NEXUS character sets."""

from __future__ import annotations

import re

from aligndesk.core.io.alignments.nexus.sets import Sets
from aligndesk.core.io.alignments.nexus.syntax import Command, commands, key_of, unquoted
from aligndesk.core.io.source import Source
from aligndesk.core.phylo.likelihood.models import names_a_matrix
from aligndesk.core.phylo.partitions import Partition
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.decoding import PathLike, origin_of, read_text
from aligndesk.core.runtime.task import Task

_IS_NEXUS = re.compile(r"\W*#nexus|\s*begin\s", re.IGNORECASE).match
_RAXML_LINE = re.compile(r"((?:[^,{=]|\{[^}]*\})+),\s*([^=]*[^=\s])\s*=(.+)")
_COMMA = re.compile(r",(?![^{]*\})")


def read_partitions(path: PathLike, width: int, task: Task) -> list[Partition]:
    """The partitions that a file defines for an alignment of this width."""
    text = read_text(path, task)
    source = Source(text.encode(), origin_of(path), task.quiet())
    found = (_from_nexus if _IS_NEXUS(text) else _from_raxml)(source, Sets(source, width))
    if not found:
        raise AlignDeskError(f"{source.origin} defines no partition.")
    return found


def _defined(sets: Sets, name: str, ranges: str, line: int, model: str = "") -> Partition:
    sets.define(Command("sets", "charset", f"partition_{len(sets.found)} = {ranges}", line, (), ""))
    return Partition(name, sets.found[-1][1], model)


def _from_raxml(source: Source, sets: Sets) -> list[Partition]:
    """A first word without `+`, such as DNA or LG, names the kind of data, not a whole model."""
    found = []
    for number, line in source.lines():
        if not (line := line.partition("#")[0].strip()):
            continue
        if not (parts := _RAXML_LINE.fullmatch(line)):
            raise source.expected(number, "a line such as DNA, gene1 = 1-300", line)
        model = parts[1].strip() if "+" in parts[1] else ""
        found.append(_defined(sets, parts[2], parts[3].replace("/", "\\"), number, model))
    return found


def _from_nexus(source: Source, sets: Sets) -> list[Partition]:
    """The last CHARPARTITION, or MrBayes's last PARTITION, or else every CHARSET."""
    charsets: dict[str, Partition] = {}
    chosen: list[Partition] = []
    for command in commands(source):
        if command.name == "charset":
            sets.define(command)
            charsets[key_of(sets.found[-1][0])] = Partition(*sets.found[-1])
        elif command.name in ("charpartition", "partition"):
            body, chosen = command.text.partition("=")[2], []
            for entry in _COMMA.split(
                body.partition(":")[2] if command.name == "partition" else body
            ):
                label, _, ranges = (each.strip() for each in entry.rpartition(":"))
                model, label = (label, "") if names_a_matrix(label) else ("", unquoted(label))
                known = charsets.get(key_of(unquoted(ranges)))
                name = label or (known.name if known else " ".join(ranges.split()))
                chosen.append(_defined(sets, name, ranges, command.line, model))
    return chosen or list(charsets.values())
