"""Telling from their names which reads belong to one sample."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from itertools import takewhile

from aligndesk.core.runtime.errors import AlignDeskError

_FORWARD = r"forward|fwd|for|fw|f"
_REVERSE = r"reverse|rev|rv|r"
# A direction alone, or at the end of a primer's name, as in 27F, M13R or COI-F1; or a primer that
# is known to face one way.
_PRIMER = re.compile(
    rf"(?<=[\s._-])(?:(?i:(?P<f1>{_FORWARD})|{_REVERSE})\d?"
    r"|(?:[A-Za-z0-9]*[a-z0-9]|COI|ITS|16S|18S|28S)(?:(?P<f2>F)|R)\d?"
    r"|(?i:(?P<f3>LCO\d*|ITS[135]|T7)|HCO\d*|ITS[24]|SP6|T3))(?=[\s._-]|$)"
    r"|(?<=\d)(?:(?P<f4>F)|R)$"
)
_WELL = re.compile(r"^[A-H][01]\d[\s._-]+|(?<=[\s._-])[A-H][01]\d$")
_SEPARATORS = " ._-"


def direction_of(name: str) -> int:
    """1 if the name says forward, −1 if it says reverse, and otherwise 0."""
    found = _primer_in(name)
    return 0 if found is None else 1 if any(found.groups()) else -1


def _primer_in(name: str) -> re.Match[str] | None:
    """The last mark of a direction. A well such as F01 has two digits, and is none."""
    return next(reversed(list(_PRIMER.finditer(name))), None)


def group_reads(names: Sequence[str], rule: str = "name") -> dict[str, list[int]]:
    """The reads of each sample, by the sample's name.

    `rule` is "all" for one sample, "name" to take what stands before the primer or direction, or
    a regular expression whose first group, or whole match, names the sample. By "name", the reads
    that name no direction are one sample.
    """
    if rule == "all":
        keys = [""] * len(names)
    else:
        keys = _samples_by_name(names) if rule == "name" else _samples_by_pattern(names, rule)
    groups: dict[str, list[int]] = {}
    for read, key in enumerate(keys):
        groups.setdefault(key, []).append(read)
    if "" in groups:
        letters = zip(*(names[read] for read in groups[""]), strict=False)
        shared = "".join(each[0] for each in takewhile(lambda each: len(set(each)) == 1, letters))
        title = shared.strip(_SEPARATORS) or "contig"
        while title in groups:
            title += "_"
        groups = {key or title: reads for key, reads in groups.items()}
    return groups


def _samples_by_name(names: Sequence[str]) -> list[str]:
    marks, directions = list(map(_primer_in, names)), list(map(direction_of, names))
    keys = [
        name[: m.start()].strip(_SEPARATORS) if m else ""
        for name, m in zip(names, marks, strict=True)
    ]
    # A read without a partner may differ from it only by its well, or by 1_F against 2_R.
    for shorten in (_without_well, _without_read_number):
        counts = Counter(keys)
        lone = {
            n: shorten(key, directions[n]) for n, key in enumerate(keys) if key and counts[key] == 1
        }
        for short, count in Counter(lone.values()).items():
            pair = [n for n, key in lone.items() if key == short]
            if short and count == 2 and directions[pair[0]] != directions[pair[1]]:
                keys[pair[0]] = keys[pair[1]] = short
    return [""] * 2 if sorted(directions) == [-1, 1] and keys[0] != keys[1] else keys


def _without_well(key: str, _direction: int) -> str:
    return _WELL.sub("", key).strip(_SEPARATORS)


def _without_read_number(key: str, direction: int) -> str:
    return re.sub(rf"[\s._-]{1 if direction > 0 else 2}$", "", key)


def _samples_by_pattern(names: Sequence[str], rule: str) -> list[str]:
    try:
        pattern = re.compile(rule)
    except re.error as error:
        raise AlignDeskError(f"The pattern {rule} is no regular expression: {error.msg}.") from None
    found = [pattern.search(name) for name in names]
    if not any(found):
        raise AlignDeskError(f"The pattern {rule} matches no read's name, such as {names[0]}.")
    return [(m and m[min(pattern.groups, 1)]) or name for name, m in zip(names, found, strict=True)]
