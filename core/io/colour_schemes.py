"""Users' own colour schemes, as small JSON files."""

from __future__ import annotations

import json
import re
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from aligndesk.core.model.alignment import SYMBOLS
from aligndesk.core.model.features import usable_colour
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.atomic import write_atomic
from aligndesk.core.runtime.files.decoding import PathLike, origin_of, read_text
from aligndesk.core.runtime.wording import listed

_KINDS = ("protein", "nucleotide")


class LetterColour(NamedTuple):
    letters: str
    colour: str
    meaning: str = ""


@dataclass(frozen=True)
class OwnColours:
    """A colour for each group of letters. An instance is always valid."""

    title: str
    is_nucleotide: bool
    groups: tuple[LetterColour, ...]

    def __post_init__(self) -> None:
        groups = tuple(
            LetterColour(re.sub(r"[\s,]", "", letters).upper(), colour.strip(), meaning.strip())
            for letters, colour, meaning in self.groups
        )
        object.__setattr__(self, "title", " ".join(self.title.split()))
        object.__setattr__(self, "groups", tuple(group for group in groups if group.letters))
        if not self.title:
            raise AlignDeskError("A colour scheme needs a title.")
        for letters, colour, _ in self.groups:
            if odd := letters.lstrip(SYMBOLS):
                raise AlignDeskError(f"{odd[0]!r} is neither a residue nor a gap.")
            if not usable_colour(colour):
                raise AlignDeskError(
                    f"The colour of {letters} must be like #3a7bd5, not {colour!r}."
                )
        uses = Counter(letter for group in self.groups for letter in set(group.letters))
        if twice := sorted(letter for letter, count in uses.items() if count > 1):
            raise AlignDeskError(f"There is more than one colour for {listed(twice)}.")


def read_colours(path: PathLike) -> OwnColours:
    text, origin = read_text(path), origin_of(path)
    try:
        match json.loads(text):
            case {"title": str(title), "alphabet": str(kind), "colours": list(groups)} if (
                kind in _KINDS
            ):
                return OwnColours(title, kind == "nucleotide", tuple(map(_group, groups)))
    except json.JSONDecodeError as error:
        raise AlignDeskError(
            f"{origin} is not a colour scheme: line {error.lineno} is not JSON."
        ) from None
    except AlignDeskError as error:
        raise AlignDeskError(f"{origin}: {error}") from None
    raise AlignDeskError(
        f'{origin} is not a colour scheme, which has a "title", an "alphabet" (protein or '
        'nucleotide) and a list of "colours".'
    )


def write_colours(colours: OwnColours, path: PathLike) -> None:
    record = {
        "title": colours.title,
        "alphabet": _KINDS[colours.is_nucleotide],
        "colours": [group._asdict() for group in colours.groups],
    }
    write_atomic(path, (json.dumps(record, indent=1, ensure_ascii=False) + "\n").encode())


def _group(record: object) -> LetterColour:
    match record:
        case {"letters": str(letters), "colour": str(colour), **rest}:
            return LetterColour(letters, colour, str(rest.get("meaning", "")))
    raise AlignDeskError('Each of the colours needs "letters" and a "colour".')
