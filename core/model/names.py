"""Matching the names in a table to the names of rows or of a tree's leaves."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence

_ACCESSION = re.compile(r"([A-Z]{1,6}_?[0-9]{5,})\.[0-9]{1,2}")


def match_names(
    names: Sequence[str], keys: Sequence[str], descriptions: Sequence[str] = ()
) -> list[int | None]:
    """For each of `names`, the index of the key that stands for it, or None.

    The rules are tried from the strictest to the loosest, and a key that one rule has used is not
    offered to the next:

    1. The key is the whole header (the name and its description), or else the name.
    2. The same, ignoring case, and taking spaces and punctuation for underscores, since tree
       programs replace them.
    3. The key is one of the name's fields between `|`, or its accession without the version;
       or the name is such a part, or the first word, of the key.

    Of several equal keys the first is used. A loose rule is used only where it leaves no choice.
    """
    notes = descriptions or [""] * len(names)
    headers = [f"{name} {note}".strip() for name, note in zip(names, notes, strict=True)]
    found: list[int | None] = [None] * len(names)
    first = {key: index for index, key in reversed(list(enumerate(keys))) if key}
    for row, (name, header) in enumerate(zip(names, headers, strict=True)):
        found[row] = first.get(header, first.get(name))

    def match(of_row: Callable[[int], Iterable[str]], of_key: Callable[[str], list[str]]) -> None:
        used, offered, takers = set(found), defaultdict(set), defaultdict(list)
        for key, index in first.items():
            for form in () if index in used else of_key(key):
                offered[form].add(index)
        for row in range(len(names)) if offered else ():
            if found[row] is None:
                fitting = {index for form in of_row(row) for index in offered.get(form, ())}
                if len(fitting) == 1:
                    takers[fitting.pop()].append(row)
        for index, rows in takers.items():
            if len({headers[row] for row in rows}) == 1:
                for row in rows:
                    found[row] = index

    if None in found:
        match(lambda row: {_loose(headers[row]), _loose(names[row])}, lambda key: [_loose(key)])
        match(lambda row: _parts(names[row]), lambda key: [_loose(key)])
        match(lambda row: [_loose(names[row])], _parts)
    return found


def _loose(name: str) -> str:
    composed = unicodedata.normalize("NFKC", name).casefold()
    return re.sub(r"[\W_]+", "_", composed).strip("_") or name


def _parts(name: str) -> list[str]:
    fields = [*name.split("|"), *name.split()[:1]]
    accessions = [found[1] for field in fields if (found := _ACCESSION.fullmatch(field))]
    return [_loose(part) for part in (*fields, *accessions) if len(part) > 2]
