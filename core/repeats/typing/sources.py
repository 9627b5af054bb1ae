"""What the user gives for typing: files or text, each with any number of entries."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from typing import NamedTuple

from aligndesk.core.io.alignments.files import parse
from aligndesk.core.repeats.typing.entries import NamedText, parse_entries
from aligndesk.core.runtime.files.decoding import PathLike, origin_of, read_text
from aligndesk.core.runtime.task import Task

_SEQUENCE_FILE = re.compile(r"\s*(LOCUS  |ID   \S.*;|CLUSTAL|# STOCKHOLM|(?i:#NEXUS)|@.*\n.*\n\+)")


class TypingInput(NamedTuple):
    """The text of a file called `origin`, or else of one sequence with that name."""

    text: str
    origin: str
    is_sequence: bool = False

    def entries(self, is_value: Callable[[str], bool]) -> list[NamedText]:
        """Those of `parse_entries`, unless the text is in a sequence format other than FASTA."""
        if self.is_sequence:
            return [NamedText(self.origin, self.text, 0)]
        if not _SEQUENCE_FILE.match(self.text):
            return parse_entries(self.text, self.origin, is_value)
        alignment = parse(self.text.encode(), self.origin).alignment
        return [
            NamedText(name, text, 0) for name, text in zip(alignment.names, alignment, strict=True)
        ]


def read_sources(paths: Iterable[PathLike], task: Task | None = None) -> list[TypingInput]:
    return [TypingInput(read_text(path, task), origin_of(path)) for path in paths]
