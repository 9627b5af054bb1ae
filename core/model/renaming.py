"""New names for many rows at once: by a pattern, or put together from fields."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.edits.changes import Batch, Edit, Rename
from aligndesk.core.model.labels import organisms
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.wording import listed

_PATIENCE = 0.5  # seconds for one name; only an expression that backtracks without end needs more
_FIELD = re.compile(r"\{([^{}]*)\}")
_UNSAFE = re.compile(r"[^\w.]+")


def replaced(names: Sequence[str], old: str, new: str, *, is_expression: bool) -> list[str]:
    r"""Each name with `old` replaced. After a regular expression, `\1` is its first group."""
    if not old:
        return list(names)
    if not is_expression:
        return [name.replace(old, new) for name in names]
    import regex

    try:
        pattern = regex.compile(old)
        return [pattern.sub(new, name, timeout=_PATIENCE) for name in names]
    except (regex.error, IndexError) as error:
        raise AlignDeskError(f"That is not a regular expression: {error}.") from None
    except TimeoutError:
        raise AlignDeskError("That expression takes too long to match; simplify it.") from None


def field_names(alignment: Alignment) -> list[str]:
    """What a template may have in braces, besides numbers."""
    return list(
        dict.fromkeys(["name", "description", "organism", "row", *alignment.metadata.columns])
    )


def from_template(alignment: Alignment, template: str, separators: str) -> list[str]:
    """A name for each row, from a template such as `{organism}_{2}`.

    A number is a field of the header (the name and the description) when it is split at any of
    the `separators`, counting from 1, or from the end if negative. A row that lacks every field
    of the template keeps its name.
    """
    pieces = _FIELD.split(template)
    texts, fields = pieces[::2], [_field(alignment, key, separators) for key in pieces[1::2]]
    names = []
    for row, name in enumerate(alignment.names):
        values = [field(row) for field in fields]
        filled = "".join(text + value for text, value in zip(texts, [*values, ""], strict=True))
        names.append(filled if any(values) or (template and not fields) else name)
    return names


def tidied(name: str, *, safe: bool) -> str:
    """A name on one line; if `safe`, with underscores for what tree programs cannot read."""
    return _UNSAFE.sub("_", name).strip("_") if safe else " ".join(name.split())


def repeated_names(alignment: Alignment, new_names: Mapping[int, str]) -> set[str]:
    """The new names that more than one row would have."""
    counts = Counter(new_names.get(row, name) for row, name in enumerate(alignment.names))
    changed = (name for row, name in new_names.items() if name != alignment.names[row])
    return {name for name in changed if counts[name] > 1}


def numbered_apart(alignment: Alignment, new_names: Mapping[int, str]) -> dict[int, str]:
    """`new_names`, with `_1`, `_2` and so on after those that would be repeated."""
    repeated = repeated_names(alignment, new_names)
    taken, last = {*alignment.names, *new_names.values()}, Counter[str]()
    result = dict(new_names)
    for row, name in new_names.items():
        if name in repeated and name != alignment.names[row]:
            while result[row] in taken:
                last[name] += 1
                result[row] = f"{name}_{last[name]}"
            taken.add(result[row])
    return result


def rename_rows(alignment: Alignment, new_names: Mapping[int, str], *, keep_old: bool) -> Edit:
    """With `keep_old`, a row's old name goes to the front of its description."""
    edits = []
    for row, name in new_names.items():
        old, description = alignment.names[row], alignment.descriptions[row]
        if not name:
            raise AlignDeskError(f"{old} would be left without a name.")
        if name != old:
            edits.append(
                Rename(row, name, f"{old} {description}".strip() if keep_old else description)
            )
    if not edits:
        raise AlignDeskError("No name would change.")
    return Batch(edits)


def _field(alignment: Alignment, key: str, separators: str) -> Callable[[int], str]:
    if key in alignment.metadata.columns:
        return alignment.metadata.values(key, alignment.row_ids).__getitem__
    if re.fullmatch("-?[1-9][0-9]{0,3}", key):
        index = int(key) - (not key.startswith("-"))
        splitter = re.compile(f"[{re.escape(separators)}]" if separators else r"\s+")

        def nth(row: int) -> str:
            header = f"{alignment.names[row]} {alignment.descriptions[row]}".strip()
            fields = splitter.split(header)
            return fields[index].strip() if -len(fields) <= index < len(fields) else ""

        return nth
    match key.casefold():
        case "name":
            return alignment.names.__getitem__
        case "description":
            return alignment.descriptions.__getitem__
        case "organism":
            return organisms(alignment).__getitem__
        case "row":
            return lambda row: str(row + 1)
    known = listed([f"{{{name}}}" for name in field_names(alignment)], 12)
    raise AlignDeskError(f"There is no field {{{key}}}. There are {{1}}, {{2}} and so on, {known}.")
