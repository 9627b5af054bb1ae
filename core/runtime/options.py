"""Parameters declared once, for the dialog, the command line and the Python API."""

from __future__ import annotations

import math
import numbers
import os
import typing
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple, TypeVar

from aligndesk.core.runtime.errors import AlignDeskError

Value = TypeVar("Value")


@dataclass(frozen=True, kw_only=True)
class Meaning:
    """What `option` was told about a field."""

    label: str
    help: str
    flags: tuple[str, ...]
    minimum: float | None
    maximum: float | None
    choices: Mapping[str, str]
    file: bool
    unset: str


class Option(NamedTuple):
    """One field of an `Options` class. `kind` is bool, int, float or str."""

    name: str
    kind: type
    default: Any
    optional: bool
    meaning: Meaning


class Automatic(NamedTuple):
    """The value that an option takes while it is None, and why, as in `for BLOSUM62`."""

    value: float | str
    reason: str


def option(
    default: Value,
    label: str,
    help: str,
    *,
    flags: Sequence[str] = (),
    minimum: float | None = None,
    maximum: float | None = None,
    choices: Mapping[str, str] | Sequence[str] = (),
    file: bool = False,
    unset: str = "automatic",
) -> Value:
    """Declare a field of an `Options` dataclass.

    `flags` default to the field's name, as in `--gap-open`. `choices` may map each value to the
    title shown for it. With `file`, a path is accepted, besides any choices. `unset` says what
    None means, for a field that may be None.
    """
    meaning = Meaning(
        label=label,
        help=help,
        flags=tuple(flags),
        minimum=minimum,
        maximum=maximum,
        choices=choices if isinstance(choices, Mapping) else {c: c for c in choices},
        file=file,
        unset=unset,
    )
    return field(default=default, metadata={"meaning": meaning})


@dataclass(frozen=True, kw_only=True)
class Options:
    """Base of every set of parameters. An instance is always valid."""

    def __post_init__(self) -> None:
        for declared in options_of(type(self)):
            object.__setattr__(
                self, declared.name, _checked(declared, getattr(self, declared.name))
            )

    def automatic_values(self, sequences: Any) -> dict[str, Automatic]:
        """What options left at None come to for an `Alignment`, or for no input if it is None."""
        return {}


Chosen = TypeVar("Chosen", bound=Options)

_DECLARED: dict[type[Options], tuple[Option, ...]] = {}  # reading type hints is slow


def options_of(cls: type[Options]) -> tuple[Option, ...]:
    """The fields of `cls` in the order of their declaration, inherited ones first."""
    if cls not in _DECLARED:
        _DECLARED[cls] = _declared_by(cls)
    return _DECLARED[cls]


def _declared_by(cls: type[Options]) -> tuple[Option, ...]:
    hints = typing.get_type_hints(cls)
    declared = []
    for each in fields(cls):
        kinds = typing.get_args(hints[each.name]) or (hints[each.name],)
        optional = type(None) in kinds
        declared.append(
            Option(each.name, kinds[0], each.default, optional, each.metadata["meaning"])
        )
    return tuple(declared)


def restored(cls: type[Chosen], stored: Mapping[str, Any]) -> Chosen:
    """Options from stored settings; what is missing or no longer valid takes its default."""
    values: dict[str, Any] = {}
    for declared in options_of(cls):
        try:
            values[declared.name] = _checked(declared, stored[declared.name])
        except (KeyError, AlignDeskError):
            continue
    try:
        return cls(**values)
    except AlignDeskError:
        return cls()


_ACCEPTED: dict[type, tuple[Any, str]] = {
    bool: (bool, "true or false"),
    int: (numbers.Integral, "a whole number"),
    float: (numbers.Real, "a number"),
    str: ((str, os.PathLike), "text"),
}


def _checked(declared: Option, value: Any) -> Any:
    if value is None and declared.optional:
        return None
    meaning = declared.meaning
    accepted, expected = _ACCEPTED[declared.kind]
    if not isinstance(value, accepted) or (declared.kind is float and not math.isfinite(value)):
        raise AlignDeskError(f"{meaning.label} must be {expected}, not {value!r}.")
    value = declared.kind(value)
    if meaning.choices and not meaning.file and value not in meaning.choices:
        raise AlignDeskError(
            f"{meaning.label} must be one of {', '.join(meaning.choices)}, not {value!r}."
        )
    low, high = meaning.minimum, meaning.maximum
    if (low is not None and value < low) or (high is not None and value > high):
        if low is not None and high is not None:
            allowed = f"between {low:,} and {high:,}"
        else:
            allowed = f"at least {low:,}" if high is None else f"at most {high:,}"
        raise AlignDeskError(f"{meaning.label} must be {allowed}, not {value:,}.")
    return value
