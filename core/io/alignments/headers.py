"""FASTA headers: which part of one is the name, and which the description."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence

from aligndesk.core.runtime.files.decoding import ReadOptions

# A strain with spaces in its place's name, as in A/New York/1/2004 or hCoV-19/Hong Kong/X/2021.
_STRAIN = re.compile(r"\S*/[^\W\d_][\w.'’-]*(?: [\w.'’-]+){1,4}/\S*/[0-9]{2,4}(?:\|.*|\S*)")


def split_headers(headers: Sequence[str]) -> tuple[list[str], list[str], bool]:
    """The names and the descriptions, and whether whole headers had to be taken as names.

    A name is the first word, or a strain's name that has spaces in it. If at least a quarter of
    the first words are shared by headers that differ, as in `Mus musculus` and `Mus spretus`, the
    first word is not enough. `ReadOptions.whole_headers` overrides all this.
    """
    whole = ReadOptions.current().whole_headers
    if whole:
        return [header.strip() for header in headers], [""] * len(headers), False
    parts = [header.split(None, 1) or [""] for header in headers]
    names = [words[0] for words in parts]
    descriptions = [words[1].rstrip() if len(words) > 1 else "" for words in parts]
    if whole is False or not any(descriptions):
        return names, descriptions, False
    for row, description in enumerate(descriptions):
        if "/" in description and (strain := _STRAIN.match(header := headers[row].strip())):
            names[row], descriptions[row] = strain[0], header[strain.end() :].strip()
    if len(set(names)) < len(names):
        shared = Counter(name for name, _ in set(zip(names, descriptions, strict=True)))
        if 4 * sum(count for count in shared.values() if count > 1) >= len(names):
            return [header.strip() for header in headers], [""] * len(headers), True
    return names, descriptions, False
