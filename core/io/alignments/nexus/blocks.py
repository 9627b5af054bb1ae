"""Writing a NEXUS file's other blocks back, as far as they still hold.

A command holds if the rows and columns that it names are still there. Renamed rows and moved
columns are updated. A program's block is kept whole or not at all, since one of its commands
may depend on another.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from itertools import groupby

import numpy as np

from aligndesk.core.io.alignments.charsets import ranges_text
from aligndesk.core.io.alignments.nexus.sets import Sets, name_of_set
from aligndesk.core.io.alignments.nexus.syntax import key_of, pieces_of, unquoted, word_for
from aligndesk.core.io.source import Source
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.markup import Markup, Note
from aligndesk.core.model.selection import runs_of
from aligndesk.core.runtime.arrays import I64x1
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task

_STANDARD_BLOCKS = ("data", "sets", "assumptions", "codons", "trees")
_PROGRAM_BLOCKS = ("mrbayes", "paup", "figtree")
_PARTITIONS = ("partition", "charpartition")
_COLUMN_LISTS = {*_PARTITIONS, "codonposset", "codeset", "exset", "wtset", "typeset", "weights"}
_COLUMN_LISTS |= {"exclude", "include", "eliminate", "ancstates", "ctype"}
_BY_COLUMN = ("pairs", "charlabels", "charstatelabels", "statelabels")
_ROW_LISTS = {"taxset", "taxpartition", "speciespartition", "outgroup", "delete", "restore"}
_ROW_LISTS |= {"constraint", "calibrate"}
_TREES = ("tree", "utree", "constraints")


def _columns_in(ranges: str, width: int) -> I64x1 | None:
    try:
        return Sets(Source(b"", "", Task(1)), width).columns_in(ranges, 0)
    except AlignDeskError:
        return None


class KeptBlocks:
    """The markup of an alignment whose rows are written as `names`.

    `sets` has the present name and columns of each character set, by the key of its old name.
    """

    def __init__(
        self,
        alignment: Alignment,
        markup: Markup,
        names: list[str],
        sets: Mapping[str, tuple[str, I64x1]],
    ) -> None:
        self._markup, self._sets = markup, sets
        self._columns = markup.column_map(alignment.row_ids, alignment.columns_of, alignment.width)
        now = dict(zip(alignment.row_ids, names, strict=True))
        self._by_number = [now.get(row_id) for row_id in markup.names]
        self._by_name = {key_of(name): now.get(row_id) for row_id, name in markup.names.items()}
        self._same_rows = set(now) == set(markup.names)
        self._same_order = alignment.row_ids == list(markup.names)
        defined = (name_of_set(note.text) for note in markup.notes if note.tag == "charset")
        self._set_keys = set(map(key_of, defined))
        self._is_unchanged = names == list(markup.names.values()) and self._columns.is_identity
        self._is_translated = False
        self.lost: list[str] = []

    def data_commands(self) -> list[str]:
        """The commands for the DATA block, such as CHARLABELS."""
        return self._commands([note for note in self._markup.notes if note.section == "data"])

    def blocks(self) -> Iterator[str]:
        notes = [note for note in self._markup.notes if note.section not in ("", "data")]
        starts = np.cumsum([note.tag == "begin" for note in notes])
        for _, group in groupby(zip(starts, notes, strict=True), lambda each: each[0]):
            block = [note for _, note in group]
            section, before = block[0].section, len(self.lost)
            self._is_translated = any(note.tag == "translate" for note in block)
            texts = self._commands(block)
            if section == "trees" or section in _PROGRAM_BLOCKS:
                holds = len(self.lost) == before and (section != "figtree" or self._same_rows)
            else:
                holds = section in _STANDARD_BLOCKS or self._is_unchanged
            if not holds:
                self.lost[before:] = [f"the {section[:40].upper()} block"]
            elif len(texts) > 2 or len(block) <= 2:
                closed = block[-1].tag in ("end", "endblock")
                yield "".join(texts).strip() + ("" if closed else "\nend;")

    def _commands(self, notes: list[Note]) -> list[str]:
        texts = []
        for note in notes:
            text = self._updated(note)
            if text is None:
                self.lost.append(f"the {note.tag[:40].upper()} command")
            elif text:
                texts.append(text + ";" * bool(note.tag))
        return texts

    def _updated(self, note: Note) -> str | None:
        """The command as it should now be, empty if it is not needed, or None if it is wrong."""
        pieces = pieces_of(note.text)
        words = [n for n, piece in enumerate(pieces) if not piece.isspace() and piece[0] != "["]
        if note.tag == "link":  # the file now has one matrix and one set of rows
            return ""
        if note.tag == "charset":
            name, columns = self._sets.get(key_of(name_of_set(note.text)), ("", np.zeros(0, int)))
            if name == name_of_set(note.text) and self._still_lists(pieces, words, columns):
                return note.text
            lead = "".join(pieces[: words[0] + 1])
            return f"{lead} {word_for(name)} = {ranges_text(columns)}" if len(columns) else ""
        if note.tag in _BY_COLUMN:
            return note.text if self._columns.is_identity else None
        equals = next((k for k, n in enumerate(words) if pieces[n] == "="), 0)
        body = words[(0 if note.tag == "calibrate" else equals) + 1 :]
        if note.tag in _COLUMN_LISTS and body:
            return self._with_columns(note, pieces, body)
        if note.tag in (*_ROW_LISTS, *_TREES, "translate") and body:
            return self._with_rows(note, pieces, body)
        return note.text

    def _still_lists(self, pieces: list[str], words: list[int], columns: I64x1) -> bool:
        """Whether a CHARSET command is plain numbers, and those are the set's present columns."""
        ranges = " ".join(pieces[n] for n in words[2:])
        if not re.fullmatch(r"= [0-9\s.\\-]+", ranges):
            return False
        listed = _columns_in(ranges[1:], self._columns.width)
        return listed is not None and np.array_equal(listed, columns)

    def _with_columns(self, note: Note, pieces: list[str], body: list[int]) -> str | None:
        """Update a list such as `gene1: 1-30, gene2: rest 61-90\\3`, which may name sets."""
        for n in body:
            if (key := key_of(unquoted(pieces[n]))) in self._set_keys:
                if key not in self._sets or not len(self._sets[key][1]):
                    return None
                if self._sets[key][0] != unquoted(pieces[n]):
                    pieces[n] = word_for(self._sets[key][0])
        if self._columns.is_identity:
            return "".join(pieces)
        head = "".join(pieces[: body[0]])
        text = "".join(" " if piece[0] == "[" else piece for piece in pieces[body[0] :])
        parts, uses = [], np.zeros(self._columns.width, np.int64)
        for part in text.split(","):
            label, colon, ranges = part.rpartition(":")
            columns, spelled = self._moved(ranges)
            if columns is None or not len(columns) or "vector" in head.lower():
                return None
            uses[columns] += 1
            parts.append(f"{label}{colon} {spelled}".strip())
        if note.tag in _PARTITIONS and (
            uses.max() > 1 or (note.tag == "partition" and not uses.all())
        ):
            return None
        return head + ", ".join(parts)

    def _moved(self, ranges: str) -> tuple[I64x1 | None, str]:
        """The present columns of a list of ranges and sets, and how to write them."""
        named = {key_of(name): columns for name, columns in self._sets.values()}
        named["all"] = np.arange(self._columns.width)
        words = [piece for piece in pieces_of(ranges) if not piece.isspace()]
        sets = [word for word in words if key_of(unquoted(word)) in named and not word.isdigit()]
        found = [named[key_of(unquoted(word))] for word in sets]
        if numbers := " ".join(word for word in words if word not in sets):
            old = _columns_in(numbers, self._markup.width)
            if old is None or self._columns.scattered:
                return None, ""
            moved = (self._columns.new[start:stop] for start, stop in runs_of(old).tolist())
            runs = [np.arange(new[new >= 0][0], new.max() + 1) for new in moved if new.max() >= 0]
            found.append(np.concatenate([old[:0], *runs]))
            sets.append(ranges_text(found[-1]))
        return np.unique(np.concatenate([np.zeros(0, np.int64), *found])), " ".join(sets)

    def _with_rows(self, note: Note, pieces: list[str], body: list[int]) -> str | None:
        """Update the rows that a command gives by name or by number."""
        is_tree = note.tag in (*_TREES, "translate")
        if is_tree and not self._same_rows:
            return None
        if is_tree and note.tag != "translate" and self._is_translated:
            return note.text
        around = ["", *(pieces[n] for n in body), ""]
        has_rows = has_lost_rows = False
        for n, before, after in zip(body, around, around[2:], strict=False):
            word = unquoted(pieces[n])
            if note.tag == "translate":
                is_row = before not in ("", ",")
            elif is_tree:
                is_row = before in ("(", ",")
            else:
                is_row = after != ":" or "partition" not in note.tag
            if note.tag == "calibrate":
                is_row = after == "="
            rows = self._rows_meant(word) if is_row else None
            if rows is None:
                has_rows |= word.isalnum() and is_row
                if word in ("-", ".") and not self._same_order and not is_tree:
                    return None
            elif rows != [word]:
                pieces[n] = " ".join(word_for(name) for name in rows if name)
            has_rows |= any(rows or ())
            has_lost_rows |= None in (rows or ())
        if has_lost_rows and (note.tag not in ("taxset", "constraint", "delete") or not has_rows):
            return None
        return "".join(pieces)

    def _rows_meant(self, word: str) -> list[str | None] | None:
        """The present names for a name, a number or a range. None if the word can stay as it is."""
        if key_of(word) in self._by_name:
            name = self._by_name[key_of(word)]
            return None if name and key_of(name) == key_of(word) and " " not in word else [name]
        numbers = re.fullmatch(r"([1-9][0-9]{0,8})(?:-([0-9]{1,9}|\.))?", word)
        if numbers is None or self._same_order:
            return None
        last = None if numbers[2] == "." else int(numbers[2] or numbers[1])
        return self._by_number[int(numbers[1]) - 1 : last]
